"""A lesson's controls, as labelled sliders."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QSlider, QWidget

from wdview.gui.lessons.experiment import Control, State

_MOST = 2


class Sliders(QWidget):
    proposed = Signal(object)  # a function from one state to the next

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._controls: tuple[Control, ...] = ()
        self._rows: list[tuple[QLabel, QSlider, QLabel]] = []
        self.sliders: list[QSlider] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        for number in range(_MOST):
            slider = QSlider(Qt.Orientation.Horizontal, self)
            slider.setPageStep(2)
            slider.valueChanged.connect(self._moved)
            value = QLabel(
                self, alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )
            self._rows.append((QLabel(self), slider, value))
            self.sliders.append(slider)
            for column, widget in enumerate(self._rows[-1]):
                grid.addWidget(widget, number, column)

    def show_state(self, controls: tuple[Control, ...], state: State) -> None:
        self._controls = controls
        for number, row in enumerate(self._rows):
            for widget in row:
                widget.setVisible(number < len(controls))
        for control, (name, slider, value) in zip(controls, self._rows, strict=False):
            first = control is controls[0]
            name.setText(f"{control.name} ↑↓" if first else control.name)
            value.setText(control.text(control.read(state)))
            value.setMinimumWidth(self.fontMetrics().horizontalAdvance("1/128"))
            slider.setAccessibleName(control.name)
            slider.setToolTip(f"{control.tip} (up and down keys)" if first else control.tip)
            with QSignalBlocker(slider):
                slider.setRange(0, round((control.most - control.least) / control.step))
                slider.setValue(round((control.read(state) - control.least) / control.step))

    def nudge(self, steps: int) -> None:
        """Move the slider that has the focus, or else the first."""
        if not self._controls:
            return
        slider = next((s for s in self.sliders if s.hasFocus()), self.sliders[0])
        slider.setValue(slider.value() + steps)

    def _moved(self, position: int) -> None:
        control = next(
            c for c, s in zip(self._controls, self.sliders, strict=False) if s is self.sender()
        )
        value = round(control.least + position * control.step, 6)
        self.proposed.emit(lambda state: control.write(state, value))
