"""Helpers that keep users' text plain and every control named."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QToolButton, QWidget

from wdview.gui.qt.icons import icon


def describe(widget: QWidget, name: str, tip: str) -> None:
    """Name a control for screen readers, and give it a tooltip that is never read as markup."""
    widget.setAccessibleName(name)
    widget.setToolTip(plain_tip(tip))


def plain_tip(text: str) -> str:
    wrap = "pre" if len(text) < 70 else "pre-wrap"
    return f"<p style='white-space:{wrap}'>{html.escape(text)}</p>" if text else ""


def plain_label(text: str = "", parent: QWidget | None = None, wrap: bool = False) -> QLabel:
    label = QLabel(parent)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


def embolden(widget: QWidget) -> None:
    """Through its font: with a style sheet it would stop following the theme."""
    font = QFont()
    font.setBold(True)
    widget.setFont(font)


def muted(widget: QWidget, on: bool = True) -> None:
    """Draw a label's text in the quieter colour, which follows the theme."""
    role = QPalette.ColorRole.PlaceholderText if on else QPalette.ColorRole.WindowText
    if role != widget.foregroundRole():
        widget.setForegroundRole(role)


def icon_button(parent: QWidget, icon_name: str, name: str, tip: str) -> QToolButton:
    """A click leaves the focus where it is, so that single keys go on working."""
    made = QToolButton(parent)
    made.setIcon(icon(icon_name))
    made.setIconSize(QSize(18, 18))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    describe(made, name, tip)
    return made


def button(text: str, tip: str, run: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    describe(made, text.replace("&", "").rstrip("…"), tip)
    made.clicked.connect(lambda: run())
    return made


class LiveText(QWidget):
    """One line of plain text that changes often. Unlike a label, it never moves the layout."""

    def __init__(self, parent: QWidget, name: str, widest: str = "") -> None:
        """With `widest` it is that wide and right-aligned; without, it takes the room left."""
        super().__init__(parent)
        self._text, self._widest = "", widest
        self.setAccessibleName(name)
        policy = QSizePolicy.Policy
        self.setSizePolicy(policy.Fixed if widest else policy.Expanding, policy.Preferred)

    def text(self) -> str:
        return self._text

    def set_text(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setAccessibleDescription(text)
            self.update()

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(0, self._widest) + QSize(12, 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.rect().adjusted(4, 0, -4, 0)
        text = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, box.width())
        side = Qt.AlignmentFlag.AlignRight if self._widest else Qt.AlignmentFlag.AlignLeft
        with QPainter(self) as painter:
            painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, text)
