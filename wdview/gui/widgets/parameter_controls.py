"""The control that fits each kind of parameter."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QVBoxLayout, QWidget

from wdview.core.catalog.parameters import Parameter, Value
from wdview.gui.widgets.common import describe
from wdview.gui.widgets.slider import NumberControl


class FlagControl(QCheckBox):
    changed = Signal(object)

    def __init__(self, parent: QWidget, parameter: Parameter) -> None:
        super().__init__(parameter.label, parent)
        self.parameter = parameter
        describe(self, parameter.label, parameter.help)
        self.clicked.connect(lambda: self.changed.emit(self.isChecked()))

    def show_value(self, value: Value) -> None:
        self.setChecked(bool(value))


class ChoiceControl(QComboBox):
    changed = Signal(object)

    def __init__(self, parent: QWidget, parameter: Parameter) -> None:
        super().__init__(parent)
        self.parameter = parameter
        self.addItems([f"{parameter.label}: {choice}" for choice in parameter.choices])
        describe(self, parameter.label, parameter.help)
        self.activated.connect(lambda index: self.changed.emit(parameter.choices[index]))

    def show_value(self, value: Value) -> None:
        self.setCurrentIndex(self.parameter.choices.index(value))


Control = NumberControl | FlagControl | ChoiceControl


def control_for(parent: QWidget, parameter: Parameter) -> Control:
    """It shows a value with `show_value`, and proposes another through `changed`."""
    if parameter.kind == "number":
        return NumberControl(parent, parameter)
    return (FlagControl if parameter.kind == "flag" else ChoiceControl)(parent, parameter)


class ParameterForm(QWidget):
    """A control for each parameter, with the sliders in line."""

    def __init__(self, parent: QWidget, parameters: Sequence[Parameter]) -> None:
        super().__init__(parent)
        self.controls = [control_for(self, parameter) for parameter in parameters]
        numbers = [control for control in self.controls if isinstance(control, NumberControl)]
        for number in numbers:
            number.name.setMinimumWidth(max(other.name.sizeHint().width() for other in numbers))
            number.slider.setMinimumWidth(140)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 6, 6)
        for control in self.controls:
            column.addWidget(control)
