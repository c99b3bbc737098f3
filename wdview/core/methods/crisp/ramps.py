"""Crisp, step 4: replace each staircase of an outline by a ramp through the middles of its steps.

An outline is held as one *offset* for each crack: how far to the left of the crack's middle it
crosses the line between the two pixel centres. `outlines` and `turns` explain the terms.

Each step gives the run before it an eased ramp. Those of a run between two steps add up to a
straight line, and to an arc if both steps go the same way.
"""

import math
from typing import Any

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import (
    DITHER,
    DOT,
    LONE,
    NECK,
    SPECK,
    corner_pixel,
    crack_at,
    unit_x,
    unit_y,
)
from wdview.core.methods.crisp.outlines import FIELDS, KIND, LAP, LENGTH, ONWARD, SLOT, TURN
from wdview.core.methods.crisp.style import LONGEST_RAMP, Style
from wdview.core.methods.crisp.turns import (
    SHORTEST_SIDE,
    SMOOTH,
    TIP,
    comes_up_stairs,
    find_steps,
    past_riser,
    radius_at,
    slope_into,
    starts_bevel,
    tread_at,
    turns_back,
)
from wdview.core.methods.crisp.zigzags import along_zigzag, ease

# What this step says of each slot, one plane for each.
HEADING_X, HEADING_Y, OFFSET = 0, 1, 2
LOW, HIGH = 3, 4  # the offset stays between these
BACK, AHEAD = 5, 6  # how much the crossing on that side counts towards the direction here
OPEN = 7  # 1 if smoothing may reach across the node ahead
FILLET = 8  # how much of the curve around that node is rounded, from 0 to 1
PLANES = 9

_LONGEST_RUN = 12  # the ends of a longer one are shaped each on its own, which bounds the reach
_FURTHEST = 0.45  # an offset stays short of both pixel centres
# A diagonal line of pixels is only 0.71 wide. Moving both of its sides by this much makes it 0.85.
_WIDENING = 0.1
_BLUNTING = 0.12  # a slanted tip is drawn in by this much, or its last pixel would be a knob


@scalar
def _ramp(ends: Pointer, end: int, room: float, style: Style) -> tuple[float, float]:
    """How long the ramp of the step at an end is when eased, and its run for a rise of 1."""
    tread = float(tread_at(ends, end))
    if tread == 0:
        return 0.0, 0.0
    if tread == 1 and starts_bevel(ends, end):
        room = min(room, style.cut - 0.5)
    far = past_riser(ends, end)
    is_top = turns_back(ends, far)
    if tread <= LONGEST_RAMP and (is_top or tread_at(ends, far) == 0):
        if comes_up_stairs(ends, end):  # the slope holds to its last step, however short that is
            tread = max(tread, ends[end + LENGTH])
        elif is_top:  # the tread has a ramp on each half
            tread = max(tread / 2, 1)
        elif tread == 1 and ends[end + LENGTH] >= SHORTEST_SIDE:  # the cut corner of a box
            room = min(room, style.cut)
    return min(room, style.stretch * tread), min(2 * room, tread, ends[end + LENGTH], style.longest)


@scalar
def _fall(distance: float, ramp: tuple[float, float], softness: float) -> float:
    """A ramp's height at a distance from its step. With no softness it is a straight cut."""
    cut = max(0.5 - distance / max(ramp[1], distance), 0.0)
    return cut + softness * (ease(distance, ramp[0]) - cut)


@scalar
def _rounding(radius: float) -> float:
    """How far a circle of this radius, set into a corner, is from the first crack's middle."""
    return radius - math.sqrt(radius - 0.25) if radius > 0.5 else 0.0


@scalar
def _weight(radius: float) -> float:
    """How much the crossing past a turn counts. An outline runs straight up to a tight corner."""
    return 1.0 if radius < 0 else min(max(3 * radius - 1.5, 0.0), 1.0)


@scalar
def _limits(marks: Pointer, node: int, heading: int, width: int) -> tuple[float, float]:
    """Dither and dots stay as they are, and a lone pixel or a line's last keeps its body."""
    left = marks[corner_pixel(node, heading + 2, width)]
    right = marks[corner_pixel(node, heading + 1, width)]
    crack = crack_at(node, heading ^ 2, width)
    if (left | right) & DOT | marks[crack >> 1] >> (crack & 1) & DITHER:
        return 0.0, 0.0
    low = 0.0 if right & LONE else -_BLUNTING if right & SPECK else -_FURTHEST
    return low, 0.0 if left & LONE else _BLUNTING if left & SPECK else _FURTHEST


