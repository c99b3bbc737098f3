"""A row of stencils with their weights for each method, beside the pixels that they read."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import Scene
from wdview.gui.widgets.look import STENCIL_HUES, Look
from wdview.gui.widgets.stencils import draw_diamond, draw_taps


class StencilRow(NamedTuple):
    title: str
    window: NDArray[np.uint8]  # a square of greys, as large as each stencil
    point: tuple[float, float]  # what is made, in pixels from the window's middle
    stencils: Sequence[tuple[str, Floats, float]]  # a name, the coefficients and the weight


@dataclass(frozen=True)
class StencilRows(Scene):
    rows: Sequence[StencilRow]

    def describe(self) -> str:
        return ". ".join(
            f"{row.title}: " + ", ".join(f"{name} weighs {w:.3f}" for name, _, w in row.stencils)
            for row in self.rows
        )

    def paint(self, painter: QPainter, rect: QRectF, look: Look) -> None:
        em, band = look.size, rect.height() / len(self.rows)
        pitch = min(rect.width() / (1 + len(STENCIL_HUES)), max(band - 2.9 * em, 6 * em))
        side = max(min(pitch - 0.5 * em, band - 4.3 * em), 1)
        left = rect.center().x() - (pitch * len(STENCIL_HUES) + side) / 2
        for n, row in enumerate(self.rows):
            top = rect.top() + n * band + (band - side - em) / 2
            look.write(painter, QPointF(left, top - 0.9 * em), row.title, 0, bold=True)
            self._paint_window(painter, QRectF(left, top, side, side), row)
            look.write(painter, QPointF(left + side / 2, top + side + 0.8 * em), "Source")
            for k, ((name, taps, weight), hue) in enumerate(
                zip(row.stencils, STENCIL_HUES, strict=True)
            ):
                tile = QRectF(left + (k + 1) * pitch, top, side, side)
                draw_taps(painter, tile, taps, hue, look)
                at = QPointF(tile.center().x(), tile.bottom() + 0.8 * em)
                look.write(painter, at, f"{weight:.3f}", colour=look.colour(hue), bold=True)
                look.scaled(0.85).write(painter, at + QPointF(0, 1.1 * em), name)

    def _paint_window(self, painter: QPainter, rect: QRectF, row: StencilRow) -> None:
        pitch = rect.width() / len(row.window)
        for (j, i), grey in np.ndenumerate(row.window):
            corner = rect.topLeft() + QPointF(i, j) * pitch
            cell = QRectF(corner.x(), corner.y(), pitch + 0.5, pitch + 0.5)  # no seams between them
            painter.fillRect(cell, QColor(*[int(grey)] * 3))
        at = rect.center() + QPointF(*row.point) * pitch
        draw_diamond(painter, at, rect.width() / 14, QColor("white"))
