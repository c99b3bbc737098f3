"""PNG data on the clipboard, under the name that each system knows it by.

Qt's own image goes through formats that lose alpha or faint colours, so PNG data comes first.
"""

import ctypes
import sys
from typing import Any

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage

_WINDOWS_PNG = 'application/x-qt-windows-mime;value="PNG"'  # the registered format "PNG"


def copy_image(png: bytes, image: QImage) -> None:
    """Offer the exact `png`, and `image` for programs that do not take it."""
    data = QMimeData()
    data.setData("image/png", png)
    if sys.platform == "win32":
        data.setData(_WINDOWS_PNG, png)
    data.setImageData(image)
    QGuiApplication.clipboard().setMimeData(data)
    if QGuiApplication.platformName() == "cocoa":
        _Pasteboard().add_png(png)


def holds_png(data: QMimeData) -> bool:
    return data.hasFormat("image/png") or data.hasFormat(_WINDOWS_PNG)


def png_in(data: QMimeData) -> bytes:
    """The PNG data of a drop or a paste, or nothing."""
    return bytes(data.data(_WINDOWS_PNG).data()) or bytes(data.data("image/png").data())


def pasted() -> QMimeData:
    """What the clipboard holds."""
    if QGuiApplication.platformName() == "cocoa" and (png := _Pasteboard().png()):
        data = QMimeData()
        data.setData("image/png", png)
        return data
    return QGuiApplication.clipboard().mimeData() or QMimeData()


class _Pasteboard:
    """The Mac's ``public.png``. Qt does not map it, and PySide lacks the class that could."""

    def __init__(self) -> None:
        self._objc = ctypes.CDLL("/usr/lib/libobjc.A.dylib")
        for function in self._objc.objc_getClass, self._objc.sel_registerName:
            function.restype, function.argtypes = ctypes.c_void_p, [ctypes.c_char_p]
        self._board = self._send(b"NSPasteboard", b"generalPasteboard")
        self._type = self._send(b"NSString", b"stringWithUTF8String:", b"public.png")

    def add_png(self, png: bytes) -> None:
        types = self._send(b"NSArray", b"arrayWithObject:", self._type)
        data = self._send(b"NSData", b"dataWithBytes:length:", png, len(png))
        self._send(self._board, b"addTypes:owner:", types, None)
        self._send(self._board, b"setData:forType:", data, self._type)

    def png(self) -> bytes:
        data = self._send(self._board, b"dataForType:", self._type)
        length = self._send(data, b"length")  # a message to nil answers 0
        return ctypes.string_at(self._send(data, b"bytes"), length) if length else b""

    def _send(self, receiver: bytes | int | None, selector: bytes, *arguments: object) -> Any:
        """Send a message to an object, or to a class by its name. Every value is one word."""
        if isinstance(receiver, bytes):
            receiver = self._objc.objc_getClass(receiver)
        # On ARM the call must not be variadic, so each has its own prototype.
        prototype = ctypes.CFUNCTYPE(ctypes.c_void_p, *[ctypes.c_void_p] * (2 + len(arguments)))
        send = prototype(("objc_msgSend", self._objc))
        return send(receiver, self._objc.sel_registerName(selector), *arguments)
