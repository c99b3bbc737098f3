"""The tuned Tensor WENO: 1D WENO along each row, then down each column."""

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fill, fma, maximum, minimum, row, where
from wdview.core.kernels.transpose import transposed
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.weno.passes import epsilon, relative_weight


def needed_to_sample(x: Axis, y: Axis, rect: Rect, fineness: int) -> Rect:
    """The grid samples that `sample` reads."""
    left, right = x.span(rect.left, rect.right, fineness)
    top, bottom = y.span(rect.top, rect.bottom, fineness)
    return Rect(left, top, right, bottom).grown(1)


def sample(grid: Patch, x: Axis, y: Axis, rect: Rect, fineness: int, beta: float) -> Patch:
    """Evaluate the result pixels `rect` on a grid `fineness` times as fine as the source."""
    needed = needed_to_sample(x, y, rect, fineness)
    eps = epsilon(len(grid.planes))

    columns = transposed(grid, needed)
    index, t = x.locate(rect.left, rect.right, fineness)
    along = grid.like(Rect(needed.top, rect.left, needed.bottom, rect.right))
    _weno_down(columns.planes, index - needed.left, t, needed.height, beta, eps, along.planes)

    rows = transposed(along, along.rect)
    index, t = y.locate(rect.top, rect.bottom, fineness)
    out = grid.like(rect)
    _weno_down(rows.planes, index - needed.top, t, rect.width, beta, eps, out.planes)
    return out


@kernel
def _weno_down(
    planes: Planes,
    index: NDArray[np.int64],
    fractions: NDArray[np.float64],
    width: int,
    beta: float,
    eps: float,
    out: Planes,
) -> None:
    """Row y of `out` lies `fractions[y]` of the way from row `index[y]` to the next."""
    for y in range(len(index)):
        i, t = index[y], fractions[y]
        a, b = row(planes, i - 1, 0), row(planes, i, 0)
        c, d = row(planes, i + 1, 0), row(planes, i + 2, 0)
        target = row(out, y, 0)
        for x in range(0, width, LANES):
            slopes = lefts = rights = fill(a, 0)
            for channel in range(len(planes)):
                slope = c[channel, x] - b[channel, x]
                q_left = (a[channel, x] - b[channel, x]) + slope
                q_right = (d[channel, x] - c[channel, x]) - slope
                slopes = fma(slope, slope, slopes)
                lefts, rights = fma(q_left, q_left, lefts), fma(q_right, q_right, rights)
            left, right = fma(lefts, 13 / 12, slopes + eps), fma(rights, 13 / 12, slopes + eps)
            rougher = relative_weight(minimum(left, right), maximum(left, right), beta)
            w_left = where(left < right, 1, rougher) * (2 - t)
            w_right = where(left < right, rougher, 1) * (1 + t)
            curve = (t * (t - 1) / 2) / (w_left + w_right)
            w_left, w_right = w_left * curve, w_right * curve
            for channel in range(len(planes)):
                slope = c[channel, x] - b[channel, x]
                q_left = (a[channel, x] - b[channel, x]) + slope
                q_right = (d[channel, x] - c[channel, x]) - slope
                line = fma(slope, t, b[channel, x])
                target[channel, x] = fma(w_left, q_left, fma(w_right, q_right, line))
