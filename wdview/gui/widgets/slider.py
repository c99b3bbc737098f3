"""The β slider, with its number box and reset."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QLineEdit, QSlider, QToolButton, QWidget

from wdview.core.parsing import parse_number
from wdview.core.settings import DEFAULT_BETA, MAX_BETA, Settings
from wdview.gui.widgets.common import describe

_TICKS = 100  # slider positions in one unit of β


class BetaControl(QWidget):
    changed = Signal(float)
    dragging = Signal(bool)
    refused = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._value = -1.0
        self.slider = QSlider(Qt.Orientation.Horizontal, self)
        self.slider.setRange(0, round(MAX_BETA * _TICKS))
        self.slider.setSingleStep(5)
        self.slider.setPageStep(50)
        self.slider.setMinimumWidth(40)
        self.number = QLineEdit(self)
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000") + 14)
        self.number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reset = QToolButton(self)
        self.reset.setText("↺")
        self.reset.setAutoRaise(True)
        self.controls = self.slider, self.number, self.reset
        meaning = "0 blends all directions alike; higher values follow the smoothest one"
        describe(self.slider, "β", f"β: {meaning}")
        describe(self.number, "β as a number", f"β, from 0 to {MAX_BETA:g}")
        describe(self.reset, "Reset β", f"Reset β to {DEFAULT_BETA:g}")

        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 0, 0)
        row.setSpacing(5)
        for widget in QLabel("β", self), *self.controls:
            row.addWidget(widget)
        self.setMaximumWidth(420)

        self.slider.valueChanged.connect(lambda ticks: self.changed.emit(ticks / _TICKS))
        self.slider.sliderPressed.connect(lambda: self.dragging.emit(True))
        self.slider.sliderReleased.connect(lambda: self.dragging.emit(False))
        self.number.editingFinished.connect(self._commit)
        self.reset.clicked.connect(lambda: self.changed.emit(DEFAULT_BETA))

    def show_value(self, beta: float) -> None:
        if beta != self._value:
            self._value = beta
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(beta * _TICKS))
            self.number.setText(f"{beta:.2f}" if round(beta, 2) == beta else f"{beta:g}")

    def _commit(self) -> None:
        if not self.number.isModified():
            return
        text, before = self.number.text(), self._value
        self._value = -1.0
        self.show_value(before)
        try:
            self.changed.emit(Settings(beta=parse_number(text, "β")).beta)
        except ValueError as error:
            self.refused.emit(str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and down in the number box, which leaves them to us, move the slider."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.slider.keyPressEvent(event)
        else:
            event.ignore()
