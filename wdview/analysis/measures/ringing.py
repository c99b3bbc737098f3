"""Ringing: how far each result pixel leaves the range of the source pixels around it.

"Around" is less than two source pixels away on each axis. That is as far as the usual smoothing
filters reach, so blur does not count as ringing. Where a truth is known, the range takes in the
truth's own pixel too.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.measures.stretches import Floats
from wdview.analysis.measures.tracing import (
    Inner,
    Line,
    Region,
    Samples,
    first_pixel,
    mean_of,
    nearest_pixels,
)
from wdview.core.geometry import Axis, Border, Rect, border_indices
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import absolute, fill, maximum, minimum, row, where
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.tiles import convert
from wdview.core.tiles.convert import OPAQUE, ChannelGroup, Image, Indices

_BAND = 96  # source rows at a time, so that they stay in the cache
_FAR = 1e9  # the range of no pixels at all runs from here down to minus this
_ROUNDING = 2e-3  # levels: float32's own error, and half a step of 16 bits
_HALO = 3  # source pixels to each side of an edge, in which ringing counts as that edge's


@dataclass(frozen=True, eq=False)
class Ringing:
    region: Region
    map: NDArray[np.float32]  # levels of 255; above the range is positive, below it negative
    power = 1

    def number(self, inner: Inner | None = None) -> float:
        """The largest overshoot or undershoot."""
        part = self.map if inner is None else self.map[inner]
        return float(max(part.max(initial=0), -part.min(initial=0))) + 0.0  # never −0

    def mean(self, inner: Inner | None = None) -> float:
        """The mean, along all edges, of the largest ringing across the edge; NaN with no edge."""
        return mean_of(self.samples(inner).values)

    def samples(self, inner: Inner | None = None) -> Samples:
        return self._samples.within(inner, self.map.shape)

    def spots(self, inner: Inner) -> Samples:
        rows, columns = np.nonzero(self.map[inner])
        sizes = np.abs(self.map[inner][rows, columns]).astype(np.float64)
        return Samples(columns + inner[1].start, rows + inner[0].start, sizes, np.ones(len(sizes)))

    @cached_property
    def _samples(self) -> Samples:
        parts, width = [], self.map.shape[1]
        for edges, u, v, steep in self.region.edges():
            along = nearest_pixels(edges.places[:, 0].astype(np.float64), u)
            across = nearest_pixels(edges.places[:, 1].astype(np.float64), v)
            u_stride, v_stride = (width, 1) if steep else (1, width)
            peaks = _peaks_across(edges.places, self.map.reshape(-1), u_stride, v_stride, u, v)
            place = (across, along) if steep else (along, across)
            parts.append((*place, peaks, np.ones(len(peaks))))
        return Samples(*map(np.concatenate, zip(*parts, strict=True)))


@kernel
def _peaks_across(places: Any, values: Any, along: int, across: int, u: Line, v: Line) -> Floats:
    peaks = np.zeros(len(places))
    for n in range(len(places)):
        at, middle, peak = np.float64(places[n, 0]), np.float64(places[n, 1]), np.float32(0)
        first, last = first_pixel(middle - _HALO, v), first_pixel(middle + _HALO, v)
        for i in range(max(first_pixel(at - 0.5, u), 0), min(first_pixel(at + 0.5, u), u[2])):
            for j in range(max(first, 0), min(last, v[2])):
                size = abs(values[np.uintp(i * along + j * across)])
                peak = size if size > peak else peak
        peaks[n] = peak
    return peaks


def margin(x: Axis, y: Axis) -> int:
    return math.ceil(_HALO * max(x.scale, y.scale)) + 2


def measure(region: Region) -> Ringing:
    source, result, truth, x, y, rect, border = region
    channels = result.shape[2]
    colours = 3 if max(channels, source.shape[2]) > 2 else 1
    has_alpha = channels % 2 == 0
    if not has_alpha:
        border_x, border_y = ("edge" if side == "transparent" else side for side in border)
        border = border_x, border_y
    left, right = x.span(rect.left, rect.right)
    columns = _around(x, rect.left, rect.right) - (left - 1)
    scratch = empty_planes(4, _SCRATCH_ROWS, max(rect.width, right - left + 2), np.float32)
    pixels, unit = result.reshape(rect.height, -1), np.float32(1 / convert.full_scale(result))
    true = pixels[:0] if truth is None else truth.reshape(rect.height, -1)
    out = np.empty((rect.height, rect.width), np.float32)
    height = round(_BAND * y.scale) + 1
    for start in range(rect.top, rect.bottom, height):
        stop = min(start + height, rect.bottom)
        top, bottom = y.span(start, stop)
        window = Rect(left, top, right, bottom).grown(1)
        levels = _read(source, window, border, colours, has_alpha or source.shape[2] % 2 == 0)
        if result.dtype == np.uint8 and source.dtype != np.uint8:
            # Rounding to 8 bits is no artifact, so the range is rounded too.
            stored = levels.values[: colours + has_alpha]
            stored[...] = np.rint(stored * 255) / 255
        rows, band = _around(y, start, stop) - window.top, slice(start - rect.top, stop - rect.top)
        lines = pixels[band], true[band]
        _excess(levels.planes, colours, columns, rows, *lines, unit, scratch, out[band])
    return Ringing(region, out)


def _read(
    source: Image, window: Rect, border: tuple[Border, Border], colours: int, alpha: bool
) -> Patch:
    """The window's straight colour from 0 to 1, and its alpha in one more plane if asked for."""
    height, width, channels = source.shape
    rows = border_indices(window.top, window.bottom, height, border[1])
    columns = border_indices(window.left, window.right, width, border[0])
    patch = Patch.empty(colours + alpha, window)
    wanted: list[tuple[int, ...]] = [(0, 1, 2) if channels > 2 else (0,) * colours]
    if alpha:
        wanted.append((OPAQUE if channels % 2 else channels - 1,))
    for planes, part in zip(wanted, np.split(patch.planes, [colours]), strict=False):
        group = ChannelGroup(planes, slice(None), border, False)
        convert.read(source, rows, columns, group, Patch(part, window))
    return patch


