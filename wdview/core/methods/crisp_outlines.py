"""Crisp, step 2: find where each outline crosses the line between two pixel centres.

The crossing never passes either centre. So every source pixel keeps its own centre, and regions
stay joined or apart just as they were linked. Every sum is paired with its mirror image, which
makes the result exact under flips and transposes.
"""

from typing import NamedTuple

import numpy as np

from wdview.core.jit import kernel, step
from wdview.core.methods.crisp_links import END, Flags, Floats, Links, Ways

LONGEST_RAMP = 8
LONGEST_ARC = 12
STENCILS = 4
FARTHEST = 0.44  # from a crack's middle, where ½ is a pixel's centre
EPSILON = 0.08
WIDEN = 0.06
BULGE = 0.12
OWN = 0.5
LIMIT = 0.25

_WEIGHT_STEPS = 256  # table entries for each pixel of a stencil's bend


class Outlines(NamedTuple):
    links: Links
    offsets: Floats  # for each crack: of the crossing from its middle, to the right or down
    slopes: Floats  # for each crack: how fast that offset grows along it
    corners: Floats  # for each way: how sharp a corner it runs into, from 0 to 1


def trace(links: Links, margin: int, beta: float) -> Outlines:
    """Trace the outlines of all pixels that lie `margin` or more inside the window."""
    count = len(links.dither)
    bends = np.arange(4 * _WEIGHT_STEPS + 1) / _WEIGHT_STEPS
    weights = (EPSILON / (EPSILON + bends**2)) ** beta
    sharpness = 1 - np.array([1, 1, 0.8, 0.45, 0.35]) ** beta

    ramped, offsets, slopes, corners = (np.zeros(count * n) for n in (1, 1, 1, 2))
    following, dither = links.following, links.dither
    runs = np.ones(2 * count, np.int8)
    _count_runs(following, links.width, runs)
    cracks = [_cracks(links.keys, links.width, margin - n) for n in (STENCILS + 1, 1, 0)]
    _ramp(cracks[0], following, runs, dither, links.width, sharpness, ramped, corners)
    _smooth(cracks[1], following, dither, corners, ramped, weights, offsets)
    _find_slopes(cracks[2], following, corners, offsets, slopes)
    return Outlines(links, offsets, slopes, corners)


