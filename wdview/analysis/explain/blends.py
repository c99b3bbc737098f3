"""How one point is blended from the samples around it, by the float64 references.

Values are in the working form, which runs from 0 to 1. It has one plane, three, or four with alpha
last and the colour premultiplied. Positions are in source pixels, with 0 at the first one's centre.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wdview.core.methods.fitted import reference as fitted
from wdview.core.methods.fitted.model import Model
from wdview.core.weno import reference
from wdview.core.weno.reference import Blend, Floats, Offset

Point = tuple[float, float]

LEADERS = 4  # how many of Fitted WENO's stencils are shown
_NAMES = {
    (1, 1): "down right",
    (-1, -1): "up left",
    (-1, 1): "down left",
    (1, -1): "up right",
    (1, 0): "right",
    (-1, 0): "left",
    (0, 1): "down",
    (0, -1): "up",
}


class Grid(NamedTuple):
    values: Floats  # rows × columns × planes
    corner: Point = (0, 0)  # where the first of them lies
    spacing: float = 1

    def nearest(self, positions: ArrayLike) -> tuple[Any, Any]:
        """The column and row that are nearest to a position, or to each of (n, 2)."""
        x, y = np.rint((np.asarray(positions) - self.corner) / self.spacing).astype(int).T
        return x, y

    def place(self, x: float, y: float) -> Point:
        return self.corner[0] + float(x) * self.spacing, self.corner[1] + float(y) * self.spacing

    def at(self, position: Point) -> Floats:
        x, y = self.nearest(position)
        value: Floats = self.values[y, x]
        return value

    def around(self, position: Point, radius: int) -> Grid:
        x, y = self.nearest(position)
        part = self.values[y - radius : y + radius + 1, x - radius : x + radius + 1]
        return Grid(part, self.place(x - radius, y - radius), self.spacing)


@dataclass(frozen=True, eq=False)
class Stencil:
    """Three samples and the parabola through them."""

    direction: Offset  # the side on which it has two of its samples
    positions: tuple[Point, ...]
    samples: Floats  # 3×planes
    estimate: Floats
    si: float
    d: float
    weight: float

    @property
    def name(self) -> str:
        return _NAMES[self.direction]


@dataclass(frozen=True, eq=False)
class FittedStencil:
    number: int  # from 1
    taps: Floats  # a square of coefficients, centred on the pixel that is doubled
    estimate: Floats
    weight: float


@dataclass(frozen=True, eq=False)
class Making:
    """One point, with its `stencils`, or the `leaders` among Fitted WENO's. A copy has neither."""

    position: Point
    value: Floats
    stencils: tuple[Stencil, ...] = ()
    leaders: tuple[FittedStencil, ...] = ()
    others: int = 0  # how many more fitted stencils there are
    blended: Floats | None = None  # the fitted stencils' sum, before it is kept within range
    window: Grid | None = None  # the pixels under the fitted stencils
    taps: Floats | None = None  # what each of those counts for, over all the stencils


def _weighed(position: Point, blend: Blend, lines: list[tuple[Offset, list[Point], Any]]) -> Making:
    stencils = tuple(
        Stencil(direction, tuple(points), np.stack(samples), estimate, *map(float, numbers))
        for (direction, points, samples), estimate, *numbers in zip(
            lines, blend.estimates, blend.si, blend.d, blend.weights, strict=True
        )
    )
    return Making(position, blend.value, stencils)


def doubled_at(fine: Grid, position: Point, phase: int, beta: float) -> Making:
    """A point that this phase of WD WENO filled, 5 or more from the edge of its grid."""
    x, y = fine.nearest(position)
    lines = []
    for dx, dy in reference.DIRECTIONS[phase]:
        points = [fine.place(x + k * dx, y + k * dy) for k in reference.STENCIL]
        lines.append(((dx, dy), points, [fine.at(point) for point in points]))
    return _weighed(position, reference.wd_weno_at(fine.values, x, y, phase, beta), lines)


def between(
    position: Point, points: list[Point], samples: list[Floats], t: float, beta: float
) -> Making:
    """1D WENO, at the share `t` of the way from the second of four samples to the third."""
    a, b, c, d = samples
    dx, dy = (1, 0) if points[0][1] == points[1][1] else (0, 1)
    lines = [((-dx, -dy), points[2::-1], samples[2::-1]), ((dx, dy), points[1:], samples[1:])]
    return _weighed(position, reference.weno_1d(a, b, c, d, t, beta), lines)


def fitted_at(coarse: Grid, position: Point, model: Model, beta: float) -> Making:
    """One of the four pixels that Fitted WENO makes of a pixel of `coarse`."""
    x, y = coarse.nearest(position)
    column, row = (int(a > b) for a, b in zip(position, coarse.place(x, y), strict=True))
    blend, taps = fitted.blend_at(coarse.values, x, y, model, beta), model.taps[:, row, column]
    leaders = tuple(
        FittedStencil(int(k) + 1, taps[k], blend.estimates[k, row, column], float(blend.weights[k]))
        for k in np.argsort(-blend.weights.round(9), kind="stable")[:LEADERS]
    )
    return Making(
        position,
        blend.pixels[row, column],
        leaders=leaders,
        others=len(taps) - len(leaders),
        blended=blend.blended[row, column],
        window=coarse.around(position, model.reach),
        taps=np.tensordot(blend.weights, taps, 1),
    )
