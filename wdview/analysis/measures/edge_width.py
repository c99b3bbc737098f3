"""Edge width: how far a result takes to rise from 10 % to 90 % across an edge, in source pixels.

The source says where the edges are and which colours lie on either side, so every method is
judged on the same ones. A result that never reaches one of those colours, as on a blurred thin
line, is measured up to the colour that it does reach.
"""

import math
from typing import Any

import numpy as np

from wdview.analysis.measures.edges import Colour, U, V, colour_at, dot, minus
from wdview.analysis.measures.stretches import Floats, Ints
from wdview.analysis.measures.tracing import AlongEdges, Line, Region, first_pixel, flattened
from wdview.core.geometry import Axis
from wdview.core.kernels.jit import kernel, step
from wdview.core.weno.passes import Channels

_REACH = 10  # source pixels to each side of an edge
_POINTS = 2  # measured in each link
_LEVEL, _BEFORE, _AFTER = 4, 5, 6  # the columns of `_sides` after the four of the normal


def margin(x: Axis, y: Axis) -> int:
    return math.ceil((_REACH + 1) * max(x.scale, y.scale)) + 4


def measure(region: Region) -> AlongEdges:
    """With a truth, each place counts by how much wider it is than the truth there."""
    source, values = region.source, []
    height, width, _ = source.shape
    for edges, u, v, steep in region.edges():
        sides = _sides(edges.links, edges.middles, *flattened(source), height, width, steep)
        arguments = edges.links, edges.middles, sides, u, v
        rises = _rises(*arguments, *flattened(region.result))
        if region.truth is not None:
            rises = np.maximum(rises - _rises(*arguments, *flattened(region.truth)), 0)
        values.append(rises / np.hypot(1, edges.slopes()))
    return AlongEdges.of(region, values, power=1)


@step
def _source_at(pixels: Any, line: Any, k: int) -> Colour:
    start, stride, length, channels, unit = line
    return colour_at(pixels, start + min(max(k, 0), length - 1) * stride, channels, unit)


@step
def _side(pixels: Any, line: Any, k: int, way: int, change: Colour) -> tuple[Colour, int, float]:
    """Walk away from an edge until its colour stops changing.

    Returns that colour, its pixel, and the square of how far the next two pixels are from it.
    """
    colour, least = _source_at(pixels, line, k), 0.04 * dot(change, change)
    for _ in range(_REACH):
        following = _source_at(pixels, line, k + way)
        gain = way * dot(minus(following, colour), change)
        if gain > 0:
            colour, k = following, k + way
        if gain < least:
            a = minus(_source_at(pixels, line, k + way), colour)
            b = minus(_source_at(pixels, line, k + 2 * way), colour)
            return colour, k, max(dot(a, a), dot(b, b))
    return colour, k, np.nan


@kernel
def _sides(
    links: Floats,
    middles: Ints,
    pixels: Any,
    channels: Channels,
    unit: float,
    height: int,
    width: int,
    steep: bool,
) -> Floats:
    """For each middle link a normal and a level, as `edges` has them, but between its two sides.

    Then come the positions between which to search: close by, unless a side is even. The level is
    NaN where the colour never stops changing.
    """
    sides = np.empty((len(middles), _AFTER + 1))
    along, across = (width, 1) if steep else (1, width)
    length = width if steep else height
    for m in range(len(middles)):
        start, k = int(links[middles[m], U]) * along, int(links[middles[m], V] - 1e-9)
        line = start * len(channels), across * len(channels), length, channels, unit
        change = minus(_source_at(pixels, line, k + 1), _source_at(pixels, line, k))
        near, first, near_noise = _side(pixels, line, k, -1, change)
        far, last, far_noise = _side(pixels, line, k + 1, 1, change)
        span = minus(far, near)
        size = dot(span, span)
        for c in range(4):
            sides[m, c] = span[c] / size
        level = (dot(near, span) + dot(far, span)) / (2 * size)
        sides[m, _LEVEL] = np.nan if np.isnan(near_noise + far_noise) else level
        even, middle = 0.15**2 * size, links[middles[m], V]
        sides[m, _BEFORE] = (
            middle - _REACH if near_noise < even else max(first - 1, middle - _REACH)
        )
        sides[m, _AFTER] = middle + _REACH if far_noise < even else min(last + 1, middle + _REACH)
    return sides


@step
def _height(pixels: Any, line: Any, k: int) -> float:
    start, across, channels, unit, normal = line
    return dot(colour_at(pixels, start + k * across, channels, unit), normal)


@step
def _reached(pixels: Any, line: Any, level: float, k: int, end: int, way: int) -> float:
    """How far from `level` the line gets on one side, before it turns back: at most ½."""
    best = -0.5
    for at in range(k, end + way, way):
        here = way * (_height(pixels, line, at) - level)
        if here > 0.49:
            return 0.5
        if here < best - 0.15:
            break
        best = max(best, here)
    return best


@step
def _crossing(pixels: Any, line: Any, level: float, k: int, lowest: int, highest: int) -> float:
    """Walk from pixel k to where the line rises through `level`, or NaN."""
    way = 1 if _height(pixels, line, k) < level else -1
    while lowest <= k + way <= highest:
        k += way
        if way * (_height(pixels, line, k) - level) >= 0:
            return _between(pixels, line, level, k - (way > 0))
    return np.nan


@step
def _between(pixels: Any, line: Any, level: float, k: int) -> float:
    """On a Catmull-Rom curve, since straight lines between pixels would widen a narrow edge."""
    a, b = _height(pixels, line, k - 1) - level, _height(pixels, line, k) - level
    c, d = _height(pixels, line, k + 1) - level, _height(pixels, line, k + 2) - level
    t, half = 0.5, 0.25
    for _ in range(9):
        value = 2 * b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
        t, half = t + (half if value < 0 else -half), half / 2
    return k + t


@kernel
def _rises(
    links: Floats,
    middles: Ints,
    sides: Floats,
    u: Line,
    v: Line,
    pixels: Any,
    channels: Channels,
    unit: float,
) -> Floats:
    """The rise along `v` at each middle link, or NaN."""
    rises = np.full(len(middles), np.nan)
    for m in range(len(middles)):
        n, level = middles[m], sides[m, _LEVEL]
        start, stop = first_pixel(links[n, U] - 0.5, u), first_pixel(links[n, U] + 0.5, u)
        if np.isnan(level) or start < 0 or stop > u[2] or start == stop:
            continue
        k, total = first_pixel(links[n, V], v), 0.0
        lowest = max(first_pixel(sides[m, _BEFORE], v), 1)
        highest = min(first_pixel(sides[m, _AFTER], v), v[2] - 2)
        if not lowest <= k <= highest:
            continue
        normal = sides[m, 0], sides[m, 1], sides[m, 2], sides[m, 3]
        for i in range(_POINTS):
            column = start + (2 * i + 1) * (stop - start) // (2 * _POINTS)
            line = column * u[3], v[3], channels, unit, normal
            low = level - _reached(pixels, line, level, k, lowest, -1)
            rise = level + _reached(pixels, line, level, k, highest, 1) - low
            total += _crossing(pixels, line, low + 0.9 * rise, k, lowest, highest)
            total -= _crossing(pixels, line, low + 0.1 * rise, k, lowest, highest)
            if rise < 0.25:  # the result has no edge here
                total = np.nan
        rises[m] = abs(total) / (_POINTS * v[0])
    return rises
