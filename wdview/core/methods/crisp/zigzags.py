"""Ramps for the slopes near 45°, whose steps are made of zigzags.

─┐
 └┐  zigzag
  └──┐ jog, which is to a zigzag what a riser is to a run
"""

from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.outlines import FIELDS, LENGTH, ONWARD, TURN
from wdview.core.methods.crisp.style import LONGEST_RAMP
from wdview.core.methods.crisp.turns import RISER

_LONGEST_ZIGZAG = 16


@scalar
def ease(distance: float, length: float) -> float:
    left = max(length - distance, 0.0) / max(length, distance)
    return 0.5 * left * left


@scalar
def _zigzag(ends: Pointer, end: int, count: int) -> tuple[int, int]:
    """Count on along a zigzag to its last crack. Also gives the next one's length, past a jog."""
    while count < _LONGEST_ZIGZAG and ends[end + RISER]:
        end, count = ends[end + ONWARD], count + 1
    is_jog = ends[end + LENGTH] == 2 and ends[end + TURN] * ends[(end ^ FIELDS) + TURN] < 0
    beyond = 2
    while is_jog and beyond < LONGEST_RAMP and ends[ends[end + ONWARD] + RISER]:
        end, beyond = ends[end + ONWARD], beyond + 1
    return count, beyond if beyond > 2 and count < _LONGEST_ZIGZAG else 0


@scalar
def _jog_ramp(count: int, length: float) -> float:
    """The offset of a crack that is `count` cracks from a jog. Every other one lies across it."""
    if length == 0:
        return 0.0
    return ease(count + 0.5, length) * length / (length - 1 if count & 1 else -1 - length)


@scalar
def along_zigzag(ends: Pointer, end: int, stretch: float, otherwise: float) -> float:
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
