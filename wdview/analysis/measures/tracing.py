"""What the measures share: finding the source's edges in a result, and summing values up."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.measures.edges import Edges, U, V, find_edges
from wdview.analysis.measures.stretches import LONGEST, SHORTEST, Floats
from wdview.core.geometry import Axis, Border, Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.tiles.convert import Image, full_scale

Inner = tuple[slice, slice]  # rows and columns of a map
Line = tuple[float, float, int, int]  # an axis of the result: `_line`, then length and stride

_MOST_CONTEXT = 768  # result pixels; more would make a map slow to follow a slider


class Region(NamedTuple):
    """A rectangle of a result, with all that measuring it takes. Alpha is straight."""

    source: Image  # all of it
    result: Image  # the pixels of `rect`
    truth: Image | None  # likewise, with the result's type and channels
    x: Axis
    y: Axis
    rect: Rect
    border: tuple[Border, Border]

    def edges(self) -> list[tuple[Edges, Line, Line, bool]]:
        """The flat edges and the steep ones, with the axes along and across them."""
        x, y, rect, channels = self.x, self.y, self.rect, self.result.shape[2]
        (left, right), (top, bottom) = x.span(rect.left, rect.right), y.span(rect.top, rect.bottom)
        flat, steep = find_edges(self.source, Rect(left, top, right, bottom), longest_reach(x, y))
        columns = (*_line(x, rect.left), rect.width, channels)
        rows = (*_line(y, rect.top), rect.height, channels * rect.width)
        return [(flat, columns, rows, False), (steep, rows, columns, True)]


class Samples(NamedTuple):
    """A value for each source pixel along the edges, and where it lies in the map."""

    columns: Floats
    rows: Floats
    values: Floats
    weights: Floats  # how much a value shows, from 0 to about 1

    def within(self, inner: Inner | None, shape: tuple[int, ...]) -> "Samples":
        top, bottom, _ = (inner[0] if inner else slice(None)).indices(shape[0])
        left, right, _ = (inner[1] if inner else slice(None)).indices(shape[1])
        inside = (top <= self.rows) & (self.rows < bottom)
        inside &= (left <= self.columns) & (self.columns < right)
        return Samples(*(field[inside] for field in self))


@dataclass(frozen=True, eq=False)
class AlongEdges:
    """A measure that has one value for each source pixel along a long edge."""

    region: Region
    all_samples: Samples
    bands: list[tuple[Floats, Floats, Floats, Line, Line, bool]]  # the arguments of `_paint_bands`
    power: int  # 1 sums up as a mean, and 2 as a root mean square

    @staticmethod
    def of(region: Region, values: list[Floats], power: int) -> "AlongEdges":
        """`values` has one for each middle link of `Region.edges`, or NaN."""
        parts, bands = [], []
        for (edges, u, v, steep), found in zip(region.edges(), values, strict=True):
            known = ~np.isnan(found)
            links, slopes = edges.links[edges.middles[known]], edges.slopes()[known]
            along, across = nearest_pixels(links[:, U], u), nearest_pixels(links[:, V], v)
            place = (across, along) if steep else (along, across)
            parts.append((*place, found[known], edges.contrasts()[known]))
            bands.append((links, slopes, found[known], u, v, steep))
        return AlongEdges(
            region, Samples(*map(np.concatenate, zip(*parts, strict=True))), bands, power
        )

    @property
    def map(self) -> NDArray[np.float32]:
        """The values, in a band one source pixel wide along each edge."""
        out = np.zeros(self.region.result.shape[:2], np.float32)
        for links, slopes, values, u, v, steep in self.bands:
            _paint_bands(links, slopes, values, u, v, steep, out)
        return out

    def samples(self, inner: Inner | None = None) -> Samples:
        return self.all_samples.within(inner, self.region.result.shape)

    def number(self, inner: Inner | None = None) -> float:
        """NaN if there is no edge to measure."""
        return mean_of(self.samples(inner).values, self.power)

    def spots(self, inner: Inner) -> Samples:
        return self.samples(inner)


def mean_of(values: Floats, power: int = 1) -> float:
    return float(np.mean(values**power) ** (1 / power)) if len(values) else math.nan


def longest_reach(x: Axis, y: Axis) -> int:
    """In links, to each side of a stretch's middle."""
    return min(max(int(_MOST_CONTEXT / max(x.scale, y.scale)), SHORTEST), LONGEST)


def flattened(pixels: Image) -> tuple[Image, tuple[int, ...], float]:
    """As `edges.colour_at` reads them."""
    return pixels.reshape(-1), (0,) * pixels.shape[2], 1 / full_scale(pixels)


def _line(axis: Axis, start: int) -> tuple[float, float]:
    """(scale, shift): source position p is at pixel ``p · scale + shift``, counted from `start`."""
    a, b, _ = axis.line
    return axis.scale, -b / max(a, 1) - start


def nearest_pixels(positions: Any, line: Line) -> Floats:
    return np.asarray(np.ceil(positions * line[0] + line[1] - 0.5 - 1e-6))


@step
def first_pixel(position: float, line: Line) -> int:
    """The first pixel whose centre is at or after a source position."""
    return int(np.ceil(position * line[0] + line[1] - 1e-6))


@kernel
def _paint_bands(
    links: Floats, slopes: Floats, values: Floats, u: Line, v: Line, steep: bool, out: Any
) -> None:
    for n in range(len(links)):
        first, last = first_pixel(links[n, U] - 0.5, u), first_pixel(links[n, U] + 0.5, u)
        for i in range(max(first, 0), min(last, u[2])):
            middle = links[n, V] + slopes[n] * ((i - u[1]) / u[0] - links[n, U])
            start, stop = first_pixel(middle - 0.5, v), first_pixel(middle + 0.5, v)
            for j in range(max(start, 0), min(stop, v[2])):
                row, column = (i, j) if steep else (j, i)
                out[row, column] = max(out[row, column], values[n])
