"""Crisp, step 5: smooth the outlines with WENO weights, and draw a curve through each cell.

The curve from one crossing to the next is two straight legs that meet at an *apex*, with a
parabola set into the corner between them. The *fillet* says how much of the legs that replaces.

No offset reaches a pixel's centre. So every source pixel keeps its own, and regions stay joined
or apart just as they were linked. Every sum is paired with its mirror image, which makes the
result exact under flips and transposes. Each pass works on a vector of slots at a time.
"""

import numpy as np

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import scalar
from wdview.core.kernels.simd import (
    Row,
    Vector,
    absolute,
    fill,
    maximum,
    minimum,
    power,
    row,
    sqrt,
    where,
)
from wdview.core.methods.crisp.grid import Bits
from wdview.core.methods.crisp.outlines import LAP, Outlines
from wdview.core.methods.crisp.ramps import (
    AHEAD,
    BACK,
    FILLET,
    HEADING_X,
    HEADING_Y,
    HIGH,
    LOW,
    OFFSET,
    OPEN,
    PLANES,
    lay_ramps,
)
from wdview.core.methods.crisp.style import Style
from wdview.core.patch import LANES, Planes, empty_planes

# More planes. A *chord* leads from a slot's crossing to the next one's.
_CHORD_X, _CHORD_Y, _CHORD = PLANES, PLANES + 1, PLANES + 2
# These take the places of planes that have served, so that all of them stay in the cache.
DIRECTION_X, DIRECTION_Y = LOW, HIGH  # of the outline at the crossing
APEX_X, APEX_Y = BACK, AHEAD  # from the node ahead
MOVED = OPEN  # the curve there keeps this near to the lines of its two cracks

_STENCILS = 6
_OWN_WEIGHT = 0.4  # of the crossing itself, beside 1 for a straight stencil
_STIFFNESS = 3.0  # holds the fitted curvature towards 0, where few chords count
_LONGEST_PULL = 0.2
_SLIGHT_BEND = 0.1  # in radians; directions on either side of it count about alike
_STEEPEST = 1.5  # a leg's slope against its chord
_TINY = 1e-12  # keeps the slots that hold nothing from dividing by zero


def draw_curves(outlines: Outlines, marks: Bits, style: Style) -> Planes:
    """Planes of one row, with a column for each slot."""
    count = len(outlines.ways)
    planes = empty_planes(_CHORD + 1, 1, count + LAP, np.float32)
    planes[BACK : OPEN + 1], planes[FILLET] = 1, style.softness  # as they are along a run
    planes[:, :, :LAP] = planes[:, :, count:] = 0
    ways, _, ends, loops = outlines
    lay_ramps(
        ends,
        len(ends),
        ways,
        loops,
        len(loops),
        marks,
        marks.shape[1],
        style,
        planes,
        planes.shape[2],
    )
    _draw(planes, count, style.tolerance, style.beta, style.softness)
    return planes


@scalar
def _clamp(value: Vector, limit: float) -> Vector:
    return minimum(maximum(value, -limit), limit)


@scalar
def _snap(value: Vector) -> Vector:
    """Round to 512ths, in which the products that place a curve are exact in any order."""
    return (value + 1.5 * 2**14) - 1.5 * 2**14


@scalar
def _chord(p: Row, n: int) -> tuple[Vector, Vector]:
    hx, hy, offset = p[HEADING_X, n], p[HEADING_Y, n], p[OFFSET, n]
    next_x, next_y, next_offset = p[HEADING_X, n + 1], p[HEADING_Y, n + 1], p[OFFSET, n + 1]
    return (
        (hx + next_x) * 0.5 + (next_y * next_offset - hy * offset),
        (hy + next_y) * 0.5 - (next_x * next_offset - hx * offset),
    )


@scalar
def _smoothed(p: Row, n: int, tolerance: float, beta: float, softness: float) -> Vector:
    """Move each crossing towards the chords that span k = 1, 2 … cracks on each side of it.

    A chord's smoothness indicator is the square of the widest gap so far. The gaps are fitted as
    ``pull + curvature · k²`` and only the pull is used, so that curves do not shrink.
    """
    total = gaps = facing = squares = fourths = square_gaps = bend = x0 = y0 = x1 = y1 = fill(p, 0)
    counts = fill(p, 1)
    for k in range(1, _STENCILS + 1):
        x0, y0 = x0 + p[_CHORD_X, n - k], y0 + p[_CHORD_Y, n - k]
        x1, y1 = x1 + p[_CHORD_X, n + k - 1], y1 + p[_CHORD_Y, n + k - 1]
        dx, dy = x0 + x1, y0 + y1
        forward = dx * p[HEADING_X, n] + dy * p[HEADING_Y, n]
        counts = where(forward > 0, counts * p[OPEN, n - k] * p[OPEN, n + k - 1], 0)
        counts = where(absolute(dx) + absolute(dy) < 1.15 * k, 0, counts)  # it has turned back
        shrink = 1 / sqrt(dx * dx + dy * dy + _TINY)
        gap = (x1 * y0 - x0 * y1) * shrink
        bend = maximum(bend, gap * gap)
        weight = tolerance / (bend + tolerance)
        weight = counts * (weight * weight if beta == 2 else power(weight, beta))
        total, facing = total + weight, facing + weight * forward * shrink
        gaps, square_gaps = gaps + weight * gap, square_gaps + weight * gap * (k * k)
        squares, fourths = squares + weight * (k * k), fourths + weight * (k * k * k * k)
    fourths = fourths + _STIFFNESS
    pull = (gaps * fourths - squares * square_gaps) / (
        (total + _OWN_WEIGHT) * fourths - squares * squares
    )
    offset = p[OFFSET, n] + _clamp(pull, _LONGEST_PULL) * softness * total / (facing + _TINY)
    return _snap(minimum(maximum(offset, p[LOW, n]), p[HIGH, n]))


