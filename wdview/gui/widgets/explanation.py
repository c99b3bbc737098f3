"""The panel that explains one result pixel."""

from PySide6.QtCore import QPointF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from wdview.analysis.explain import Explanation
from wdview.gui.widgets.common import embolden
from wdview.gui.widgets.stencils import StencilTable, draw_stencils

_CHANNELS = {
    1: ("Grey",),
    2: ("Grey", "Alpha"),
    3: ("Red", "Green", "Blue"),
    4: ("Red", "Green", "Blue", "Alpha"),
}


class _Diagram(QWidget):
    """The stencils, drawn large: on the picture they may span only three result pixels."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.step: Explanation | None = None
        self.setFixedHeight(190)
        self.setAccessibleName("The stencils")
        self.setToolTip(
            "The diamond is this pixel and the dots are samples. Thick arrows weigh more."
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        if (step := self.step) is None or not step.stencils:
            return
        points = [
            p for s in (step, *step.rows) for stencil in s.stencils for p in stencil.positions
        ]
        xs, ys = zip(*points, strict=True)
        middle = QPointF(max(xs) + min(xs), max(ys) + min(ys)) / 2
        zoom = (self.height() - 62) / max(max(xs) - min(xs), max(ys) - min(ys))
        centre = QPointF(self.width(), self.height()) / 2
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Base))
            draw_stencils(painter, step, lambda x, y: centre + (QPointF(x, y) - middle) * zoom)


class ExplainPanel(QWidget):
    """Shows an `Explanation`, or a message in its place."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._explanation: Explanation | None = None
        scroll = QScrollArea(self, widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        body = QWidget(scroll)
        scroll.setWidget(body)
        self.heading, self.summary, self.sum, self.pixel = (_label(body) for _ in range(4))
        embolden(self.heading)
        self.diagram, self.table = _Diagram(body), StencilTable(body)
        self.channel = self._chooser(body, "Channel", "The channel whose estimates are shown")
        self.step = self._chooser(body, "Step", "Which of Tensor WENO's five blends is shown")

        choosers = QHBoxLayout()
        choosers.addWidget(self.channel)
        choosers.addWidget(self.step)
        column = QVBoxLayout(body)
        column.setSpacing(8)
        column.addWidget(self.heading)
        column.addWidget(self.summary)
        column.addLayout(choosers)
        for part in self.table, self.sum, self.pixel, self.diagram:
            column.addWidget(part)
        column.addStretch()
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(scroll)
        self.setMinimumWidth(self.table.sizeHint().width() + 30)
        self.show_message("Click a pixel of a WD WENO or Tensor WENO pane.")

    def sizeHint(self) -> QSize:
        return QSize(320, 560)

    def _chooser(self, parent: QWidget, name: str, tip: str) -> QComboBox:
        box = QComboBox(parent)
        box.setAccessibleName(name)
        box.setToolTip(tip)
        box.currentIndexChanged.connect(self._refresh)
        return box

    def show_message(self, text: str) -> None:
        self._explanation = None
        self.summary.setText(text)
        for widget in self.heading, self.diagram, self.channel, self.step, self.table:
            widget.hide()
        self.sum.hide()
        self.pixel.hide()

    def show_explanation(self, explanation: Explanation) -> None:
        self._explanation = explanation
        steps = ["Down the column", *(f"Along row {n}" for n in range(1, 5))]
        _offer(self.channel, list(_CHANNELS[len(explanation.pixel)]), bool(explanation.stencils))
        _offer(self.step, steps if explanation.rows else [], True)
        x, y = explanation.position
        self.heading.setText("Result pixel {}, {}".format(*explanation.result))
        self.summary.setText(f"{explanation.summary} In the source it lies at {x:g}, {y:g}.")
        white = explanation.white
        pixel = ", ".join(f"{v:.4f}" if white == 1 else f"{v:.0f}" for v in explanation.pixel)
        stored = ", ".join(_figure(value, white) for value in explanation.stored)
        lines = f"All channels: {stored}\n" if explanation.stencils and "," in stored else ""
        self.pixel.setText(f"{lines}The pixel: {pixel}")
        self.heading.show()
        self.pixel.show()
        self._refresh()

    def _refresh(self) -> None:
        if (whole := self._explanation) is None:
            return
        is_alpha = self.channel.currentText() == "Alpha"
        step = whole.alpha if is_alpha and whole.alpha is not None else whole
        plane = len(step.value) - 1 if is_alpha else max(self.channel.currentIndex(), 0)
        notes = ["times alpha"] if len(step.value) == 4 and not is_alpha else []
        if step.linear and not is_alpha:
            notes.append("in linear light")
        if self.step.currentIndex() > 0:
            step = step.rows[self.step.currentIndex() - 1]
        for widget in self.diagram, self.table, self.sum:
            widget.setVisible(bool(step.stencils))
        self.diagram.step = step
        self.diagram.update()
        self.table.show_stencils(step.stencils, plane, whole.white)
        if step.stencils:
            title = f"Weighted sum ({', '.join(notes)})" if notes else "Weighted sum"
            self.sum.setText(f"{title}:\n{weighted_sum(step, plane, whole.white)}")


def weighted_sum(step: Explanation, plane: int, white: int) -> str:
    """The sum written out. It breaks only between its terms."""
    terms = (
        f"{s.weight:.4f}\xa0×\xa0{_figure(s.estimate[plane] * white, white)}" for s in step.stencils
    )
    return " +\xa0".join(terms) + f" =\xa0{_figure(step.value[plane] * white, white)}"


def _figure(value: float, white: int) -> str:
    return f"{value:z.{2 + 3 * (white == 1)}f}"


def _label(parent: QWidget) -> QLabel:
    label = QLabel(parent, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def _offer(box: QComboBox, items: list[str], wanted: bool) -> None:
    """Fill a box, keeping its choice if the items are the same. One item is no choice."""
    if items != [box.itemText(i) for i in range(box.count())]:
        with QSignalBlocker(box):
            box.clear()
            box.addItems(items)
    box.setVisible(wanted and len(items) > 1)
