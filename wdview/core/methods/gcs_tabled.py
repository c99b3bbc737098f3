"""Blending the local fits of Geometric Contour Stencils at a small whole scale, from tables.

At scale d the result pixels fall into d×d phases, each with one position in every source cell.
For one phase, a pixel's windowed fit reaches 4×4 positions: one vector, from nine table rows.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.jit import kernel, step
from wdview.core.methods.gcs_stencils import windowed_fits
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.simd import Row, Vector, fma, row, transpose_block

MOST_PHASES = 64  # each has a table of 33 kB


def whole_scale(axis: Axis) -> int:
    """The scale if it is whole, and else 0."""
    a, _, c = axis.line
    return c // a if a and c % a == 0 else 0


def contributors(x: Axis, y: Axis, rect: Rect) -> Rect:
    """The source pixels whose fits reach the result pixels `rect`."""
    (left, right), (top, bottom) = x.span(rect.left, rect.right), y.span(rect.top, rect.bottom)
    return Rect(left, top, right, bottom).grown(1)


def blend(samples: Patch, chosen: Patch, x: Axis, y: Axis, rect: Rect, blur: float) -> Patch:
    """The result pixels `rect`, from the stencils of `contributors` and samples one further out."""
    pixels, dtype = contributors(x, y, rect), samples.planes.dtype
    channels = len(samples.planes)
    columns, fractions_x = _phases(x, rect.left, rect.right)
    rows, fractions_y = _phases(y, rect.top, rect.bottom)
    out = samples.like(rect)
    _blend(
        *(samples.planes, *samples.origin_of(pixels.grown(1))),
        *(chosen.planes, *chosen.origin_of(pixels)),
        *(_table(blur, fractions_x, fractions_y, dtype), columns, rows, rect.width),
        empty_planes(channels, LANES, pixels.width, dtype),
        empty_planes(channels, 4, pixels.width, dtype),
        out.planes,
    )
    return out


@lru_cache(maxsize=256)
def _phases(axis: Axis, start: int, stop: int) -> tuple[NDArray[np.int64], tuple[float, ...]]:
    """For the first d pixels of ``start:stop``: the phase, the first cell and how many cells."""
    d = whole_scale(axis)
    cells, _ = axis.locate(start, start + d)
    firsts = np.arange(start, start + d)
    phases = np.stack([firsts % d, cells - cells[0], (stop - firsts + d - 1) // d], axis=1)
    return phases, tuple(axis.locate(0, d)[1].tolist())


@lru_cache(maxsize=8)
def _table(
    blur: float, fractions_x: tuple[float, ...], fractions_y: tuple[float, ...], dtype: Any
) -> Planes:
    """One row for each phase and stencil, with its nine vectors side by side."""
    fits = windowed_fits(blur, np.array(fractions_x), np.array(fractions_y))
    table = empty_planes(1, 1, fits.size, dtype).ravel()[: fits.size]  # on a cache line
    table[...] = fits.ravel()
    return table.reshape(-1, fits.shape[2], 9 * LANES)


@step
def _three(table: Row, phase: int, first: int, flat: NDArray[Any], at: int) -> Vector:
    """The share of three samples in a row."""
    total = table[phase, first * LANES] * flat[np.uintp(at)]
    total = fma(table[phase, (first + 1) * LANES], flat[np.uintp(at + 1)], total)
    return fma(table[phase, (first + 2) * LANES], flat[np.uintp(at + 2)], total)


@kernel
def _blend(
    planes: Planes,
    top: int,
    left: int,
    chosen: Planes,
    chosen_top: int,
    chosen_left: int,
    table: Planes,
    columns: NDArray[np.int64],
    rows: NDArray[np.int64],
    width: int,
    shares: Planes,
    sums: Planes,
    out: Planes,
) -> None:
    """For each phase go down the source rows; `sums` holds the four result rows under way."""
    channels, height, stride = planes.shape
    flat, out_flat, sums_flat = planes.reshape(-1), out.reshape(-1), sums.reshape(-1)
    block = np.zeros((channels, LANES, LANES), planes.dtype)
    for out_y in range(len(rows)):
        for out_x in range(min(len(columns), width)):
            phase = rows[out_y, 0] * len(columns) + columns[out_x, 0]
            x0, y0, cells = columns[out_x, 1], rows[out_y, 1], columns[out_x, 2]
            for y in range(rows[out_y, 2] + 3 if rows[out_y, 2] else 0):
                # Each pixel's 16 shares, turned so that each share is a row along x.
                numbers = chosen[0, chosen_top + y0 + y, chosen_left + x0 :]
                for x in range(0, cells + 3, LANES):
                    for lane in range(min(LANES, cells + 3 - x)):
                        fit = row(table, int(numbers[np.uintp(x + lane)]), 0)
                        at = (top + y0 + y) * stride + left + x0 + x + lane
                        for channel in range(channels):
                            row(block, lane, 0)[channel, 0] = (
                                _three(fit, phase, 0, flat, at)
                                + _three(fit, phase, 3, flat, at + stride)
                                + _three(fit, phase, 6, flat, at + 2 * stride)
                            )
                            at += height * stride
                    for channel in range(channels):
                        source = row(block, channel * LANES, 0)
                        target = row(shares, channel * LANES, x)
                        transpose_block(source, LANES, LANES, target, shares.shape[2], LANES)

                for channel in range(channels):
                    for j in range(min(4, y + 1)):
                        _add_shares(shares, channel, j, cells, row(sums, (y - j) % 4, 0))
                    if y >= 3:  # one result row now has all of its four source rows
                        done = (channel * 4 + (y - 3) % 4) * sums.shape[2]
                        line = channel * out.shape[1] + out_y + (y - 3) * len(rows)
                        at = line * out.shape[2] + out_x
                        for x in range(cells):
                            value = sums_flat[np.uintp(done + x)]
                            out_flat[np.uintp(at + x * len(columns))] = value


@step
def _add_shares(shares: Planes, channel: int, j: int, cells: int, sums: Row) -> None:
    """Add what a source row gives to the result row of which it is row number j."""
    a, b = row(shares, 4 * j, 0), row(shares, 4 * j + 1, 1)
    c, d = row(shares, 4 * j + 2, 2), row(shares, 4 * j + 3, 3)
    for x in range(0, cells, LANES):
        total = (a[channel, x] + b[channel, x]) + (c[channel, x] + d[channel, x])
        sums[channel, x] = sums[channel, x] + total if j else total
