"""A popup of thumbnails in titled groups."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from wdview.gui.widgets.common import LiveText, embolden, muted, plain_label
from wdview.gui.widgets.popup import Choice, Popup, matching
from wdview.gui.widgets.thumbnail import MARGIN, Thumbnail

_PICTURE = QSize(132, 80)
_GAP = 4
_FRAME = 34  # the popup's margins and its scroll bar
Key = Qt.Key


class Gallery(Popup):
    """Its owner fills the `thumbnails`. Arrows move among them, and Enter takes one."""

    pointed = Signal(str)  # the id under the pointer or the arrows, or nothing

    def __init__(
        self, parent: QWidget, prompt: str, choices: Sequence[Choice], current: str = ""
    ) -> None:
        super().__init__(parent, prompt)
        self._choices, self._current = choices, current
        self._rows: list[list[Thumbnail]] = []
        self._scroll = QScrollArea(self)
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._page = QWidget(self._scroll)
        self._scroll.setWidget(self._page)
        for widget in self._page, self._scroll.viewport():
            widget.setAutoFillBackground(False)
        self.description = LiveText(self, "Description")
        muted(self.description)
        self.column.addWidget(self._scroll, 1)
        self.column.addWidget(self.description)
        self._titles = {
            c.group: plain_label(c.group) for c in {c.group: c for c in choices}.values()
        }
        for title in self._titles.values():
            title.setParent(self._page)
            embolden(title)
        self.thumbnails = {choice.id: self._thumbnail(choice) for choice in choices}
        self.search.textChanged.connect(self._searched)
        self.search.installEventFilter(self)

    @staticmethod
    def size_for(columns: int, height: int) -> QSize:
        return QSize(columns * (_PICTURE.width() + 2 * MARGIN + _GAP) + _FRAME, height)

    def show_at(self, corner: QPoint, size: QSize) -> None:
        """It is no higher than all its thumbnails need."""
        self.resize(size)
        self._arrange()
        around = self.search.sizeHint().height() + self.description.sizeHint().height() + 34
        super().show_at(corner, size.boundedTo(QSize(size.width(), self._page.height() + around)))
        self._move_to(self._current)

    def _thumbnail(self, choice: Choice) -> Thumbnail:
        made = Thumbnail(self._page, choice)
        made.set_picture_size(_PICTURE)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        made.clicked.connect(lambda: self.choose(choice.id))
        made.pointed.connect(partial(self._point, choice))
        return made

    def _point(self, choice: Choice, on: bool) -> None:
        self.description.set_text(choice.description if on else "")
        self.pointed.emit(choice.id if on else "")

    def _searched(self, query: str) -> None:
        self._arrange()
        best = matching(self._choices, query)
        self._move_to(best[0].id if best else "")
        if not best:
            self.description.set_text("Nothing matches.")

    def _arrange(self) -> None:
        found = set(matching(self._choices, self.search.text()))
        step = _PICTURE.width() + 2 * MARGIN + _GAP
        columns, top = max((self.width() - _FRAME) // step, 1), 0
        self._rows = []
        for group, title in self._titles.items():
            shown = [t for t in self.thumbnails.values() if t.choice in found]
            shown = [t for t in shown if t.choice.group == group]
            title.setVisible(bool(shown))
            if shown:
                title.setGeometry(MARGIN, top + 8, columns * step, title.sizeHint().height())
                top = title.geometry().bottom() + 4
            for start in range(0, len(shown), columns):
                self._rows.append(shown[start : start + columns])
                for column, thumbnail in enumerate(self._rows[-1]):
                    thumbnail.move(column * step, top)
                top += shown[0].height() + _GAP
        for thumbnail in self.thumbnails.values():
            thumbnail.setVisible(thumbnail.choice in found)
        self._page.resize(columns * step, top)

    def _move_to(self, choice_id: str) -> None:
        self._current = choice_id
        for thumbnail in self.thumbnails.values():
            thumbnail.set_current(thumbnail.choice.id == choice_id)
            if thumbnail.current:
                self._scroll.ensureWidgetVisible(thumbnail, 0, 30)
                self.description.set_text(thumbnail.choice.description)

    def _step(self, across: int, down: int) -> None:
        places = [(r, c) for r, row in enumerate(self._rows) for c in range(len(row))]
        here = next((p for p in places if self._rows[p[0]][p[1]].current), None)
        if not places:
            return
        row, column = places[0 if here is None else (places.index(here) + across) % len(places)]
        if here is not None:
            row = min(max(row + down, 0), len(self._rows) - 1)
        self._move_to(self._rows[row][min(column, len(self._rows[row]) - 1)].choice.id)
        self.pointed.emit(self._current)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        key = event.key()
        if key in (Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down):
            across = (key == Key.Key_Right) - (key == Key.Key_Left)
            self._step(across, (key == Key.Key_Down) - (key == Key.Key_Up))
        elif key in (Key.Key_Return, Key.Key_Enter) and self._current in self.thumbnails:
            self.choose(self._current)
        else:
            return False
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
