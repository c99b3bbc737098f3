"""The lessons' widgets and their layout, in type that grows with the room there is."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from wdview.gui.lessons.slide import Stage
from wdview.gui.lessons.sliders import Sliders
from wdview.gui.lessons.texts import Words, to_html
from wdview.gui.widgets.common import describe, plain_label

_IGNORED = QSizePolicy.Policy.Ignored
# How many letters' heights make the page's width and its height, whichever is the tighter.
_EMS_WHEN_PRESENTING, _EMS = (42.5, 27), (54, 38)
_SMALLEST_WORDS = 0.85  # a long text shrinks this far before it scrolls


class Page(QWidget):
    """Shows what it is given. `view.LessonView` makes it act."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.presenting = False
        self._size = 0.0
        self.title, self.heading, self.place, self.status = (
            plain_label("", self) for _ in range(4)
        )
        for label in self.title, self.heading, self.status:
            label.setSizePolicy(_IGNORED, QSizePolicy.Policy.Preferred)
        self.heading.setWordWrap(True)
        self.scroller = QScrollArea(self, widgetResizable=True)
        self.scroller.setFrameShape(QFrame.Shape.NoFrame)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.words = QLabel(self.scroller, wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.words.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.scroller.setWidget(self.words)
        self.controls = Sliders(self)
        self.pictures = QStackedWidget(self)
        self.pictures.setSizePolicy(_IGNORED, _IGNORED)
        self.notice = plain_label("", self, wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.notice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stage = Stage(self)
        self.pictures.addWidget(self.notice)
        self.pictures.addWidget(self.stage)

        self.answer_button = self._button("Show answer", "Show or hide the answer (A)")
        self.reset_button = self._button("Reset", "Put this step back as it began (R)")
        self.previous_button = self._button("Previous", "Go back a step (Left)")
        self.next_button = self._button("Next", "Go on a step (Right)")
        self.export_button = self._button("Export", "Save this step for your slides, or a handout")
        self.present_button = self._button("Present", "")
        self.close_button = self._button("Close", "Return to your picture (Esc)")
        self._lay_out()
        self.set_presenting(False)

    def _button(self, text: str, tip: str) -> QPushButton:
        button = QPushButton(text, self)
        describe(button, text, tip)
        return button

    def _lay_out(self) -> None:
        top, side, middle, bottom = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.place)
        side.addWidget(self.scroller, 1)
        side.addWidget(self.controls)
        middle.addLayout(side, 36)
        middle.addSpacing(8)
        middle.addWidget(self.pictures, 64)
        for button in self.previous_button, self.next_button, self.answer_button, self.reset_button:
            bottom.addWidget(button)
        bottom.addWidget(self.status, 1)
        for button in self.export_button, self.present_button, self.close_button:
            bottom.addWidget(button)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(18, 10, 18, 10)
        whole.setSpacing(8)
        titles = QVBoxLayout()
        titles.setSpacing(0)
        titles.addLayout(top)
        titles.addWidget(self.heading)
        whole.addLayout(titles)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)

    def set_presenting(self, presenting: bool) -> None:
        self.presenting = presenting
        text, tip = (
            ("Stop presenting", "Leave full screen (Esc)")
            if presenting
            else ("Present", "Go full screen in large type; the arrow keys drive it (F9)")
        )
        self.present_button.setText(text)
        describe(self.present_button, text, tip)
        self.close_button.setVisible(not presenting)
        self._fit_type()

    def show_words(self, words: Words | None, answered: bool) -> None:
        """In large type there is no room for both, so the answer takes the text's place."""
        markup = ""
        if words is not None:
            markup = "" if answered and self.presenting else to_html(words.text)
            markup += to_html(words.question, "Try it.")
            markup += to_html(words.answer, "Answer.") if answered else ""
        self.heading.setText(words.heading if words else "")
        self.answer_button.setText("Hide answer" if answered else "Show answer")
        self.answer_button.setAccessibleName(self.answer_button.text())
        if markup != self.words.text():
            self.words.setText(markup)
            self._fit_words()

    def show_notice(self, text: str) -> None:
        self.notice.setText(text)
        self.pictures.setCurrentWidget(self.notice)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_type()

    def _fit_type(self) -> None:
        """Presenting has letters of 24 pixels at 1024×768, and of 40 at 1920×1080."""
        usual = self.fontInfo().pixelSize()
        across, down = _EMS_WHEN_PRESENTING if self.presenting else _EMS
        size = max(min(self.width() / across, self.height() / down), usual)
        self._size = size if self.presenting else min(size, 1.6 * usual)
        for widget, share in (
            (self.title, 0.85),
            (self.place, 0.85),
            (self.heading, 1.45),
            (self.controls, 0.95),
            (self.pictures, 1),
            *((button, 0.7) for button in self.findChildren(QPushButton)),
        ):
            self._set_type(widget, share)
        self._fit_words()

    def _set_type(self, widget: QWidget, share: float) -> None:
        font = QFont(self.font())
        font.setPixelSize(max(round(self._size * share), self.fontInfo().pixelSize()))
        font.setBold(widget is self.heading)
        widget.setFont(font)

    def _fit_words(self) -> None:
        if (layout := self.layout()) is not None:
            layout.activate()
        for share in 1, 0.95, 0.9, _SMALLEST_WORDS:
            self._set_type(self.words, share)
            if self.words.heightForWidth(self.scroller.width()) <= self.scroller.height():
                break
