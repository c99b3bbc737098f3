"""Crisp, step 3: tell steps from corners, and replace each staircase by a ramp.

An outline is held as one *offset* for each crack: how far to the left of the crack's middle it
crosses the line between the two pixel centres. `outlines` explains runs and their ends.

    ──────┐ riser               ─┐
      run └────── tread          └┐  zigzag
                                  └──┐ jog, which is to a zigzag what a riser is to a run

Each step gives the run before it an eased ramp. Those of a run between two steps add up to a
straight line, and to an arc if both steps go the same way. A run *turns back* if it turns to the
same side at both ends, as the top of a hill does.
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

# What this step says of each slot, one plane for each.
HEADING_X, HEADING_Y, OFFSET = 0, 1, 2
LOW, HIGH = 3, 4  # the offset stays between these
BACK, AHEAD = 5, 6  # how much the crossing on that side counts towards the direction here
OPEN = 7  # 1 if smoothing may reach across the node ahead
FILLET = 8  # how much of the curve around that node is rounded, from 0 to 1
PLANES = 9

# More fields of an end.
_RISER = 5  # 1 if the run is one crack long and does not turn back
_TREAD = 6  # the tread's length, if there is a step at this end
_SQUARE = 7  # 1 if the run is the side of a bump, and so no riser after all

_LONGEST_RUN = 12  # the ends of a longer one are shaped each on its own, which bounds the reach
_LONGEST_ZIGZAG = 16
_SHORTEST_SIDE = 6  # a run this long is a straight side, wherever no ramp lies on it
_FURTHEST = 0.45  # an offset stays short of both pixel centres
# A diagonal line of pixels is only 0.71 wide. Moving both of its sides by this much makes it 0.85.
_WIDENING = 0.1
_BLUNTING = 0.12  # a slanted tip is drawn in by this much, or its last pixel would be a knob
_SMOOTH, _TIP = -2.0, -1.0  # in place of a corner's radius


@scalar
def _turns_back(ends: Pointer, end: int) -> bool:
    return bool(ends[end + TURN] * ends[(end ^ FIELDS) + TURN] > 0)


@scalar
def _tread(ends: Pointer, end: int) -> int:
    return int(ends[end + _TREAD] * (1 - ends[ends[end + ONWARD] + _SQUARE]))


@scalar
def _past_riser(ends: Pointer, end: int) -> int:
    return int(ends[ends[end + ONWARD] + ONWARD])


@scalar
def _comes_up_stairs(ends: Pointer, end: int) -> bool:
    """Whether a run arrives at this end as one of several like steps."""
    back, length = end ^ FIELDS, ends[end + LENGTH]
    tread = ends[back + _TREAD]
    is_stud = tread <= 2 and _turns_back(ends, _past_riser(ends, back))
    is_alike = max(length - 1, 1) <= tread and length <= LONGEST_RAMP
    return bool(is_alike and not is_stud and not _turns_back(ends, end))


@scalar
def _is_bump(ends: Pointer, end: int) -> bool:
    """Whether the short tread here, which turns back, is a bump rather than the top of a slope."""
    top, length = _past_riser(ends, end), ends[end + LENGTH]
    if length > 1:
        width, beyond = ends[end + _TREAD], _past_riser(ends, top)
        is_wave = width == 2 and length <= 4 and _turns_back(ends, end)
        goes_down = ends[top + _TREAD] and ends[beyond + _TREAD] and not _turns_back(ends, beyond)
        is_on_curve = (
            is_wave or (goes_down and ends[top + _TREAD] <= width) or _comes_up_stairs(ends, end)
        )
        return bool(width < length and ends[end + KIND] != NECK and not is_on_curve)
    # Between two arms of a plus, each of which has another beyond it.
    other = ends[(end ^ FIELDS) + ONWARD]
    is_arm = ends[other + LENGTH] == 1 and _turns_back(ends, other) and ends[other + _TREAD] == 1
    return bool(is_arm and ends[end + _TREAD] == 1 and ends[top + _TREAD] == 1)


@scalar
def _find_steps(ends: Pointer, count: int) -> None:
    for end in range(2 * FIELDS, count, FIELDS):
        goes_on = ends[end + TURN] * ends[(end ^ FIELDS) + TURN] < 0
        ends[end + _RISER], ends[end + _SQUARE] = (ends[end + LENGTH] == 1) & goes_on, 0
    for end in range(2 * FIELDS, count, FIELDS):
        is_step = ends[ends[end + ONWARD] + _RISER]
        ends[end + _TREAD] = is_step * ends[_past_riser(ends, end) + LENGTH]
    for end in range(2 * FIELDS, count, FIELDS):
        is_short = (ends[end + _TREAD] > 0) & (ends[end + _TREAD] <= 2)
        if is_short & _turns_back(ends, _past_riser(ends, end)) and _is_bump(ends, end):
            side = ends[end + ONWARD]
            ends[side + _SQUARE] = ends[(side ^ FIELDS) + _SQUARE] = 1


@scalar
def _radius(ends: Pointer, end: int, style: Style) -> float:
    """Of the corner at an end, or else `_SMOOTH` or `_TIP`. Both legs get the same answer."""
    beyond = ends[end + ONWARD]
    one, other = ends[end + LENGTH], ends[beyond + LENGTH]
    if beyond == 0 or ends[end + KIND] & DITHER:
        return 0.0
    has_tip = (one == 1) & _turns_back(ends, end) | (other == 1) & _turns_back(ends, beyond)
    if ends[end + _SQUARE] | ends[beyond + _SQUARE]:
        return style.tip if has_tip else style.bump
    shorter = min(one, other)
    if shorter == 1:
        if not has_tip:
            return _SMOOTH
        return style.tip if one + other > 2 else _TIP
    if one + other <= 5 and _tread(ends, end ^ FIELDS) and _tread(ends, beyond):
        return _SMOOTH  # both legs are short steps of a curve
    radius = style.small if shorter == 2 else style.middling if shorter == 3 else style.large
    return min(max(radius, style.neck * (ends[end + KIND] == NECK)), shorter / 2)


@scalar
def _ramp(ends: Pointer, end: int, room: float, style: Style) -> tuple[float, float]:
    """How long the ramp of the step at an end is when eased, and its run for a rise of 1."""
    tread = float(_tread(ends, end))
    if tread == 0:
        return 0.0, 0.0
    far = _past_riser(ends, end)
    turns_back = _turns_back(ends, far)
    if tread <= LONGEST_RAMP and (turns_back or _tread(ends, far) == 0):
        if _comes_up_stairs(ends, end):  # the slope holds to its last step, however short that is
            tread = max(tread, ends[end + LENGTH])
        elif turns_back:  # the tread has a ramp on each half
            tread = max(tread / 2, 1)
        elif tread == 1 and ends[end + LENGTH] >= _SHORTEST_SIDE:  # the cut corner of a box
            room = min(room, style.cut)
    return min(room, style.stretch * tread), min(2 * room, tread, ends[end + LENGTH], style.longest)


@scalar
def _ease(distance: float, length: float) -> float:
    left = max(length - distance, 0.0) / max(length, distance)
    return 0.5 * left * left


@scalar
def _fall(distance: float, ramp: tuple[float, float], softness: float) -> float:
    """A ramp's height at a distance from its step. With no softness it is a straight cut."""
    cut = max(0.5 - distance / max(ramp[1], distance), 0.0)
    return cut + softness * (_ease(distance, ramp[0]) - cut)


