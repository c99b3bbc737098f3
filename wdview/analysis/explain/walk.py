"""Follows a result pixel back through every pass that led to it.

Once its weights are known, each pass is a weighted sum. Putting one sum into the next gives every
earlier point's *share* in the pixel. Shares add up to 1, and some are negative.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.explain import blends
from wdview.analysis.explain.blends import Grid, Making, Point
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.fitted import reference as fitted
from wdview.core.methods.fitted.method import Route, route_for
from wdview.core.methods.fitted.model import FITTED_DOUBLINGS, Model, model_for
from wdview.core.weno import reference
from wdview.core.weno.plan import Plan, plan_for
from wdview.core.weno.reference import Floats

# Of the window that is kept of each grid. The samples that a pixel is made of lie within 7 points
# of it on every grid, and their weights depend on those up to 8 farther.
RADIUS = 16
_MOST_FITTED = {"weno-fitted": FITTED_DOUBLINGS, "wd-weno-sharp": 1}
_PARABOLA = np.array([3, 6, -1]) / 8


@dataclass(frozen=True, eq=False)
class Stop:
    """All the points that the pixel is a sum of, just after one pass."""

    name: str  # of the pass; empty for the source
    positions: Floats  # (n, 2)
    shares: Floats  # (n,)
    values: Floats  # (n, planes)
    made: NDArray[np.bool_]  # which of them this pass made; the rest are older
    spacing: float
    making: Callable[[Point], Making]  # of one that it made

    def point(self, index: int | np.integer) -> Point:
        return float(self.positions[index, 0]), float(self.positions[index, 1])

    @property
    def leader(self) -> int:
        """The point with the largest share among those that this pass made."""
        return int(np.where(self.made, np.abs(self.shares).round(9), -1).argmax())


class _Pass(NamedTuple):
    name: str
    spacing: float
    makes: Callable[[Floats], NDArray[np.bool_]]
    inputs: Callable[[Floats], tuple[Floats, Floats]]  # (n, m, 2) positions, (n, m) coefficients
    value: Callable[[Point], Floats]
    making: Callable[[Point], Making]


def _all(positions: Floats) -> NDArray[np.bool_]:
    return np.ones(len(positions), bool)


def _phase(name: str, fine: Grid, phase: int, beta: float) -> _Pass:
    def makes(positions: Floats) -> NDArray[np.bool_]:
        x, y = fine.nearest(positions)
        return np.asarray(x % 2 + y % 2 == 3 - phase)

    def inputs(positions: Floats) -> tuple[Floats, Floats]:
        weights = reference.wd_weno_at(fine.values, *fine.nearest(positions), phase, beta).weights
        steps = np.array(reference.DIRECTIONS[phase])[:, None] * np.c_[list(reference.STENCIL)]
        coefficients = (weights.T[..., None] * _PARABOLA).reshape(len(positions), -1)
        return positions[:, None] + steps.reshape(-1, 2) * fine.spacing, coefficients

    making = partial(blends.doubled_at, fine, phase=phase, beta=beta)
    return _Pass(name, fine.spacing, makes, inputs, fine.at, making)


def _fitted(name: str, coarse: Grid, model: Model, beta: float) -> tuple[_Pass, Grid]:
    half = coarse.spacing / 2
    fine = Grid(fitted.double(coarse.values, model, beta), coarse.place(-1 / 4, -1 / 4), half)

    def inputs(positions: Floats) -> tuple[Floats, Floats]:
        x, y = fine.nearest(positions)
        weights = fitted.blend_at(coarse.values, x // 2, y // 2, model, beta).weights
        taps = np.einsum("nk,knij->nij", weights, model.taps[:, y % 2, x % 2])
        down, across = np.indices(taps.shape[1:]).reshape(2, -1) - model.reach
        cells = np.stack([x[:, None] // 2 + across, y[:, None] // 2 + down], axis=-1)
        return coarse.corner + cells * coarse.spacing, taps.reshape(len(positions), -1)

    making = partial(blends.fitted_at, coarse, model=model, beta=beta)
    return _Pass(name, half, _all, inputs, fine.at, making), fine


def _line(
    name: str,
    t: float,
    spacing: float,
    lines: dict[Point, list[Point]],
    value: Callable[[Point], Floats],
    beta: float,
) -> _Pass:
    """1D WENO. `lines` holds the four samples' positions for each point that is made."""

    def making(position: Point) -> Making:
        points = lines[position]
        return blends.between(position, points, [value(point) for point in points], t, beta)

    def inputs(positions: Floats) -> tuple[Floats, Floats]:
        keys, bend = [(float(x), float(y)) for x, y in positions], t * (t - 1) / 2
        parabolas = np.array([0, 1 - t, t, 0]) + bend * np.array([[1, -2, 1, 0], [0, 1, -2, 1]])
        weights = np.array([[stencil.weight for stencil in making(key).stencils] for key in keys])
        return np.array([lines[key] for key in keys]), weights @ parabolas

    return _Pass(name, spacing, _all, inputs, lambda at: making(at).value, making)


