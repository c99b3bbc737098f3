"""The bar above a pane: what it shows, and that method's parameters."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QSpinBox,
    QToolButton,
    QWidget,
    QWidgetAction,
)

from wdview.core.catalog.parameters import BETA, Parameter
from wdview.gui.controls.method_box import CHOOSE_FILE, MethodBox
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.state import FILE, Overlay, Pane
from wdview.gui.widgets.common import describe
from wdview.gui.widgets.parameter_controls import Control, control_for
from wdview.gui.widgets.slider import NumberControl

_OVERLAYS: dict[Overlay, str] = {
    "": "No map",
    "ringing": "Ringing map",
    "staircase": "Staircase map",
    "directions": "Direction map",
}


def _main_parameter(pane: Pane) -> Parameter | None:
    """The direction map is WD WENO's, so it follows β whatever the pane shows."""
    if pane.overlay == "directions":
        return BETA
    return pane.method.main_parameter if pane.method else None


class PaneHeader(QWidget):
    file_wanted = Signal(int)

    def __init__(self, parent: QWidget, document: Document, index: int) -> None:
        super().__init__(parent)
        self._document, self._index = document, index
        self._shown: object = None
        self._pane = Pane()
        self._controls: list[Control] = []
        self.method = MethodBox(self)
        self.main_control = NumberControl(self, BETA)
        self.offsets = QSpinBox(self), QSpinBox(self)
        self.last_control = QToolButton(self)
        describe(self.method, f"Method of pane {index + 1}", "Choose what this pane shows (M)")
        describe(self.last_control, f"Options of pane {index + 1}", "Maps and options of this pane")
        self.last_control.setText("…")
        self.last_control.setAutoRaise(True)
        self.last_control.clicked.connect(self._show_menu)

        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 4, 5)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        row.addWidget(self.method)
        row.addWidget(self.main_control, 100)
        for axis, box in zip("xy", self.offsets, strict=True):
            describe(box, f"Offset in {axis}", "Shift the file by its own pixels (Alt+arrows)")
            box.setRange(-9999, 9999)
            box.setPrefix(f"{axis} ")
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._shift)
            row.addWidget(box)
        row.addStretch(1)
        row.addWidget(self.last_control)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAutoFillBackground(True)

        self.method.chosen.connect(self._choose)
        self._wire(self.main_control)
        self.main_control.number.returnPressed.connect(
            parent.setFocus
        )  # so that single keys work again
        document.changed.connect(self._show_state)
        self._show_state()

    def bar_height(self) -> int:
        """The same whichever controls are showing, so that the pictures never move."""
        return (
            max(
                widget.sizeHint().height()
                for widget in (self.method, self.main_control, *self.offsets)
            )
            + 8
        )

    def join_tab_order(self, after: QWidget) -> None:
        chain = after, self.method, *self.main_control.controls, *self.offsets
        for first, second in pairwise((*chain, self.last_control)):
            QWidget.setTabOrder(first, second)

    def _wire(self, control: Control) -> None:
        def propose(value: object) -> None:
            name, label = control.parameter.name, control.parameter.label
            self._document.change_pane(label, self._index, **{name: value})

        self._controls.append(control)
        control.changed.connect(propose)
        if isinstance(control, NumberControl):
            control.dragging.connect(self._document.set_dragging)
            control.refused.connect(self._document.refuse)

    def _forget_menu_controls(self) -> None:
        del self._controls[1:]

    def _show_state(self) -> None:
        document = self._document
        if self._index >= len(document.comparison.panes):
            return
        pane = document.comparison.panes[self._index]
        has_truth = document.source is not None and document.source.truth is not None
        self.method.show_pane(pane, has_truth)
        if (main := _main_parameter(pane)) not in (None, self.main_control.parameter):
            self.main_control.take_up(main or BETA)
        for control in self._controls:
            control.show_value(pane.values[control.parameter.name])
        active = document.session.active == self._index
        shown = pane.content, pane.offset, pane.overlay, active
        if shown == self._shown:
            return
        self._shown = shown
        self._pane = pane
        for box, value in zip(self.offsets, pane.offset, strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
        self._fit_width()
        self.update()

    def _fit_width(self) -> None:
        """In a narrow pane, give up what the keys and menus can also do."""
        pane, letter = self._pane, self.fontMetrics().horizontalAdvance("n")
        room = self.width() - 15 * letter  # the margins and the method's name
        has_slider = _main_parameter(pane) is not None
        wishes: tuple[tuple[tuple[QWidget, ...], bool, int], ...] = (
            ((self.main_control,), has_slider, 8 * letter),
            ((self.last_control,), True, 4 * letter),
            (self.offsets, pane.content == FILE, 2 * self.offsets[0].sizeHint().width() + 12),
            (
                (self.main_control.number,),
                has_slider,
                self.main_control.number.width() + 5 * letter,
            ),
            ((self.main_control.reset,), has_slider, 10 * letter),
        )
        for widgets, wanted, width in wishes:
            fits = wanted and width <= room
            room -= width * fits
            for widget in widgets:
                widget.setVisible(fits)

    def _choose(self, content: str) -> None:
        if content == CHOOSE_FILE:
            self._show_state()
            self.file_wanted.emit(self._index)
        else:
            self._document.change_pane("method", self._index, content=content)

    def _shift(self) -> None:
        offset = tuple(box.value() for box in self.offsets)
        self._document.change_pane("offset", self._index, offset=offset)

    def _show_menu(self) -> None:
        document, index, menu = self._document, self._index, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.aboutToHide.connect(self._forget_menu_controls)
        for parameter in self._pane.parameters:
            holder, control = QWidgetAction(menu), control_for(menu, parameter)
            holder.setDefaultWidget(control)
            menu.addAction(holder)
            self._wire(control)
        self._show_state()
        menu.addSeparator()
        for overlay, text in _OVERLAYS.items():
            action = menu.addAction(
                text, partial(document.change_pane, "overlay", index, overlay=overlay)
            )
            action.setCheckable(True)
            action.setChecked(document.comparison.panes[index].overlay == overlay)
        menu.addSeparator()
        menu.addAction("Show an image from a file…", lambda: self.file_wanted.emit(index))
        remove = menu.addAction("Remove this pane", lambda: edits.remove_pane(document, index))
        remove.setEnabled(len(document.comparison.shown) > 2)
        menu.popup(self.last_control.mapToGlobal(self.last_control.rect().bottomLeft()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_width()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._document.session.active == self._index:
            with QPainter(self) as painter:
                painter.fillRect(0, self.height() - 2, self.width(), 2, self.palette().highlight())
