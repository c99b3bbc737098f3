"""The tuned Tensor WENO: 1D WENO along each row, then down each column."""

import math

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, Vector, fill, fma, maximum, minimum, row, where
from wdview.core.kernels.transpose import transpose
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.weno.passes import Channels, Line, epsilon, raise_to

_BAND, _RUN = 16, 256  # rows and result columns of a block, which stays in the core's own caches
_KEPT = 3  # rows of one band that the next band's first result row may still need


def needed_to_sample(x: Axis, y: Axis, rect: Rect, fineness: int) -> Rect:
    """The grid samples that `sample` reads: two on either side of each result pixel."""
    left, right = x.span(rect.left, rect.right, fineness)
    top, bottom = y.span(rect.top, rect.bottom, fineness)
    return Rect(left, top, right, bottom).grown(1)


def sample(grid: Patch, x: Axis, y: Axis, rect: Rect, fineness: int, beta: float) -> Patch:
    """Evaluate the result pixels `rect` on a grid `fineness` times as fine as the source."""
    needed = needed_to_sample(x, y, rect, fineness)
    channels, dtype = len(grid.planes), grid.planes.dtype
    columns, fractions_x = x.locate(rect.left, rect.right, fineness)
    rows, fractions_y = y.locate(rect.top, rect.bottom, fineness)
    # A grid may be many times finer than an axis that hardly grows.
    widest = min(math.ceil(_RUN * fineness / x.scale) + 4, needed.width)
    out, (top, left) = grid.like(rect), grid.origin_of(needed)
    _sample(
        *(grid.planes, (0,) * channels, top, left, needed.height),
        columns - needed.left,
        fractions_x,
        rows - needed.top,
        fractions_y,
        float(beta),
        empty_planes(channels, widest, _BAND, dtype),
        empty_planes(channels, _RUN, _BAND, dtype),
        empty_planes(channels, _KEPT + _BAND, rect.width, dtype),
        empty_planes(2, 1, max(rect.width, _BAND), dtype),
        out.planes,
    )
    return out


@kernel
def _sample(
    grid: Planes,
    channels: Channels,
    top: int,
    left: int,
    height: int,
    columns: NDArray[np.int64],
    fractions_x: NDArray[np.float64],
    rows: NDArray[np.int64],
    fractions_y: NDArray[np.float64],
    beta: float,
    turned: Planes,
    made: Planes,
    along: Planes,
    spare: Planes,
    out: Planes,
) -> None:
    """Go along the rows a block at a time: turn it, work down it, and turn the result back.

    Each band of rows is worked down at once, while it is still in the cache (a tenth faster).
    """
    scratch, width, done = row(spare, 0, 0), len(columns), 0
    for y in range(0, height, _BAND):
        band = _BAND if y + _BAND < height else height - y
        for x in range(0, width, _RUN):
            run = _RUN if x + _RUN < width else width - x
            first, stop = columns[x] - 1, columns[x + run - 1] + 3
            transpose(grid, top + y, left + first, band, stop - first, turned, 0, 0)
            for n in range(run):
                line, t = _rows(turned, columns[x + n] - first), fractions_x[x + n]
                _between(line, t, channels, band, beta, scratch, row(made, n, 0))
            transpose(made, 0, 0, run, band, along, _KEPT, x)
        while done < len(rows) and rows[done] + 2 < y + band:
            line, t = _rows(along, _KEPT + rows[done] - y), fractions_y[done]
            _between(line, t, channels, width, beta, scratch, row(out, done, 0))
            done += 1
        for n in range(_KEPT):
            old, new = row(along, _BAND + n, 0), row(along, n, 0)
            for channel in range(len(channels)):
                for x in range(0, width, LANES):
                    new[channel, x] = old[channel, x]


@step
def _rows(planes: Planes, y: int) -> Line:
    return row(planes, y - 1, 0), row(planes, y, 0), row(planes, y + 1, 0), row(planes, y + 2, 0)


@step
def _differences(line: Line, channel: int, x: int) -> tuple[Vector, Vector, Vector]:
    """The slope between the middle rows, and the second differences to its left and right."""
    b, c = line[1][channel, x], line[2][channel, x]
    slope = c - b
    return slope, (line[0][channel, x] - b) + slope, (line[3][channel, x] - c) - slope


@step
def _between(
    line: Line, t: float, channels: Channels, width: int, beta: float, weights: Row, out: Row
) -> None:
    """Make the row that lies `t` of the way between the middle two of four.

    It takes several loops, because the processor overlaps short chains better than a long one.
    """
    eps = epsilon(len(channels))
    for x in range(0, width, LANES):
        slopes = lefts = rights = fill(out, 0)
        for channel in range(len(channels)):
            slope, q_left, q_right = _differences(line, channel, x)
            slopes = fma(slope, slope, slopes)
            lefts, rights = fma(q_left, q_left, lefts), fma(q_right, q_right, rights)
        left, right = fma(lefts, 13 / 12, slopes + eps), fma(rights, 13 / 12, slopes + eps)
        ratio = minimum(left, right) / maximum(left, right)
        weights[0, x] = ratio * ratio if beta == 2 else ratio
        weights[1, x] = left - right
    if beta != 2:
        raise_to(beta, weights, 1, width)
    for x in range(0, width, LANES):
        rougher, left_is_smoother = weights[0, x], weights[1, x] < 0
        # 2 − t and 1 + t are the linear weights, with which the two parabolas make the cubic.
        w_left = where(left_is_smoother, 1, rougher) * (2 - t)
        w_right = where(left_is_smoother, rougher, 1) * (1 + t)
        curve = (t * (t - 1) / 2) / (w_left + w_right)
        weights[0, x], weights[1, x] = w_left * curve, w_right * curve
    for x in range(0, width, LANES):
        w_left, w_right = weights[0, x], weights[1, x]
        for channel in range(len(channels)):
            slope, q_left, q_right = _differences(line, channel, x)
            straight = fma(slope, t, line[1][channel, x])
            out[channel, x] = fma(w_left, q_left, fma(w_right, q_right, straight))
