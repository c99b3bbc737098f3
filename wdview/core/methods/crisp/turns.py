"""Crisp, step 3: tell which turns of an outline are steps, which are corners, and which bumps.

    ──────┐ riser          ┌─┐
      run └────── tread  ──┘ └──  bump

`outlines` explains runs and their ends. A run *turns back* if it turns to the same side at both
ends, as the top of a hill does. One that does so and is one crack long is a *tip*.
"""

from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.methods.crisp.grid import (
    DITHER,
    NECK,
)
from wdview.core.methods.crisp.outlines import BORDER, FIELDS, KIND, LENGTH, ONWARD, TURN
from wdview.core.methods.crisp.style import LONGEST_RAMP, Style

# More fields of an end.
RISER = 5  # 1 if the run is one crack long and does not turn back
_TREAD = 6  # the tread's length, if there is a step at this end
_SQUARE = 7  # 1 if the run is the side of a bump, and so no riser after all

SHORTEST_SIDE = 6  # a run this long is straight, and not smoothed, wherever no ramp lies on it
# In place of a corner's radius. Neither turn is a corner, but smoothing stops at the second.
SMOOTH, TIP = -2.0, -1.0


@scalar
def turns_back(ends: Pointer, end: int) -> bool:
    return bool(ends[end + TURN] * ends[(end ^ FIELDS) + TURN] > 0)


@scalar
def tread_at(ends: Pointer, end: int) -> int:
    return int(ends[end + _TREAD] * (1 - ends[ends[end + ONWARD] + _SQUARE]))


@scalar
def past_riser(ends: Pointer, end: int) -> int:
    return int(ends[ends[end + ONWARD] + ONWARD])


@scalar
def comes_up_stairs(ends: Pointer, end: int) -> bool:
    """Whether a run arrives at this end as one of several like steps."""
    back, length = end ^ FIELDS, ends[end + LENGTH]
    tread = ends[back + _TREAD]
    is_stud = tread <= 2 and turns_back(ends, past_riser(ends, back))
    is_alike = max(length - 1, 1) <= tread and length <= LONGEST_RAMP
    return bool(is_alike and not is_stud and not turns_back(ends, end))


@scalar
def _is_bump(ends: Pointer, end: int) -> bool:
    """Whether the short tread here, which turns back, is a bump rather than the top of a slope."""
    top, length = past_riser(ends, end), ends[end + LENGTH]
    if length > 1:
        width, beyond = ends[end + _TREAD], past_riser(ends, top)
        # A wider one must stand on a long edge, or it is as likely a waist or a wave.
        is_wave = width == 2 and (
            0 < ends[top + _TREAD] < 4 or (length <= 4 and turns_back(ends, end))
        )
        goes_down = ends[top + _TREAD] and ends[beyond + _TREAD] and not turns_back(ends, beyond)
        is_on_curve = (
            is_wave or (goes_down and ends[top + _TREAD] <= width) or comes_up_stairs(ends, end)
        )
        return bool(width < length and ends[end + KIND] != NECK and not is_on_curve)
    # Between two arms of a plus, each of which has another beyond it.
    other = ends[(end ^ FIELDS) + ONWARD]
    is_arm = ends[other + LENGTH] == 1 and turns_back(ends, other) and ends[other + _TREAD] == 1
    return bool(is_arm and ends[end + _TREAD] == 1 and ends[top + _TREAD] == 1)


@scalar
def find_steps(ends: Pointer, count: int) -> None:
    for end in range(2 * FIELDS, count, FIELDS):
        goes_on = ends[end + TURN] * ends[(end ^ FIELDS) + TURN] < 0
        ends[end + RISER], ends[end + _SQUARE] = (ends[end + LENGTH] == 1) & goes_on, 0
    for end in range(2 * FIELDS, count, FIELDS):
        is_step = ends[ends[end + ONWARD] + RISER]
        ends[end + _TREAD] = is_step * ends[past_riser(ends, end) + LENGTH]
    for end in range(2 * FIELDS, count, FIELDS):
        is_short = (ends[end + _TREAD] > 0) & (ends[end + _TREAD] <= 2)
        if is_short & turns_back(ends, past_riser(ends, end)) and _is_bump(ends, end):
            side = ends[end + ONWARD]
            ends[side + _SQUARE] = ends[(side ^ FIELDS) + _SQUARE] = 1


@scalar
def starts_bevel(ends: Pointer, end: int) -> bool:
    """Whether a straight side goes right into a long 45° slope. A curve would ease into it."""
    risers, is_side = 0, ends[end + LENGTH] >= SHORTEST_SIDE
    while is_side and risers < SHORTEST_SIDE and ends[ends[end + ONWARD] + RISER]:
        end, risers = ends[end + ONWARD], risers + 1
    return risers == SHORTEST_SIDE


@scalar
def radius_at(ends: Pointer, end: int, style: Style) -> float:
    """Of the corner at an end, or else `SMOOTH` or `TIP`. Both legs get the same answer."""
    beyond = ends[end + ONWARD]
    one, other = ends[end + LENGTH], ends[beyond + LENGTH]
    if beyond == 0 or ends[end + KIND] & DITHER:
        return 0.0
    has_tip = (one == 1) & turns_back(ends, end) | (other == 1) & turns_back(ends, beyond)
    if ends[end + _SQUARE] | ends[beyond + _SQUARE]:
        return style.tip if has_tip else style.bump
    shorter = min(one, other)
    if shorter == 1:
        if not has_tip:
            side = end if other == 1 else beyond ^ FIELDS
            return TIP if starts_bevel(ends, side) else SMOOTH
        return style.tip if one + other > 2 else TIP
    if one + other <= 5 and tread_at(ends, end ^ FIELDS) and tread_at(ends, beyond):
        return SMOOTH  # both legs are short steps of a curve
    radius = style.small if shorter == 2 else style.middling if shorter == 3 else style.large
    return min(max(radius, style.neck * (ends[end + KIND] == NECK)), shorter / 2)


@scalar
def slope_into(ends: Pointer, end: int, radius_behind: float) -> int:
    """The run of a straight slope that ends on this run in a corner or a peak; 0 if none does."""
    tread, back, length = tread_at(ends, end), end ^ FIELDS, ends[end + LENGTH]
    far = past_riser(ends, end)
    if not 0 < tread <= 4 or turns_back(ends, far) or tread_at(ends, far) == 0:
        return 0
    if radius_behind > SMOOTH and tread_at(ends, back) == 0:
        # At the border, the run's last crack lies outside the picture.
        return tread if length <= tread + (ends[back + KIND] == BORDER) else 0
    is_peak = turns_back(ends, end) and length <= 2 * tread and tread_at(ends, back) == tread
    beyond = tread_at(ends, far), tread_at(ends, past_riser(ends, back))
    return (
        tread
        if is_peak and tread <= min(beyond[0], beyond[1]) and max(beyond[0], beyond[1]) <= tread + 1
        else 0
    )
