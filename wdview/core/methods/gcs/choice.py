"""Choosing each pixel's contour stencil: the one along which its surroundings vary least."""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, Vector, absolute, fill, fma, maximum, minimum, row, where
from wdview.core.methods.gcs.stencils import CELLS, DIRECTIONS, stencils
from wdview.core.patch import LANES, Patch, Planes, empty_planes

LEAD = 4 * math.sqrt(2) * 1e-4  # without this lead over the runner-up, the circle is taken

_Y_PB_PR_ALPHA = (
    (0.299, 0.587, 0.114, 0),
    (-0.168736, -0.331264, 0.5, 0),
    (0.5, -0.418688, -0.081312, 0),
    (0, 0, 0, 1),
)


def choose(source: Patch, rect: Rect, inside: Rect, blur: float) -> Patch:
    """One plane with the stencil's number for each pixel of `rect`; `source` reaches 2 further.

    A cell with a corner that is not `inside` counts for nothing.
    """
    needed, dtype = rect.grown(2), source.planes.dtype  # a stencil's cells lie in a 4×4 block
    top, left = source.origin_of(needed)
    counted = needed.clipped(inside).moved(-needed.left, -needed.top)
    columns = empty_planes(1, 1, needed.width, dtype)
    columns[...] = 0
    columns[..., counted.left : counted.right - 1] = 1
    variations = empty_planes(DIRECTIONS + 1, 4, needed.width, dtype)
    chosen = Patch.empty(1, rect, dtype)
    _choose(
        *(source.planes, top, left, rect.width, columns, counted.top, counted.bottom - 1),
        *_tables(blur, len(source.planes), dtype),
        *(variations, np.empty(stencils(blur).directions.shape, np.int64), chosen.planes),
    )
    return chosen


@cache
def _tables(blur: float, channels: int, dtype: np.dtype[Any]) -> tuple[Any, Any, Any, Any, Any]:
    mix = np.array(_Y_PB_PR_ALPHA if channels > 1 else [[1]], dtype)[:channels, :channels].copy()
    angles = np.arange(DIRECTIONS // 2 + 1) * np.pi / DIRECTIONS
    turns = np.stack([np.cos(angles), np.sin(angles)], axis=1).astype(dtype)
    corners = np.stack([1 - CELLS[:, 1], CELLS[:, 0] + 2], axis=1)  # top left, in a 4×4 block
    table = stencils(blur)
    return mix, turns, corners, table.directions, table.weights.astype(dtype)


@step
def _mixed(line: Row, x: int, mix: NDArray[Any], channel: int) -> Vector:
    total = line[0, x] * mix[channel, 0]
    for other in range(1, len(mix)):
        total = fma(line[other, x], mix[channel, other], total)
    return total


@step
def _vary(
    upper: Row, lower: Row, x: int, counts: Vector, mix: NDArray[Any], turns: NDArray[Any], out: Row
) -> None:
    """V(b) of the cells between two rows. Directions b and 64 − b share their products."""
    for b in range(DIRECTIONS + 1):
        out[b, x] = fill(out, 0)
    for channel in range(len(mix)):
        nw, ne = _mixed(upper, x, mix, channel), _mixed(upper, x + 1, mix, channel)
        sw, se = _mixed(lower, x, mix, channel), _mixed(lower, x + 1, mix, channel)
        d_top, d_bottom = where(counts > 0, ne - nw, 0), where(counts > 0, se - sw, 0)
        d_left, d_right = where(counts > 0, nw - sw, 0), where(counts > 0, ne - se, 0)
        for b in range(DIRECTIONS // 2 + 1):
            top, bottom = d_top * turns[b, 0], d_bottom * turns[b, 0]
            left, right = d_left * turns[b, 1], d_right * turns[b, 1]
            twin = DIRECTIONS - b % (DIRECTIONS // 2)  # 0 and 32 have none, and use a spare plane
            out[b, x] += absolute(top + left) + absolute(bottom + right)
            out[twin, x] += absolute(right - top) + absolute(left - bottom)


@kernel
def _choose(
    planes: Planes,
    top: int,
    left: int,
    width: int,
    columns: Planes,
    first_row: int,
    stop_row: int,
    mix: NDArray[Any],
    turns: NDArray[Any],
    corners: NDArray[np.int64],
    directions: NDArray[np.int64],
    weights: NDArray[Any],
    variations: Planes,
    places: NDArray[np.int64],  # of each stencil's cells, within `variations`
    out: Planes,
) -> None:
    """Go down the rows of cells, keeping V of the last four, and score the pixels amid those.

    Cells count in the rows ``first_row:stop_row``, where `columns` is 1.
    """
    stride = variations.shape[2]
    for y in range(out.shape[1] + 3):
        upper, lower = row(planes, top + y, left), row(planes, top + y + 1, left)
        for x in range(0, width + 3, LANES):  # each pixel looks at four columns of cells
            counts = row(columns, 0, 0)[0, x] * (1 if first_row <= y < stop_row else 0)
            _vary(upper, lower, x, counts, mix, turns, row(variations, y % 4, 0))
        if y < 3:
            continue
        for cell in range(len(corners)):
            place = (y - 3 + corners[cell, 0]) % 4 * stride + corners[cell, 1]
            for stencil in range(len(directions)):
                places[stencil, cell] = directions[stencil, cell] * 4 * stride + place
        for x in range(0, width, LANES):
            cells = row(variations, 0, x)
            best = second = fill(cells, np.inf)
            choice = fill(cells, 0)
            for stencil in range(len(directions)):
                score = fill(cells, 0)
                for cell in range(12):
                    score = fma(cells[0, places[stencil, cell]], weights[stencil, cell], score)
                choice = where(score < best, stencil, choice)
                best, second = minimum(best, score), minimum(second, maximum(best, score))
            row(out, y - 3, 0)[0, x] = where(second - best < LEAD, 0, choice)
