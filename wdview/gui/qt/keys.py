"""Reading a key press the same way in every keyboard layout."""

import sys

from PySide6.QtCore import QKeyCombination, Qt
from PySide6.QtGui import QKeyEvent

_Modifier = Qt.KeyboardModifier
_LAST_LATIN, _FIRST_SPECIAL = 0x24F, 0x1000000
# What a US keyboard has at each place: by scan code, and by the Mac's virtual key code.
_ROWS = {16: "QWERTYUIOP[]", 30: "ASDFGHJKL;'", 44: "ZXCVBNM,./"}
_PC = {start + n: letter for start, row in _ROWS.items() for n, letter in enumerate(row)}
_MAC = dict(enumerate("ASDFHGZXCV BQWERYT123465=97-80]OU[IP LJ'K;\\,/NM."))


def latin_key(event: QKeyEvent) -> Qt.Key:
    """The key itself, or for a letter of another script the Latin key in its place."""
    letter = None
    if _LAST_LATIN < event.key() < _FIRST_SPECIAL:
        if sys.platform == "darwin":
            letter = _MAC.get(event.nativeVirtualKey())
        else:  # X11 and Wayland count from 8
            letter = _PC.get(event.nativeScanCode() - (0 if sys.platform == "win32" else 8))
    return Qt.Key(ord(letter) if letter else event.key())


def meant(event: QKeyEvent) -> QKeyCombination:
    """The combination that a press stands for, where Qt has matched no shortcut to it."""
    if event.text() in ("[", "]"):  # typed with AltGr, or with Option on a Mac
        return QKeyCombination(Qt.Key(ord(event.text())))
    ignored = _Modifier.GroupSwitchModifier | _Modifier.KeypadModifier
    return QKeyCombination(event.modifiers() & ~ignored, latin_key(event))