@scalar
def _lay_ramps(
    ends: Pointer,
    count: int,
    ways: Pointer,
    loops: Pointer,
    loop_count: int,
    marks: Pointer,
    width: int,
    style: Style,
    out: Pointer,
    plane: int,
) -> None:
    find_steps(ends, count)
    radius1 = 0.0
    for back in range(2 * FIELDS, count, 2 * FIELDS):
        ahead, first, length = back + FIELDS, ends[back + SLOT], ends[back + LENGTH]
        is_next = ends[back + ONWARD] == back - 2 * FIELDS
        radius0 = radius1 if is_next else radius_at(ends, back, style)
        radius1 = radius_at(ends, ahead, style)
        turn0, turn1 = ends[back + TURN], ends[ahead + TURN]
        tread0, tread1 = tread_at(ends, back), tread_at(ends, ahead)
        ramp0 = ramp1 = (0.0, 0.0)
        slope0 = slope1 = 0
        if tread0 | tread1:
            is_arc = turn0 == turn1 and tread0 * tread1 > 0 and length <= _LONGEST_RUN
            room = min(length / 2 if is_arc else length, style.longest)
            ramp0, ramp1 = _ramp(ends, back, room, style), _ramp(ends, ahead, room, style)
            slope0, slope1 = slope_into(ends, back, radius1), slope_into(ends, ahead, radius0)
        kinds = ends[back + KIND] | ends[ahead + KIND]
        is_tip = length == 1 and turn0 * turn1 > 0 and not kinds & DITHER
        in_zigzag = turn0 * turn1 < 0 and (tread0 | tread1 if length == 1 else tread0 * tread1) > 0
        necks = turn0 * (ends[back + KIND] == NECK) + turn1 * (ends[ahead + KIND] == NECK)
        widening = _WIDENING * necks / length if length <= 4 else 0.0
        is_side = length >= SHORTEST_SIDE or (length > 1 and tread0 + tread1 == 0)
        heading = ways[first] & 3
        heading_x, heading_y = float(unit_x(heading)), float(unit_y(heading))
        to_left, to_right = corner_pixel(0, heading + 2, width), corner_pixel(0, heading + 1, width)
        last = first + length - 1
        if not is_tip:  # a tip's direction comes from both of its sides alike
            out[BACK * plane + first] = _weight(radius0)
            out[AHEAD * plane + last] = _weight(radius1)

        for slot in range(first, first + length):
            from0 = slot - first + 0.5
            from1 = length - from0
            offset, is_settled = 0.0, is_side
            if slope0 | slope1:
                is_first = slope1 == 0 or (slope0 > 0 and from0 < from1)
                offset = 0.5 - (from0 / slope0 if is_first else from1 / slope1)
                if slope0 and slope1 and from0 == from1:
                    offset += _BLUNTING * style.softness / slope0
                offset, is_settled = offset * (turn0 if is_first else turn1), True
            elif from0 < ramp0[0] or from1 < ramp1[0]:
                offset = turn0 * _fall(from0, ramp0, style.softness)
                offset += turn1 * _fall(from1, ramp1, style.softness)
                is_settled &= (ramp0[0] if from0 < from1 else ramp1[0]) == 1 and min(
                    from0, from1
                ) < 1
                if is_tip:
                    offset = turn0 * _BLUNTING * style.softness
                if in_zigzag and length <= 2:
                    offset = along_zigzag(ends, ahead if from1 < 1 else back, style.stretch, offset)
            if length > 1 and min(from0, from1) < 1:
                offset += turn0 * _rounding(radius0) if from0 < 1 else turn1 * _rounding(radius1)
            offset += widening

            low, high = -_FURTHEST, _FURTHEST
            node = ways[slot] >> 2
            if (marks[node + to_left] | marks[node + to_right]) & (SPECK | 3 * DITHER):
                low, high = _limits(marks, node, heading, width)
                beside = marks[node + to_left] | marks[node + to_right]
                if beside & DOT or (beside & LONE and turn0 * turn1 == 0):  # keep it round
                    out[BACK * plane + slot] = out[AHEAD * plane + slot] = 0
            offset = min(max(offset, low), high)
            out[HEADING_X * plane + slot], out[HEADING_Y * plane + slot] = heading_x, heading_y
            out[OFFSET * plane + slot] = offset
            out[LOW * plane + slot] = offset if is_settled else low
            out[HIGH * plane + slot] = offset if is_settled else high

        out[OPEN * plane + last] = radius1 == SMOOTH
        if radius1 != SMOOTH:
            out[FILLET * plane + last] = min(2 * (style.tip if radius1 == TIP else radius1), 1.0)
        if slope0 and slope1 and length > 1:  # smoothing across a peak would bend both its slopes
            out[OPEN * plane + first + (length >> 1) - 1] = 0
            out[OPEN * plane + last - (length >> 1)] = 0
    _overlap(loops, loop_count, out, plane)


@scalar
def _overlap(loops: Pointer, count: int, out: Pointer, plane: int) -> None:
    """Continue each closed outline into the spare slots on both of its sides."""
    for loop in range(0, count, 2):
        start, stop = loops[loop], loops[loop + 1]
        for at in range(0, PLANES * plane, plane):
            for n in range(LAP):
                out[at + stop + n] = out[at + start + n]
                out[at + start - 1 - n] = out[at + stop - 1 - n]
        out[OPEN * plane + stop + LAP - 1] = 0


@kernel
def lay_ramps(*arguments: Any) -> None:
    _lay_ramps(*arguments)
