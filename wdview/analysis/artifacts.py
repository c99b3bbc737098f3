"""The list of measures, and the colours of their maps."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wdview.analysis.measures import edge_width, ringing, staircase
from wdview.analysis.measures.tracing import Inner, Region, Samples
from wdview.core.geometry import Axis, Border, Rect
from wdview.core.kernels.jit import kernel
from wdview.core.tiles.convert import Image, frozen, full_scale

Borders = tuple[Border, Border]
_SHADES = 511  # odd, so that a signed map has one for zero


class Measure(Protocol):
    @property
    def map(self) -> NDArray[np.float32]:
        """A value for each pixel, 0 where nothing is wrong."""

    @property
    def power(self) -> int:
        """The samples sum up as a mean if this is 1, and as a root mean square if it is 2."""

    def number(self, inner: Inner | None = None) -> float:
        """The one number for the whole map, or for its (rows, columns) `inner`. May be NaN."""

    def samples(self, inner: Inner | None = None) -> Samples:
        """The values along the edges."""

    def spots(self, inner: Inner) -> Samples:
        """The candidates for the worst spot."""


@dataclass(frozen=True)
class Artifact:
    name: str
    unit: str
    summary: str  # how the one number sums up the map
    full_scale: float  # the top of the legend
    signed: bool  # whether the legend starts at minus that, or at 0
    decimals: int  # worth showing
    description: str
    caveat: str  # what else the number counts when no truth is known
    colours: tuple[str, ...]  # evenly spread over the legend
    margin: Callable[[Axis, Axis], int]  # result pixels of context that a region needs
    _measure: Callable[[Region], Measure]

    def measure(
        self,
        source: Image,
        result: Image,
        x: Axis,
        y: Axis,
        rect: Rect,
        border: Border | Borders,
        truth: Image | None = None,
    ) -> Measure:
        """Measure `result`, the H×W×C pixels of `rect`, against the whole H×W×C `source`.

        With `truth`, the right pixels of `rect`, only what the truth does not have counts. All
        three may differ in dtype and channels. Any thread may call this.
        """
        # The kernels check no bounds, so these checks stand between a slip and a crash.
        for pixels in (result,) if truth is None else (result, truth):
            if pixels.ndim != 3 or pixels.shape[:2] != (rect.height, rect.width) or rect.empty:
                raise ValueError(f"The result's pixels must be {rect.width}×{rect.height}.")
        if source.ndim != 3 or source.shape[:2] != (y.source, x.source):
            raise ValueError(f"The source must be {x.source}×{y.source}.")
        if truth is not None:
            if truth.shape[2] > 2 >= result.shape[2]:
                result = _as_colour(result)
            truth = frozen(_like(result, truth))
        borders = (border, border) if isinstance(border, str) else border
        return self._measure(Region(frozen(source), frozen(result), truth, x, y, rect, borders))


ARTIFACTS: dict[str, Artifact] = {
    "ringing": Artifact(
        name="Ringing",
        unit="levels",
        summary="worst",
        full_scale=16,
        signed=True,
        decimals=1,
        description="How far the result overshoots or undershoots the source pixels around it",
        caveat="real detail counts too",
        colours=("#b0f0ff", "#40b8ff", "#2070ff", "#808080", "#f05800", "#ff9800", "#ffe040"),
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
        caveat="ragged edges count too",
        colours=("#5040e0", "#b030d8", "#f0507a", "#ff9a30", "#fff020"),
        margin=staircase.margin,
        _measure=staircase.measure,
    ),
    "edge-width": Artifact(
        name="Edge width",
        unit="source pixels",
        summary="mean",
        full_scale=3,
        signed=False,
        decimals=2,
        description="How far an edge takes to rise from 10 % to 90 %",
        caveat="the subject's blur counts too",
        colours=("#5040e0", "#2080f0", "#10c8b0", "#b0e030", "#ffd020", "#ff7020", "#ff2050"),
        margin=edge_width.margin,
        _measure=edge_width.measure,
    ),
}


def _as_colour(grey: Image) -> Image:
    return grey[..., [0, 0, *range(grey.shape[2])]]


def _like(result: Image, truth: Image) -> Image:
    """The truth with the result's channels and type, so that rounding to it is no artifact."""
    if result.shape[2] > 2 >= truth.shape[2]:
        truth = _as_colour(truth)
    if truth.shape[2] < result.shape[2]:
        truth = np.dstack([truth, np.full_like(truth[..., :1], full_scale(truth))])
    truth = truth[..., : result.shape[2]]
    if truth.dtype == result.dtype:
        return truth
    white = full_scale(result)
    scaled = truth * np.float32(white / full_scale(truth))
    rounded = np.rint(scaled.clip(0, white)) if result.dtype.kind == "u" else scaled
    return np.asarray(rounded, result.dtype)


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


def on_grey(colours: NDArray[np.uint8], picture: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Lay a premultiplied overlay on a dimmed grey copy of a straight RGBA picture of its size.

    Every colour in the opaque RGBA that comes out is then the map's, and none the picture's.
    """
    if colours.shape != picture.shape or picture.shape[2] != 4:
        raise ValueError("The map and the picture must be RGBA of one size.")
    out = np.empty(colours.shape, np.uint8)
    _on_grey(frozen(colours).reshape(-1), frozen(picture).reshape(-1), out.reshape(-1))
    return out


@kernel
def _on_grey(colours: Any, picture: Any, out: Any) -> None:
    one, unit = np.float32(1), np.float32(1 / 255)
    for i in range(len(out) // 4):
        luma = np.float32(77 * picture[4 * i] + 150 * picture[4 * i + 1] + 29 * picture[4 * i + 2])
        # From 24 for black to 116 for white; what is clear counts as middle grey.
        grey = np.float32(70) + (luma - np.float32(32768)) * np.float32(0.36 / 256) * (
            picture[4 * i + 3] * unit
        )
        grey *= one - colours[4 * i + 3] * unit
        for k in range(3):
            out[4 * i + k] = colours[4 * i + k] + np.uint8(grey)
        out[4 * i + 3] = 255
