"""Blending the local fits of Geometric Contour Stencils at a small whole scale, from tables.

At scale d the result pixels fall into d×d phases, each with one position in every source cell.
A pixel's windowed fit reaches 4×4 cells, and is a fixed linear map of its nine samples. A vector
holds four phases of four cells in a row, so a fit adds to four vectors, one for each row of cells.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Vector, fill, fma, wide_row
from wdview.core.methods.gcs.stencils import stencils, windowed_fits
from wdview.core.patch import WIDE, Patch, Planes, empty_planes

MOST_PHASES = 256  # each has a table of 33 kB

Four = tuple[Vector, Vector, Vector, Vector]
Inputs = tuple[Planes, int, int, Planes, int, int]


def whole_scale(axis: Axis) -> int:
    """The scale if it is whole, and else 0."""
    a, _, c = axis.line
    return c // a if a and c % a == 0 else 0


def contributors(x: Axis, y: Axis, rect: Rect) -> Rect:
    """The source pixels whose fits reach the result pixels `rect`."""
    (left, right), (top, bottom) = x.span(rect.left, rect.right), y.span(rect.top, rect.bottom)
    return Rect(left, top, right, bottom).grown(1)


def inputs(samples: Patch, chosen: Patch, pixels: Rect) -> Inputs:
    """Each patch's planes, and where `pixels` start in them. A fit reads one sample further."""
    around = samples.origin_of(pixels.grown(1))
    return samples.planes, *around, chosen.planes, *chosen.origin_of(pixels)


def blend(samples: Patch, chosen: Patch, x: Axis, y: Axis, rect: Rect, blur: float) -> Patch:
    """The result pixels `rect`, from the stencils of `contributors` and samples one further out."""
    pixels, dtype = contributors(x, y, rect), samples.planes.dtype
    columns, fractions_x = _phases(x, rect.left, rect.right)
    rows, fractions_y = _phases(y, rect.top, rect.bottom)
    out = samples.like(rect)
    _blend(
        inputs(samples, chosen, pixels),
        pixels.width,
        _table(blur, fractions_x, fractions_y, dtype),
        *(columns, rows),
        empty_planes(len(samples.planes), pixels.height, 4 * pixels.width, dtype),
        out.planes,
    )
    return out


@lru_cache(maxsize=256)
def _phases(axis: Axis, start: int, stop: int) -> tuple[NDArray[np.int64], tuple[float, ...]]:
    """Each phase's first pixel and first cell, counted from those of `start`, and its length.

    Also returns the phases' fractions.
    """
    d = whole_scale(axis)
    cells, _ = axis.locate(start, start + d)
    firsts = (np.arange(d, dtype=np.int64) - start) % d
    lengths = (stop - start - firsts + d - 1) // d
    phases = np.stack([firsts, cells[firsts] - cells[0], lengths], axis=1)
    return phases, tuple(axis.locate(0, d)[1].tolist())


@lru_cache(maxsize=6)
def _table(
    blur: float, fractions_x: tuple[float, ...], fractions_y: tuple[float, ...], dtype: Any
) -> Planes:
    """A plane for every four phases, a row for each stencil, and four vectors for each sample."""
    phases = [(x, y) for y in fractions_y for x in fractions_x]
    count = len(stencils(blur).weights)
    groups = -(-len(phases) // 4)
    size = groups * count * 36 * WIDE  # 9 samples, each with a vector for 4 rows of cells
    table = empty_planes(1, 1, size, dtype).ravel()[:size].reshape(groups, count, 9, 4, 4, 4)
    table[...] = 0
    for number, (x, y) in enumerate(phases):
        # From left to right, the cells have this pixel as their last column, then as their third.
        table[number // 4, ..., number % 4] = windowed_fits(blur, x, y)[..., ::-1]
    return table.reshape(groups, count, 36 * WIDE)


@step
def _added(sums: Four, weights: Four, sample: Any) -> Four:
    return (
        fma(weights[0], sample, sums[0]),
        fma(weights[1], sample, sums[1]),
        fma(weights[2], sample, sums[2]),
        fma(weights[3], sample, sums[3]),
    )


@step
def _moved_on(sums: Four, out: Planes, channel: int, y: int, x: int) -> Four:
    """Add the row of cells that is complete to `out`, and start a new one."""
    target = wide_row(out, y, 4 * x)
    target[channel, 0] += sums[3]
    return fill(target, 0), sums[0], sums[1], sums[2]


@step
def _add_column(
    samples: NDArray[Any],
    start: int,
    plane: int,
    stride: int,
    numbers: NDArray[Any],
    table: Planes,
    group: int,
    x: int,
    out: Planes,
) -> None:
    """Go down one column of pixels, with every channel's four open rows of cells in registers.

    Sharing each table row among the channels keeps the loop bound by arithmetic, not by loads.
    """
    zero = fill(wide_row(out, 0, 0), 0)
    red = green = blue = alpha = (zero, zero, zero, zero)
    for y in range(out.shape[1]):
        fit = wide_row(table, int(numbers[np.uintp(y)]), 0)
        for n in range(9):
            k, at = 4 * n * WIDE, start + (y + n // 3) * stride + n % 3
            weights = (
                fit[group, k],
                fit[group, k + WIDE],
                fit[group, k + 2 * WIDE],
                fit[group, k + 3 * WIDE],
            )
            red = _added(red, weights, samples[np.uintp(at)])
            if len(out) > 1:
                green = _added(green, weights, samples[np.uintp(at + plane)])
                blue = _added(blue, weights, samples[np.uintp(at + 2 * plane)])
            if len(out) > 3:
                alpha = _added(alpha, weights, samples[np.uintp(at + 3 * plane)])
        red = _moved_on(red, out, 0, y, x)
        if len(out) > 1:
            green, blue = _moved_on(green, out, 1, y, x), _moved_on(blue, out, 2, y, x)
        if len(out) > 3:
            alpha = _moved_on(alpha, out, 3, y, x)


@kernel
def _blend(
    given: Inputs,
    width: int,
    table: Planes,
    columns: NDArray[np.int64],
    rows: NDArray[np.int64],
    sums: Planes,
    out: Planes,
) -> None:
    """Four phases at a time. Phase p of cell (x, y) sums at ``sums[:, y + 3, 4x + 12 + p]``."""
    planes, top, left, chosen, chosen_top, chosen_left = given
    channels, height, stride = planes.shape
    samples, summed, result = planes.reshape(-1), sums.reshape(-1), out.reshape(-1)
    for group in range(len(table)):
        for i in range(len(summed)):
            summed[i] = 0
        for x in range(width):
            numbers = chosen[0, chosen_top:, chosen_left + x]
            start = top * stride + left + x
            _add_column(samples, start, height * stride, stride, numbers, table, group, x, sums)

        for phase in range(4 * group, min(4 * group + 4, len(rows) * len(columns))):
            down, across = rows[phase // len(columns)], columns[phase % len(columns)]
            for channel in range(channels):
                for y in range(down[2]):
                    source = (channel * sums.shape[1] + down[1] + y + 3) * sums.shape[2]
                    source += 4 * across[1] + 12 + phase % 4
                    target = (channel * out.shape[1] + down[0] + y * len(rows)) * out.shape[2]
                    target += across[0]
                    for x in range(across[2]):
                        value = summed[np.uintp(source + 4 * x)]
                        result[np.uintp(target + x * len(columns))] = value
