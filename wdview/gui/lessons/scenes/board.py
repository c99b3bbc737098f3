"""A small grid part of the way through its doublings, with one point's stencils."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from wdview.analysis.explain import Point, Stencil
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import Change, Scene
from wdview.gui.widgets.look import STENCIL_HUES, Look, centred_square, ink_on, number
from wdview.gui.widgets.stencils import ARROWS, draw_arrow

_BARS = 7.6  # the width of the weights beside the grid, in ems


def roughness(stencil: Stencil) -> str:
    """D, for brightness from 0 to 100."""
    return number(100**2 * stencil.d, 0 if stencil.d > 1e-3 or stencil.d < 1e-12 else 2)


@dataclass(frozen=True)
class Board(Scene):
    """Values run from 0 to 1, and are written from 0 to 100."""

    values: Floats  # a square of the fine grid; NaN is a gap that is still to be filled
    fineness: int  # points for each source sample
    margin: int  # points on each side that lie beyond the source
    marked: Point | None = None  # in source pixels
    stencils: tuple[Stencil, ...] = ()
    weighed: bool = False  # whether the weights are shown

    def describe(self) -> str:
        if self.marked is None:
            return f"A grid of {len(self.values)} by {len(self.values)} points"
        weights = (f"{s.name} weighs {s.weight:.3f}" for s in self.stencils if self.weighed)
        return ", ".join(["The marked point is at {:g}, {:g}".format(*self.marked), *weights])

    def _square(self, rect: QRectF, look: Look) -> tuple[QRectF, float]:
        """The grid's place, and the distance between its points. Arrowheads fit inside it."""
        square = centred_square(rect.adjusted(0, 0, -(_BARS + 0.4) * look.size * self.weighed, 0))
        return square, square.width() / (len(self.values) + 1.5 * bool(self.margin))

    def place(self, x: float, y: float, rect: QRectF, look: Look) -> QPointF:
        square, pitch = self._square(rect, look)
        middle = (len(self.values) - 1) / 2 - self.margin
        return square.center() + (QPointF(x, y) * self.fineness - QPointF(middle, middle)) * pitch

    def touched(self, start: QPointF, now: QPointF, rect: QRectF, look: Look) -> Change | None:
        square, pitch = self._square(rect, look)
        if self.marked is None or not square.contains(start):
            return None
        at = (now - self.place(0, 0, rect, look)) / (pitch * self.fineness)
        return lambda state: replace(state, point=(at.x(), at.y()))

    def paint(self, painter: QPainter, rect: QRectF, look: Look) -> None:
        square, pitch = self._square(rect, look)
        last = (len(self.values) - 1 - 2 * self.margin) / self.fineness
        if self.margin:
            source = QRectF(self.place(0, 0, rect, look), self.place(last, last, rect, look))
            painter.setPen(look.pen("grey", 0.07, dashed=True))
            painter.setBrush(look.tint(0.08, "blue"))
            painter.drawRect(source.adjusted(-pitch / 2, -pitch / 2, pitch / 2, pitch / 2))
        chosen = {self.marked, *(at for stencil in self.stencils for at in stencil.positions)}
        line = (np.arange(len(self.values)) - self.margin) / self.fineness
        points = [(float(line[i]), float(line[j]), v) for (j, i), v in np.ndenumerate(self.values)]
        for x, y, value in points:
            if (x, y) not in chosen:
                radius = pitch * (0.3 if self.stencils else 0.42)
                painter.setOpacity(1 if 0 <= min(x, y) <= max(x, y) <= last else 0.4)
                self._paint_point(
                    painter, self.place(x, y, rect, look), (x, y), value, radius, look
                )
        painter.setOpacity(1)
        for stencil, hue in zip(self.stencils, STENCIL_HUES, strict=False):
            ends = (self.place(*stencil.positions[k], rect, look) for k in (0, -1))
            arrow = QLineF(*ends)
            along = (arrow.p2() - arrow.p1()) / arrow.length()
            # Opposite stencils share two samples, so each keeps to its own side of the line.
            arrow.translate(QPointF(-along.y(), along.x()) * 0.2 * pitch)
            arrow.setP2(arrow.p2() + along * pitch * (1.5 if all(stencil.direction) else 1.2))
            width = pitch * (0.08 + 0.26 * math.sqrt(stencil.weight) if self.weighed else 0.2)
            draw_arrow(painter, arrow, look.colour(hue), width, head=0.6 * pitch)
        for x, y, value in points:
            if (x, y) in chosen:
                at = self.place(x, y, rect, look)
                self._paint_point(painter, at, (x, y), value, 0.52 * pitch, look)
        if self.weighed:
            self._paint_weights(
                painter, QPointF(square.right() + 0.4 * look.size, square.center().y()), look
            )

    def _paint_point(
        self, painter: QPainter, at: QPointF, point: Point, value: float, radius: float, look: Look
    ) -> None:
        """The source's samples are squares, and the points that were made are round."""
        marked = point == self.marked
        numbered = marked or not self.stencils or any(point in s.positions for s in self.stencils)
        painter.setPen(QPen(look.colour("grey"), max(radius / 14, 0.6)))
        if math.isnan(value):
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(at, radius / 3, radius / 3)
            return
        if marked:
            painter.setPen(QPen(look.colour("purple"), radius / 3.5))
            radius *= 1.1
        level = round(255 * min(max(value, 0), 1))
        painter.setBrush(QColor(level, level, level))
        tile = QRectF(at - QPointF(radius, radius), at + QPointF(radius, radius))
        bend = radius * (0.15 if all(n.is_integer() for n in point) else 1)
        painter.drawRoundedRect(tile, bend, bend)
        letters = replace(look, size=min(1.2 * radius, 1.2 * look.size))
        if numbered and letters.size >= 0.5 * look.size:
            ink = ink_on(QColor(level, level, level))
            letters.write(painter, at, number(100 * value, 0), colour=ink, bold=marked)

    def _paint_weights(self, painter: QPainter, middle: QPointF, look: Look) -> None:
        em = look.size
        top = middle.y() - 1.65 * em * len(self.stencils)
        for n, (stencil, hue) in enumerate(zip(self.stencils, STENCIL_HUES, strict=False)):
            at, colour = QPointF(middle.x(), top + (0.7 + 3.3 * n) * em), look.colour(hue)
            text = f"{ARROWS[stencil.direction]} D = {roughness(stencil)}"
            look.write(painter, at, text, 0, colour, bold=True)
            at += QPointF(0, 1.15 * em)
            look.write(
                painter, at + QPointF(1.1 * em, 0), f"w = {stencil.weight:.3f}", 0, colour, True
            )
            bar = QRectF(at.x(), at.y() + 0.6 * em, (_BARS - 0.3) * em, 0.45 * em)
            painter.fillRect(bar, look.tint(0.14))
            bar.setWidth(bar.width() * stencil.weight)
            painter.fillRect(bar, colour)