def _around(axis: Axis, start: int, stop: int) -> Indices:
    """The first and the last source pixel around each result pixel, as two rows."""
    index, fraction = axis.locate(start, stop)
    return np.stack([index - 1, index + 1 + (fraction > 0)])


# Rows of the scratch. The first two run along the source, the others along the result.
_DOWN_LOW, _DOWN_HIGH, _LOW, _HIGH, _PIXELS, _TRUTH, _WORST = range(7)
_SCRATCH_ROWS = 7


@step
def _range_down(source: Planes, colours: int, first: int, last: int, scratch: Planes) -> None:
    """The range of each column over rows `first` to `last`. Hidden colour is left out."""
    lows, highs = row(scratch, _DOWN_LOW, 0), row(scratch, _DOWN_HIGH, 0)
    for plane in range(len(source)):
        for x in range(0, source.shape[2] - LANES, LANES):
            low, high = fill(lows, _FAR), fill(lows, -_FAR)
            for y in range(first, last + 1):
                line = row(source, y, 0)
                value = line[plane, x]
                if plane < colours < len(source):
                    shown = line[colours, x] > 0
                    low = minimum(low, where(shown, value, _FAR))
                    high = maximum(high, where(shown, value, -_FAR))
                else:
                    low, high = minimum(low, value), maximum(high, value)
            lows[plane, x], highs[plane, x] = low, high


