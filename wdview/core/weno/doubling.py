"""The tuned WD WENO doubling: which rows go through the passes, and in what order.

Each sample of the coarse grid owns a cell of four fine points, and each kind of point has its own
rows, so that every pass runs along memory:

    source  right       source: (even, even), kept     right: phase 2
    below   centre      below: phase 2                 centre: phase 1

The passes follow each other down a narrow strip. Each keeps, in a ring, only the few rows that the
next still needs, so that all scratch stays in the first-level cache.
"""

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Row, interleave, keep_apart, ring_row, row
from wdview.core.patch import LANES, STRIP, Patch, Planes, empty_ring
from wdview.core.weno.passes import Channels, Line, blend, smoothness, weigh

# Where each kind of row starts in the ring. Rows and columns count from phase 1's first cell.
_WEIGHTS = 0
_SOURCE = 1  # eight rows, from column −2 on
_SI_CENTRE = 9  # three rows, from column −1 on
_CENTRE = 12  # five rows
_SI_RIGHT = 17  # two rows, from column 1 on
_SI_BELOW = 19  # two rows, from column 2 on
_RIGHT = 21  # from column 2 on
_BELOW = 22
_RING_ROWS = 23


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
    top, left = coarse.origin_of(cells.grown(4, 5))
    out = coarse.like(Rect(2 * cells.left, 2 * cells.top, 2 * cells.right, 2 * cells.bottom))
    grid = coarse.planes
    ring = empty_ring(_RING_ROWS, grid.dtype)
    _double(grid, (0,) * len(grid), top, left, cells.width, float(beta), ring, out.planes)
    return out


def centres(patch: Patch, cells: Rect, beta: float) -> Patch:
    """Run phase 1 alone: sample (x, y) of the result lies at (x + ½, y + ½) of the grid."""
    top, left = patch.origin_of(needed_for_centres(cells))
    out = patch.like(cells)
    grid = patch.planes
    ring = empty_ring(_CENTRE, grid.dtype)
    _centres(grid, (0,) * len(grid), top, left, cells.width, float(beta), ring, out.planes)
    return out