@scalar
def _bend(p: Row, n: int, other: int) -> Vector:
    dx, dy = p[_CHORD_X, n] - p[_CHORD_X, other], p[_CHORD_Y, n] - p[_CHORD_Y, other]
    return sqrt(dx * dx + dy * dy)


@scalar
def _set_direction(p: Row, n: int) -> None:
    """Mix the two chords' directions. The shorter counts more, as on a circle. So does the one
    that bends less at its far end, as in Akima's spline, which keeps a straight line straight.
    """
    back, ahead = p[BACK, n], p[AHEAD, n]
    bend_back = _bend(p, n - 1, n - 2) * p[BACK, n - 1] + _SLIGHT_BEND
    bend_ahead = _bend(p, n, n + 1) * p[AHEAD, n + 1] + _SLIGHT_BEND
    one = back * where(ahead > 0, bend_ahead * p[_CHORD, n], 1)
    other = ahead * where(back > 0, bend_back * p[_CHORD, n - 1], 1)
    own = where(one + other > 0, 0, 1)
    p[DIRECTION_X, n] = one * p[_CHORD_X, n - 1] + other * p[_CHORD_X, n] + own * p[HEADING_X, n]
    p[DIRECTION_Y, n] = one * p[_CHORD_Y, n - 1] + other * p[_CHORD_Y, n] + own * p[HEADING_Y, n]


@scalar
def _slope(p: Row, n: int, dx: Vector, dy: Vector) -> Vector:
    """How steeply the outline at a crossing heads to the left of a chord."""
    along = p[DIRECTION_X, n] * dx + p[DIRECTION_Y, n] * dy
    across = p[DIRECTION_X, n] * dy - p[DIRECTION_Y, n] * dx
    return _clamp(across / maximum(along, _TINY), _STEEPEST)


@scalar
def _set_apex(p: Row, n: int, softness: float) -> None:
    """Where the directions at both ends meet. If the outline bends both ways, the chord serves."""
    dx, dy = _chord(p, n)
    out, back = _slope(p, n, dx, dy), 0 - _slope(p, n + 1, dx, dy)
    is_bent = out * back > 1e-5
    along = where(is_bent, _clamp((back - out) / (back + out) * 0.5, 0.35), 0)
    # Less softness draws a smooth curve back to its chord, and a corner out to its apex.
    across = where(is_bent, out * back / (back + out), 0) * where(p[OPEN, n] > 0, softness, 1)
    p[FILLET, n] = maximum(p[FILLET, n], p[OPEN, n])
    hx, hy, offset = p[HEADING_X, n], p[HEADING_Y, n], p[OFFSET, n]
    next_x, next_y, next_offset = p[HEADING_X, n + 1], p[HEADING_Y, n + 1], p[OFFSET, n + 1]
    x, y = (hy * offset - hx * 0.5) + dx * 0.5, dy * 0.5 - (hx * offset + hy * 0.5)
    # Inside the cell, so that a leg which is drawn on cannot enter it again.
    x = where(is_bent, _snap(_clamp(x + (along * dx + across * dy), 0.48)), x)
    y = where(is_bent, _snap(_clamp(y + (along * dy - across * dx), 0.48)), y)
    p[APEX_X, n], p[APEX_Y, n] = x, y
    turn = absolute(hx * next_y - hy * next_x)
    aside = maximum(absolute(x * hy - y * hx), absolute(x * next_y - y * next_x))
    shift = maximum(aside, maximum(absolute(offset), absolute(next_offset)))
    p[MOVED, n] = shift + turn * (shift * 0.5 + p[FILLET, n] * 0.125)


@scalar
def _draw_all(p: Row, count: int, tolerance: float, beta: float, softness: float) -> None:
    for n in range(LAP, count, LANES):
        p[_CHORD_X, n], p[_CHORD_Y, n] = _chord(p, n)
    for n in range(LAP, count, LANES):
        p[OFFSET, n] = _smoothed(p, n, tolerance, beta, softness)
    for n in range(LAP, count, LANES):
        dx, dy = _chord(p, n)
        p[_CHORD, n] = length = sqrt(dx * dx + dy * dy + _TINY)
        p[_CHORD_X, n], p[_CHORD_Y, n] = dx / length, dy / length
    for n in range(LAP, count, LANES):
        _set_direction(p, n)
    for n in range(LAP, count, LANES):
        _set_apex(p, n, softness)


@kernel
def _draw(planes: Planes, count: int, tolerance: float, beta: float, softness: float) -> None:
    _draw_all(row(planes, 0, 0), count, tolerance, beta, softness)
