"""A slim bar for one sentence: an error, or an offer that takes one click."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from wdview.gui.qt.theme import colours
from wdview.gui.widgets.common import button, icon_button, plain_label


class Offer(NamedTuple):
    text: str
    tip: str
    accept: Callable[[], None]
    taken: Callable[[], object] = bool  # whether it has come about, by this button or another way


class NoticeBar(QWidget):
    """It never takes the focus and never blocks, so the open picture stays in use."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.is_error = False
        self.label = plain_label(parent=self, wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.label.setAccessibleName("Notice")
        self.buttons: dict[QPushButton, Offer] = {}
        close = icon_button(self, "close", "Dismiss", "Dismiss this notice (Esc)")
        close.clicked.connect(self.dismiss)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 4, 4, 4)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(close)
        self.hide()

    def error(self, sentence: str) -> None:
        self.say(sentence)
        self.is_error = True

    def say(self, sentence: str, offers: Sequence[Offer] = ()) -> None:
        self.dismiss()
        self.label.setText(
            sentence if len(sentence) < 600 else f"{sentence[:300]}…{sentence[-250:]}"
        )
        for offer in offers:
            self._add(offer)
        self.show()
        self.update()

    def add(self, sentence: str, offers: Sequence[Offer] = ()) -> None:
        """Say more, and keep what is being said."""
        if sentence:
            was_error = self.is_error
            self.say(f"{self.label.text()} {sentence}".strip(), [*self.buttons.values(), *offers])
            self.is_error = was_error

    def dismiss(self) -> None:
        for old in list(self.buttons):
            self._remove(old)
        self.is_error = False
        self.label.clear()
        self.hide()

    def drop_taken_offers(self) -> None:
        for made, offer in list(self.buttons.items()):
            if offer.taken():
                self._drop(made)

    def _add(self, offer: Offer) -> None:
        def accept() -> None:
            self._drop(made)
            offer.accept()

        made = button(offer.text, offer.tip, accept)
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._row.insertWidget(self._row.count() - 1, made)
        self.buttons[made] = offer

    def _drop(self, made: QPushButton) -> None:
        self._remove(made)
        if not self.buttons:
            self.dismiss()

    def _remove(self, made: QPushButton) -> None:
        del self.buttons[made]
        made.hide()
        made.deleteLater()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(colours().error if self.is_error else colours().accent)
        with QPainter(self) as painter:
            painter.fillRect(0, 0, 3, self.height(), colour)
            colour.setAlpha(26)
            painter.fillRect(self.rect(), colour)