@step
def _strip_width(width: int) -> int:
    """Share a width evenly between strips, in whole vectors."""
    vectors, strips = -(-width // LANES), -(-width // STRIP)
    return -(-vectors // strips) * LANES


@step
def _source(ring: Planes, y: int, x: int) -> Row:
    return ring_row(ring, _SOURCE + (y & 7), x + 2)


@step
def _centre(ring: Planes, y: int, x: int) -> Row:
    return ring_row(ring, _CENTRE + (y + 5) % 5, x)


@step
def _diagonals(ring: Planes, y: int, x: int) -> tuple[Line, Line]:
    """The falling and the rising line through the centre of cell (x, y)."""
    falling = (
        _source(ring, y - 1, x - 1),
        _source(ring, y, x),
        _source(ring, y + 1, x + 1),
        _source(ring, y + 2, x + 2),
    )
    rising = (
        _source(ring, y - 1, x + 2),
        _source(ring, y, x + 1),
        _source(ring, y + 1, x),
        _source(ring, y + 2, x - 1),
    )
    return falling, rising


@step
def _phase_1(
    newest: Row, channels: Channels, y: int, width: int, beta: float, ring: Planes, out: Row
) -> None:
    """Take in source row y + 3, and make the centres of row y.

    Call it for y = −5, −4 and so on: until row 0 it only fills the rings.
    """
    keep_apart()
    copy = _source(ring, y + 3, -2)
    for x in range(0, width + 5, LANES):
        for channel in range(len(channels)):
            copy[channel, x] = newest[channel, x]
    above, here, below = (
        _SI_CENTRE + (y + 5) % 3,
        _SI_CENTRE + (y + 6) % 3,
        _SI_CENTRE + (y + 7) % 3,
    )
    if y >= -2:
        falling, rising = _diagonals(ring, y + 1, -1)
        smoothness(falling, rising, channels, width + 2, ring_row(ring, below, 0))
    if y >= 0:
        near = (
            ring_row(ring, above, 1),
            ring_row(ring, below, 1),
            ring_row(ring, here, 0),
            ring_row(ring, here, 2),
        )
        weights = ring_row(ring, _WEIGHTS, 0)
        weigh(ring_row(ring, here, 1), near, channels, width, beta, weights)
        falling, rising = _diagonals(ring, y, 0)
        blend(falling, rising, weights, channels, width, out)


@kernel
def _centres(
    grid: Planes,
    channels: Channels,
    top: int,
    left: int,
    width: int,
    beta: float,
    ring: Planes,
    out: Planes,
) -> None:
    strip = _strip_width(width)
    for x in range(0, width, strip):
        for y in range(-5, out.shape[1]):
            newest, target = row(grid, top + y + 5, left + x), row(out, y, x)
            _phase_1(newest, channels, y, min(strip, width - x), beta, ring, target)


@step
def _through_right(ring: Planes, y: int, x: int) -> tuple[Line, Line]:
    """The level and the upright line through the `right` point of cell (x, y)."""
    return (
        (
            _source(ring, y, x - 1),
            _source(ring, y, x),
            _source(ring, y, x + 1),
            _source(ring, y, x + 2),
        ),
        (
            _centre(ring, y - 2, x),
            _centre(ring, y - 1, x),
            _centre(ring, y, x),
            _centre(ring, y + 1, x),
        ),
    )


@step
def _through_below(ring: Planes, y: int, x: int) -> tuple[Line, Line]:
    """The level and the upright line through the `below` point of cell (x, y)."""
    return (
        (
            _centre(ring, y, x - 2),
            _centre(ring, y, x - 1),
            _centre(ring, y, x),
            _centre(ring, y, x + 1),
        ),
        (
            _source(ring, y - 1, x),
            _source(ring, y, x),
            _source(ring, y + 1, x),
            _source(ring, y + 2, x),
        ),
    )


@step
def _corners(ring: Planes, upper: int, lower: int) -> Line:
    return (
        ring_row(ring, upper, 0),
        ring_row(ring, lower, 1),
        ring_row(ring, upper, 1),
        ring_row(ring, lower, 0),
    )


@step
def _phase_2(channels: Channels, y: int, width: int, beta: float, ring: Planes) -> None:
    """Make the `right` and `below` points of row y, given the centres down to row y + 2.

    Call it for y = 1, 2 and so on: the first call only fills the rings. Each kind of point has
    the other kind for neighbours.
    """
    keep_apart()
    now, other = y & 1, ~y & 1
    level, upright = _through_right(ring, y + 1, 1)
    smoothness(level, upright, channels, width + 1, ring_row(ring, _SI_RIGHT + other, 0))
    level, upright = _through_below(ring, y, 2)
    smoothness(level, upright, channels, width + 1, ring_row(ring, _SI_BELOW + now, 0))
    if y < 2:
        return
    weights = ring_row(ring, _WEIGHTS, 0)
    near = _corners(ring, _SI_RIGHT + now, _SI_RIGHT + other)
    weigh(ring_row(ring, _SI_BELOW + now, 0), near, channels, width, beta, weights)
    blend(level, upright, weights, channels, width, ring_row(ring, _BELOW, 0))
    near = _corners(ring, _SI_BELOW + other, _SI_BELOW + now)
    weigh(ring_row(ring, _SI_RIGHT + now, 1), near, channels, width, beta, weights)
    level, upright = _through_right(ring, y, 2)
    blend(level, upright, weights, channels, width, ring_row(ring, _RIGHT, 0))


@step
def _weave(even: Row, odd: Row, channels: Channels, width: int, out: Row) -> None:
    keep_apart()
    for x in range(0, width, LANES):
        for channel in range(len(channels)):
            first, second = interleave(even[channel, x], odd[channel, x])
            out[channel, 2 * x] = first
            out[channel, 2 * x + LANES] = second


@kernel
def _double(
    grid: Planes,
    channels: Channels,
    top: int,
    left: int,
    width: int,
    beta: float,
    ring: Planes,
    out: Planes,
) -> None:
    """Phase 2 needs two more centres on every side, so its first cell is phase 1's (2, 2)."""
    strip = _strip_width(width)
    for x in range(0, width, strip):
        cells = min(strip, width - x)
        for y in range(-7, out.shape[1] // 2 + 2):
            newest = row(grid, top + y + 7, left + x)
            _phase_1(newest, channels, y + 2, cells + 4, beta, ring, _centre(ring, y + 2, 0))
            if y >= 1:
                _phase_2(channels, y, cells, beta, ring)
            if y >= 2:
                upper, lower = row(out, 2 * y - 4, 2 * x), row(out, 2 * y - 3, 2 * x)
                _weave(_source(ring, y, 2), ring_row(ring, _RIGHT, 0), channels, cells, upper)
                _weave(ring_row(ring, _BELOW, 0), _centre(ring, y, 2), channels, cells, lower)