@scalar
def _slope_into(ends: Pointer, end: int, radius_behind: float) -> int:
    """The run of a straight slope that ends on this run in a corner or a peak; 0 if none does."""
    tread, back, length = _tread(ends, end), end ^ FIELDS, ends[end + LENGTH]
    far = _past_riser(ends, end)
    if not 0 < tread <= 4 or _turns_back(ends, far) or _tread(ends, far) == 0:
        return 0
    if radius_behind > _SMOOTH and _tread(ends, back) == 0:
        # Where an outline stops, its last crack may lie past the border.
        return tread if length <= tread + (ends[back + TURN] == 0) else 0
    is_peak = _turns_back(ends, end) and length <= 2 * tread and _tread(ends, back) == tread
    beyond = _tread(ends, far), _tread(ends, _past_riser(ends, back))
    return (
        tread
        if is_peak and tread <= min(beyond[0], beyond[1]) and max(beyond[0], beyond[1]) <= tread + 1
        else 0
    )


@scalar
def _zigzag(ends: Pointer, end: int, count: int) -> tuple[int, int]:
    """Count on along a zigzag to its last crack. Also gives the next one's length, past a jog."""
    while count < _LONGEST_ZIGZAG and ends[end + _RISER]:
        end, count = ends[end + ONWARD], count + 1
    is_jog = ends[end + LENGTH] == 2 and ends[end + TURN] * ends[(end ^ FIELDS) + TURN] < 0
    beyond = 2
    while is_jog and beyond < LONGEST_RAMP and ends[ends[end + ONWARD] + _RISER]:
        end, beyond = ends[end + ONWARD], beyond + 1
    return count, beyond if beyond > 2 and count < _LONGEST_ZIGZAG else 0


