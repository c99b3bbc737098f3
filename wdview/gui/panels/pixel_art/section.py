"""What the sections of the pixel-art panel are built from."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QCheckBox,
    QDoubleSpinBox,
    QGroupBox,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.widgets.common import describe, muted, plain_label


class Section(QGroupBox):
    """A titled column of controls, which `show_state` keeps true to the document."""

    def __init__(self, title: str, document: Document) -> None:
        super().__init__(title)
        self.document = document
        self._shown: object = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(4, 4, 4, 2)
        self._column.setSpacing(5)
        document.changed.connect(self.refresh)
        document.refused.connect(self._forget)

    def add(self, *widgets: QWidget | str) -> QWidget:
        """Add a row, and return it. A text becomes the label of the control after it."""
        row = QWidget(self)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in widgets:
            if isinstance(widget, str):
                layout.addWidget(label := plain_label(widget))
                label.setMinimumWidth(self.fontMetrics().horizontalAdvance("Spacing"))
            else:
                layout.addWidget(widget, isinstance(widget, QDoubleSpinBox | QLabel))
        self._column.addWidget(row)
        return row

    def refresh(self) -> None:
        source, now = self.document.source, self.document.comparison
        # Playing changes the document all the time, and must not undo what is being typed.
        shown = source, now.settings, now.preparation, now.repeat, self.document.session.tool
        if source is not None and shown != self._shown:
            self._shown = shown
            self.show_state(source, now)

    def show_state(self, source: Source, comparison: Comparison) -> None:
        raise NotImplementedError

    def _forget(self) -> None:
        self._shown = None


def check_box(text: str, tip: str, clicked: Callable[[bool], object]) -> QCheckBox:
    box = QCheckBox(text)
    describe(box, text, tip)
    box.clicked.connect(lambda: clicked(box.isChecked()))
    return box


def number_box(
    name: str, tip: str, least: int, most: int, changed: Callable[[], object], decimals: int = 0
) -> QDoubleSpinBox:
    box = QDoubleSpinBox(decimals=decimals, minimum=least, maximum=most)
    box.setKeyboardTracking(False)
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    describe(box, name, tip)
    box.valueChanged.connect(lambda: changed())
    return box


def remark() -> QLabel:
    label = plain_label(wrap=True)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    muted(label)
    return label


def show_number(box: QDoubleSpinBox, value: float, enabled: bool = True) -> None:
    with QSignalBlocker(box):
        box.setValue(value)
    box.setEnabled(enabled)
