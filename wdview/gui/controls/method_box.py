"""The method selector: grouped by family, with descriptions, and searched by typing."""

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from wdview.core.catalog.method import Method
from wdview.gui.model.edits import method_groups
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Pane
from wdview.gui.qt.icons import icon
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.popup import Choice, ListPopup

CHOOSE_FILE = "choose-file"
PROGRAM = "program:"  # and its name
_MARGIN, _ARROW = 6, 20


def choice_of(method: Method, group: str = "") -> Choice:
    scales = "" if method.scales == "any" else f". Scales: {method.scales}"
    description = method.description + scales
    return Choice(method.id, method.name, description, group or method.family, method.family)


def _choices(file_name: str | None, has_truth: bool) -> list[Choice]:
    choices = [Choice(ORIGINAL, "Original", "The source's own pixels", "Pictures")]
    if has_truth:
        choices.append(Choice(TRUTH, "Truth", "What a perfect method would give", "Pictures"))
    if file_name is not None:
        choices.append(
            Choice(FILE, file_name, "The file that was chosen for this pane", "Pictures")
        )
    groups = method_groups().items()
    return choices + [choice_of(method, group) for group, methods in groups for method in methods]


class MethodBox(QComboBox):
    """It is the pane's title too, so it is drawn as one: bold, flat, and as wide as its name."""

    chosen = Signal(str)

    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self._listed: object = None
        self._choices: list[Choice] = []
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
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
                self.updateGeometry()
            if self.currentData() != pane.content:
                self.setCurrentIndex(self.findData(pane.content))
                self.updateGeometry()

    def _bold(self) -> QFont:
        font = self.font()
        font.setBold(True)
        return font

    def sizeHint(self) -> QSize:
        metrics = QFontMetrics(self._bold())
        width = metrics.horizontalAdvance(self.currentText()) + _MARGIN + _ARROW + 2
        return QSize(width, metrics.height() + 10)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(56, 1000))

    def paintEvent(self, event: QPaintEvent) -> None:
        ours, text = colours(), self.rect().adjusted(_MARGIN, 0, -_ARROW, 0)
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(ours.accent if self.hasFocus() else ours.hover)
                painter.setBrush(ours.hover)
                painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.setFont(self._bold())
            painter.setPen(ours.text)
            painter.drawText(text, Qt.AlignmentFlag.AlignVCenter, self.shortened(text.width()))
            icon("chevron-down").paint(painter, QRect(text.right() + 2, 0, 16, self.height()))

    def shortened(self, width: int) -> str:
        """Cutting a long name off at the end would lose where WD WENO's variants differ."""
        name, metrics = self.currentText(), QFontMetrics(self._bold())
        if metrics.horizontalAdvance(name) > width and self.currentData() != FILE:
            name = name.removeprefix("WD WENO ")
        return metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width)

    def showPopup(self) -> None:
        file = Choice(
            CHOOSE_FILE, "Image from a file…", "Another program's result, or the truth", "Pictures"
        )
        programs = [
            Choice(PROGRAM + name, name, "Run this program on the source", "Other programs")
            for name in self._preferences.programs
        ]
        choices = [self._choices[0], file, *self._choices[1:], *programs]
        popup = ListPopup(self, "Search the methods", choices, self.currentData())
        popup.chosen.connect(self.chosen)
        size = QSize(80 * self.fontMetrics().averageCharWidth(), 540)
        popup.show_at(self.mapToGlobal(self.rect().bottomLeft()), size)
