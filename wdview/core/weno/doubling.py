"""The tuned WD WENO doubling: which rows go through the passes, and in what order.

Each sample of the coarse grid owns a cell of four fine points, and each kind of point has its own
rows, so that every pass runs along memory:

    source  right       source: (even, even), kept     right: phase 2
    below   centre      below: phase 2                 centre: phase 1

The passes follow each other down a strip. Each keeps, in a ring, only the few rows that the next
still needs, so that all scratch stays in the core's own caches.
"""

import math

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, interleave, keep_apart, plain, prefetch, ring_row, row
from wdview.core.patch import LANES, STRIP, Patch, Planes, empty_ring
from wdview.core.weno.passes import Channels, Line, blend, smoothness_around, weigh

# Each kind of row has a part of the ring: its first row, how many rows, and where column 0 is.
# Rows and columns count from phase 1's first cell. The columns that are read most start a vector.
Part = tuple[int, int, int]
_WEIGHTS = 0, 1, 0
_SOURCE = 1, 7, 14
_SI_CENTRE = 8, 4, 16
_CENTRE = 12, 5, 14
_SI_RIGHT = 17, 3, 14
_SI_BELOW = 20, 3, 14
_RIGHT = 23, 1, 14
_BELOW = 24, 1, 14
_FINE = 25, 5, 17  # the doubled grid, where phase 1 runs once more
_SI_FINE = 30, 4, 16
_RING_ROWS = 34

_PHASE_1, _PHASE_2, _PHASE_1_AGAIN = range(3)  # how far `_phases` goes
_OVERLAP = 3  # cells that two strips share, since a centre needs five more fine columns