@scalar
def _jog_ramp(count: int, length: float) -> float:
    """The offset of a crack that is `count` cracks from a jog. Every other one lies across it."""
    if length == 0:
        return 0.0
    return _ease(count + 0.5, length) * length / (length - 1 if count & 1 else -1 - length)


@scalar
def _along_zigzag(ends: Pointer, end: int, stretch: float, otherwise: float) -> float:
    """The offset of the crack at this end of a riser or a jog, if its zigzag has a jog."""
    ahead, next_length = _zigzag(ends, ends[end + ONWARD], 1)
    back, last_length = _zigzag(ends, end ^ FIELDS, 0)
    length = ahead + back + 1
    if length < 4 or last_length + next_length == 0:
        return otherwise
    room = float(min(length, _LONGEST_ZIGZAG))
    if last_length and next_length and length <= _LONGEST_ZIGZAG and length & 1 == 0:
        room /= 2  # one jog lies flat and the other upright: an arc
    ramp_ahead = _jog_ramp(ahead, min(room, stretch * next_length))
    return float(
        ends[end + TURN] * (ramp_ahead - _jog_ramp(back, min(room, stretch * last_length)))
    )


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
    _find_steps(ends, count)
    radius1 = 0.0
    for back in range(2 * FIELDS, count, 2 * FIELDS):
        ahead, first, length = back + FIELDS, ends[back + SLOT], ends[back + LENGTH]
        is_next = ends[back + ONWARD] == back - 2 * FIELDS
        radius0 = radius1 if is_next else _radius(ends, back, style)
        radius1 = _radius(ends, ahead, style)
        turn0, turn1 = ends[back + TURN], ends[ahead + TURN]
        tread0, tread1 = _tread(ends, back), _tread(ends, ahead)
        ramp0 = ramp1 = (0.0, 0.0)
        slope0 = slope1 = 0
        if tread0 | tread1:
            is_arc = turn0 == turn1 and tread0 * tread1 > 0 and length <= _LONGEST_RUN
            room = min(length / 2 if is_arc else length, style.longest)
            ramp0, ramp1 = _ramp(ends, back, room, style), _ramp(ends, ahead, room, style)
            slope0, slope1 = _slope_into(ends, back, radius1), _slope_into(ends, ahead, radius0)
        kinds = ends[back + KIND] | ends[ahead + KIND]
        is_tip = length == 1 and turn0 * turn1 > 0 and not kinds & DITHER
        in_zigzag = turn0 * turn1 < 0 and (tread0 | tread1 if length == 1 else tread0 * tread1) > 0
        necks = turn0 * (ends[back + KIND] == NECK) + turn1 * (ends[ahead + KIND] == NECK)
        widening = _WIDENING * necks / length if length <= 4 else 0.0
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
            offset, is_settled = 0.0, length >= _SHORTEST_SIDE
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
                    offset = _along_zigzag(
                        ends, ahead if from1 < 1 else back, style.stretch, offset
                    )
            if length > 1 and min(from0, from1) < 1:
                offset += turn0 * _rounding(radius0) if from0 < 1 else turn1 * _rounding(radius1)
            offset += widening

            low, high = -_FURTHEST, _FURTHEST
            node = ways[slot] >> 2
            if (marks[node + to_left] | marks[node + to_right]) & (SPECK | 3 * DITHER):
                low, high = _limits(marks, node, heading, width)
                if (marks[node + to_left] | marks[node + to_right]) & DOT:  # it keeps its shape
                    out[BACK * plane + slot] = out[AHEAD * plane + slot] = 0
            offset = min(max(offset, low), high)
            out[HEADING_X * plane + slot], out[HEADING_Y * plane + slot] = heading_x, heading_y
            out[OFFSET * plane + slot] = offset
            out[LOW * plane + slot] = offset if is_settled else low
            out[HIGH * plane + slot] = offset if is_settled else high

        out[OPEN * plane + last] = radius1 == _SMOOTH
        if radius1 != _SMOOTH:
            out[FILLET * plane + last] = min(2 * (style.tip if radius1 == _TIP else radius1), 1.0)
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
