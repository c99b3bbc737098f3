"""Drawing a point's stencils: WD WENO's as arrows, and Fitted WENO's as squares of discs."""

import math
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from wdview.analysis.explain import Explanation
from wdview.core.weno.reference import Floats
from wdview.gui.widgets.look import HUES, STENCIL_HUES, Look

ToWidget = Callable[[float, float], QPointF]

STENCIL_COLOURS = tuple(HUES[hue] for hue in STENCIL_HUES)
_FAINTEST_TAP = 0.004
ARROWS = {
    (1, 1): "↘",
    (-1, -1): "↖",
    (-1, 1): "↙",
    (1, -1): "↗",
    (1, 0): "→",
    (-1, 0): "←",
    (0, 1): "↓",
    (0, -1): "↑",
}


def shown_colour(value: Floats, linear: bool = False) -> QColor:
    """About how a value in the working form looks on grey. For dots, never for numbers."""
    colour = np.resize(value[:3], 3).clip(0, 1)
    if len(value) == 4:
        colour = (colour + (0.2 if linear else 0.5) * (1 - value[3])).clip(0, 1)
    return QColor.fromRgbF(*(colour ** (1 / 2.2) if linear else colour).tolist())


def _pen(colour: QColor | str, width: float) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)


def draw_arrow(
    painter: QPainter,
    line: QLineF,
    colour: QColor | str,
    width: float,
    rim: float = 0,
    head: float = 0,
) -> None:
    """An arrow with a dark rim of this width, so that it shows on any picture."""
    if line.length() < 1:
        return
    along = (line.p2() - line.p1()) / line.length()
    aside, head = QPointF(-along.y(), along.x()), min(head or 4 + 1.6 * width, line.length() / 2)
    neck = line.p2() - along * head
    tip = QPolygonF([line.p2(), neck + aside * head * 0.55, neck - aside * head * 0.55])
    for ink, extra in ((QColor(0, 0, 0, 190), 2 * rim), (colour, 0))[not rim :]:
        painter.setPen(_pen(ink, width + extra))
        painter.drawLine(line.p1(), neck)
        painter.setPen(_pen(ink, extra) if extra else Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ink))
        painter.drawPolygon(tip)


def draw_dot(painter: QPainter, at: QPointF, radius: float, colour: QColor) -> None:
    """A sample in its own colour, with a double rim that shows on any picture."""
    painter.setBrush(colour)
    for ink, width in ("black", min(radius / 3 + 1, 4)), ("white", min(radius / 6, 1.6)):
        painter.setPen(_pen(ink, width))
        painter.drawEllipse(at, radius, radius)


def draw_diamond(painter: QPainter, at: QPointF, size: float, colour: QColor) -> None:
    corners = [QPointF(size, 0), QPointF(0, size), QPointF(-size, 0), QPointF(0, -size)]
    painter.setBrush(colour)
    for ink, width in ("black", min(size / 4 + 2, 5)), ("white", min(size / 8 + 0.5, 2)):
        painter.setPen(_pen(ink, width))
        painter.drawPolygon(QPolygonF([at + corner for corner in corners]))


def draw_taps(painter: QPainter, rect: QRectF, taps: Floats, hue: str, look: Look) -> None:
    """A square of coefficients as discs of that area. A negative one is hollow."""
    pitch = rect.width() / (len(taps) + 0.4)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(look.tint(0.1, hue))
    painter.drawRoundedRect(rect, pitch / 3, pitch / 3)
    middle = (len(taps) - 1) / 2
    for (row, column), tap in np.ndenumerate(taps):
        radius = min(0.95 * math.sqrt(abs(tap)), 0.62) * pitch
        if abs(tap) >= _FAINTEST_TAP:
            painter.setPen(QPen(look.colour(hue), min(pitch / 9, radius)))
            painter.setBrush(look.colour(hue) if tap > 0 else look.ground)
            at = rect.center() + QPointF(column - middle, row - middle) * pitch
            painter.drawEllipse(at, radius - pitch / 18, radius - pitch / 18)


def draw_stencils(painter: QPainter, explanation: Explanation, to_widget: ToWidget) -> None:
    """Draw how the point on show was made, over a picture. The point itself is a diamond.

    WD WENO's stencils are arrows beside their samples, the thicker the more they weigh. Under
    Fitted WENO each pixel of the window gets a disc as large as its coefficient, and hollow if
    that is negative. `to_widget` takes source coordinates, with 0 at the first pixel's centre.
    """
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    making, radius = explanation.making, 5.0
    if making.stencils:
        spacing = QLineF(*(to_widget(*at) for at in making.stencils[0].positions[:2])).length()
        radius = min(max(spacing / 7, 2), 11)
    for stencil, colour in zip(making.stencils, STENCIL_COLOURS, strict=False):
        line = QLineF(to_widget(*stencil.positions[0]), to_widget(*stencil.positions[-1]))
        along = (line.p2() - line.p1()) / max(line.length(), 1e-9)
        # Opposite stencils share two samples, so each keeps to its own side of the line.
        line.translate(QPointF(-along.y(), along.x()) * (radius * 0.55))
        line.setP2(line.p2() + along * (2 * radius + 6))
        draw_arrow(painter, line, colour, 1.5 + radius * 0.8 * stencil.weight, 1)
    for stencil in making.stencils:
        for position, sample in zip(stencil.positions, stencil.samples, strict=True):
            draw_dot(
                painter, to_widget(*position), radius, shown_colour(sample, explanation.linear)
            )
    if making.window is not None and making.taps is not None:
        pitch = QLineF(*(to_widget(*making.window.place(k, 0)) for k in (0, 1))).length()
        radius = min(max(pitch / 7, 2), 6)
        for (row, column), tap in np.ndenumerate(making.taps):
            if abs(tap) >= _FAINTEST_TAP:
                size = min(0.7 * math.sqrt(abs(tap)), 0.45) * pitch
                painter.setBrush(QColor(HUES["purple"]) if tap > 0 else Qt.BrushStyle.NoBrush)
                for ink, width in ("white", min(size, 3.6)), (HUES["purple"], min(size / 2, 2)):
                    painter.setPen(_pen(ink, width))
                    painter.drawEllipse(to_widget(*making.window.place(column, row)), size, size)
    colour_of_point = shown_colour(making.value, explanation.linear)
    draw_diamond(painter, to_widget(*making.position), radius * 1.3 + 1, colour_of_point)
    painter.restore()
