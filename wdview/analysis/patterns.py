"""Test patterns that know their own truth at any scale.

A pattern is a picture on the continuous plane, and a pixel is its mean over the pixel's area.
Coordinates are in source pixels, with 0 at the centre of the first.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from wdview.core.geometry import Axis, Rect, Size
from wdview.core.lazy_numpy import NDArray, np

DARK, LIGHT = 64, 192  # a quarter and three quarters, so that clipping hides no overshoot

Floats = Any  # an array of floats; numpy's own types get lost in the arithmetic


class Pixels(NamedTuple):
    """A run of pixels on one axis, measured from the middle of the pattern."""

    centres: Floats
    width: float


Shade = Callable[[Pixels, Pixels], Floats]  # 0 for dark and 1 for light; broadcasts to H×W
Distance = Callable[[Floats, Floats], Floats]  # to the outline, and negative where it is light


@dataclass(frozen=True)
class Pattern:
    id: str
    name: str
    size: Size
    shade: Shade

    def source(self) -> NDArray[np.uint8]:
        """The pattern at its own size, H×W×1."""
        width, height = self.size
        return self.truth(Axis(width, width), Axis(height, height), Rect.of_size(self.size))

    def truth(self, x: Axis, y: Axis, rect: Rect) -> NDArray[np.uint8]:
        """What a perfect enlargement has in the result rectangle `rect`, H×W×1."""
        columns = Pixels(x.positions(rect.left, rect.right) - (self.size[0] - 1) / 2, 1 / x.scale)
        rows = Pixels(y.positions(rect.top, rect.bottom) - (self.size[1] - 1) / 2, 1 / y.scale)
        out = np.empty((rect.height, rect.width, 1), np.uint8)
        out[..., 0] = self.shade(columns, rows) * (LIGHT - DARK) + (DARK + 0.5)
        return out


def _subsamples(width: float, count: int) -> Floats:
    return ((np.arange(count) + 0.5) / count - 0.5) * width


def _filled(distance: Distance) -> Shade:
    """Shade a shape. Only pixels that its outline may cross are looked at more closely."""

    def shade(columns: Pixels, rows: Pixels) -> Floats:
        xs, ys = columns.centres.astype(np.float32), rows.centres.astype(np.float32)
        away = distance(xs[None, :], ys[:, None])
        light = (away < 0).astype(np.float32)
        crossed = np.flatnonzero(np.abs(away) < 0.6 * math.hypot(columns.width, rows.width))
        fine = min(columns.width / 4, rows.width / 4, 1 / 8)
        counts = [min(round(axis.width / fine), 32) for axis in (columns, rows)]
        dx = _subsamples(columns.width, counts[0]).astype(np.float32)[None, :, None]
        dy = _subsamples(rows.width, counts[1]).astype(np.float32)[:, None, None]
        ramp = max(columns.width / counts[0], rows.width / counts[1])
        for part in np.array_split(crossed, 1 + len(crossed) * counts[0] * counts[1] // 65536):
            row, column = np.divmod(part, len(xs))
            covered = 0.5 - distance(xs[column] + dx, ys[row] + dy) / ramp
            light[row, column] = covered.clip(0, 1).mean(axis=(0, 1))
        return light

    return shade


def _beyond(degrees: float, x: Floats, y: Floats, offset: float = 0) -> Floats:
    """The distance below a line that rises to the right at this angle, `offset` from the middle."""
    angle = math.radians(degrees)
    return x * math.sin(angle) + (y * math.cos(angle) - offset)


def edge(degrees: float, size: int = 48) -> Pattern:
    """One straight edge through the middle, light above. At 0° it is level."""
    shade = _filled(lambda x, y: _beyond(degrees, x, y))
    return Pattern("edge", f"Edge at {degrees:g}°", (size, size), shade)


def _squares(x: Floats, y: Floats) -> Floats:
    """Four squares, one in each quarter, turned by 5°, 15°, 30° and 45°."""
    angles = np.radians([5, 15, 30, 45], dtype=np.float32)
    quarter = (x > 0) + (y > 0) * np.uint8(2)
    sin, cos = np.sin(angles)[quarter], np.cos(angles)[quarter]
    x, y = x - np.copysign(np.float32(32), x), y - np.copysign(np.float32(32), y)
    return np.maximum(np.abs(x * sin + y * cos), np.abs(x * cos - y * sin)) - 20


def _rings(x: Floats, y: Floats) -> Floats:
    """Rings 8 pixels wide, with radii from 8 to 56."""
    radius = np.minimum(np.sqrt(x * x + y * y), 60)
    turns = (radius - 4) / 16
    return np.where(radius < 4, radius - 8, 16 * np.abs(turns - np.rint(turns)) - 4)


def _fan(x: Floats, y: Floats) -> Floats:
    """Lines one pixel wide, every 15°."""
    radius, step = np.sqrt(x * x + y * y), math.radians(15)
    turns = np.arctan2(y, x) / step
    aside = radius * np.sin(np.abs(turns - np.rint(turns)) * step)
    return np.maximum(aside - 0.5, np.abs(radius - 37) - 23)


def _star(x: Floats, y: Floats) -> Floats:
    """24 light wedges, around a dark hub at whose rim they are half a pixel wide."""
    radius, step = np.sqrt(x * x + y * y), math.radians(15)
    turns = np.arctan2(y, x) / step
    aside = radius * np.sin((np.abs(turns - np.rint(turns)) - 0.25) * step)
    return np.maximum(aside, np.abs(radius - 32) - 28)


def _step(columns: Pixels, _rows: Pixels) -> Floats:
    return (columns.centres / columns.width + 0.5).clip(0, 1)


def _ramp(columns: Pixels, _rows: Pixels) -> Floats:
    return columns.centres / 64 + 0.5


def _zone_plate(columns: Pixels, rows: Pixels) -> Floats:
    """cos(k·r²), which reaches one cycle in two pixels at the middle of each side."""

    def wave(axis: Pixels) -> NDArray[np.complex64]:
        nodes, weights = np.polynomial.legendre.leggauss(6)
        at = axis.centres[:, None] + nodes * axis.width / 2
        mean = (np.exp(1j * math.pi / 128 * at**2) * weights / 2).sum(axis=1)
        return np.asarray(mean, np.complex64)

    return 0.5 + 0.5 * (wave(rows)[:, None] * wave(columns)).real


def _checkerboard(columns: Pixels, rows: Pixels) -> Floats:
    """Squares of 4 pixels."""

    def wave(axis: Pixels) -> Floats:
        # A square wave's integral is a triangle wave.
        after, before = (np.abs((axis.centres + k * axis.width) % 8 - 4) for k in (0.5, -0.5))
        return np.asarray((after - before) / axis.width, np.float32)

    return 0.5 + 0.5 * wave(rows)[:, None] * wave(columns)


PATTERNS: tuple[Pattern, ...] = (
    Pattern("step", "Step", (32, 32), _step),
    Pattern("slanted-edges", "Slanted edges", (128, 128), _filled(_squares)),
    Pattern("circles", "Circles", (128, 128), _filled(_rings)),
    Pattern("thin-lines", "Thin lines", (128, 128), _filled(_fan)),
    Pattern("siemens-star", "Siemens star", (128, 128), _filled(_star)),
    Pattern("zone-plate", "Zone plate", (128, 128), _zone_plate),
    Pattern("checkerboard", "Checkerboard", (32, 32), _checkerboard),
    Pattern("ramp", "Ramp", (64, 32), _ramp),
)
