"""Drawing a pixel's stencils, and the table of their estimates, SI, D and weights."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from wdview.analysis.explain import Explanation, Stencil
from wdview.core.weno.reference import Floats

ToWidget = Callable[[float, float], QPointF]

# Okabe and Ito's blue, orange, green and pink, in the order of `Explanation.stencils`.
STENCIL_COLOURS = ("#1a80c4", "#e69f00", "#009e73", "#cc79a7")
_HEADINGS = ("Estimate", "SI", "D", "Weight")
_WIDTHS = (1.2, 1.15, 1.15, 1)


def shown_colour(value: Floats, linear: bool = False) -> QColor:
    """About how a value in the working form looks on grey. For dots, never for numbers."""
    colour = np.resize(value[:3], 3).clip(0, 1)
    if len(value) == 4:
        colour = (colour + (0.2 if linear else 0.5) * (1 - value[3])).clip(0, 1)
    return QColor.fromRgbF(*(colour ** (1 / 2.2) if linear else colour).tolist())


def _pen(colour: QColor | str, width: float) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)


def _arrow(painter: QPainter, line: QLineF, colour: QColor | str, width: float, rim: float) -> None:
    """An arrow with a dark rim of this width, so that it shows on any picture."""
    if line.length() < 1:
        return
    along = (line.p2() - line.p1()) / line.length()
    aside, head = QPointF(-along.y(), along.x()), min(4 + 1.6 * width, line.length() / 2)
    neck = line.p2() - along * head
    tip = QPolygonF([line.p2(), neck + aside * head * 0.55, neck - aside * head * 0.55])
    for ink, extra in ((QColor(0, 0, 0, 190), 2 * rim), (colour, 0))[not rim :]:
        painter.setPen(_pen(ink, width + extra))
        painter.drawLine(line.p1(), neck)
        painter.setPen(_pen(ink, extra) if extra else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink))
        painter.drawPolygon(tip)


def draw_stencils(
    painter: QPainter, explanation: Explanation, to_widget: ToWidget, numbers: bool = False
) -> None:
    """Draw each stencil as an arrow beside its three samples, the thicker the more it weighs.

    `to_widget` takes source coordinates, with 0 at the centre of the first pixel. With `numbers`,
    the dots are large and say their level, which suits a grey image.
    """
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    stencils, radius = explanation.stencils, 6.0
    if stencils:
        spacing = QLineF(*(to_widget(*point) for point in stencils[0].positions[:2])).length()
        radius = spacing / 6.5 if numbers else min(max(spacing / 7, 2), 11)

    def write(centre: QPointF, value: Floats) -> None:
        if numbers:
            font = painter.font()
            font.setPixelSize(max(round(0.8 * radius), 1))
            painter.setFont(font)
            painter.setPen(QColor("black" if value[0] > 0.47 else "white"))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
            painter.drawText(QRectF(centre, centre), flags, f"{value[0] * 255:.0f}")

    def dots(step: Explanation, size: float) -> None:
        for stencil in step.stencils:
            for position, sample in zip(stencil.positions, stencil.samples, strict=True):
                painter.setBrush(shown_colour(sample, explanation.linear))
                for ink, width in ("black", min(size / 3 + 1, 4)), ("white", min(size / 6, 1.6)):
                    painter.setPen(_pen(ink, width))
                    painter.drawEllipse(to_widget(*position), size, size)
                write(to_widget(*position), sample)

    for row in explanation.rows:
        dots(row, radius * 0.6)
    for stencil, colour in zip(stencils, STENCIL_COLOURS, strict=False):
        line = QLineF(to_widget(*stencil.positions[0]), to_widget(*stencil.positions[-1]))
        along = (line.p2() - line.p1()) / max(line.length(), 1e-9)
        # Opposite stencils share two samples, so each keeps to its own side of the line.
        line.translate(QPointF(-along.y(), along.x()) * (radius * 0.55))
        line.setP2(line.p2() + along * (2 * radius + 6))
        _arrow(painter, line, colour, 1.5 + radius * 0.8 * stencil.weight, 1)
    dots(explanation, radius)

    centre, size = to_widget(*explanation.position), radius * 1.3 + 1
    corners = [QPointF(size, 0), QPointF(0, size), QPointF(-size, 0), QPointF(0, -size)]
    painter.setBrush(shown_colour(explanation.value, explanation.linear))
    for ink, width in ("black", min(radius / 3 + 2, 5)), ("white", min(radius / 6 + 0.5, 2)):
        painter.setPen(_pen(ink, width))
        painter.drawPolygon(QPolygonF([centre + corner for corner in corners]))
    write(centre, explanation.value)
    painter.restore()


def _small(value: float) -> str:
    """Three significant digits, so that the weights can be worked out from them."""
    if value < 1e-12:
        return "0"
    return f"{value:#.3g}" if value >= 0.01 else f"{value:.2e}".replace("e-0", "e-")


class StencilTable(QWidget):
    """A row for each stencil, with a number and a bar under each heading."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Estimate, SI, D and weight of each direction")
        self.setToolTip(
            "Estimate: the value of the direction's parabola at this pixel.\n"
            "SI: how rough its three samples are.\n"
            "D: SI, and a quarter of the same direction's SI at each of four neighbours.\n"
            "Weight: its share of the pixel, which goes as 1 / D^β."
        )
        self._stencils: tuple[Stencil, ...] = ()
        self._cells: list[list[tuple[str, float]]] = []  # a text and a share of the bar's length

    def show_stencils(self, stencils: tuple[Stencil, ...], plane: int, white: int) -> None:
        """Show the estimates of one plane, on a scale up to `white`. SI and D share one scale."""
        roughest = max([1e-12, *(stencil.d for stencil in stencils)])
        digits = {1: 4, 255: 1}.get(white, 0)
        self._stencils = stencils
        self._cells = [
            [
                (f"{s.estimate[plane] * white:z.{digits}f}", float(s.estimate[plane])),
                (_small(s.si), s.si / roughest),
                (_small(s.d), s.d / roughest),
                (f"{s.weight:.3f}", s.weight),
            ]
            for s in stencils
        ]
        rows = (
            f"{stencil.name}: "
            + ", ".join(f"{name} {text}" for name, (text, _) in zip(_HEADINGS, cells, strict=True))
            for stencil, cells in zip(stencils, self._cells, strict=True)
        )
        self.setAccessibleDescription(". ".join(rows))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(18 * line, round(line * (1.3 + 2.1 * len(self._stencils))))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def bar_rect(self, row: int, column: int) -> QRectF:
        """The track of one bar."""
        line = self.fontMetrics().height()
        unit = (self.width() - 1.3 * line) / sum(_WIDTHS)
        left, top = 1.8 * line + sum(_WIDTHS[:column]) * unit, line * (2.5 + 2.1 * row)
        return QRectF(left, top, _WIDTHS[column] * unit - 0.5 * line, 0.5 * line)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._stencils:
            return
        line, ink = self.fontMetrics().height(), self.palette().color(QPalette.ColorRole.Text)
        track = QColor(ink)
        track.setAlpha(35)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(ink)
            for column, heading in enumerate(_HEADINGS):
                left = self.bar_rect(0, column).left()
                painter.drawText(QPointF(left, self.fontMetrics().ascent()), heading)
            for row, (stencil, cells) in enumerate(zip(self._stencils, self._cells, strict=True)):
                for column, (text, share) in enumerate(cells):
                    bar = self.bar_rect(row, column)
                    painter.setPen(ink)
                    painter.drawText(bar.topLeft() - QPointF(0, 0.25 * line), text)
                    painter.fillRect(bar, track)
                    bar.setWidth(bar.width() * min(max(share, 0), 1))
                    painter.fillRect(bar, QColor(STENCIL_COLOURS[row]))
                middle = QPointF(0.7 * line, bar.top() - 0.25 * line)
                half = QPointF(*stencil.direction) * (0.62 * line / math.hypot(*stencil.direction))
                arrow = QLineF(middle - half, middle + half)
                _arrow(painter, arrow, STENCIL_COLOURS[row], line / 6, 0)
