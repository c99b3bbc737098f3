"""The tuned WD WENO doubling. `reference.py` has the same passes as plain formulas.

Each sample of the coarse grid owns a cell of four fine points, and each kind of point has its own
rows, so that every pass runs along memory:

    source  right       source: (even, even), kept     right: phase 2
    below   centre      below: phase 2                 centre: phase 1

A *line* is the four known rows ``c′, a, b, c`` at −3e, −e, +e and +3e from the points of one row.
It serves two of the four directions. Sums are paired so that a flip or a transpose of the source
changes no bit of the result.
"""

from typing import Any

from wdview.core.geometry import Rect
from wdview.core.jit import kernel, step
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.simd import Row, Vector, fill, fma, interleave, maximum, minimum, power, row, where

Line = tuple[Row, Row, Row, Row]

# The passes follow each other down the rows, each keeping only the few rows that the next still
# needs, so that scratch stays in the first-level cache. Strips of this many cells keep it there.
STRIP = 128


def cells_of(fine: Rect) -> Rect:
    """The coarse cells that hold the points of `fine`."""
    return Rect(fine.left // 2, fine.top // 2, (fine.right + 1) // 2, (fine.bottom + 1) // 2)


def needed_to_double(fine: Rect) -> Rect:
    """The coarse samples that `double` reads."""
    return cells_of(fine).grown(4, 5)


def needed_for_centres(cells: Rect) -> Rect:
    """The samples that `centres` reads."""
    return cells.grown(2, 3)


def double(coarse: Patch, fine: Rect, beta: float) -> Patch:
    """Double a grid, and return a patch that covers `fine`. Sample (x, y) goes to (2x, 2y)."""
    cells = cells_of(fine)
    top, left = coarse.origin_of(needed_to_double(fine))
    out = coarse.like(Rect(2 * cells.left, 2 * cells.top, 2 * cells.right, 2 * cells.bottom))
    scratch = empty_planes(4, _SCRATCH_ROWS, STRIP + 6, coarse.planes.dtype)
    _double(coarse.planes, top + 4, left + 4, cells.width, beta, scratch, out.planes)
    return out


def centres(grid: Patch, cells: Rect, beta: float) -> Patch:
    """Run phase 1 alone: sample (x, y) of the result lies at (x + ½, y + ½) of the grid."""
    top, left = grid.origin_of(needed_for_centres(cells))
    out = grid.like(cells)
    scratch = empty_planes(4, 3, STRIP + 2, grid.planes.dtype)
    _centres(grid.planes, top + 2, left + 2, cells.width, beta, scratch, out.planes)
    return out


def epsilon(channels: int) -> float:
    """ε for an SI that is summed over the channels, not averaged.

    Alpha is not counted, so that an opaque picture gives one result with or without it.
    """
    return 1e-8 * min(channels, 3)


_epsilon = step(epsilon)


@step
def relative_weight(least: Vector, d: Vector, beta: float) -> Vector:
    """``(least / d) ** β``: the weight of a stencil beside the smoothest one."""
    ratio = least / d
    if beta == 2:
        return ratio * ratio
    if beta == 1:
        return ratio
    return power(ratio, beta)


@step
def _add_differences(line: Line, channel: int, x: int, sums: Any) -> Any:
    """Add one channel's (b − a)² and its two squared second differences."""
    a, b = line[1][channel, x], line[2][channel, x]
    slope = b - a
    back = (line[0][channel, x] - a) + slope
    ahead = (line[3][channel, x] - b) - slope
    return fma(slope, slope, sums[0]), fma(back, back, sums[1]), fma(ahead, ahead, sums[2])


@step
def _smoothness(first: Line, second: Line, channels: int, width: int, si: Row) -> None:
    """SI of one row. Its planes are the directions: back and ahead on each of the two lines."""
    zero = fill(si, 0)
    for x in range(0, width, LANES):
        one = two = (zero, zero, zero)
        for channel in range(channels):
            one = _add_differences(first, channel, x, one)
            two = _add_differences(second, channel, x, two)
        si[0, x] = fma(one[1], 13 / 12, one[0])
        si[1, x] = fma(one[2], 13 / 12, one[0])
        si[2, x] = fma(two[1], 13 / 12, two[0])
        si[3, x] = fma(two[2], 13 / 12, two[0])


@step
def _roughness(si: Row, near: Line, k: int, x: int, eps: float) -> Vector:
    """ε + D of direction k. `near` holds the neighbours' SI, opposite ones side by side."""
    around = (near[0][k, x] + near[1][k, x]) + (near[2][k, x] + near[3][k, x])
    return fma(around, 0.25, si[k, x] + eps)


@step
def _weights(d0: Vector, d1: Vector, d2: Vector, d3: Vector, beta: float) -> Any:
    """The four weights. The smoothest direction's is 1, so only three powers are taken."""
    low01, low23 = minimum(d0, d1), minimum(d2, d3)
    least = minimum(low01, low23)
    high01 = relative_weight(least, maximum(d0, d1), beta)
    high23 = relative_weight(least, maximum(d2, d3), beta)
    middle = relative_weight(least, maximum(low01, low23), beta)
    best01, best23 = where(low01 < low23, 1, middle), where(low01 < low23, middle, 1)
    return (
        where(d0 < d1, best01, high01),
        where(d0 < d1, high01, best01),
        where(d2 < d3, best23, high23),
        where(d2 < d3, high23, best23),
    )


@step
def _taps(back: Vector, ahead: Vector, eighth: Vector) -> Any:
    """Fold a line's two weighted estimates, (3a + 6b − c) / 8, into one factor for each sample."""
    back, ahead = back * eighth, ahead * eighth
    return back * -1, fma(back, 2, ahead) * 3, fma(ahead, 2, back) * 3, ahead * -1


@step
def _along(line: Line, taps: Any, channel: int, x: int) -> Vector:
    behind = fma(taps[1], line[1][channel, x], taps[0] * line[0][channel, x])
    return behind + fma(taps[2], line[2][channel, x], taps[3] * line[3][channel, x])


@step
def _blend(
    first: Line, second: Line, si: Row, near: Line, channels: int, width: int, beta: float, out: Row
) -> None:
    """The weighted mean of the four estimates, for one row."""
    eps = _epsilon(channels)
    for x in range(0, width, LANES):
        w0, w1, w2, w3 = _weights(
            _roughness(si, near, 0, x, eps),
            _roughness(si, near, 1, x, eps),
            _roughness(si, near, 2, x, eps),
            _roughness(si, near, 3, x, eps),
            beta,
        )
        eighth = 0.125 / ((w0 + w1) + (w2 + w3))
        one, two = _taps(w0, w1, eighth), _taps(w2, w3, eighth)
        for channel in range(channels):
            out[channel, x] = _along(first, one, channel, x) + _along(second, two, channel, x)


@step
def _diagonals(grid: Planes, y: int, x: int) -> tuple[Line, Line]:
    """The falling and the rising line through the centre of cell (x, y)."""
    up, top, bottom, down = y - 1, y, y + 1, y + 2
    return (
        (row(grid, up, x - 1), row(grid, top, x), row(grid, bottom, x + 1), row(grid, down, x + 2)),
        (row(grid, up, x + 2), row(grid, top, x + 1), row(grid, bottom, x), row(grid, down, x - 1)),
    )


@step
def _across(rows: Planes, y: int, x: int) -> Line:
    return row(rows, y, x), row(rows, y, x + 1), row(rows, y, x + 2), row(rows, y, x + 3)


@step
def _down(rows: Planes, y: int, x: int) -> Line:
    return row(rows, y, x), row(rows, y + 1, x), row(rows, y + 2, x), row(rows, y + 3, x)


@step
def _phase_1(
    grid: Planes, top: int, left: int, y: int, width: int, beta: float, ring: Planes, out: Row
) -> None:
    """The centres of row y of the cells from (left, top). Call it for y = −2, −1, 0 and so on.

    The first two calls only fill `ring`, whose rows 0 to 2 hold SI from column −1 on.
    """
    above, here, below = (y + 2) % 3, (y + 3) % 3, (y + 4) % 3
    first, second = _diagonals(grid, top + y + 1, left - 1)
    _smoothness(first, second, len(grid), width + 2, row(ring, below, 0))
    if y >= 0:
        first, second = _diagonals(grid, top + y, left)
        near = row(ring, above, 1), row(ring, below, 1), row(ring, here, 0), row(ring, here, 2)
        _blend(first, second, row(ring, here, 1), near, len(grid), width, beta, out)


@kernel
def _centres(
    grid: Planes, top: int, left: int, width: int, beta: float, ring: Planes, out: Planes
) -> None:
    for x in range(0, width, STRIP):
        strip = min(STRIP, width - x)
        for y in range(-2, out.shape[1]):
            _phase_1(grid, top, left + x, y, strip, beta, ring, row(out, max(y, 0), x))


# Where each ring of rows starts in the scratch, after phase 1's three rows of SI.
_CENTRES = 3  # five rows, from column −2 on
_SI_RIGHT = 8  # two rows, from column −1 on
_SI_BELOW = 10  # two rows
_RIGHT = 12
_BELOW = 13
_SCRATCH_ROWS = 14


@step
def _centre_row(y: int) -> int:
    return _CENTRES + (y + 5) % 5


@step
def _through_right(grid: Planes, top: int, left: int, ring: Planes, y: int, x: int) -> Any:
    """The two lines through the `right` point of cell (x, y)."""
    centres = (
        row(ring, _centre_row(y - 2), x + 2),
        row(ring, _centre_row(y - 1), x + 2),
        row(ring, _centre_row(y), x + 2),
        row(ring, _centre_row(y + 1), x + 2),
    )
    return _across(grid, top + y, left + x - 1), centres


@step
def _through_below(grid: Planes, top: int, left: int, ring: Planes, y: int) -> Any:
    """The two lines through the `below` point of cell (0, y)."""
    return _down(grid, top + y - 1, left), _across(ring, _centre_row(y), 0)


@step
def _phase_2(
    grid: Planes, top: int, left: int, y: int, width: int, beta: float, ring: Planes
) -> None:
    """The `right` and `below` points of row y, given the centres down to row y + 2.

    Call it for y = −1, 0, 1 and so on; the first call only fills the rings. Each kind of point
    has the other kind for neighbours.
    """
    channels, now, other = len(grid), y & 1, ~y & 1
    across, down = _through_right(grid, top, left, ring, y + 1, -1)
    _smoothness(across, down, channels, width + 1, row(ring, _SI_RIGHT + other, 0))
    down, across = _through_below(grid, top, left, ring, y)
    _smoothness(across, down, channels, width + 1, row(ring, _SI_BELOW + now, 0))
    if y < 0:
        return
    near = _corners(ring, _SI_RIGHT + now, _SI_RIGHT + other)
    si = row(ring, _SI_BELOW + now, 0)
    _blend(across, down, si, near, channels, width, beta, row(ring, _BELOW, 0))
    across, down = _through_right(grid, top, left, ring, y, 0)
    near = _corners(ring, _SI_BELOW + other, _SI_BELOW + now)
    si = row(ring, _SI_RIGHT + now, 1)
    _blend(across, down, si, near, channels, width, beta, row(ring, _RIGHT, 0))


@step
def _corners(ring: Planes, upper: int, lower: int) -> Line:
    return row(ring, upper, 0), row(ring, lower, 1), row(ring, upper, 1), row(ring, lower, 0)


@step
def _weave(even: Row, odd: Row, channels: int, width: int, out: Row) -> None:
    for channel in range(channels):
        for x in range(0, width, LANES):
            first, second = interleave(even[channel, x], odd[channel, x])
            out[channel, 2 * x] = first
            out[channel, 2 * x + LANES] = second


@kernel
def _double(
    grid: Planes, top: int, left: int, width: int, beta: float, ring: Planes, out: Planes
) -> None:
    channels = len(grid)
    for x in range(0, width, STRIP):
        strip = min(STRIP, width - x)
        for y in range(-6, out.shape[1] // 2):  # phase 1 runs two rows ahead, from row −2
            ahead = row(ring, _centre_row(max(y + 2, -2)), 0)
            _phase_1(grid, top - 2, left + x - 2, y + 4, strip + 4, beta, ring, ahead)
            if y >= -1:
                _phase_2(grid, top, left + x, y, strip, beta, ring)
            if y >= 0:
                source, right = row(grid, top + y, left + x), row(ring, _RIGHT, 0)
                below, centre = row(ring, _BELOW, 0), row(ring, _centre_row(y), 2)
                _weave(source, right, channels, strip, row(out, 2 * y, 2 * x))
                _weave(below, centre, channels, strip, row(out, 2 * y + 1, 2 * x))
