"""The bar above a pane: what it shows, and that method's parameters."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QSpinBox,
    QWidget,
    QWidgetAction,
)

from wdview.core.catalog.parameters import BETA
from wdview.gui.controls.method_box import CHOOSE_FILE, PROGRAM, MethodBox
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.state import FILE, Overlay, Pane
from wdview.gui.qt.icons import icon
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.common import describe, icon_button, plain_tip
from wdview.gui.widgets.parameter_controls import Control, ParameterForm
from wdview.gui.widgets.slider import WIDEST, NumberControl

_OVERLAYS: dict[Overlay, str] = {
    "": "No map",
    "ringing": "Ringing map",
    "staircase": "Staircase map",
    "edge-width": "Edge-width map",
    "directions": "Direction map",
}


class PaneHeader(QWidget):
    file_wanted = Signal(int)
    program_wanted = Signal(str, int)

    def __init__(self, parent: QWidget, document: Document, index: int) -> None:
        super().__init__(parent)
        self._document, self._index = document, index
        self._shown: object = None
        self._pane = Pane()
        self._controls: list[Control] = []
        self.method = MethodBox(self, document.preferences)
        self.main_control = NumberControl(self, BETA)
        self.offsets = QSpinBox(self), QSpinBox(self)
        self.last_control = icon_button(self, "dots-horizontal", f"Options of pane {index + 1}", "")
        describe(self.method, f"Method of pane {index + 1}", "Choose what this pane shows (M)")
        self.last_control.clicked.connect(self._show_menu)

        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 4, 5)
        row.setSpacing(4)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        row.addWidget(self.method)
        row.addStretch(1)  # so that the slider stays put, whatever the method's name
        row.addWidget(self.main_control, 100)
        for axis, box in zip("xy", self.offsets, strict=True):
            describe(box, f"Offset in {axis}", "Shift the file by its own pixels (Alt+arrows)")
            box.setRange(-9999, 9999)
            box.setPrefix(f"{axis} ")
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._shift)
            row.addWidget(box)
        row.addWidget(self.last_control)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAutoFillBackground(True)

        self.method.chosen.connect(self._choose)
        self._wire(self.main_control)
        # So that single keys work again.
        self.main_control.number.returnPressed.connect(parent.setFocus)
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
        if self._document.dragging:  # Esc closed the menu under a held slider
            self._document.set_dragging(False)

    def _show_state(self) -> None:
        document = self._document
        if self._index >= len(document.comparison.panes):
            return
        pane = document.on_screen.panes[self._index]
        has_truth = document.source is not None and document.source.truth is not None
        self.method.show_pane(pane, has_truth)
        if (main := edits.main_parameter(pane)) not in (None, self.main_control.parameter):
            self.main_control.take_up(main or BETA)
        for control in self._controls:
            control.show_value(pane.values[control.parameter.name])
        active = document.session.active == self._index
        others = [parameter for parameter in pane.parameters if parameter != main]
        changed = [
            p.caption(pane.values[p.name]) for p in others if pane.values[p.name] != p.default
        ]
        shown = pane.content, pane.offset, pane.overlay, active, changed
        if shown == self._shown:
            return
        self._shown = shown
        self._pane = pane
        self._show_options([parameter.label for parameter in others], changed)
        for box, value in zip(self.offsets, pane.offset, strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
        self._fit_width()
        self.update()

    def _show_options(self, labels: list[str], changed: list[str]) -> None:
        """The button tells when there are more parameters behind it, and when one is changed."""
        button = self.last_control
        button.setIcon(icon("tune-variant" if labels else "dots-horizontal"))
        button.setCheckable(bool(changed))
        button.setChecked(bool(changed))
        tip = ", ".join([*labels, "this pane's map and other options"])
        now = f". Now: {', '.join(changed)}" if changed else ""
        button.setToolTip(plain_tip(f"{tip[0].upper()}{tip[1:]}{now}"))

    def _fit_width(self) -> None:
        """In a narrow pane, give up first what the keys and the options can also do."""
        pane, control = self._pane, self.main_control
        letter = self.fontMetrics().horizontalAdvance("n")
        has_number = edits.main_parameter(pane) is not None
        label = control.name.sizeHint().width() + 6
        room = self.width() - 14 - self.method.minimumSizeHint().width()
        name = self.method.sizeHint().width() - self.method.minimumSizeHint().width()
        wishes: tuple[tuple[tuple[QWidget, ...], bool, int], ...] = (
            ((control,), has_number, control.number.width() + 8),
            ((control.name,), has_number and label < 3 * letter, label),
            ((self.last_control,), True, self.last_control.sizeHint().width() + 4),
            ((), True, min(name, 5 * letter)),
            (self.offsets, pane.content == FILE, 2 * self.offsets[0].sizeHint().width() + 8),
            ((control.name,), has_number and label >= 3 * letter, label),
            ((control.slider,), has_number, 8 * letter),
            ((), True, max(name - 5 * letter, 0)),
            ((control.reset,), has_number, 10 * letter),
        )
        shown: set[QWidget] = set()
        for widgets, wanted, width in wishes:
            if wanted and width <= room:
                room -= width
                shown.update(widgets)
        for widget in {widget for widgets, _, _ in wishes for widget in widgets}:
            widget.setVisible(widget in shown)
        control.setMaximumWidth(WIDEST if control.slider in shown else control.sizeHint().width())

    def _choose(self, content: str) -> None:
        if content == CHOOSE_FILE:
            self._show_state()
            self.file_wanted.emit(self._index)
        elif content.startswith(PROGRAM):
            self.program_wanted.emit(content.removeprefix(PROGRAM), self._index)
        else:
            self._document.change_pane("method", self._index, content=content)

    def _shift(self) -> None:
        offset = tuple(box.value() for box in self.offsets)
        self._document.change_pane("offset", self._index, offset=offset)

    def _show_menu(self) -> None:
        document, index, menu = self._document, self._index, QMenu(self)
        self._shown = None  # the click has toggled the button
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.aboutToHide.connect(self._forget_menu_controls)
        if self._pane.parameters:
            holder, form = QWidgetAction(menu), ParameterForm(menu, self._pane.parameters)
            holder.setDefaultWidget(form)
            menu.addAction(holder)
            for control in form.controls:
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
        corner = self.last_control.mapToGlobal(self.last_control.rect().bottomRight())
        menu.popup(corner - QPoint(menu.sizeHint().width(), 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_width()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._document.session.active == self._index:
            with QPainter(self) as painter:
                painter.fillRect(0, self.height() - 2, self.width(), 2, colours().accent)
