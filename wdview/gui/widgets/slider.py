"""The slider for a method's number, with its number box and reset."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSlider, QWidget

from wdview.core.catalog.parameters import Parameter, Value
from wdview.gui.widgets.common import describe, icon_button, plain_label

WIDEST = 380
_TICKS = 100  # slider positions in one unit


class NumberControl(QWidget):
    changed = Signal(object)
    dragging = Signal(bool)
    refused = Signal(str)

    def __init__(self, parent: QWidget, parameter: Parameter) -> None:
        super().__init__(parent)
        self._value: float | None = None
        self.name = plain_label("", self)
        self.slider = QSlider(Qt.Orientation.Horizontal, self)
        self.slider.setMinimumWidth(40)
        self.number = QLineEdit(self)
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000") + 18)
        self.number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.reset = icon_button(self, "restore", "", "")
        self.controls = self.slider, self.number, self.reset

        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 0, 0)
        row.setSpacing(6)
        for widget in self.name, *self.controls:
            row.addWidget(widget)
        self.setMaximumWidth(WIDEST)

        self.slider.valueChanged.connect(lambda ticks: self.changed.emit(ticks / _TICKS))
        self.slider.sliderPressed.connect(lambda: self.dragging.emit(True))
        self.slider.sliderReleased.connect(lambda: self.dragging.emit(False))
        self.number.editingFinished.connect(self._commit)
        self.reset.clicked.connect(lambda: self.changed.emit(self.parameter.default))
        self.take_up(parameter)

    def take_up(self, parameter: Parameter) -> None:
        """Serve this parameter from now on."""
        self.parameter, self._value, label = parameter, None, parameter.label
        least, most = (round(end * _TICKS) for end in parameter.range)
        with QSignalBlocker(self.slider):
            self.slider.setRange(least, most)
        self.slider.setSingleStep(max((most - least) // 80, 1))
        self.slider.setPageStep(max((most - least) // 8, 1))
        self.name.setText(label)
        describe(self.slider, label, f"{label}: {parameter.help}")
        describe(self.number, f"{label} as a number", f"{label}, from {parameter.accepts}")
        describe(
            self.reset, f"Reset {label}", f"Reset {label} to {parameter.text(parameter.default)}"
        )

    def show_value(self, value: Value) -> None:
        number = float(value)
        if number != self._value:
            self._value = number
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(number * _TICKS))
            self.number.setText(f"{number:.2f}" if round(number, 2) == number else f"{number:g}")

    def _commit(self) -> None:
        if not self.number.isModified():
            return
        text, before = self.number.text(), self._value
        self._value = None
        self.show_value(before or 0.0)
        try:
            self.changed.emit(self.parameter.parse(text))
        except ValueError as error:
            self.refused.emit(str(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and down in the number box, which leaves them to us, move the slider."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.slider.keyPressEvent(event)
        else:
            event.ignore()
