"""What other systems need, as far as it can be tried on any."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt
from PySide6.QtGui import QImage, QNativeGestureEvent, QPointingDevice
from PySide6.QtWidgets import QApplication

from tests.gui.driver import blobs, same
from tests.support import PROJECT
from wdview.gui.qt import clipboard

WINDOWS_PNG = 'application/x-qt-windows-mime;value="PNG"'


def run(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.check_output(command, text=True, cwd=PROJECT, timeout=60).split()


@pytest.mark.skipif(sys.platform != "linux", reason="it asks glibc for a thread's stack")
def test_a_worker_has_an_ample_stack_where_the_default_is_small():
    code = """
import ctypes
from wdview.gui.qt import jobs
libc, attributes = ctypes.CDLL(None), ctypes.create_string_buffer(256)
libc.pthread_self.restype = ctypes.c_void_p
libc.pthread_attr_init(attributes)
libc.pthread_attr_setstacksize(attributes, ctypes.c_size_t(512 << 10))
assert libc.pthread_setattr_default_np(attributes) == 0
def report():
    size = ctypes.c_size_t()
    libc.pthread_getattr_np(ctypes.c_void_p(libc.pthread_self()), attributes)
    libc.pthread_attr_getstacksize(attributes, ctypes.byref(size))
    print(size.value >> 10)
plain = jobs.QThread()
plain.run = report
plain.start(), plain.wait(), jobs._Thread(report).wait()
"""
    default, ours = map(int, run(code))
    assert default == 512
    assert ours >= 8192


def test_a_file_that_finder_sends_at_the_start_opens_on_an_srgb_surface(app):
    code = """
import os, sys
from PySide6.QtGui import QColorSpace, QFileOpenEvent
from wdview.gui import app
class Window(app.MainWindow):
    def __init__(self, preferences):
        super().__init__(preferences)
        app.QApplication.postEvent(app.QApplication.instance(), QFileOpenEvent(sys.argv[1]))
        self.opener.open = lambda paths: print(paths[0].name)
        self.opener.open_first_sample = lambda: print("sample")
app.MainWindow, app._HAS_FINDER = Window, True
surface = app.start([])[1].windowHandle().requestedFormat()
print(surface.colorSpace() == QColorSpace(QColorSpace.NamedColorSpace.SRgb), flush=True)
os._exit(0)
"""
    assert run(code, app.save(blobs())) == ["picture.png", "True"]


def test_png_data_travels_under_the_name_that_windows_knows(app, monkeypatch):
    source = blobs(channels=4)
    png = app.save(source).read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        clipboard.copy_image(png, QImage(1, 1, QImage.Format.Format_RGB32))
    assert QApplication.clipboard().mimeData().data(WINDOWS_PNG).data() == png
    data = QMimeData()
    data.setData(WINDOWS_PNG, png)
    QApplication.clipboard().setMimeData(data)
    app.press("Ctrl+V")
    same(app.document.source.picture.frames[0], source)


def test_a_pinch_zooms_about_the_fingers(app):
    app.open()
    fingers = app.place((10, 8))
    in_window, on_screen = app.canvas.mapTo(app.window, fingers), app.canvas.mapToGlobal(fingers)
    zoom, kind = app.document.view.zoom, Qt.NativeGestureType.ZoomNativeGesture
    device = QPointingDevice.primaryPointingDevice()
    event = QNativeGestureEvent(kind, device, 2, in_window, in_window, on_screen, 0.4, QPointF())
    QApplication.sendEvent(app.canvas, event)
    assert app.document.view.zoom > zoom
    assert (app.place((10, 8)) - fingers).manhattanLength() <= 2
