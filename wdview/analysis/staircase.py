"""Staircase: how far an edge of the result strays from a smooth line, in source pixels.

The source says where the edges are, so every method is judged on the same ones. Along each, the
result's contours at ⅓ and ⅔ of the way from one colour to the other are traced, and an arc is
fitted to every stretch of seven source pixels. The root mean square distance from the arcs is the
wobble at the middle of the stretch. (The contour at ½ would miss the beads on a 45° edge.)
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.edges import (
    LEVEL,
    RISE,
    Colour,
    Floats,
    Ints,
    U,
    V,
    colour_at,
    dot,
    find_edges,
    normal_of,
)
from wdview.core.geometry import Axis, Border, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.tiles.convert import Image, full_scale
from wdview.core.weno.passes import Channels

Line = tuple[float, float, int, int]  # an axis of the result: `_line`, then length and stride

_POINTS = 4  # traced in each link, at most
_APART = 1 / 6  # the contours lie this far to each side of half-way
_SEARCH = 1.25  # source pixels to each side of the source's edge


@dataclass(frozen=True, eq=False)
class Staircase:
    map: NDArray[np.float32]  # the wobble, in a band along each edge
    stretches: Floats  # a row for each: its middle's column and row in `map`, wobble and contrast

    def number(self, inner: tuple[slice, slice] | None = None) -> float:
        """The root mean square wobble of all edges, or NaN if there are none to measure."""
        wobble = self._within(inner or (slice(None), slice(None)))[2]
        return math.sqrt(np.mean(wobble**2)) if len(wobble) else math.nan

    def worst(self, inner: tuple[slice, slice]) -> tuple[float, NDArray[Any], NDArray[Any]]:
        """By wobble times contrast: the faintest edges wobble most, but nobody sees it."""
        column, row, wobble, contrast = self._within(inner)
        peak = float((wobble * contrast).max(initial=0))
        chosen = wobble * contrast == peak
        return peak, row[chosen].astype(int), column[chosen].astype(int)

    def _within(self, inner: tuple[slice, slice]) -> Floats:
        column, row = self.stretches.T[:2]
        top, bottom, _ = inner[0].indices(self.map.shape[0])
        left, right, _ = inner[1].indices(self.map.shape[1])
        inside = (top <= row) & (row < bottom) & (left <= column) & (column < right)
        return self.stretches.compress(inside, axis=0).T


def margin(x: Axis, y: Axis) -> int:
    return math.ceil((RISE + 0.5 + _SEARCH) * max(x.scale, y.scale)) + 5


def measure(
    source: Image, result: Image, x: Axis, y: Axis, rect: Rect, border: tuple[Border, Border]
) -> Staircase:
    """Trace the source's edges in `result`, the pixels of `rect`. The border plays no part."""
    left, right = x.span(rect.left, rect.right)
    top, bottom = y.span(rect.top, rect.bottom)
    channels = result.shape[2]
    pixels = result.reshape(-1), (0,) * channels, 1 / full_scale(result)
    columns = (*_line(x, rect.left), rect.width, channels)
    rows = (*_line(y, rect.top), rect.height, channels * rect.width)
    out, found = np.zeros((rect.height, rect.width), np.float32), []
    edges = find_edges(source, Rect(left, top, right, bottom))
    for steep, u, v in (False, columns, rows), (True, rows, columns):
        links, stretches = edges[steep]
        points = _trace(links, *pixels, u, v)
        found.append(_fit(links, stretches, points, u, v, steep, out))
    return Staircase(out, np.concatenate(found))


def _line(axis: Axis, start: int) -> tuple[float, float]:
    """(scale, shift): source position p is at pixel ``p · scale + shift``, counted from `start`."""
    a, b, _ = axis.line
    return axis.scale, -b / max(a, 1) - start


@step
def _first_pixel(position: float, line: Line) -> int:
    """The first pixel whose centre is at or after a source position."""
    return int(np.ceil(position * line[0] + line[1] - 1e-6))


@step
def _crossing(pixels: Any, line: Any, normal: Colour, level: float, k: int) -> float:
    """Walk from pixel k of a line across the edge to where it rises through `level`, or NaN.

    Pixels are taken in sums of three, in which a sharp, anti-aliased edge is an even ramp.
    """
    start, across, channels, unit, lowest, highest = line
    if not lowest <= k <= highest:
        return np.nan
    at, level = start + k * across, 3 * level + 1e-9
    a = dot(colour_at(pixels, at - across, channels, unit), normal)
    b = dot(colour_at(pixels, at, channels, unit), normal)
    c = dot(colour_at(pixels, at + across, channels, unit), normal)
    d = dot(colour_at(pixels, at + 2 * across, channels, unit), normal)
    while a + b + c > level:
        if k == lowest:
            return np.nan
        k, at = k - 1, at - across
        a, b, c, d = dot(colour_at(pixels, at - across, channels, unit), normal), a, b, c
    while b + c + d <= level:
        if k == highest:
            return np.nan
        k, at = k + 1, at + across
        a, b, c, d = b, c, d, dot(colour_at(pixels, at + 2 * across, channels, unit), normal)
    return k + (level - (a + b + c)) / (d - a)


