"""Crisp, step 3: smooth each outline with WENO weights, and find its slopes and its corners.

No offset reaches a pixel's centre. So every source pixel keeps its own, and regions stay joined
or apart just as they were linked. Every sum is paired with its mirror image, which makes the
result exact under flips and transposes.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wdview.core.kernels.jit import kernel, step
from wdview.core.methods.crisp.links import DITHER, DOT, END, Flags, Floats, Links, Ways, as_int
from wdview.core.methods.crisp.ramps import (
    LONGEST_RAMP,
    Runs,
    count_runs,
    held,
    is_pinned,
    is_tip,
    lay_ramps,
    run_end,
)

STENCILS = 6
EPSILON = 0.3  # in square pixels, beside the square of a stencil's bend
_OWN_WEIGHT = 0.4  # of the crossing itself, beside 1 for a straight stencil
_STIFFNESS = 3.0  # holds the fitted curvature towards 0, where few chords count
_LONGEST_PULL = 0.2
_BEND_STEPS = 256  # entries for each pixel of bend, in the table of weights
# In place of a corner's sharpness. Chords reach across a smooth turn, but not a tip or an end.
_TIP, _SMOOTH = -1.0, -2.0


class Outlines(NamedTuple):
    offsets: Floats  # for each crack
    slopes: Floats  # for each crack: how fast its offset grows along it
    corners: Floats  # for each way: how sharp a corner it runs into, from 0 to 1; below 0 if none


class _Style(NamedTuple):
    """All that β decides here. A low one rounds and straightens; a high one keeps detail."""

    weights: Floats  # of a chord, by its bend
    sharpness: Floats  # of a corner whose shorter leg is 2, 3, or more
    stretch: float  # how much longer a ramp may be than the run past its step
    longest: float  # ramp; at 2, only slopes of 2:1 and steeper are made straight


@lru_cache(maxsize=8)
def _style(beta: float) -> _Style:
    bends = np.arange(4 * _BEND_STEPS) / _BEND_STEPS
    return _Style(
        weights=(EPSILON / (EPSILON + bends**2)) ** beta,
        sharpness=1 - np.array([0.85, 0.55, 0.45]) ** beta,
        stretch=1 + 2 * 0.45**beta,
        longest=min(2 ** (5 - beta), LONGEST_RAMP),
    )


def trace(links: Links, margin: int, beta: float, roundness: float) -> Outlines:
    """Trace the cracks of the pixels that lie `margin` or more inside the window."""
    weights, sharpness, stretch, longest = _style(beta)
    sharpness = np.minimum(sharpness * 2 * (1 - roundness), 1)
    width, keys, following, marks, cracks = links
    ramps, offsets, slopes = np.empty((3, len(following) // 2))
    corners, runs = np.empty(len(following)), np.empty(len(following), np.int8)
    count_runs(cracks, following, runs)

    height = len(keys) // width
    cracks = _inside(cracks, width, height, margin - STENCILS - 1)
    lay_ramps(cracks, following, marks, runs, width, stretch, longest, ramps)
    _classify_turns(cracks, following, marks, runs, width, sharpness, corners)
    cracks = _inside(cracks, width, height, margin - 1)
    _smooth(cracks, following, marks, corners, ramps, weights, offsets)
    cracks = _inside(cracks, width, height, margin)
    _find_slopes(cracks, following, marks, runs, corners, offsets, slopes)
    return Outlines(offsets, slopes, corners)


@kernel
def _inside(cracks: Ways, width: int, height: int, margin: int) -> Ways:
    kept, count = np.empty(len(cracks), np.int32), 0
    for crack in cracks:
        y, x = divmod(crack >> 1, width)
        kept[count] = crack
        count += (min(x, y) >= margin) & (x < width - margin) & (y < height - margin)
    return kept[:count]


@kernel
def _classify_turns(
    cracks: Ways,
    following: Ways,
    marks: Flags,
    runs: Runs,
    width: int,
    sharpness: Floats,
    corners: Floats,
) -> None:
    """A turn with two legs of 2 or more is a corner, unless both are short steps of a curve."""
    for crack in cracks:
        for way in 2 * crack, 2 * crack + 1:
            after = following[way]
            if after == END:
                corners[way] = _TIP
            elif (after ^ way) & 3 == 0:
                corners[way] = _SMOOTH
            elif marks[2 * crack] & marks[after & ~1] & DITHER:
                corners[way] = 1
            else:
                legs = runs[way ^ 1], runs[after]
                if min(legs) > 1 and (
                    legs[0] + legs[1] > 5
                    or run_end(following, marks, runs, way ^ 1, width)[0] == 0
                    or run_end(following, marks, runs, after, width)[0] == 0
                ):
                    corners[way] = sharpness[min(legs[0], legs[1], 4) - 2]
                elif is_tip(following, way) or is_tip(following, after):
                    corners[way] = _TIP
                else:
                    corners[way] = _SMOOTH


Walker = tuple[
    int, float, float
]  # a way, and its middle: (along, across) the crack it set out from


@step
def _advance(following: Ways, walker: Walker, axis: int) -> Walker:
    way, along, across = walker
    after = as_int(following[way])
    for half in way, after:
        distance = (half & 1) - 0.5
        along += distance if half >> 1 & 1 == axis else 0.0
        across += 0.0 if half >> 1 & 1 == axis else distance
    return after, along, across


@step
def _crossing(offsets: Floats, walker: Walker, axis: int) -> tuple[float, float]:
    way, along, across = walker
    offset = offsets[way >> 1]
    return (along, across + offset) if way >> 1 & 1 == axis else (along + offset, across)


@kernel
def _smooth(
    cracks: Ways,
    following: Ways,
    marks: Flags,
    corners: Floats,
    offsets: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    """Move each crossing towards the chords that span k = 1, 2 … cracks on each side of it.

    A chord's smoothness indicator is the square of the widest gap so far. The gaps are fitted as
    ``pull + curvature · k²`` and only the pull is used, so that curves do not shrink.
    """
    for crack in cracks:
        axis, own = crack & 1, offsets[crack]
        back, ahead = (2 * as_int(crack), 0.0, 0.0), (2 * as_int(crack) + 1, 0.0, 0.0)
        total = gaps = facing = squares = fourths = square_gaps = bend = 0.0
        for k in range(1, 1 if is_pinned(marks, crack) else STENCILS + 1):
            if max(corners[back[0]], corners[ahead[0]]) > _SMOOTH:
                break
            back, ahead = _advance(following, back, axis), _advance(following, ahead, axis)
            (x0, y0), (x1, y1) = _crossing(offsets, back, axis), _crossing(offsets, ahead, axis)
            dx, dy = x1 - x0, y1 - y0
            if dx <= 0 or dx + abs(dy) < 1.15 * k:  # it has turned back
                break
            shrink = 1 / np.sqrt(dx * dx + dy * dy)
            gap = (((y0 + y1) / 2 - own) * dx - (x0 + x1) / 2 * dy) * shrink
            bend = max(bend, abs(gap))
            weight = weights[min(as_int(bend * _BEND_STEPS), len(weights) - 1)]
            total += weight
            facing += weight * dx * shrink
            gaps += weight * gap
            square_gaps += weight * gap * k**2
            squares += weight * k**2
            fourths += weight * k**4
        if facing > 0:
            fourths += _STIFFNESS
            pull = gaps * fourths - squares * square_gaps
            pull /= (total + _OWN_WEIGHT) * fourths - squares * squares
            own += min(max(pull, -_LONGEST_PULL), _LONGEST_PULL) * total / facing
        out[crack] = held(marks, crack, own)


@kernel
def _find_slopes(
    cracks: Ways,
    following: Ways,
    marks: Flags,
    runs: Runs,
    corners: Floats,
    offsets: Floats,
    slopes: Floats,
) -> None:
    """Take the mean of the directions to the two neighbouring crossings."""
    for crack in cracks:
        axis, run, rise = crack & 1, 0.0, 0.0
        for end in range(0 if marks[2 * crack] & DOT else 2):
            way = 2 * as_int(crack) + end
            after = following[way]
            if after == END:
                continue
            ends_line = corners[way] == _TIP and runs[way ^ 1] > 1
            if ends_line or corners[way] >= 0:  # it runs straight up to the turn
                run += 1
                continue
            along, across = _crossing(offsets, _advance(following, (way, 0.0, 0.0), axis), axis)
            across -= offsets[crack]
            shrink = (2 * end - 1) / np.sqrt(along * along + across * across)
            run, rise = run + along * shrink, rise + across * shrink
        slopes[crack] = rise / run if run > 0 else 0