@kernel
def _cracks(keys: Floats, width: int, margin: int) -> Ways:
    found, count = np.empty(2 * len(keys), np.int32), 0
    for y in range(margin, len(keys) // width - margin):
        for n in range(y * width + margin, (y + 1) * width - margin):
            found[count] = 2 * n
            count += keys[n] != keys[n + 1]
            found[count] = 2 * n + 1
            count += keys[n] != keys[n + width]
    return found[:count]


@kernel
def _count_runs(following: Ways, width: int, runs: Flags) -> None:
    """For each way, how many cracks go straight on from it, itself included."""
    for back in range(0, len(following), 2):
        for way in back, len(following) - 1 - back:
            if following[way] != END and (following[way] ^ way) & 3 == 0:
                runs[way] = min(runs[following[way]], LONGEST_ARC) + 1


@step
def _turn(following: Ways, runs: Flags, way: int, width: int) -> int:
    """The first way of the next straight run."""
    if runs[way] > LONGEST_ARC:
        return END
    stride = 4 * (1 if way & 2 else width) * (2 * (way & 1) - 1)
    return np.intp(following[way + (int(runs[way]) - 1) * stride])


@step
def _stair(following: Ways, runs: Flags, way: int, width: int) -> tuple[float, float]:
    """If a run ends in a one-pixel step: to which side (±1), and how long a ramp it may have."""
    riser = _turn(following, runs, way, width)
    if riser == END or following[riser] == END or (following[riser] ^ way) & 3:
        return 0.0, 0.0
    tread = following[riser]
    length = float(runs[tread])
    if (
        length > 3
        or _turn(following, runs, tread, width) & 3 != riser & 3 ^ 1
        or (_turn(following, runs, tread, width) == END)
    ):
        length *= 2.5  # but a bump gets only a small foot
    return 2.0 * (riser & 1) - 1, min(length, LONGEST_RAMP)


@step
def _ease(distance: float, length: float) -> float:
    return 0.5 * (1 - distance / length) ** 2 if distance < length else 0.0


@kernel
def _ramp(
    cracks: Ways,
    following: Ways,
    runs: Flags,
    dither: Flags,
    width: int,
    sharpness: Floats,
    offsets: Floats,
    corners: Floats,
) -> None:
    """Draw each staircase through the middles of its steps, and tell corners from steps.

    The two eased ramps of a run between an up step and a down step add up to a straight line.
    """
    for crack in cracks:
        back, ahead = 2 * crack, 2 * crack + 1
        length = int(runs[back]) + int(runs[ahead]) - 1
        for way in back, ahead:
            after = following[way]
            if after != END and (after ^ way) & 3:
                pinned = dither[crack] and dither[after >> 1]
                corners[way] = 1 if pinned else sharpness[min(length, int(runs[after]), 4)]
        if dither[crack]:
            continue
        side0, most0 = _stair(following, runs, back, width)
        side1, most1 = _stair(following, runs, ahead, width)
        behind, before = runs[back] - 0.5, runs[ahead] - 0.5
        room, bulge = float(length), 0.0
        if side0 == side1 != 0 and length <= LONGEST_ARC:  # the top of an arc
            room /= 2
            if room <= min(most0, most1):
                bulge = side0 * BULGE * (behind * before) / (room * room)
        ramp0, ramp1 = _ease(behind, min(room, most0)), _ease(before, min(room, most1))
        offsets[crack] = (side0 * ramp0 + side1 * ramp1) - bulge


Walker = tuple[int, float, float, float]  # a way, its middle, and how open the path to it is


@step
def _advance(following: Ways, corners: Floats, walker: Walker, axis: int) -> Walker:
    """Go one crack on. Places are (along, across) the first crack, which runs on `axis`."""
    way, along, across, opening = walker
    after = np.intp(following[way])
    if after == END:
        return way, along, across, 0.0
    for half in way, after:
        distance = (half & 1) - 0.5
        along += distance if half >> 1 & 1 == axis else 0.0
        across += 0.0 if half >> 1 & 1 == axis else distance
    return after, along, across, opening * (1 - corners[way])


@step
def _crossing(offsets: Floats, walker: Walker, axis: int) -> tuple[float, float]:
    way, along, across, _ = walker
    offset = offsets[way >> 1]
    return (along, across + offset) if way >> 1 & 1 == axis else (along + offset, across)


@kernel
def _smooth(
    cracks: Ways,
    following: Ways,
    dither: Flags,
    corners: Floats,
    offsets: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    """Move each crossing to the WENO mean of chords that span 1 to `STENCILS` cracks each way.

    A chord's smoothness indicator is the square of its greatest distance from the outline.
    """
    for crack in cracks:
        if dither[crack]:
            continue
        axis, own = crack & 1, offsets[crack]
        back, ahead = (2 * np.intp(crack), 0.0, 0.0, 1.0), (2 * np.intp(crack) + 1, 0.0, 0.0, 1.0)
        total, bend, pull, grip = OWN, 0.0, 0.0, 0.0
        for reach in range(1, STENCILS + 1):
            back = _advance(following, corners, back, axis)
            ahead = _advance(following, corners, ahead, axis)
            (x0, y0), (x1, y1) = _crossing(offsets, back, axis), _crossing(offsets, ahead, axis)
            dx, dy, opening = x1 - x0, y1 - y0, back[3] * ahead[3]
            length = np.sqrt(dx * dx + dy * dy)
            if opening == 0 or length < 1.15 * reach or dx <= 0:  # it ends, or turns back
                break
            gap = (((y0 + y1) / 2 - own) * dx - (x0 + x1) / 2 * dy) / length
            bend = max(bend, abs(gap))
            weight = opening * weights[min(int(bend * _WEIGHT_STEPS), len(weights) - 1)]
            total += weight
            pull += weight * gap
            grip += weight * dx / length
        if grip > 0:
            pull = min(max(pull / total, -LIMIT), LIMIT)
            own += pull * (total - OWN) / grip
        out[crack] = min(max(own, -FARTHEST), FARTHEST)


@kernel
def _find_slopes(
    cracks: Ways, following: Ways, corners: Floats, offsets: Floats, slopes: Floats
) -> None:
    """Take the mean of the directions to the two neighbours, or to a corner before one."""
    for crack in cracks:
        axis, run, rise = crack & 1, 0.0, 0.0
        for end in range(2):
            way = 2 * np.intp(crack) + end
            if following[way] != END:
                walker = _advance(following, corners, (way, 0.0, 0.0, 1.0), axis)
                along, across = _crossing(offsets, walker, axis)
                across = (across - offsets[crack]) * walker[3]
                length = np.sqrt(along * along + across * across) * (2 * end - 1)
                run, rise = run + along / length, rise + across / length
        slopes[crack] = rise / run if run > 0 else 0
