"""Crisp, step 6: gather the curves around each node, which share its cell out among four pixels.

A cell has its node at (0, 0), and up to three curves. The *first* has the part `CUT` on its left.
The *divider* splits the rest into `REST_LEFT` and `REST_RIGHT`. The kind says what `OTHER` is:

    PLAIN    one outline, and no divider
    STEM     the divider is an outline that ends on the first
    BRIDGE   the *second* curve has `OTHER` on its left, in the corner opposite `CUT`
    CROSS    the divider crosses the first, and splits `OTHER` off `CUT`, to its right
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.curves import APEX_X, APEX_Y, DIRECTION_X, DIRECTION_Y, MOVED
from wdview.core.methods.crisp.grid import (
    FOUR,
    STEM_SHIFT,
    TEE,
    UNLINKED,
    Bits,
    Numbers,
    crack_at,
    unit_x,
    unit_y,
)
from wdview.core.methods.crisp.outlines import Outlines
from wdview.core.methods.crisp.ramps import FILLET, OFFSET
from wdview.core.patch import Planes

PLAIN, STEM, BRIDGE, CROSS = range(4)
# A cell's numbers: its upper left pixel, its kind, and the corner that gets each part.
COLUMN, ROW, KIND, CUT, OTHER, REST_LEFT, REST_RIGHT = range(7)
NUMBERS = 7
# Where each curve begins among a cell's floats: x and y of its start, apex and end, its fillet,
# and where along it the divider meets it, from −½ to ½.
FIRST, SECOND, DIVIDER = 0, 8, 16
FLOATS = 24

_BUSY = 0x800  # a spare bit of `links`: the cell is to be gathered

Point = tuple[float, float]


class Cells(NamedTuple):
    numbers: Numbers  # (cells, NUMBERS)
    curves: NDArray[np.float32]  # (cells, FLOATS)


def gather_cells(
    links: Bits, outlines: Outlines, planes: Planes, inner: Rect, *, least: float
) -> Cells:
    """The cells between the pixels of `inner` that have outlines, row by row.

    Those are left out whose one outline is no further than `least` from the pixels' own sides.
    """
    numbers = np.empty((len(outlines.ways), NUMBERS), np.int32)
    curves = np.empty((len(outlines.ways), FLOATS), np.float32)
    count = _gather(
        links,
        links.shape[1],
        outlines.ways,
        len(outlines.ways),
        outlines.slots,
        planes,
        planes.shape[2],
        tuple(inner),
        least,
        numbers,
        curves,
    )
    return Cells(numbers[:count], curves[:count])


@scalar
def _crossing(ways: Pointer, fields: Pointer, plane: int, slot: int, side: int) -> Point:
    heading, offset = ways[slot] & 3, fields[OFFSET * plane + slot]
    return unit_x(side) / 2 + unit_y(heading) * offset, unit_y(side) / 2 - unit_x(heading) * offset


@scalar
def _store(out: Pointer, at: int, start: Point, apex: Point, end: Point, fillet: float) -> None:
    out[at], out[at + 1], out[at + 2], out[at + 3] = start[0], start[1], apex[0], apex[1]
    out[at + 4], out[at + 5], out[at + 6], out[at + 7] = end[0], end[1], fillet, 0


@scalar
def _point_on(out: Pointer, at: int, s: float, axis: int) -> float:
    """One coordinate of a curve's fillet at s, from −½ to ½."""
    start, apex, end = out[at + axis], out[at + 2 + axis], out[at + 4 + axis]
    pull = (0.5 - s) * (0.5 - s) * (start - apex) + (0.5 + s) * (0.5 + s) * (end - apex)
    return float(apex + out[at + 6] * pull)


@scalar
def _aim(out: Pointer, start: Point, dx: float, dy: float, limit: float) -> float:
    """Where a line meets the first curve's chord, from its middle, and within ±`limit` of that."""
    x, y = (out[0] + out[4]) / 2 - start[0], (out[1] + out[5]) / 2 - start[1]
    closing = (out[4] - out[0]) * dy - (out[5] - out[1]) * dx
    return float(min(max((y * dx - x * dy) / closing, -limit), limit)) if closing else 0.0


