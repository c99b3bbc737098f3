"""Crisp, step 2: follow the links, and lay each outline out in a row. `grid` explains the terms.

Each crack of an outline gets a *slot*, in order, so that later steps can work on a vector of them
at a time. A closed outline has `LAP` spare slots on both sides, for copies of its other end.

A *run* is a straight stretch of cracks. Each of its two *ends* has a record of `FIELDS` numbers,
and is named by where that starts. So ``end ^ FIELDS`` is the other end. End 0 stands for none.
"""

from typing import Any, NamedTuple

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import (
    DITHER,
    NECK,
    UNLINKED,
    UNTRACED,
    Numbers,
    crack_at,
    unit_x,
    unit_y,
)
from wdview.core.methods.crisp.links import Links

LAP = 9  # smoothing looks at 6 slots on each side, and a curve at 3 smoothed ones
SPARE = -1  # in place of a way

FIELDS = 8
LENGTH = 0  # of the run, in cracks
TURN = 1  # at this end: 1 to the left, −1 to the right, in the order of the slots; 0 if it stops
ONWARD = 2  # the far end of the run past this one
SLOT = 3  # of the crack at this end
KIND = 4  # of the turn: `NECK`, `DITHER`, `BORDER` or 0
# The other three are left to `ramps`.
BORDER = 1  # the outline stops because it has left the picture


class Outlines(NamedTuple):
    ways: Numbers  # for each slot: 4 × the node that its crack runs into, plus its heading
    slots: Numbers  # for each crack that was traced
    ends: Numbers
    loops: Numbers  # the first slot of each closed outline, and then the one after its last


def follow(links: Links, inner: Rect) -> Outlines:
    """Lay out every outline that touches a pixel of `inner`."""
    # Room for the worst case, of which only the part that is used is ever touched.
    cracks = links.cracks + 2
    ways = np.empty(cracks + 2 * LAP * (cracks // 4 + 1), np.int32)
    slots, ends = np.empty(2 * links.links.size, np.int32), np.empty(2 * FIELDS * cracks, np.int32)
    loops = np.empty(cracks, np.int32)
    used = _follow(
        links.links, links.marks, links.links.shape[1], tuple(inner), ways, slots, ends, loops
    )
    return Outlines(ways[: used[0]], slots, ends[: used[1]], loops[: used[2]])


@scalar
def _heading_on(links: Pointer, node: int, heading: int) -> int:
    """The heading after a node. It is turned right round if the outline stops there."""
    return int(links[node] >> 2 * (heading ^ 2) & 3)


@scalar
def _rewind(links: Pointer, node: int, heading: int, width: int) -> tuple[int, int, bool]:
    """Go on to where an outline stops, or to a turn of a closed one, and face back along it."""
    start, turn = 4 * node + heading, 0
    while True:
        onward = _heading_on(links, node, heading)
        if onward == heading ^ 2:
            return node, onward, False
        turn = turn if onward == heading else 4 * node + heading
        node, heading = node + unit_x(onward) + width * unit_y(onward), onward
        if 4 * node + heading == start:
            return turn >> 2, turn & 3 ^ 2, True


@scalar
def _is_dither(marks: Pointer, node: int, side: int, width: int) -> int:
    crack = crack_at(node, side, width)
    return int(marks[crack >> 1] >> (crack & 1) & DITHER)


@scalar
def _leave_spare(ways: Pointer, slot: int) -> int:
    for spare in range(slot, slot + LAP):
        ways[spare] = SPARE
    return slot + LAP


@scalar
def _follow_all(
    links: Pointer,
    marks: Pointer,
    width: int,
    inner: tuple[int, int, int, int],
    ways: Pointer,
    slots: Pointer,
    ends: Pointer,
    loops: Pointer,
) -> tuple[int, int, int]:
    """Returns how much of `ways`, `ends` and `loops` was filled."""
    left, top, right, bottom = inner
    slot, back, loop = _leave_spare(ways, 0), 2 * FIELDS, 0
    for field in range(back):
        ends[field] = 0
    for y in range(top, bottom):
        for pixel in range(y * width + left, y * width + right):
            while marks[pixel] & 3 * UNTRACED:
                heading = 2 if marks[pixel] & UNTRACED else 1
                node, heading, is_closed = _rewind(links, pixel, heading, width)
                if is_closed:
                    loops[loop] = slot = _leave_spare(ways, slot)
                first, start, behind = back, 4 * node + heading, 0
                while True:  # one run
                    ahead, begin, onward = back + FIELDS, slot, heading
                    stride = unit_x(heading) + width * unit_y(heading)
                    while onward == heading:
                        crack = crack_at(node, heading, width)
                        marks[crack >> 1] &= ~(UNTRACED << (crack & 1))
                        node += stride
                        ways[slot], slots[crack] = 4 * node + heading, slot
                        slot, onward = slot + 1, _heading_on(links, node, heading)
                    ends[back + LENGTH] = ends[ahead + LENGTH] = slot - begin
                    ends[back + SLOT], ends[ahead + SLOT] = begin, slot - 1
                    ends[back + ONWARD], ends[ahead + ONWARD] = behind, ahead + 2 * FIELDS
                    before = behind and behind + FIELDS
                    ends[back + TURN], ends[back + KIND] = ends[before + TURN], ends[before + KIND]
                    ends[ahead + TURN] = 2 - (heading - onward & 3)
                    dither = _is_dither(marks, node, onward, width)
                    dither &= _is_dither(marks, node, heading ^ 2, width)
                    ends[ahead + KIND] = (
                        links[node] & NECK | dither | BORDER * (links[node] == UNLINKED)
                    )
                    behind, back = back, back + 2 * FIELDS
                    if onward == heading ^ 2 or 4 * node + onward == start:
                        break
                    heading = onward
                ends[first + KIND] = BORDER * (links[start >> 2] == UNLINKED)
                ends[ahead + ONWARD] = first + FIELDS if is_closed else 0
                if is_closed:
                    ends[first + ONWARD] = behind
                    ends[first + TURN], ends[first + KIND] = ends[ahead + TURN], ends[ahead + KIND]
                    loops[loop + 1], loop, slot = slot, loop + 2, _leave_spare(ways, slot)
    return slot, back, loop


@kernel
def _follow(*arguments: Any) -> tuple[int, int, int]:
    return _follow_all(*arguments)
