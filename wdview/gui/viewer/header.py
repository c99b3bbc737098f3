"""The bar above a pane: what it shows, and that method's parameters."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QSpinBox, QToolButton, QWidget

from wdview.gui import edits
from wdview.gui.document import Document
from wdview.gui.state import FILE, Overlay, Pane
from wdview.gui.widgets.beta import BetaControl
from wdview.gui.widgets.common import describe
from wdview.gui.widgets.method_box import CHOOSE_FILE, MethodBox

_OVERLAYS: dict[Overlay, str] = {
    "": "No map",
    "ringing": "Ringing map",
    "staircase": "Staircase map",
    "directions": "Direction map",
}


class PaneHeader(QWidget):
    file_wanted = Signal(int)

    def __init__(self, parent: QWidget, document: Document, index: int) -> None:
        super().__init__(parent)
        self._document, self._index = document, index
        self._shown: object = None
        self._pane = Pane()
        self.method = MethodBox(self)
        self.beta = BetaControl(self)
        self.antialias = QCheckBox("Anti-alias", self)
        self.offsets = QSpinBox(self), QSpinBox(self)
        self.last_control = QToolButton(self)
        describe(self.method, f"Method of pane {index + 1}", "Choose what this pane shows (M)")
        describe(self.antialias, "Anti-alias", "Blend the edges, which adds colours")
        describe(self.last_control, f"Options of pane {index + 1}", "Maps and options of this pane")
        self.last_control.setText("…")
        self.last_control.setAutoRaise(True)
        self.last_control.clicked.connect(self._show_menu)

        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 4, 5)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        row.addWidget(self.method)
        row.addWidget(self.beta, 100)
        row.addWidget(self.antialias)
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
        self.beta.changed.connect(lambda beta: document.change_pane("β", index, beta=beta))
        self.beta.dragging.connect(document.set_dragging)
        self.beta.refused.connect(document.refuse)
        self.beta.number.returnPressed.connect(parent.setFocus)  # so that single keys work again
        self.antialias.clicked.connect(
            lambda on: document.change_pane("anti-aliasing", index, antialias=on)
        )
        document.changed.connect(self._show_state)
        self._show_state()

    def bar_height(self) -> int:
        """The same whichever controls are showing, so that the pictures never move."""
        return (
            max(widget.sizeHint().height() for widget in (self.method, self.beta, *self.offsets))
            + 8
        )

    def join_tab_order(self, after: QWidget) -> None:
        chain = after, self.method, *self.beta.controls, self.antialias, *self.offsets
        for first, second in pairwise((*chain, self.last_control)):
            QWidget.setTabOrder(first, second)

    def _show_state(self) -> None:
        document = self._document
        if self._index >= len(document.comparison.panes):
            return
        pane = document.comparison.panes[self._index]
        has_truth = document.source is not None and document.source.truth is not None
        self.method.show_pane(pane, has_truth)
        self.beta.show_value(pane.beta)
        active = document.session.active == self._index
        shown = pane.content, pane.antialias, pane.offset, pane.overlay, active
        if shown == self._shown:
            return
        self._shown = shown
        self._pane = pane
        self.antialias.setChecked(pane.antialias)
        for box, value in zip(self.offsets, pane.offset, strict=True):
            with QSignalBlocker(box):
                box.setValue(value)
        self._fit_width()
        self.update()

    def _fit_width(self) -> None:
        """In a narrow pane, give up what the keys and menus can also do."""
        pane, letter = self._pane, self.fontMetrics().horizontalAdvance("n")
        room = self.width() - 15 * letter  # the margins and the method's name
        has_beta = pane.has("beta") or pane.overlay == "directions"
        wishes: tuple[tuple[tuple[QWidget, ...], bool, int], ...] = (
            ((self.beta,), has_beta, 8 * letter),
            ((self.last_control,), True, 4 * letter),
            ((self.antialias,), pane.has("antialias"), 6 * letter),
            (self.offsets, pane.content == FILE, 2 * self.offsets[0].sizeHint().width() + 12),
            ((self.beta.number,), has_beta, self.beta.number.width() + 5 * letter),
            ((self.beta.reset,), has_beta, 10 * letter),
        )
        for widgets, wanted, width in wishes:
            fits = wanted and width <= room
            room -= width * fits
            for widget in widgets:
                widget.setVisible(fits)
        self.antialias.setText("Anti-alias" if room > 8 * letter else "AA")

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
