"""Blending the local fits of Geometric Contour Stencils at any scale, Gaussian by Gaussian.

The 4×4 source pixels round a result pixel are the lanes of one vector. `fits` keeps four source
rows interleaved, row r of column x at ``4x + r % 4``, so that any such block is one load.
"""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Axis, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.shuffles import transpose_block
from wdview.core.kernels.simd import Row, Vector, fill, fma, power, wide_row
from wdview.core.methods.gcs.stencils import b_spline_window, stencils
from wdview.core.methods.gcs.tabled import Inputs, contributors, inputs, whole_scale
from wdview.core.patch import WIDE, Patch, Planes, empty_planes

_SHAPES = 27  # planes of `fits` with the nine Gaussians' exponents; then ten for each channel


def blend(
    samples: Patch, chosen: Patch, x: Axis, y: Axis, rect: Rect, blur: float, inside: Rect
) -> Patch:
    """As `tabled.blend`. Unless the scale is whole, only pixels that are `inside` count."""
    pixels, dtype = contributors(x, y, rect), samples.planes.dtype
    out = samples.like(rect)
    _blend(
        inputs(samples, chosen, pixels),
        *_tables(blur, dtype),
        *_windows(x, rect.left, rect.right, inside.left, inside.right),
        *_windows(y, rect.top, rect.bottom, inside.top, inside.bottom),
        empty_planes(_SHAPES + 10 * len(samples.planes), 1, 4 * pixels.width, dtype),
        np.empty((2, rect.width, WIDE), dtype),
        np.empty((2, 1, WIDE), dtype),
        np.zeros((len(samples.planes), WIDE, WIDE), dtype),
        np.zeros((1, WIDE, WIDE), dtype),
        out.planes,
    )
    return out


@cache
def _tables(blur: float, dtype: np.dtype[Any]) -> tuple[NDArray[Any], Planes]:
    """The exponents, and each solver with a vector for each sample."""
    table = stencils(blur)
    solvers = np.zeros((len(table.solvers), 9, WIDE), dtype)
    solvers[..., :9] = table.solvers.swapaxes(1, 2)
    return table.exponents.reshape(-1, _SHAPES).astype(dtype), solvers


@lru_cache(maxsize=256)
def _windows(axis: Axis, start: int, stop: int, first: int, end: int) -> tuple[Any, Any, Any]:
    """For each result pixel: its cell, counted from the first, its fraction and four weights."""
    cells, fractions = axis.locate(start, stop)
    weights = b_spline_window(fractions)
    if not whole_scale(axis):
        pixels = cells[:, None] + np.arange(-1, 3)
        weights *= (first <= pixels) & (pixels < end)
        weights /= weights.sum(axis=1, keepdims=True)
    return cells - cells[0], fractions, weights


