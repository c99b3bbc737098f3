"""Staircase: how far an edge of the result strays from a smooth line, in source pixels.

The source says where the edges are, so every method is judged on the same ones. Along each, the
result's contours at ⅓ and ⅔ of the way from one colour to the other are traced, and an arc is
fitted to each stretch. The root mean square distance from the arcs is the wobble at the middle of
the stretch. (The contour at ½ would miss the beads on a 45° edge.)
"""

import math
from typing import Any

import numpy as np

from wdview.analysis.measures.edges import AREA, LEVEL, U, V, colour_at, dot, normal_of
from wdview.analysis.measures.stretches import LONGEST, SHARED_BY, Floats, Ints, stray
from wdview.analysis.measures.tracing import (
    AlongEdges,
    Line,
    Region,
    first_pixel,
    flattened,
    longest_reach,
)
from wdview.core.geometry import Axis
from wdview.core.kernels.jit import kernel, step
from wdview.core.weno.passes import Channels

_POINTS = 4  # traced in each link, at most
_APART = 1 / 6  # the contours lie this far to each side of half-way
_SEARCH = 1.25  # source pixels to each side of the source's edge


def margin(x: Axis, y: Axis) -> int:
    reach = longest_reach(x, y) + SHARED_BY + _SEARCH + 1
    return math.ceil(reach * max(x.scale, y.scale)) + 5


def measure(region: Region) -> AlongEdges:
    """With a truth, the part of each wobble that follows the truth's own is left out."""
    values = []
    for edges, u, v, _ in region.edges():
        points = _trace(edges.links, *flattened(region.result), u, v)
        true = points[:0]
        if region.truth is not None:
            true = _trace(edges.links, *flattened(region.truth), u, v)
        values.append(_wobbles(edges.stretches, edges.straight, points, true))
    return AlongEdges.of(region, values, power=2)


@step
def _height(pixels: Any, line: Any, k: int) -> float:
    """Pixel k of a line across the edge, from −½ on one side to ½ on the other."""
    start, across, channels, unit, normal, middle = line
    return dot(colour_at(pixels, start + k * across, channels, unit), normal) - float(middle)


@step
def _crossing(pixels: Any, line: Any, level: float, slope: float, k: int, ends: Any) -> float:
    """Walk from pixel k of a line across the edge to where it rises through `level`, or NaN."""
    lowest, highest = ends
    if not lowest <= k <= highest:
        return np.nan
    b, c = _height(pixels, line, k), _height(pixels, line, k + 1)
    while b > level + 1e-9:
        if k == lowest:
            return np.nan
        k, b, c = k - 1, _height(pixels, line, k - 1), b
    while c <= level + 1e-9:
        if k == highest:
            return np.nan
        k, b, c = k + 1, c, _height(pixels, line, k + 2)
    between = (level - b) / (c - b)
    # A perfectly sharp edge lies where its pixels' coverage says. Interpolating between them would
    # give it a wobble of its own, so coverage takes over where they are no greyer than it explains.
    a, d = _height(pixels, line, k - 1), _height(pixels, line, k + 2)
    covered = 0.5 - (a + b + c + d)
    grey = abs(0.5 - abs(b)) + abs(0.5 - abs(c)) - abs(covered - np.floor(covered) - 0.5)
    blur = max(abs(a + 0.5) + abs(d - 0.5), grey - slope / 4)
    sharp = min(max((0.1 - blur) / 0.05, 0.0), 1.0)
    return k + between + sharp * (covered + level - between)


@kernel
def _trace(links: Floats, pixels: Any, channels: Channels, unit: float, u: Line, v: Line) -> Floats:
    """Points (u, v, v) on the result's two contours in each link; NaN where lost."""
    count = min(math.ceil(u[0]), _POINTS)
    points = np.empty((len(links), count, 3))
    for n in range(len(links)):
        start, stop = first_pixel(links[n, U] - 0.5, u), first_pixel(links[n, U] + 0.5, u)
        if start < 0 or stop > u[2] or start == stop:
            points[n] = np.nan
            continue
        lowest = max(first_pixel(links[n, V] - _SEARCH, v) - 2, 1)
        highest = min(first_pixel(links[n, V] + _SEARCH, v), v[2] - 3)
        normal, k = normal_of(links, n), first_pixel(links[n, V], v) - 1
        rise = links[min(n + 1, len(links) - 1), AREA] - links[max(n - 1, 0), AREA]
        slope = min(abs(rise) / 2, 1.0) * v[0] / u[0]
        for i in range(count):
            column = start + (2 * i + 1) * (stop - start) // (2 * count)
            line = column * u[3], v[3], channels, unit, normal, links[n, LEVEL]
            points[n, i, 0] = (column - u[1]) / u[0]
            for contour in range(1, 3):
                level = (2 * contour - 3) * _APART
                crossing = _crossing(pixels, line, level, slope, k, (lowest, highest))
                points[n, i, contour] = (crossing - v[1]) / v[0]
    return points


@step
def _misfit(points: Floats, true: Floats, contour: int, slope: float, scratch: Floats) -> float:
    """One contour's mean square distance from its smooth line; NaN if much of it is lost."""
    u, v, true_v, mine, theirs = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    count = 0
    for n in range(len(points)):
        for i in range(points.shape[1]):
            u[count], v[count] = points[n, i, 0], points[n, i, contour]
            true_v[count] = true[n, i, contour] if len(true) else 0.0
            count += not np.isnan(v[count] + true_v[count])
    if count < 0.9 * len(points) * points.shape[1]:
        return np.nan
    misfit = stray(u, v, count, slope, mine)
    own = stray(u, true_v, count, slope, theirs) if len(true) else 0.0
    if own > 0:
        shared = 0.0
        for i in range(count):
            shared += mine[i] * theirs[i]
        shared /= count
        # Smoothing a ragged edge is no staircase, so the truth is taken off as far as it is there.
        share = min(max(shared / own, 0.0), 1.0)
        misfit += share * (share * own - 2 * shared)
    return 0.0 if misfit < 1e-8 else misfit


@kernel
def _wobbles(stretches: Ints, straight: Floats, points: Floats, true: Floats) -> Floats:
    """Each stretch's wobble, or NaN. `true` is the truth's points, or empty."""
    wobbles, scratch = np.empty(len(stretches)), np.empty((5, (2 * LONGEST + 1) * _POINTS))
    for m in range(len(stretches)):
        start, stop = stretches[m, 0], stretches[m, 1]
        if m and start == stretches[m - 1, 0] and stop == stretches[m - 1, 1]:
            wobbles[m] = wobbles[m - 1]
            continue
        # A blurred thin line may never reach one of the two levels. Then the other has to do.
        total = found = 0.0
        for contour in range(1, 3):
            misfit = _misfit(points[start:stop], true[start:stop], contour, straight[m], scratch)
            if not np.isnan(misfit):
                total, found = total + misfit, found + 1
        wobbles[m] = math.sqrt(total / found)
    return wobbles
