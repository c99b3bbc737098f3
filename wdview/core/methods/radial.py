"""The resampler behind the radial filters, which weigh each sample by its distance in the plane.

A result pixel sums the 8×8 samples around it. Each source row is first spread into eight rows as
wide as the result, one for each column of that square, so that the sums run along memory.
Every sum is one long chain, so the vectors are wide ones, which keep several chains in flight.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from wdview.core.catalog.linear_methods import ANTIRING
from wdview.core.catalog.modern_filters import RADIAL
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, fill, fma, maximum, minimum, where, wide_row
from wdview.core.methods.separable import pulled
from wdview.core.patch import WIDE, Patch, Planes, empty_planes
from wdview.core.tiles.tile import Tile

_SIDE = 8
_BEFORE = 3  # the column, or row, of the square that holds the sample just before the pixel
_DEGREE = 18  # of the polynomial in r² that stands in for the kernel, to 1e-9


def enlarge(tile: Tile) -> Patch:
    source, rect = tile.read(), tile.rect
    channels, dtype = len(source.planes), source.planes.dtype
    columns, fractions_x = tile.x.locate(rect.left, rect.right)
    rows, fractions_y = tile.y.locate(rect.top, rect.bottom)
    spread = empty_planes(channels, _SIDE * source.rect.height, rect.width, dtype)
    _spread(source.planes, columns - _BEFORE - source.rect.left, spread)

    taps, series, support = _tables(tile.settings.method)
    weights = empty_planes(1, len(taps) + 1, rect.width, dtype)
    weights[0, -1] = 0
    weights[0, -1, : rect.width] = fractions_x
    out = source.like(rect)
    _sum(
        *(spread, rows - _BEFORE - source.rect.top, fractions_y, np.argsort(fractions_y)),
        taps,
        series,
        support,
        tile.settings[ANTIRING.name],
        rect.width,
        weights,
        out.planes,
    )
    return out


@cache
def _tables(method: str) -> tuple[NDArray[np.int64], NDArray[np.float64], float]:
    """The (row, column) of each sample that can have weight, and the kernel's Chebyshev series.

    The series runs from −1 at the centre to 1 at the support, evenly in r², so it needs no root.
    """
    curve = RADIAL[method].kernel
    assert curve is not None
    nearest = np.abs(np.arange(_SIDE) - _BEFORE - 0.5) - 0.5
    taps = np.argwhere(np.hypot(nearest[:, None], nearest) < curve.support)
    nodes = chebyshev.chebpts1(_DEGREE + 1)
    values = curve(curve.support * np.sqrt((nodes + 1) / 2))
    series = np.array(chebyshev.chebfit(nodes, values, _DEGREE), np.float64)
    return np.ascontiguousarray(taps, np.int64), series, curve.support


@kernel
def _spread(planes: Planes, first: NDArray[np.int64], out: Planes) -> None:
    for channel in range(len(planes)):
        for y in range(out.shape[1]):
            for x in range(len(first)):
                # An unsigned index spares numba's test for a negative one.
                out[channel, y, x] = planes[channel, y // _SIDE, np.uintp(first[x] + y % _SIDE)]


@step
def _weigh(
    taps: Any, series: Any, support: float, fraction_y: float, width: int, weights: Planes
) -> None:
    """Fill a row of `weights` for each tap. The last row holds each column's fraction."""
    for x in range(0, width, WIDE):
        fraction_x = wide_row(weights, len(taps), x)[0, 0]
        total = zero = fill(fraction_x, 0)
        for tap in range(len(taps)):
            dy, dx = taps[tap, 0] - _BEFORE - fraction_y, taps[tap, 1] - _BEFORE - fraction_x
            u = fma(fma(dx, dx, dy * dy), 2 / support**2, -1)
            last = before = zero
            for k in range(_DEGREE, 0, -1):  # Clenshaw's sum, which is stable in float32
                last, before = fma(u + u, last, series[k] - before), last
            weight = where(u < 1, fma(u, last, series[0] - before), 0)
            wide_row(weights, tap, x)[0, 0] = weight
            total += weight
        for tap in range(len(taps)):
            wide_row(weights, tap, x)[0, 0] /= total


@step
def _pull(
    spread: Planes, first: int, last: int, fractions: Row, amount: float, width: int, out: Row
) -> None:
    """Move a row towards the range of its nearest samples, in source rows `first` to `last`.

    A pixel that lies on a column of samples has two next nearest, and takes in both.
    """
    for channel in range(len(spread)):
        for x in range(0, width, WIDE):
            low = high = wide_row(spread, _SIDE * last + _BEFORE, x)[channel, 0]
            for y in range(_SIDE * first + _BEFORE, _SIDE * last + _SIDE, _SIDE):
                here, after = (
                    wide_row(spread, y, x)[channel, 0],
                    wide_row(spread, y + 1, x)[channel, 0],
                )
                before = where(fractions[0, x] > 0, here, wide_row(spread, y - 1, x)[channel, 0])
                low = minimum(minimum(low, before), minimum(here, after))
                high = maximum(maximum(high, before), maximum(here, after))
            out[channel, x] = pulled(out[channel, x], low, high, amount)


@kernel
def _sum(
    spread: Planes,
    tops: NDArray[np.int64],
    fractions_y: NDArray[np.float64],
    order: NDArray[np.intp],
    taps: NDArray[np.int64],
    series: NDArray[np.float64],
    support: float,
    antiring: float,
    width: int,
    weights: Planes,
    out: Planes,
) -> None:
    """`order` brings together the rows with one fraction, which share their weights."""
    weighed = -1.0
    for y in order:
        if fractions_y[y] != weighed:
            weighed = fractions_y[y]
            _weigh(taps, series, support, weighed, width, weights)
        for channel in range(len(out)):
            for x in range(0, width, 2 * WIDE):
                a = b = fill(wide_row(out, 0, 0), 0)
                for tap in range(len(taps)):
                    line = wide_row(spread, _SIDE * (tops[y] + taps[tap, 0]) + taps[tap, 1], x)
                    weight = wide_row(weights, tap, x)
                    a = fma(line[channel, 0], weight[0, 0], a)
                    b = fma(line[channel, WIDE], weight[0, WIDE], b)
                target = wide_row(out, y, x)
                target[channel, 0], target[channel, WIDE] = a, b
        if antiring:
            fractions_x, before = wide_row(weights, len(taps), 0), tops[y] + _BEFORE
            first = before - (weighed == 0)
            _pull(spread, first, before + 1, fractions_x, antiring, width, wide_row(out, y, 0))