@kernel
def _trace(links: Floats, pixels: Any, channels: Channels, unit: float, u: Line, v: Line) -> Floats:
    """Points (u, v, v) on the result's two contours in each link; NaN where lost."""
    count = min(math.ceil(u[0]), _POINTS)
    points = np.empty((len(links), count, 3))
    for n in range(len(links)):
        start, stop = _first_pixel(links[n, U] - 0.5, u), _first_pixel(links[n, U] + 0.5, u)
        if start < 0 or stop > u[2] or start == stop:
            points[n] = np.nan
            continue
        lowest = max(_first_pixel(links[n, V] - _SEARCH, v) - 2, 1)
        highest = min(_first_pixel(links[n, V] + _SEARCH, v), v[2] - 3)
        normal, k = normal_of(links, n), _first_pixel(links[n, V], v) - 1
        for i in range(count):
            column = start + (2 * i + 1) * (stop - start) // (2 * count)
            line = column * u[3], v[3], channels, unit, lowest, highest
            points[n, i, 0] = (column - u[1]) / u[0]
            for contour in range(1, 3):
                level = links[n, LEVEL] + (2 * contour - 3) * _APART
                points[n, i, contour] = (_crossing(pixels, line, normal, level, k) - v[1]) / v[0]
    return points


@step
def _misfit(points: Floats, chain: Ints, contour: int) -> float:
    """Mean square distance from the best arc ``t = a + b·s + c·(s² + t²)``; s is on the chord."""
    u0, v0 = points[chain[0], 0, 0], points[chain[0], 0, contour]
    du = points[chain[-1], -1, 0] - points[chain[0], 0, 0]
    dv = points[chain[-1], -1, contour] - points[chain[0], 0, contour]
    length = math.sqrt(du * du + dv * dv)
    du, dv = du / length, dv / length
    ms = mt = mz = ss = sz = st = zz = zt = 0.0
    for link in chain:
        for i in range(points.shape[1]):
            p, q = points[link, i, 0] - u0, points[link, i, contour] - v0
            s, t, z = p * du + q * dv, q * du - p * dv, p * p + q * q
            ms, mt, mz = ms + s, mt + t, mz + z
            ss, sz, st, zz, zt = ss + s * s, sz + s * z, st + s * t, zz + z * z, zt + z * t
    share = 1 / (len(chain) * points.shape[1])
    tt = mz - ss - mt * mt * share
    ss, sz, st = ss - ms * ms * share, sz - ms * mz * share, st - ms * mt * share
    zz, zt = zz - mz * mz * share, zt - mz * mt * share
    explained = (st * st * zz - 2 * st * zt * sz + zt * zt * ss) / (ss * zz - sz * sz)
    rest = (tt - explained) * share
    return 0.0 if rest < 1e-8 else float(rest)


@kernel
def _fit(
    links: Floats, chains: Ints, points: Floats, u: Line, v: Line, steep: bool, out: Any
) -> Floats:
    """Measure each stretch and paint its middle link into `out`. Returns `Staircase.stretches`."""
    stretches, count = np.empty((len(chains), 4)), 0
    for chain in chains:
        # A blurred thin line may never reach one of the two levels. Then the other has to do.
        first, second = _misfit(points, chain, 1), _misfit(points, chain, 2)
        misfit = second if np.isnan(first) else first if np.isnan(second) else (first + second) / 2
        if np.isnan(misfit):
            continue
        n, wobble = chain[len(chain) // 2], math.sqrt(misfit)
        slope = (links[chain[-1], V] - links[chain[0], V]) / (len(chain) - 1)
        for i in range(_first_pixel(links[n, U] - 0.5, u), _first_pixel(links[n, U] + 0.5, u)):
            middle = links[n, V] + slope * ((i - u[1]) / u[0] - links[n, U])
            start, stop = _first_pixel(middle - 0.5, v), _first_pixel(middle + 0.5, v)
            for j in range(max(start, 0), min(stop, v[2])):
                row, column = (i, j) if steep else (j, i)
                out[row, column] = max(out[row, column], wobble)
        stretches[count, int(steep)] = _first_pixel(links[n, U] - 0.5 / u[0], u)
        stretches[count, 1 - int(steep)] = _first_pixel(links[n, V] - 0.5 / v[0], v)
        normal = normal_of(links, n)
        stretches[count, 2], stretches[count, 3] = wobble, 1 / math.sqrt(dot(normal, normal))
        count += 1
    return stretches[:count]