@step
def _fit_row(
    planes: Planes,
    y: int,
    left: int,
    numbers: NDArray[Any],
    exponents: NDArray[Any],
    solvers: Planes,
    spare: Planes,
    slot: int,
    fits: Planes,
) -> None:
    """Fit each pixel of a row; its 3×3 samples start at `y` and `left`."""
    for x in range(len(numbers)):
        stencil, at = int(numbers[x]), np.uintp(4 * x + slot)
        for k in range(_SHAPES):
            fits[k, 0, at] = exponents[np.uintp(stencil), k]
        solver = wide_row(solvers, 9 * stencil, 0)
        for channel in range(len(planes)):
            centre = planes[channel, np.uintp(y + 1), np.uintp(left + x + 1)]
            c = fill(solver, 0)
            for m in range(9):
                sample = planes[channel, np.uintp(y + m // 3), np.uintp(left + x + m % 3)]
                c = fma(solver[0, m * WIDE], sample - centre, c)
            wide_row(spare, 0, 0)[0, 0] = c
            for n in range(9):
                fits[_SHAPES + 10 * channel + n, 0, at] = spare[0, 0, n]
            fits[_SHAPES + 10 * channel + 9, 0, at] = centre


@step
def _rho(block: Row, n: int, x: Vector, y: Vector) -> Vector:
    slope = fma(block[3 * n, 0], x, block[3 * n + 1, 0] * y)
    return power(fill(x, 2), fma(slope, x, block[3 * n + 2, 0] * (y * y)))


@step
def _rhos(block: Row, n: int, x: Vector, y: Vector) -> tuple[Vector, Vector, Vector]:
    """The Gaussians of one row of neighbours, from number `n` on."""
    return _rho(block, n, x + 1, y), _rho(block, n + 1, x, y), _rho(block, n + 2, x - 1, y)


@step
def _dot(block: Row, plane: int, rhos: tuple[Vector, Vector, Vector]) -> Vector:
    total = fma(block[plane + 1, 0], rhos[1], block[plane, 0] * rhos[0])
    return fma(block[plane + 2, 0], rhos[2], total)


@kernel
def _blend(
    given: Inputs,
    exponents: NDArray[Any],
    solvers: Planes,
    columns: NDArray[np.int64],
    fractions_x: NDArray[np.float64],
    weights_x: NDArray[np.float64],
    rows: NDArray[np.int64],
    fractions_y: NDArray[np.float64],
    weights_y: NDArray[np.float64],
    fits: Planes,
    across: Planes,  # each lane's offset and window weight, for every column
    down: Planes,  # and for the row at hand
    shares: Planes,
    turned: Planes,
    out: Planes,
) -> None:
    planes, top, left, chosen, chosen_top, chosen_left = given
    channels, width = len(planes), len(columns)
    for x in range(width):
        for lane in range(WIDE):
            across[0, x, lane] = fractions_x[x] + 1 - lane // 4
            across[1, x, lane] = weights_x[x, lane // 4]

    fitted = 0
    for y in range(len(rows)):
        while fitted < rows[y] + 4:
            numbers = chosen[0, chosen_top + fitted, chosen_left : chosen_left + columns[-1] + 4]
            _fit_row(
                planes, top + fitted, left, numbers, exponents, solvers, turned, fitted % 4, fits
            )
            fitted += 1
        for lane in range(WIDE):
            j = (lane - rows[y]) % 4
            down[0, 0, lane], down[1, 0, lane] = j - 1 - fractions_y[y], weights_y[y, j]
        dy, weight_y = wide_row(down, 0, 0)[0, 0], wide_row(down, 0, 0)[1, 0]

        for x in range(0, width, WIDE):
            for lane in range(min(WIDE, width - x)):
                block, column = (
                    wide_row(fits, 0, 4 * columns[x + lane]),
                    wide_row(across, x + lane, 0),
                )
                dx, weight = column[0, 0], column[1, 0] * weight_y
                upper, lower = _rhos(block, 0, dx, dy - 1), _rhos(block, 6, dx, dy + 1)
                middle = _rhos(block, 3, dx, dy)
                for channel in range(channels):
                    c = _SHAPES + 10 * channel
                    change = _dot(block, c, upper) + _dot(block, c + 3, middle)
                    change += _dot(block, c + 6, lower)
                    wide_row(shares, lane, 0)[channel, 0] = (block[c + 9, 0] + change) * weight
            for channel in range(channels):  # turned, each pixel's 16 shares add up in one lane
                sums = wide_row(turned, 0, 0)
                transpose_block(wide_row(shares, channel * WIDE, 0), WIDE, WIDE, sums, WIDE, WIDE)
                total = fill(sums, 0)
                for j in range(4):  # from the top, whichever slot that is: tiles must agree
                    at = (rows[y] + j) % 4 * WIDE
                    pair = sums[0, at] + sums[0, at + 4 * WIDE]
                    total += pair + (sums[0, at + 8 * WIDE] + sums[0, at + 12 * WIDE])
                wide_row(out, y, 0)[channel, x] = total
