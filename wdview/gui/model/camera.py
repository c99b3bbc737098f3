"""The one camera, and the conversions between source, result and device coordinates.

Coordinates here count pixel edges: pixel 0 runs from 0 to 1. Device positions count from the top
left of a pane. Every pane has the same size, so one `View` serves them all.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from wdview.core.geometry import Axis, Rect, Size

Point = tuple[float, float]

_ABOVE = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
ZOOM_STEPS = (*sorted(share / 2**k for k in range(14) for share in (1 / 2, 2 / 3)), *_ABOVE)


class Ruler(NamedTuple):
    """The map ``gain · x + offset`` from one frame's coordinates to another's."""

    gain: float
    offset: float = 0.0

    @staticmethod
    def to_source(axis: Axis) -> Ruler:
        """From an axis's result to its source."""
        a, b, c = axis.line
        if a == 0 or axis.result == 1:  # a lone node has no spacing: it fills the other
            return Ruler(axis.source / axis.result)
        return Ruler(a / c, (b - a / 2) / c + 0.5)

    def at(self, x: float) -> float:
        return self.gain * x + self.offset

    def back(self, y: float) -> float:
        return (y - self.offset) / self.gain

    def after(self, first: Ruler) -> Ruler:
        return Ruler(self.gain * first.gain, self.at(first.offset))

    def inverse(self) -> Ruler:
        return Ruler(1 / self.gain, self.back(0))


def pixel_at(position: float) -> int:
    """The pixel that holds a position. One on an edge, but for rounding, is in the later pixel."""
    return math.floor(position + 1e-7)


def result_rect_of(source_rect: Rect, x: Axis, y: Axis) -> Rect:
    """The result pixels whose centres lie in a rectangle of the source."""
    rulers = (Ruler.to_source(x), Ruler.to_source(y)) * 2
    edges = (-pixel_at(0.5 - ruler.back(e)) for ruler, e in zip(rulers, source_rect, strict=True))
    return Rect(*edges).clipped(Rect(0, 0, x.result, y.result))


@dataclass(frozen=True)
class Camera:
    centre: Point = (0.0, 0.0)  # in the source
    magnification: float | None = None  # device pixels across one source pixel; None is Fit