def cells_of(fine: Rect) -> Rect:
    """The coarse cells that hold the points of `fine`."""
    return Rect(fine.left // 2, fine.top // 2, (fine.right + 1) // 2, (fine.bottom + 1) // 2)


def needed_to_double(fine: Rect) -> Rect:
    """The coarse samples that `double` reads: those for two more centres on every side."""
    return cells_of(fine).grown(4, 5)


def needed_for_centres(cells: Rect) -> Rect:
    """The samples that `centres` reads.

    A cell's lines reach one sample before it and two after, and its neighbours' one further.
    """
    return cells.grown(2, 3)


def double(coarse: Patch, fine: Rect, beta: float) -> Patch:
    """Double a grid, and return a patch that covers `fine`. Sample (x, y) goes to (2x, 2y)."""
    cells = cells_of(fine)
    return _run(_PHASE_2, coarse, needed_to_double(fine), cells, beta, cells.doubled())


def centres(patch: Patch, cells: Rect, beta: float) -> Patch:
    """Run phase 1 alone: sample (x, y) of the result lies at (x + ½, y + ½) of the grid."""
    return _run(_PHASE_1, patch, needed_for_centres(cells), cells, beta, cells)


def centres_of_double(coarse: Patch, wanted: Rect, beta: float) -> Patch:
    """`centres` of `double`, in a patch that covers `wanted`. The grid between is never stored."""
    fine = needed_for_centres(wanted)
    cells = cells_of(fine)
    made = cells.doubled().grown(-2, -3)
    return _run(_PHASE_1_AGAIN, coarse, needed_to_double(fine), cells, beta, made)


def _run(last: int, patch: Patch, needed: Rect, cells: Rect, beta: float, made: Rect) -> Patch:
    grid, out = patch.planes, patch.like(made)
    most, overlap = (STRIP // 2, _OVERLAP) if last == _PHASE_1_AGAIN else (STRIP, 0)
    strips = math.ceil(cells.width / (most - overlap))
    strip = math.ceil((cells.width + (strips - 1) * overlap) / strips / LANES) * LANES
    ring, channels = empty_ring(_RING_ROWS, grid.dtype), (0,) * len(grid)
    _phases(
        *(last, grid, channels, *patch.origin_of(needed), *cells.size),
        *(strip, float(beta), ring, out.planes),
    )
    return out


@step
def _at(ring: Planes, part: Part, x: int, y: int) -> Row:
    # Every count of rows divides 420. An unsigned remainder takes half the instructions.
    return ring_row(ring, part[0] + np.intp(np.uint32(y + 420) % np.uint32(part[1])), part[2] + x)


@step
def _line(ring: Planes, part: Part, x: int, y: int, dx: int, dy: int) -> Line:
    """The line through the point that lies between (x, y) and (x + dx, y + dy)."""
    before, after = _at(ring, part, x - dx, y - dy), _at(ring, part, x + 2 * dx, y + 2 * dy)
    return before, _at(ring, part, x, y), _at(ring, part, x + dx, y + dy), after


@step
def _around(ring: Planes, part: Part, x: int, y: int, dx: int, dy: int) -> Line:
    """The neighbours of (x, y): before and after along (dx, dy), and then at a right angle."""
    before, after = _at(ring, part, x - dx, y - dy), _at(ring, part, x + dx, y + dy)
    return before, after, _at(ring, part, x + dy, y - dx), _at(ring, part, x - dy, y + dx)


@step
def _square(ring: Planes, part: Part, x: int, y: int) -> Line:
    """The 2×2 square from (x, y) on: its falling diagonal upwards, then its rising one."""
    lower_right, upper_left = _at(ring, part, x + 1, y + 1), _at(ring, part, x, y)
    return lower_right, upper_left, _at(ring, part, x, y + 1), _at(ring, part, x + 1, y)


@step
def _phase_1(
    grid: Part,
    si: Part,
    channels: Channels,
    y: int,
    width: int,
    beta: float,
    ring: Planes,
    out: Row,
) -> None:
    """Make the centres of row y, given the grid from row y − 1 to row y + 3.

    Call it for each y from −5 or earlier: until row 0 it only fills the ring.
    """
    if y >= -3:  # a sample is a corner of four cells, and the middle of one stencil of each
        here, around = _at(ring, grid, -1, y + 2), _around(ring, grid, -1, y + 2, 1, 1)
        smoothness_around(here, around, channels, width + 3, _square(ring, si, -2, y + 1))
    if y >= 0:
        weights, near = _at(ring, _WEIGHTS, 0, 0), _around(ring, si, 0, y, 1, 0)
        weigh(_at(ring, si, 0, y), near, channels, width, beta, weights)
        falling, rising = _line(ring, grid, 0, y, 1, 1), _line(ring, grid, 1, y, -1, 1)
        blend(falling, rising, weights, channels, width, out)


@step
def _phase_2(channels: Channels, y: int, width: int, beta: float, ring: Planes) -> None:
    """Make the `right` and `below` points of row y, given the centres down to row y + 2.

    Call it for y = 0, 1 and so on: until row 2 it only fills the ring. Each kind of point has
    the other kind for neighbours, and both take the level line first.
    """
    # A source sample has `right` points at its sides and `below` points over and under it.
    sides = _at(ring, _SI_RIGHT, 1, y + 1), _at(ring, _SI_RIGHT, 0, y + 1)
    si = *sides, _at(ring, _SI_BELOW, 1, y + 1), _at(ring, _SI_BELOW, 1, y)
    around = _around(ring, _SOURCE, 1, y + 1, 1, 0)
    smoothness_around(_at(ring, _SOURCE, 1, y + 1), around, channels, width + 2, si)
    # For a centre it is the other way round.
    sides = _at(ring, _SI_BELOW, 2, y + 1), _at(ring, _SI_BELOW, 1, y + 1)
    si = *sides, _at(ring, _SI_RIGHT, 1, y + 2), _at(ring, _SI_RIGHT, 1, y + 1)
    around = _around(ring, _CENTRE, 1, y + 1, 1, 0)
    smoothness_around(_at(ring, _CENTRE, 1, y + 1), around, channels, width + 2, si)
    if y < 2:
        return
    weights = _at(ring, _WEIGHTS, 0, 0)
    weigh(
        _at(ring, _SI_BELOW, 2, y), _square(ring, _SI_RIGHT, 1, y), channels, width, beta, weights
    )
    level, upright = _line(ring, _CENTRE, 1, y, 1, 0), _line(ring, _SOURCE, 2, y, 0, 1)
    blend(level, upright, weights, channels, width, plain(_at(ring, _BELOW, 2, 0)))
    near = _square(ring, _SI_BELOW, 2, y - 1)
    weigh(_at(ring, _SI_RIGHT, 2, y), near, channels, width, beta, weights)
    level, upright = _line(ring, _SOURCE, 2, y, 1, 0), _line(ring, _CENTRE, 2, y - 1, 0, 1)
    blend(level, upright, weights, channels, width, plain(_at(ring, _RIGHT, 2, 0)))


@step
def _weave(even: Row, odd: Row, channels: Channels, width: int, out: Row, soon: Row) -> None:
    """Interleave two rows, and meanwhile fetch one that will `soon` be written."""
    keep_apart()
    for x in range(0, width, LANES):
        for channel in range(len(channels)):
            first, second = interleave(even[channel, x], odd[channel, x])
            out[channel, 2 * x], out[channel, 2 * x + LANES] = first, second
            prefetch(soon, (channel, 2 * x))


@step
def _take_in(newest: Row, channels: Channels, width: int, stride: int, copy: Row) -> None:
    """The processor cannot foresee a strip's next row, so it is told."""
    for x in range(0, width, LANES):
        for channel in range(len(channels)):
            copy[channel, x] = newest[channel, x]
            prefetch(newest, (channel, x + stride))


@kernel
def _phases(
    last: int,
    grid: Planes,
    channels: Channels,
    top: int,
    left: int,
    width: int,
    height: int,
    strip: int,
    beta: float,
    ring: Planes,
    out: Planes,
) -> None:
    """Run the phases up to `last` on ``width × height`` cells. As one kernel they compile once.

    Phase 2 needs two more centres on every side, so its first cell is phase 1's (2, 2).
    """
    doubles, again = last > _PHASE_1, last == _PHASE_1_AGAIN
    extra, overlap = 4 * doubles, _OVERLAP * again
    for x in range(0, width - overlap + again, strip - overlap):  # three cells give one column
        cells = strip if x + strip < width else width - x
        for y in range(-5, height + extra):  # a centre needs the rows from y − 2 to y + 3
            newest, copy = row(grid, top + y + 5, left + x), _at(ring, _SOURCE, -2, y + 3)
            _take_in(newest, channels, cells + extra + 5, grid.shape[2], copy)
            made = plain(_at(ring, _CENTRE, 0, y)) if doubles else row(out, y, x)
            _phase_1(_SOURCE, _SI_CENTRE, channels, y, cells + extra, beta, ring, made)
            if doubles and y >= 2:
                _phase_2(channels, y - 2, cells, beta, ring)
            for lower in range(2 if doubles and y >= 4 else 0):
                even = _at(ring, _BELOW, 2, 0) if lower else _at(ring, _SOURCE, 2, y - 2)
                odd = _at(ring, _CENTRE, 2, y - 2) if lower else _at(ring, _RIGHT, 2, 0)
                out_y = 2 * (y - 4) + lower - 5 * again
                target = row(out, out_y, 2 * x)
                fine = plain(_at(ring, _FINE, -2, out_y + 3)) if again else target
                _weave(even, odd, channels, cells, fine, row(out, out_y + 1, 2 * x))
                if again:
                    _phase_1(_FINE, _SI_FINE, channels, out_y, 2 * cells - 5, beta, ring, target)