def _tensor(grid: Grid, sample: Point, s: float, t: float, beta: float) -> list[_Pass]:
    """The passes that make the point which lies (s, t) past `sample`."""
    (i, j), around = grid.nearest(sample), (-1, 0, 1, 2)
    passes: list[_Pass] = []
    value: Callable[[Point], Floats] = grid.at
    if s:
        rows = {
            grid.place(i + s, j + v): [grid.place(i + u, j + v) for u in around] for v in around
        }
        passes.append(_line("Tensor WENO along the rows", s, grid.spacing, rows, value, beta))
        value = passes[-1].value
    if t:
        column = {grid.place(i + s, j + t): [grid.place(i + s, j + v) for v in around]}
        passes.append(_line("Tensor WENO down the column", t, grid.spacing, column, value, beta))
    return passes


def _doubled(grid: Grid, near: Point, beta: float, radius: int = RADIUS) -> Grid:
    part = grid.around(near, radius)
    return Grid(reference.double(part.values, beta), part.corner, part.spacing / 2)


def _passes(
    source: Grid, settings: Settings, x: Axis, y: Axis, pixel: Rect, origin: Point
) -> tuple[list[_Pass], Point]:
    """From the source on, and where the pixel lies. `origin` is the source's first pixel."""
    most = _MOST_FITTED.get(settings.method)
    route = route_for(x, y, most) if most else Route(0, x, y)
    plan = Plan(0, "tensor") if settings.method == "tensor-weno" else plan_for(route.x, route.y)
    levels, beta = plan.doublings + (plan.last == "centres"), settings.beta
    (i,), (s,) = route.x.locate(pixel.left, pixel.right, 1 << levels)
    (j,), (t,) = route.y.locate(pixel.top, pixel.bottom, 1 << levels)
    shift = 0.0 if route.first_node is not None else (0.5**route.doublings - 1) / 2
    spacing = 0.5 ** (route.doublings + levels)
    sample = origin[0] + shift + int(i) * spacing, origin[1] + shift + int(j) * spacing

    passes, grid = [], source
    for n in range(1, route.doublings + 1):
        made, grid = _fitted(
            f"Fitted doubling {n}", grid.around(sample, RADIUS - 2), model_for(n), beta
        )
        passes.append(made)
    if route.first_node is not None:
        fine = _doubled(grid, sample, beta, RADIUS + 4)
        passes.append(_phase("WD WENO's phase 1, back onto the nodes", fine, 1, beta))
        grid = Grid(fine.values[1::2, 1::2], fine.place(1, 1), grid.spacing)
    for n in range(route.doublings + 1, route.doublings + levels + 1):
        grid = _doubled(grid, sample, beta)
        passes += [_phase(f"Phase {phase} of doubling {n}", grid, phase, beta) for phase in (1, 2)]
    column, row = grid.nearest(sample)
    passes += _tensor(grid, sample, float(s), float(t), beta)
    return passes, grid.place(column + float(s), row + float(t))


def walk_back(
    source: Grid, settings: Settings, x: Axis, y: Axis, pixel: Rect, origin: Point
) -> tuple[Stop, ...]:
    """From the pass that made the pixel to the source, which must reach `RADIUS` + 2 around it."""
    passes, position = _passes(source, settings, x, y, pixel, origin)
    positions, shares = np.array([position]), np.ones(1)

    def values(of: Callable[[Point], Floats]) -> Floats:
        return np.stack([of((float(x), float(y))) for x, y in positions])

    stops = []
    for each in reversed(passes):
        made = each.makes(positions)
        if not made.any():
            continue
        stops.append(
            Stop(each.name, positions, shares, values(each.value), made, each.spacing, each.making)
        )
        inputs, coefficients = each.inputs(positions[made])
        terms = np.concatenate([shares[~made], (shares[made, None] * coefficients).ravel()])
        places = np.concatenate([positions[~made], inputs.reshape(-1, 2)])[terms != 0]
        positions, same = np.unique(places, axis=0, return_inverse=True)
        shares = np.bincount(same.ravel(), terms[terms != 0]).astype(np.float64)
    copy = Stop(
        "",
        positions,
        shares,
        values(source.at),
        _all(positions),
        1,
        lambda at: Making(at, source.at(at)),
    )
    return (*stops, copy)
