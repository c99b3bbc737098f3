"""A popup in which one of many things is found by typing, and its form as a list."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from PySide6 import QtWidgets
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from wdview.gui.qt.theme import colours
from wdview.gui.widgets.common import describe, plain_tip

_ID = Qt.ItemDataRole.UserRole
_KEY = Qt.ItemDataRole.UserRole + 1
_DESCRIPTION = Qt.ItemDataRole.AccessibleDescriptionRole
Index = QModelIndex | QPersistentModelIndex


class Choice(NamedTuple):
    id: str
    name: str
    description: str
    group: str
    family: str = ""  # more words to be found by
    key: str = ""


def matching(choices: Sequence[Choice], query: str) -> list[Choice]:
    """Those that hold every word of the query, the best first."""

    def bare(text: str) -> str:
        return re.sub(r"[-\s]", "", text.casefold().replace("β", "beta"))

    whole, words = bare(query), [bare(word) for word in query.split()]

    def rank(choice: Choice) -> int | None:
        name = bare(choice.name)
        rest = bare(choice.id + choice.group + choice.family + choice.description)
        tests = (
            name == whole or bare(choice.id) == whole,
            any(bare(word).startswith(whole) for word in (choice.name, *choice.name.split())),
            all(word in name for word in words),
            all(word in name + rest for word in words),
        )
        return tests.index(True) if any(tests) else None

    ranked = [(place, choice) for choice in choices if (place := rank(choice)) is not None]
    return [choice for _, choice in sorted(ranked, key=lambda pair: pair[0])]


class Popup(QFrame):
    """A search box, above whatever a subclass adds to `column`. The box keeps the focus."""

    chosen = Signal(str)
    closed = Signal()

    def __init__(self, parent: QWidget, prompt: str) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)
        self.setProperty("popup", True)
        self.search = QLineEdit(self, placeholderText=prompt)
        describe(self.search, prompt, "")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(8, 8, 8, 8)
        self.column.addWidget(self.search)

    def show_at(self, corner: QPoint, size: QSize) -> None:
        """Open with its top left at a global position, or as near as the screen allows."""
        screen = (self.parentWidget() or self).screen()
        room = screen.availableGeometry()
        self.resize(size.boundedTo(room.size()))
        left = max(min(corner.x(), room.right() + 1 - self.width()), room.left())
        self.move(left, max(min(corner.y(), room.bottom() + 1 - self.height()), room.top()))
        self.show()
        self.search.setFocus()

    def choose(self, choice_id: str) -> None:
        self.close()
        self.chosen.emit(choice_id)

    def hideEvent(self, event: QHideEvent) -> None:
        self.closed.emit()


class ListPopup(Popup):
    def __init__(
        self, parent: QWidget, prompt: str, choices: Sequence[Choice], current: str = ""
    ) -> None:
        super().__init__(parent, prompt)
        self._choices, self._current = choices, current
        self.list = QListWidget(self)
        describe(self.list, "Matches", "")
        self.list.setStyleSheet("QListView { border: 0; background: transparent; }")
        self.list.setItemDelegate(_TwoLines(self))
        self.list.setMouseTracking(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.column.addWidget(self.list)
        self.search.textChanged.connect(self._fill)
        self.list.itemClicked.connect(self._take)
        self._fill("")

    def _fill(self, query: str) -> None:
        searching = bool(query.strip())
        found = matching(self._choices, query) if searching else self._choices
        self.list.clear()
        group = None
        for choice in found:
            if not searching and choice.group != group:
                group = choice.group
                self._add_title(group)
            item = QListWidgetItem(choice.name, self.list)
            item.setData(_ID, choice.id)
            item.setData(_KEY, choice.key)
            item.setData(_DESCRIPTION, choice.description)
            item.setToolTip(plain_tip(choice.description))
            if choice is found[0] or (choice.id == self._current and not searching):
                self.list.setCurrentItem(item)
        if not found:
            self._add_title("Nothing matches.")

    def _add_title(self, title: str) -> None:
        QListWidgetItem(title, self.list).setFlags(Qt.ItemFlag.NoItemFlags)

    def _take(self, item: QListWidgetItem | None) -> None:
        if item is not None and item.data(_ID):
            self.choose(item.data(_ID))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        if event.key() in (key.Key_Return, key.Key_Enter):
            self._take(self.list.currentItem())
        elif event.key() in (key.Key_Up, key.Key_Down, key.Key_PageUp, key.Key_PageDown):
            self.list.keyPressEvent(event)
            event.accept()
        else:
            super().keyPressEvent(event)


class _TwoLines(QStyledItemDelegate):
    """A name and its key over a description, or a group's title."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, option.fontMetrics.height() * (2 if index.data(_ID) else 1) + 12)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        ours, box, align = colours(), option.rect.adjusted(8, 5, -8, -5), Qt.AlignmentFlag
        states, font = QtWidgets.QStyle.StateFlag, painter.font()  # QStyle is slow to load
        painter.save()
        if not index.data(_ID):
            font.setBold(True)
            painter.setFont(font)
            painter.setPen(ours.muted)
            painter.drawText(box, align.AlignBottom, index.data())
        else:
            if option.state & (states.State_Selected | states.State_MouseOver):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(ours.tint if option.state & states.State_Selected else ours.hover)
                painter.drawRoundedRect(option.rect, 5, 5)
            painter.setPen(ours.text)
            painter.drawText(box, align.AlignTop, index.data())
            font.setPointSizeF(font.pointSizeF() * 0.92)
            painter.setFont(font)
            painter.setPen(ours.muted)
            painter.drawText(box, align.AlignTop | align.AlignRight, index.data(_KEY))
            description = painter.fontMetrics().elidedText(
                index.data(_DESCRIPTION), Qt.TextElideMode.ElideRight, box.width()
            )
            painter.drawText(box, align.AlignBottom, description)
        painter.restore()
