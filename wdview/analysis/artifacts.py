"""The artifact maps: their list, their overlays, and the search for the worst spot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wdview.analysis import ringing, staircase
from wdview.core.geometry import Axis, Border, Rect
from wdview.core.kernels.jit import kernel
from wdview.core.parallel import Cancel, Progress, check
from wdview.core.tiles.convert import Image, frozen

Borders = tuple[Border, Border]
_SHADES = 511  # odd, so that a signed map has one for zero
_TILE = 1024


class Measure(Protocol):
    @property
    def map(self) -> NDArray[np.float32]:
        """A value for each pixel, 0 where nothing is wrong."""

    def number(self, inner: tuple[slice, slice] | None = None) -> float:
        """The one figure for the whole map, or for its (rows, columns) `inner`."""

    def worst(self, inner: tuple[slice, slice]) -> tuple[float, NDArray[Any], NDArray[Any]]:
        """How much the worst places of `inner` stand out, and their rows and columns in `map`."""


@dataclass(frozen=True)
class Artifact:
    name: str
    unit: str
    summary: str  # how the one figure sums up the map
    full_scale: float  # the top of the legend
    signed: bool  # whether the legend starts at minus that, or at 0
    decimals: int  # worth showing
    description: str
    colours: tuple[str, ...]  # evenly spread over the legend
    margin: Callable[[Axis, Axis], int]  # result pixels of context that a region needs
    _measure: Callable[[Image, Image, Axis, Axis, Rect, Borders], Measure]

    def measure(
        self, source: Image, result: Image, x: Axis, y: Axis, rect: Rect, border: Border | Borders
    ) -> Measure:
        """Measure `result`, the H×W×C pixels of `rect`, against the whole H×W×C `source`.

        They may differ in dtype and channels. Any thread may call this.
        """
        # The kernels check no bounds, so these two checks stand between a slip and a crash.
        if result.ndim != 3 or result.shape[:2] != (rect.height, rect.width) or rect.empty:
            raise ValueError(f"The result's pixels must be {rect.width}×{rect.height}.")
        if source.ndim != 3 or source.shape[:2] != (y.source, x.source):
            raise ValueError(f"The source must be {x.source}×{y.source}.")
        borders = (border, border) if isinstance(border, str) else border
        return self._measure(frozen(source), frozen(result), x, y, rect, borders)


ARTIFACTS: dict[str, Artifact] = {
    "ringing": Artifact(
        name="Ringing",
        unit="levels",
        summary="up to",
        full_scale=16,
        signed=True,
        decimals=1,
        description="How far the result overshoots or undershoots the source pixels around it",
        colours=("#7fe0ff", "#20a0ff", "#1060f0", "#808080", "#e05000", "#ff9800", "#ffe040"),
        margin=ringing.margin,
        _measure=ringing.measure,
    ),
    "staircase": Artifact(
        name="Staircase",
        unit="source pixels",
        summary="RMS",
        full_scale=0.25,
        signed=False,
        decimals=3,
        description="How far an edge wobbles about a smooth line",
        colours=("#3020b0", "#9420b8", "#e0507a", "#ff9a30", "#fff020"),
        margin=staircase.margin,
        _measure=staircase.measure,
    ),
}


def worst_spot(
    artifact: Artifact,
    source: Image,
    x: Axis,
    y: Axis,
    border: Border | Borders,
    fetch: Callable[[Rect], Image],
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> tuple[int, int, float]:
    """Find the result pixel (x, y) where the artifact stands out most, and its value there.

    `fetch` gives the result's pixels, one tile at a time. Of equal spots, the one nearest the
    middle is taken, so a flawless result gives its middle and 0.
    """
    whole, margin = Rect(0, 0, x.result, y.result), artifact.margin(x, y)
    tiles = [
        Rect(left, top, left + _TILE, top + _TILE).clipped(whole)
        for top in range(0, y.result, _TILE)
        for left in range(0, x.result, _TILE)
    ]
    middle_x, middle_y = x.result // 2, y.result // 2
    best, spot = (0.0, 0), (middle_x, middle_y, 0.0)
    for done, tile in enumerate(tiles, 1):
        check(cancel)
        rect = tile.grown(margin).clipped(whole)
        measure = artifact.measure(source, fetch(rect), x, y, rect, border)
        peak, rows, columns = measure.worst(tile.within(rect))
        if peak > 0 and peak >= best[0]:
            away = (columns + rect.left - middle_x) ** 2 + (rows + rect.top - middle_y) ** 2
            row, column = int(rows[away.argmin()]), int(columns[away.argmin()])
            if (rank := (peak, -int(away.min()))) > best:
                value = float(measure.map[row, column])
                best, spot = rank, (rect.left + column, rect.top + row, value)
        if progress is not None:
            progress(done / len(tiles))
    return spot


def legend_colours(artifact: Artifact) -> NDArray[np.uint8]:
    """N×3 RGB, from the bottom of the legend to `full_scale`."""
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in artifact.colours])
    at = np.linspace(0, len(stops) - 1, _SHADES)
    channels = [np.interp(at, np.arange(len(stops)), channel) for channel in stops.T]
    return np.rint(np.stack(channels, axis=1)).astype(np.uint8)


@cache
def _shades(artifact: Artifact) -> NDArray[np.uint32]:
    """The legend as premultiplied pixels, which fade out towards 0."""
    size = np.abs(np.linspace(-artifact.signed, 1, _SHADES))[:, None]
    alpha = 0.92 * np.minimum(size / 0.35, 1) ** 0.8
    rgba = np.hstack([legend_colours(artifact) * alpha, 255 * alpha])
    return np.rint(rgba).astype(np.uint8).view(np.uint32)[:, 0]


def overlay(artifact: Artifact, map: NDArray[np.float32]) -> NDArray[np.uint8]:
    """Colour a map, as H×W×4 premultiplied RGBA that is clear where nothing is wrong."""
    zero = _SHADES // 2 * artifact.signed
    gain = (_SHADES - 1 - zero) / artifact.full_scale
    out = np.empty((*map.shape, 4), np.uint8)
    values = frozen(np.asarray(map, np.float32)).reshape(-1)
    pixels = out.reshape(-1).view(np.uint32)
    _look_up(values, np.float32(gain), np.float32(zero + 0.5), _shades(artifact), pixels)
    return out


@kernel
def _look_up(values: Any, gain: Any, offset: Any, shades: Any, out: Any) -> None:
    first, last = np.float32(0), np.float32(len(shades) - 1)
    for i in range(len(values)):
        shade = values[i] * gain + offset
        shade = shade if shade > first else first
        out[i] = shades[np.uint32(shade if shade < last else last)]
