"""Crisp, step 2: replace each staircase of an outline by a ramp through the middles of its steps.

An outline is held as one *offset* for each crack: where it crosses the line between the two
pixel centres, from the crack's middle, to the right or down. `crisp_links` explains the terms.

    ──────┐ riser               ─┐
      run └────── tread          └┐  zigzag
                                  └──┐ jog, which is to a zigzag what a riser is to a run

Each step gives the run before it an eased ramp. Those of a run between two steps add up to a
straight line, and to an arc if both steps go the same way.
"""

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.crisp.links import (
    DITHER,
    DOT,
    END,
    LONE,
    NECK,
    Flags,
    Floats,
    Ways,
    as_int,
)

Runs = NDArray[np.int8]  # for each way: how many cracks go straight on from it, itself included

LONGEST_RAMP = 8
LONGEST_RUN = 12
LONGEST_ZIGZAG = 16
# A diagonal line of pixels is only 0.71 wide. Moving both of its sides by this much makes it 0.85.
WIDENING = 0.1
BLUNTING = 0.12  # a slanted tip is drawn in by this much, or its last pixel would be a knob


@step
def held(marks: Flags, crack: int, offset: float) -> float:
    """Keep an offset short of both pixel centres, and out of a lone pixel."""
    low = 0.0 if marks[2 * crack] & LONE else 0.45
    high = 0.0 if marks[2 * crack + 1] & LONE else 0.45
    return min(max(offset, -low), high)


@step
def is_pinned(marks: Flags, crack: int) -> bool:
    return bool(marks[2 * crack] & (DITHER | DOT))


@step
def is_tip(following: Ways, way: int) -> bool:
    """Whether the outline turns the same way at both ends of a crack."""
    before, after = following[way ^ 1], following[way]
    return bool(before != END and after != END and (before ^ after) & 3 == 0)


@kernel
def count_runs(cracks: Ways, following: Ways, runs: Runs) -> None:
    for i in range(len(cracks)):
        for way in 2 * cracks[i], 2 * cracks[len(cracks) - 1 - i] + 1:
            after = following[way]
            goes_on = after != END and (after ^ way) & 3 == 0
            runs[way] = min(runs[after], LONGEST_RUN) + 1 if goes_on else 1


@step
def _ease(distance: float, length: float) -> float:
    return 0.5 * (1 - distance / length) ** 2 if distance < length else 0.0


@step
def run_end(
    following: Ways, marks: Flags, runs: Runs, way: int, width: int
) -> tuple[float, float, float]:
    """How a run ends: the side (±1) of its step, the length of the tread, the side of its neck."""
    last = way + (runs[way] - 1) * 4 * (1 if way & 2 else width) * (2 * (way & 1) - 1)
    if runs[way] > LONGEST_RUN or following[last] == END:
        return 0.0, 0.0, 0.0
    riser = following[last]
    side, tread = 2.0 * (riser & 1) - 1, following[riser]
    neck = side if marks[last] & NECK else 0.0
    if tread == END or (tread ^ way) & 3:
        return 0.0, 0.0, neck
    return side, float(runs[tread]), neck


@step
def _zigzag(following: Ways, way: int, turn: int, most: int) -> tuple[int, int, int]:
    """Go on while the heading alternates with `turn`: the last way, its turn, and the count."""
    count = 0
    while count < most and following[way] != END and following[way] & 3 == turn:
        way, turn, count = as_int(following[way]), way & 3, count + 1
    return way, turn, count


@step
def _zigzag_end(following: Ways, way: int, turn: int) -> tuple[int, int]:
    """How many more cracks a zigzag has, and, if it ends in a jog, the next zigzag's length."""
    last, turn, count = _zigzag(following, way, turn, LONGEST_ZIGZAG)
    after = as_int(following[last])
    if count == LONGEST_ZIGZAG or after == END or (after ^ last) & 3:
        return count, 0
    beyond = _zigzag(following, after, turn, LONGEST_RAMP - 1)[2] + 1
    return count, beyond if beyond > 2 else 0


@step
def _jog_ramp(count: int, length: float, turn: int) -> float:
    """The offset of a crack that is `count` cracks from a jog. Every other one lies across it."""
    if length == 0:
        return 0.0
    slant = 1 / (length - 1) if count & 1 else -1 / (length + 1)
    return _ease(count + 0.5, length) * length * slant * (2 * (turn & 1) - 1)


@step
def _along_zigzag(following: Ways, way: int, stretch: float, otherwise: float) -> float:
    """The offset of a way that turns at its end, if it is part of a zigzag with a jog."""
    turn = following[way] & 3
    ahead, next_length = _zigzag_end(following, way, turn)
    back, last_length = _zigzag_end(following, way ^ 1, turn ^ 1)
    length = ahead + back + 1
    if length < 4 or last_length + next_length == 0:
        return otherwise
    room = float(min(length, LONGEST_ZIGZAG))
    if last_length and next_length and length <= LONGEST_ZIGZAG and length % 2 == 0:
        room /= 2  # one jog lies flat and the other upright: an arc
    ramp_ahead = _jog_ramp(ahead, min(room, stretch * next_length), turn)
    return ramp_ahead + _jog_ramp(back, min(room, stretch * last_length), turn ^ 1)


@kernel
def lay_ramps(
    cracks: Ways,
    following: Ways,
    marks: Flags,
    runs: Runs,
    width: int,
    stretch: float,
    longest: float,
    offsets: Floats,
) -> None:
    """Set the offsets. No ramp passes `longest`, or `stretch` times the run past its step."""
    for crack in cracks:
        if is_pinned(marks, crack):
            offsets[crack] = 0
            continue
        back, ahead = 2 * crack, 2 * crack + 1
        length = runs[back] + runs[ahead] - 1
        side0, tread0, neck0 = run_end(following, marks, runs, back, width)
        side1, tread1, neck1 = run_end(following, marks, runs, ahead, width)
        is_arc = side0 == side1 != 0 and length <= LONGEST_RUN
        room = min(length / 2 if is_arc else length, longest)
        offset = side0 * _ease(runs[back] - 0.5, min(room, stretch * tread0))
        offset += side1 * _ease(runs[ahead] - 0.5, min(room, stretch * tread1))

        before, after = following[back], following[ahead]
        is_riser = length == 1 and before != END and after != END and (before ^ after) & 3 == 1
        if is_riser or (length == 2 and side0 * side1 < 0):
            offset = _along_zigzag(following, ahead if runs[ahead] == 1 else back, stretch, offset)
        if is_tip(following, ahead) and min(runs[before], runs[after]) == 1:
            offset = BLUNTING * (2 * (after & 1) - 1)
        if length <= 4:
            offset += WIDENING * (neck0 + neck1) / length
        offsets[crack] = held(marks, crack, offset)
