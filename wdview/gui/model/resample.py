"""Fitting pixels onto the screen's: sharp squares, or an average where they are too small.

Nothing here needs a compiled kernel, so the original shows while those are still compiling.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from wdview.core.geometry import Rect, Size
from wdview.core.lazy_numpy import NDArray, np
from wdview.core.parallel import Cancel, for_each
from wdview.files.picture import Pixels, to_depth
from wdview.gui.model.camera import Ruler

Bytes = NDArray["np.uint8"]
Rulers = tuple[Ruler, Ruler]  # for x and y, from the target's coordinates to those of the pixels

_BAND = 500_000  # pixels averaged in one call: Pillow holds the GIL while it unpacks them


def to_bytes(pixels: Pixels) -> Bytes:
    return to_depth(pixels, np.dtype(np.uint8))


def size_of(pixels: Pixels) -> Size:
    return pixels.shape[1], pixels.shape[0]


def indices(ruler: Ruler, start: int, stop: int, length: int) -> NDArray[np.int64]:
    """The pixel under the centre of each of ``start:stop``; outside, the nearest one."""
    centres = ruler.gain * (np.arange(start, stop) + 0.5) + ruler.offset
    return np.floor(centres + 1e-7).astype(np.int64).clip(0, length - 1)


def needed(rulers: Rulers, target: Rect, size: Size, smooth: bool) -> Rect:
    """The part of a picture of this size that `target` shows."""
    spans = []
    for ruler, start, stop, length in zip(rulers, target[:2], target[2:], size, strict=True):
        margin = ruler.gain + 1 if smooth else 0
        first = min(max(math.floor(ruler.at(start) - margin), 0), length - 1)
        spans.append((first, min(max(math.ceil(ruler.at(stop) + margin), first + 1), length)))
    return Rect(spans[0][0], spans[1][0], spans[0][1], spans[1][1])


def shifted(rulers: Rulers, rect: Rect) -> Rulers:
    """The same rulers, for an array that holds only `rect`."""
    x, y = rulers
    return Ruler(x.gain, x.offset - rect.left), Ruler(y.gain, y.offset - rect.top)


def squares(pixels: Pixels, rulers: Rulers, target: Rect) -> Pixels:
    """Give each target pixel the value under its centre."""
    if all(ruler.gain == 1 and ruler.offset % 1 == 0 for ruler in rulers):
        same = target.moved(int(rulers[0].offset), int(rulers[1].offset))
        if Rect.of_size(size_of(pixels)).covers(same):
            return pixels[same.slices]
    columns = indices(rulers[0], target.left, target.right, pixels.shape[1])
    rows = indices(rulers[1], target.top, target.bottom, pixels.shape[0])
    pixels = pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    for axis, index in (1, columns), (0, rows):
        if (np.diff(index) != 1).any():
            pixels = pixels.take(index - index[0], axis)
    return pixels


def averaged(
    pixels: Pixels,
    rulers: Rulers,
    target: Rect,
    premultiplied: bool = False,
    cancel: Cancel | None = None,
) -> Bytes:
    """Give each target pixel a tent-weighted mean of what it covers, so that nothing aliases."""
    from PIL import Image

    out = np.empty((target.height, target.width, pixels.shape[2]), np.uint8)
    # Pixels wider than the target's are first cut into whole parts, which keeps them square.
    parts = [math.ceil(1 / ruler.gain - 1e-9) for ruler in rulers]
    mode = "RGBa" if premultiplied else ("L", "LA", "RGB", "RGBA")[pixels.shape[2] - 1]

    def fill(band: Rect) -> None:
        rect = needed(rulers, band, size_of(pixels), smooth=True)
        data = np.ascontiguousarray(to_bytes(pixels[rect.slices]))
        image = Image.frombuffer(mode, rect.size, data, "raw", mode, 0, 1)
        if parts != [1, 1]:
            size = rect.width * parts[0], rect.height * parts[1]
            image = image.resize(size, Image.Resampling.NEAREST)
        x, y = shifted(rulers, rect)
        left, right = _span(x, band.left, band.right, parts[0], image.width)
        top, bottom = _span(y, band.top, band.bottom, parts[1], image.height)
        small = image.resize(band.size, Image.Resampling.BILINEAR, (left, top, right, bottom))
        out[band.within(target)] = np.frombuffer(small.tobytes(), np.uint8).reshape(
            band.height, band.width, -1
        )

    per_row = target.width * rulers[0].gain * rulers[1].gain * parts[0] * parts[1]
    for_each(fill, target.bands(max(int(_BAND / per_row), 1)), cancel=cancel)
    return out


def _span(ruler: Ruler, start: int, stop: int, parts: int, length: int) -> tuple[float, float]:
    first = min(max(ruler.at(start) * parts, 0), length - 0.01)
    return first, min(max(ruler.at(stop) * parts, first + 0.01), length)


def is_finer(rulers: Rulers) -> bool:
    """Whether the pixels are smaller than the target's on either axis."""
    return max(rulers[0].gain, rulers[1].gain) > 1 + 1e-9


def is_whole(rulers: Rulers) -> bool:
    """Whether every pixel is the same whole number of target pixels, so that squares are even."""
    return all(r.gain <= 1 and abs(1 / r.gain - round(1 / r.gain)) < 1e-9 for r in rulers)


class Pyramid:
    """A picture and its halvings, made when first asked for. Any thread may use it."""

    def __init__(self, pixels: Pixels) -> None:
        self._levels = {0: pixels}

    def first_level(self, small_enough: Callable[[Size], bool]) -> Pixels:
        level = 0
        while not small_enough(size := size_of(self._levels[level])) and size != (1, 1):
            level += 1
            if level not in self._levels:
                half = Rect(0, 0, (size[0] + 1) // 2, (size[1] + 1) // 2)
                rulers = Ruler(size[0] / half.width), Ruler(size[1] / half.height)
                self._levels[level] = averaged(self._levels[level - 1], rulers, half)
        return self._levels[level]

    def overview(self) -> Pixels:
        return self.first_level(lambda size: max(size) <= 1024)

    def under(self, rulers: Rulers) -> tuple[Pixels, Rulers]:
        """The smallest level that is as fine as the target, and the rulers into that level."""
        (width, height), (x, y) = size_of(self._levels[0]), rulers
        pixels = self.first_level(
            lambda size: min(x.gain * size[0] / width, y.gain * size[1] / height) < 2
        )
        across, down = Ruler(pixels.shape[1] / width), Ruler(pixels.shape[0] / height)
        return pixels, (across.after(x), down.after(y))