@dataclass(frozen=True)
class View:
    """A camera, resolved for one enlargement and one pane size onto whole device pixels."""

    x: Axis
    y: Axis
    pane: Size
    zoom: float  # device pixels across one result pixel
    origin: tuple[int, int]  # the device position of the result's top left corner
    repeat: bool

    @staticmethod
    @lru_cache(maxsize=4)
    def of(camera: Camera, x: Axis, y: Axis, pane: Size, repeat: bool = False) -> View:
        if camera.magnification is None:
            zoom = _fitting_zoom(x, y, pane, repeat)
            centre = x.result / 2, y.result / 2
        else:
            zoom = camera.magnification * Ruler.to_source(x).gain
            zoom = float(round(zoom)) if zoom > 0.9 and abs(zoom - round(zoom)) < 1e-6 else zoom
            centre = (
                _within(Ruler.to_source(x).back(camera.centre[0]), x.result, repeat),
                _within(Ruler.to_source(y).back(camera.centre[1]), y.result, repeat),
            )
        left, top = (pixel_at(n / 2 - c * zoom + 0.5) for n, c in zip(pane, centre, strict=True))
        return View(x, y, pane, zoom, (left, top), repeat)

    @property
    def extent(self) -> Size:
        """The whole result's size in device pixels."""
        return max(round(self.x.result * self.zoom), 1), max(round(self.y.result * self.zoom), 1)

    @property
    def rulers(self) -> tuple[Ruler, Ruler]:
        """From device pixels, counted from `origin`, to the result."""
        width, height = self.extent
        return Ruler(self.x.result / width), Ruler(self.y.result / height)

    @property
    def picture(self) -> Rect:
        """Where the picture is in the pane, with its copies if it is repeated."""
        (width, height), more = self.extent, int(self.repeat)
        whole = Rect(-more * width, -more * height, (1 + more) * width, (1 + more) * height)
        return whole.moved(*self.origin)

    def copies(self) -> list[tuple[tuple[int, int], Rect]]:
        """For each copy in sight: its shift from `origin`, and the part of it that shows."""
        (width, height), places = self.extent, (-1, 0, 1) if self.repeat else (0,)
        seen = Rect.of_size(self.pane).moved(-self.origin[0], -self.origin[1])
        shifts = [(i * width, j * height) for j in places for i in places]
        parts = [seen.moved(-dx, -dy).clipped(Rect(0, 0, width, height)) for dx, dy in shifts]
        return [(shift, part) for shift, part in zip(shifts, parts, strict=True) if not part.empty]

    def result_at(self, device: Point) -> Point:
        across, down = self.rulers
        return across.at(device[0] - self.origin[0]), down.at(device[1] - self.origin[1])

    def device_of_result(self, result: Point) -> Point:
        across, down = self.rulers
        return across.back(result[0]) + self.origin[0], down.back(result[1]) + self.origin[1]

    def source_of_result(self, result: Point) -> Point:
        return Ruler.to_source(self.x).at(result[0]), Ruler.to_source(self.y).at(result[1])

    def result_of_source(self, source: Point) -> Point:
        return Ruler.to_source(self.x).back(source[0]), Ruler.to_source(self.y).back(source[1])

    def source_at(self, device: Point) -> Point:
        return self.source_of_result(self.result_at(device))

    def device_of_source(self, source: Point) -> Point:
        return self.device_of_result(self.result_of_source(source))

    def camera(self) -> Camera:
        """A camera that gives exactly this view, and is not Fit."""
        return self.zoomed(self.zoom)

    def panned(self, dx: float, dy: float) -> Camera:
        """Move the picture by device pixels."""
        return self._camera_with(self.zoom, (self.origin[0] + dx, self.origin[1] + dy))

    def zoomed(self, zoom: float, about: Point | None = None) -> Camera:
        """Change the zoom, and keep what lies under a device position (by default the middle)."""
        x, y = about or (self.pane[0] / 2, self.pane[1] / 2)
        factor = zoom / self.zoom
        origin = x - (x - self.origin[0]) * factor, y - (y - self.origin[1]) * factor
        return self._camera_with(zoom, origin)

    def centred_on(self, source: Point, zoom: float) -> Camera:
        return Camera(source, zoom / Ruler.to_source(self.x).gain)

    def filled_around(self, source: Point, zoom: float) -> Camera:
        """As `centred_on`, but moved as little as is needed to fill the pane with the picture."""
        middle = []
        for at, axis, length in zip(source, (self.x, self.y), self.pane, strict=True):
            half = min(length / zoom / axis.scale, axis.source) / 2
            middle.append(min(max(at, half), axis.source - half))
        return self.centred_on((middle[0], middle[1]), zoom)

    def _camera_with(self, zoom: float, origin: Point) -> Camera:
        centre = (
            _within((self.pane[0] / 2 - origin[0]) / zoom, self.x.result, self.repeat),
            _within((self.pane[1] / 2 - origin[1]) / zoom, self.y.result, self.repeat),
        )
        return self.centred_on(self.source_of_result(centre), zoom)


def _within(centre: float, length: int, repeat: bool) -> float:
    """The middle of the pane stays on the picture, so that it cannot be lost."""
    return min(max(centre, -length * repeat), length * (1 + repeat))


def _fitting_zoom(x: Axis, y: Axis, pane: Size, repeat: bool) -> float:
    zoom = min(pane[0] / x.result, pane[1] / y.result) / (3 if repeat else 1)
    return zoom if zoom < 1 else float(min(math.floor(zoom), ZOOM_STEPS[-1]))


def next_zoom(view: View, steps: int) -> float:
    """The zoom some steps further in or out. It stops when the picture is small in its pane."""
    zoom, least = view.zoom, min(_fitting_zoom(view.x, view.y, view.pane, view.repeat) / 4, 1)
    for _ in range(min(abs(steps), len(ZOOM_STEPS))):
        if steps > 0:
            zoom = next((step for step in ZOOM_STEPS if step > zoom * 1.001), zoom)
        else:
            zoom = next((step for step in ZOOM_STEPS[::-1] if least <= step < zoom / 1.001), zoom)
    return float(zoom)