@scalar
def _set_stem(out: Pointer, start: Point, dx: float, dy: float) -> None:
    """Run a stem on to the first curve.

    It meets a round one well away from the ends, which avoids a thin wedge. Its line then crosses
    the chord too; otherwise it would come out of the curve again and cut off a sliver.
    """
    bulge_x, bulge_y = 2 * out[2] - (out[0] + out[4]), 2 * out[3] - (out[1] + out[5])
    if abs(bulge_x) + abs(bulge_y) == 0:  # a straight line is all fillet, whatever the roundness
        out[6] = 1
    out[7] = s = _aim(out, start, dx, dy, 0.25)
    x, y = _point_on(out, FIRST, s, 0), _point_on(out, FIRST, s, 1)
    s = _aim(out, start, x - start[0], y - start[1], 0.5 - out[6] / 8)
    x = (out[0] + out[4]) / 2 + s * (out[4] - out[0])
    y = (out[1] + out[5]) / 2 + s * (out[5] - out[1])
    _store(out, DIVIDER, start, ((start[0] + x) / 2, (start[1] + y) / 2), (x, y), 0.0)


@scalar
def _set_span(out: Pointer) -> None:
    """Divide a bridge at its narrowest. The two curves may touch, so go a little past each."""
    x0, y0 = _point_on(out, SECOND, 0.0, 0), _point_on(out, SECOND, 0.0, 1)
    x1, y1 = _point_on(out, FIRST, 0.0, 0), _point_on(out, FIRST, 0.0, 1)
    dx = ((out[0] + out[4]) - (out[SECOND] + out[SECOND + 4])) / 64
    dy = ((out[1] + out[5]) - (out[SECOND + 1] + out[SECOND + 5])) / 64
    _store(
        out, DIVIDER, (x0 - dx, y0 - dy), ((x0 + x1) / 2, (y0 + y1) / 2), (x1 + dx, y1 + dy), 0.0
    )


@scalar
def _gather_all(
    links: Pointer,
    width: int,
    ways: Pointer,
    slot_count: int,
    slots: Pointer,
    fields: Pointer,
    plane: int,
    inner: tuple[int, int, int, int],
    least: float,
    numbers: Pointer,
    curves: Pointer,
) -> int:
    (left, top, right, bottom), count = inner, 0
    for slot in range(slot_count):
        is_busy = (ways[slot] >= 0) & (fields[MOVED * plane + slot] > least)
        links[max(ways[slot], 0) >> 2] |= _BUSY * is_busy
    for y in range(top, bottom - 1):
        # List the row's cells first, with no branch: which of them are busy is hard to guess.
        first = count
        for x in range(left, right - 1):
            numbers[NUMBERS * count + COLUMN] = x
            count += links[y * width + x] & (_BUSY | TEE | FOUR) > 0
        for cell in range(first, count):
            own, out = numbers + NUMBERS * cell, curves + FLOATS * cell
            own[ROW] = y
            _shape(y * width + own[COLUMN], links, width, ways, slots, fields, plane, own, out)
    return count


@scalar
def _shape(
    node: int,
    links: Pointer,
    width: int,
    ways: Pointer,
    slots: Pointer,
    fields: Pointer,
    plane: int,
    own: Pointer,
    out: Pointer,
) -> None:
    link = links[node]
    joined, stem = link ^ UNLINKED, link >> STEM_SHIFT
    entry = (joined & 0x3 == 0) + (joined & 0xF == 0)  # the first side that is linked
    leave = link >> 2 * entry & 3
    if (leave - entry) & 3 == 3 or (link & TEE and stem == (entry + 1) & 3):
        entry, leave = leave, entry  # so that the inside of a turn is left, and a stem right
    is_cross = leave == entry ^ 2
    own[KIND], own[CUT] = PLAIN, entry
    own[OTHER], own[REST_LEFT], own[REST_RIGHT] = entry + 2 - is_cross & 3, entry + 3 & 3, leave
    at = FIRST
    for _ in range(2 if link & FOUR else 1):
        one, other = slots[crack_at(node, entry, width)], slots[crack_at(node, leave, width)]
        arriving = one if ways[one] >> 2 == node else other
        apex = fields[APEX_X * plane + arriving], fields[APEX_Y * plane + arriving]
        start = _crossing(ways, fields, plane, one, entry)
        end = _crossing(ways, fields, plane, other, leave)
        _store(out, at, start, apex, end, fields[FILLET * plane + arriving])
        at = DIVIDER if is_cross else SECOND
        entry, leave = entry + 2 + is_cross & 3, leave + 2 + is_cross & 3
    if link & TEE:
        own[KIND], one = STEM, slots[crack_at(node, stem, width)]
        dx, dy = fields[DIRECTION_X * plane + one], fields[DIRECTION_Y * plane + one]
        _set_stem(out, _crossing(ways, fields, plane, one, stem), dx, dy)
    elif link & FOUR:
        own[KIND] = CROSS if is_cross else BRIDGE
        if not is_cross:
            _set_span(out)


@kernel
def _gather(*arguments: Any) -> int:
    return _gather_all(*arguments)
