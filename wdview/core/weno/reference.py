"""WD WENO and Tensor WENO in plain float64, written to be read beside the formulas.

The tuned kernels are tested against this, and the lessons take their stencils and weights from it.
Arrays are (rows, columns, channels), and offsets are (dx, dy) in steps of the fine grid. A value
whose stencils reach past the array is NaN.

The method is from Crnković, Škifić and Bosner, *WENO based adaptive image zooming algorithm*.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Border, border_indices
from wdview.core.weno.plan import plan_for

Floats = NDArray[np.float64]
Offset = tuple[int, int]

DIAGONALS: tuple[Offset, ...] = ((1, 1), (-1, -1), (-1, 1), (1, -1))
DIRECTIONS = {1: DIAGONALS, 2: ((1, 0), (-1, 0), (0, 1), (0, -1))}
NEIGHBOURS = {1: ((2, 0), (-2, 0), (0, 2), (0, -2)), 2: DIAGONALS}
STENCIL = (-1, 1, 3)  # a, b and c lie at these multiples of the direction
MARGIN = 12  # source samples that are enough for any number of doublings


class Blend(NamedTuple):
    """How WENO weighs its candidates. The first axis of each array runs over the candidates."""

    estimates: Floats  # with a last axis for the channels
    si: Floats
    d: Floats  # SI and the neighbours' share; the same as SI in 1D
    weights: Floats  # these sum to 1

    @property
    def value(self) -> Floats:
        total: Floats = (self.weights[..., None] * self.estimates).sum(axis=0)
        return total


def _smoothness(slope: Floats, second_difference: Floats) -> Floats:
    """SI, averaged over the channels. Alpha, the fourth, adds to the sum but not to the count."""
    si: Floats = (slope**2 + 13 / 12 * second_difference**2).sum(axis=-1)
    return si / min(slope.shape[-1], 3)


def _weights(ideal: Any, roughness: Floats, beta: float) -> Floats:
    """``ideal / roughness^β``, scaled to sum to 1 in a way that cannot overflow."""
    raw: Floats = ideal * (roughness.min(axis=0) / roughness) ** beta
    raw /= raw.sum(axis=0)
    return raw


def weno_1d(a: Floats, b: Floats, c: Floats, d: Floats, t: Any, beta: float) -> Blend:
    """Blend the left and the right parabola at `t` in [0, 1], for samples at −1, 0, 1 and 2.

    `t` broadcasts against the samples without their channel axis.
    """
    t = np.asarray(t, np.float64)[..., None]
    differences = (a - 2 * b + c, b - 2 * c + d)
    estimates = np.stack([b + t * (c - b) + t * (t - 1) / 2 * q for q in differences])
    shape = estimates.shape[1:-1]
    si = np.stack([np.broadcast_to(_smoothness(c - b, q), shape) for q in differences])
    ideal = np.stack([np.broadcast_to(k[..., 0], shape) for k in ((2 - t) / 3, (1 + t) / 3)])
    return Blend(estimates, si, si, _weights(ideal, 1e-8 + si, beta))


def along_rows(grid: Floats, positions: Floats, beta: float) -> Floats:
    """1D WENO along each row, at `positions` counted in columns."""
    i = np.floor(positions).astype(int)
    a, b, c, d = (grid[:, i + k] for k in (-1, 0, 1, 2))
    return weno_1d(a, b, c, d, positions - i, beta).value


def tensor_weno(grid: Floats, xs: Floats, ys: Floats, beta: float) -> Floats:
    """1D WENO along each row, then down each column."""
    return along_rows(along_rows(grid, xs, beta).swapaxes(0, 1), ys, beta).swapaxes(0, 1)


def wd_weno_at(fine: Floats, x: Any, y: Any, phase: int, beta: float, h: float = 1.0) -> Blend:
    """Blend the four directions at the fine-grid points (x, y), 5 or more from the array's edge."""

    def stencil(e: Offset, at: Offset = (0, 0)) -> list[Floats]:
        return [fine[y + at[1] + k * e[1], x + at[0] + k * e[0]] for k in STENCIL]

    def estimate(a: Floats, b: Floats, c: Floats) -> Floats:
        return (3 * a + 6 * b - c) / 8

    def smoothness(a: Floats, b: Floats, c: Floats) -> Floats:
        return _smoothness(b - a, a - 2 * b + c)

    directions = DIRECTIONS[phase]
    estimates = np.stack([estimate(*stencil(e)) for e in directions])
    si = np.stack([smoothness(*stencil(e)) for e in directions])
    around = [sum(smoothness(*stencil(e, at)) for at in NEIGHBOURS[phase]) for e in directions]
    d = si + h**2 / 4 * np.stack(around)
    return Blend(estimates, si, d, _weights(1.0, 1e-8 * h**2 + d, beta))


def double(grid: Floats, beta: float, h: float = 1.0, phases: int = 2) -> Floats:
    """Turn an n×m grid into (2n − 1)×(2m − 1). `h` is the spacing that enters ε and D."""
    rows, columns, channels = grid.shape
    fine = np.full((2 * rows - 1, 2 * columns - 1, channels), np.nan)
    fine[::2, ::2] = grid
    odd_y, odd_x = np.arange(5, 2 * rows - 6, 2)[:, None], np.arange(5, 2 * columns - 6, 2)
    even_y, even_x = odd_y[1:] - 1, odd_x[1:] - 1
    if phases >= 1:
        fine[odd_y, odd_x] = wd_weno_at(fine, odd_x, odd_y, 1, beta, h).value
    if phases >= 2:
        for y, x in (even_y, odd_x), (odd_y, even_x):
            fine[y, x] = wd_weno_at(fine, x, y, 2, beta, h).value
    return fine


def pad(source: Floats, margin: int, border: tuple[Border, Border]) -> Floats:
    rows = border_indices(-margin, source.shape[0] + margin, source.shape[0], border[1])
    columns = border_indices(-margin, source.shape[1] + margin, source.shape[1], border[0])
    inside = (rows[:, None] >= 0) & (columns >= 0)
    return np.where(inside[..., None], source[rows[:, None], columns], 0.0)


def wd_weno(
    source: Floats, x: Axis, y: Axis, beta: float, border: tuple[Border, Border] = ("edge", "edge")
) -> Floats:
    """Enlarge the whole source, whose colour must be premultiplied, without clipping it."""
    plan = plan_for(x, y)
    grid, margin = pad(source, MARGIN, border), MARGIN
    for _ in range(plan.doublings):
        grid, margin = double(grid, beta)[9:-9, 9:-9], 2 * margin - 9  # the rest is NaN
    xs = x.positions(0, x.result) * plan.fineness + margin
    ys = y.positions(0, y.result) * plan.fineness + margin
    if plan.last == "tensor":
        return tensor_weno(grid, xs, ys, beta)
    if plan.last == "centres":
        grid, xs, ys = double(grid, beta, phases=1), 2 * xs, 2 * ys
    return grid.take(np.rint(ys).astype(int), 0).take(np.rint(xs).astype(int), 1)