@step
def _range_across(planes: int, columns: Indices, scratch: Planes) -> None:
    """From the columns' ranges, the range around each pixel of a result row."""
    lows, highs = row(scratch, _DOWN_LOW, 0), row(scratch, _DOWN_HIGH, 0)
    for plane in range(planes):
        # In place: each column takes in the next two, and so the last three of any run start at
        # one column and the first three at another.
        for x in range(0, columns[1, -1], LANES):
            lows[plane, x] = minimum(
                lows[plane, x], minimum(lows[plane, x + 1], lows[plane, x + 2])
            )
            highs[plane, x] = maximum(
                highs[plane, x], maximum(highs[plane, x + 1], highs[plane, x + 2])
            )
        low_of, high_of = scratch[plane, _DOWN_LOW], scratch[plane, _DOWN_HIGH]
        low, high = scratch[plane, _LOW], scratch[plane, _HIGH]
        for x in range(columns.shape[1]):
            first, last = np.uintp(columns[0, x]), np.uintp(columns[1, x] - 2)
            a, b, c, d = low_of[first], low_of[last], high_of[first], high_of[last]
            low[x] = a if a < b else b
            high[x] = c if c > d else d


@step
def _unpack(line: Any, width: int, colours: int, unit: Any, scratch: Planes, to: int) -> None:
    """Spread a row of pixels over planes. Each loop has a fixed stride, so that it vectorizes."""
    a, b, c = scratch[0, to], scratch[1, to], scratch[2, to]
    alpha = scratch[colours, to]
    if len(line) == 4 * width:
        for x in range(width):
            a[x] = line[4 * x] * unit
            b[x] = line[4 * x + 1] * unit
            c[x] = line[4 * x + 2] * unit
            alpha[x] = line[4 * x + 3] * unit
    elif len(line) == 3 * width:
        for x in range(width):
            a[x] = line[3 * x] * unit
            b[x] = line[3 * x + 1] * unit
            c[x] = line[3 * x + 2] * unit
    elif len(line) == 2 * width:
        for x in range(width):
            a[x] = b[x] = c[x] = line[2 * x] * unit
        for x in range(width):
            alpha[x] = line[2 * x + 1] * unit
    else:
        for x in range(width):
            a[x] = b[x] = c[x] = line[x] * unit


@kernel
def _excess(
    source: Planes,
    colours: int,
    columns: Indices,
    rows: Indices,
    result: Image,
    truth: Image,
    unit: Any,
    scratch: Planes,
    out: NDArray[np.float32],
) -> None:
    """For each pixel, the excess of its worst channel. Colour counts as far as it is opaque."""
    height, width = out.shape
    has_alpha = result.shape[1] // width % 2 == 0
    low, high = row(scratch, _LOW, 0), row(scratch, _HIGH, 0)
    pixels, worsts = row(scratch, _PIXELS, 0), row(scratch, _WORST, 0)
    true = row(scratch, _TRUTH, 0)
    for y in range(height):
        if y == 0 or rows[0, y] != rows[0, y - 1] or rows[1, y] != rows[1, y - 1]:
            _range_down(source, colours, rows[0, y], rows[1, y], scratch)
            _range_across(len(source), columns, scratch)
        _unpack(result[y], width, colours, unit, scratch, _PIXELS)
        if len(truth):
            _unpack(truth[y], width, colours, unit, scratch, _TRUTH)
        for x in range(0, width, LANES):
            worst = fill(low, 0)
            for plane in range(colours + has_alpha):
                value, least, most = pixels[plane, x], low[plane, x], high[plane, x]
                if len(truth):
                    right = true[plane, x]
                    if has_alpha and plane < colours:  # hidden colour excuses nothing
                        right = where(true[colours, x] > 0, right, least)
                    least, most = minimum(least, right), maximum(most, right)
                excess = value - minimum(maximum(value, least), most)
                if plane < colours < len(source):
                    # A result without alpha was flattened onto who knows what, so it is judged
                    # only where all of the source around it is opaque.
                    opacity = (
                        pixels[colours, x] if has_alpha else where(low[colours, x] > 0.999, 1, 0)
                    )
                    excess = where(high[colours, x] > 0, excess * opacity, 0)
                worst = where(absolute(excess) > absolute(worst), excess, worst)
            worsts[0, x] = where(absolute(worst) > _ROUNDING / 255, worst * 255, 0)
        line, target = scratch[0, _WORST], out[y]
        for x in range(width):
            target[x] = line[x]
