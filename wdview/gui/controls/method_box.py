"""The method selector: grouped by family, with descriptions, and searched by typing."""

import re
from typing import NamedTuple

from PySide6 import QtWidgets
from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFrame,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

from wdview.gui.model.edits import method_groups
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Pane
from wdview.gui.widgets.common import describe, plain_tip

CHOOSE_FILE = "choose-file"
_ID = Qt.ItemDataRole.UserRole
_DESCRIPTION = Qt.ItemDataRole.AccessibleDescriptionRole
Index = QModelIndex | QPersistentModelIndex


class Choice(NamedTuple):
    id: str
    name: str
    description: str
    group: str
    family: str = ""


def _choices(file_name: str | None, has_truth: bool) -> list[Choice]:
    choices = [Choice(ORIGINAL, "Original", "The source's own pixels", "Pictures")]
    if has_truth:
        choices.append(Choice(TRUTH, "Truth", "What a perfect method would give", "Pictures"))
    if file_name is not None:
        choices.append(
            Choice(FILE, file_name, "The file that was chosen for this pane", "Pictures")
        )
    for group, methods in method_groups().items():
        for method in methods:
            scales = "" if method.scales == "any" else f". Scales: {method.scales}"
            choices.append(
                Choice(method.id, method.name, method.description + scales, group, method.family)
            )
    return choices


class MethodBox(QComboBox):
    chosen = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._listed: object = None
        self._choices: list[Choice] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.setMinimumWidth(13 * self.fontMetrics().horizontalAdvance("n") - 4)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the arrow keys to the picture
        self.activated.connect(lambda index: self.chosen.emit(self.itemData(index)))

    def show_pane(self, pane: Pane, has_truth: bool) -> None:
        listed = pane.file.name if pane.file else None, has_truth
        with QSignalBlocker(self):
            if listed != self._listed:
                self._listed, self._choices = listed, _choices(*listed)
                self.clear()
                for choice in self._choices:
                    self.addItem(choice.name, choice.id)
            if self.currentData() != pane.content:
                self.setCurrentIndex(self.findData(pane.content))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long name off at the end, where WD WENO's variants differ."""
        text = self.shortened(self.width() - self.height() - 8)  # less the arrow and the margins
        if text == self.currentText():
            super().paintEvent(event)
            return
        style, option = QtWidgets.QStyle, QtWidgets.QStyleOptionComboBox()  # slow to load
        self.initStyleOption(option)
        option.currentText = text
        with (painter := QtWidgets.QStylePainter(self)):
            painter.drawComplexControl(style.ComplexControl.CC_ComboBox, option)
            painter.drawControl(style.ControlElement.CE_ComboBoxLabel, option)

    def shortened(self, width: int) -> str:
        name, metrics = self.currentText(), self.fontMetrics()
        if metrics.horizontalAdvance(name) > width and self.currentData() != FILE:
            name = name.removeprefix("WD WENO ")
        return metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width)

    def showPopup(self) -> None:
        file = Choice(
            CHOOSE_FILE, "Image from a file…", "Another program's result, or the truth", "Pictures"
        )
        popup = MethodPopup(self, [self._choices[0], file, *self._choices[1:]], self.currentData())
        popup.chosen.connect(self.chosen)
        room, corner = self.screen().availableGeometry(), self.mapToGlobal(self.rect().bottomLeft())
        popup.resize(
            min(88 * self.fontMetrics().averageCharWidth(), room.width()), min(540, room.height())
        )
        left = max(min(corner.x(), room.right() - popup.width()), room.left())
        popup.move(left, max(min(corner.y(), room.bottom() - popup.height()), room.top()))
        popup.show()
        popup.search.setFocus()


class MethodPopup(QFrame):
    chosen = Signal(str)

    def __init__(self, parent: QWidget, choices: list[Choice], current: str) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._choices, self._current = choices, current
        self.search = QLineEdit(self, placeholderText="Type to search")
        self.list = QListWidget(self)
        describe(self.search, "Search the methods", "")
        describe(self.list, "Methods", "")
        self.list.setItemDelegate(_TwoLines(self))
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.addWidget(self.search)
        column.addWidget(self.list)
        self.search.textChanged.connect(self._fill)
        self.list.itemClicked.connect(self._choose)
        self._fill("")

    def _fill(self, query: str) -> None:
        def bare(text: str) -> str:
            return re.sub(r"[-\s]", "", text.lower())

        wanted = bare(query)
        found = [c for c in self._choices if wanted in bare(c.name + c.id)]
        found.sort(key=lambda c: bare(c.name) != wanted)
        found += [
            c for c in self._choices if wanted in bare(c.family + c.description) and c not in found
        ]
        self.list.clear()
        group = None
        for choice in found:
            if not wanted and choice.group != group:
                group = choice.group
                QListWidgetItem(group, self.list).setFlags(Qt.ItemFlag.NoItemFlags)
            item = QListWidgetItem(choice.name, self.list)
            item.setData(_ID, choice.id)
            item.setData(_DESCRIPTION, choice.description)
            item.setToolTip(plain_tip(choice.description))
            if choice is found[0] if wanted else choice.id == self._current:
                self.list.setCurrentItem(item)

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None and item.data(_ID):
            self.close()
            self.chosen.emit(item.data(_ID))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The search box keeps the focus, and leaves these keys to us."""
        key = Qt.Key
        if event.key() in (key.Key_Return, key.Key_Enter):
            self._choose(self.list.currentItem())
        elif event.key() in (key.Key_Up, key.Key_Down, key.Key_PageUp, key.Key_PageDown):
            self.list.keyPressEvent(event)
            event.accept()
        else:
            super().keyPressEvent(event)


class _TwoLines(QStyledItemDelegate):
    """A name over its description, or a group's title."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, option.fontMetrics.height() * (2 if index.data(_ID) else 1) + 9)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, box = QApplication.palette(), option.rect.adjusted(8, 4, -6, -4)
        selected = bool(option.state & QtWidgets.QStyle.StateFlag.State_Selected)
        colour = (palette.highlightedText() if selected else palette.text()).color()
        painter.save()
        if selected:
            painter.fillRect(option.rect, palette.highlight())
        elif not index.data(_ID):
            painter.fillRect(option.rect, palette.window())
            font = painter.font()
            font.setBold(True)
            painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(box, Qt.AlignmentFlag.AlignTop, index.data())
        colour.setAlpha(220 if selected else 160)
        painter.setPen(colour)
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        painter.setFont(font)
        description = painter.fontMetrics().elidedText(
            index.data(_DESCRIPTION) or "", Qt.TextElideMode.ElideRight, box.width()
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignBottom, description)
        painter.restore()
