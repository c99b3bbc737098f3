"""From an image's pixels to the working form, and back."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Border, Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.shuffles import get_samples, put_pixels
from wdview.core.kernels.simd import absolute, fill, row, where
from wdview.core.patch import LANES, Patch, Planes
from wdview.core.tiles.light import convert_light, convert_sigmoid

Image = NDArray[Any]  # (rows, columns, 1 to 4), straight alpha
Indices = NDArray[np.int64]
OPAQUE = -1  # in place of a channel number: the alpha that an opaque image does not store


class ChannelGroup(NamedTuple):
    """Channels that are enlarged together, with one set of weights."""

    planes: tuple[int, ...]  # the source channel behind each plane; a fourth plane is alpha
    result: slice  # the result channels that they become
    border: tuple[Border, Border]
    linear: bool
    sigmoid: bool = False  # sigmoidal light, which is a further curve on linear light


def channel_groups(
    channels: int, settings: Settings, linear: bool, sigmoid: bool = False
) -> list[ChannelGroup]:
    """One group, or two if alpha is enlarged on its own."""
    light = linear or sigmoid, sigmoid
    colour = [0] if channels < 3 else [0, 1, 2]
    if settings.result_channels(channels) == len(colour):
        return [ChannelGroup(tuple(colour), slice(None), settings.border, *light)]
    alpha = channels - 1 if channels > len(colour) else OPAQUE
    if settings.alpha == "premultiplied":
        # Grey takes three planes, so that it weighs against alpha as it would in an RGBA file.
        return [ChannelGroup((*(colour * 3)[:3], alpha), slice(None), settings.border, *light)]
    x, y = ("edge" if border == "transparent" else border for border in settings.border)
    return [
        ChannelGroup(tuple(colour), slice(0, -1), (x, y), *light),
        ChannelGroup((alpha,), slice(-1, None), settings.border, False),
    ]


def frozen(pixels: NDArray[Any]) -> NDArray[Any]:
    """A contiguous, read-only view, since numba compiles anew for each kind of array."""
    view = np.ascontiguousarray(pixels).view()
    view.flags.writeable = False
    return view


def precision(image: Image) -> type[np.floating[Any]]:
    return np.float64 if image.dtype == np.float64 else np.float32


def full_scale(image: Image) -> int:
    """The value that stands for white, or opaque."""
    return (1 << 8 * image.itemsize) - 1 if image.dtype.kind == "u" else 1


def read(image: Image, rows: Indices, columns: Indices, group: ChannelGroup, patch: Patch) -> None:
    """Fill `patch` from the given rows and columns of `image`, where −1 is clear."""
    planes, width = patch.planes, len(columns)
    # numba knows a tuple's length when compiling, so this one fixes the stride of a channel.
    lines, one_pixel = image.reshape(len(image), -1), (0,) * image.shape[2]
    top = planes.dtype.type(full_scale(image))
    _gather(lines, one_pixel, rows, columns, group.planes, top, planes)
    if group.linear:
        convert_light(planes, width, True)
    if group.sigmoid:
        convert_sigmoid(planes, width, True)
    if len(planes) == 4:
        _premultiply(planes, width)


def write(patch: Patch, rect: Rect, group: ChannelGroup, out: Image, top: int, left: int) -> None:
    """Put `rect` of a patch at ``out[top, left]``, clipping and rounding it. Spoils the patch."""
    planes, origin = patch.planes, patch.origin_of(rect)
    if len(planes) == 4:
        # An alpha under half a level is stored as 0. A float's only has to be safe to divide by.
        faintest = 0.5 / full_scale(out) if out.dtype.kind == "u" else 1e-9
        _divide_by_alpha(planes, patch.rect.width, faintest)
    if group.sigmoid:
        convert_sigmoid(planes, patch.rect.width, False)
    if group.linear:
        convert_light(planes, patch.rect.width, False)
    if group.result == slice(None):
        _scatter(planes, *origin, rect.height, rect.width, out, top, left)
    else:
        part = np.empty((rect.height, rect.width, len(planes)), out.dtype)
        _scatter(planes, *origin, rect.height, rect.width, part, 0, 0)
        out[top : top + rect.height, left : left + rect.width, group.result] = part


@kernel
def _gather(
    lines: Image, one_pixel: Any, rows: Indices, columns: Indices, channels: Any, top: Any, out: Any
) -> None:
    """Copy a vector at a time in the longest run of columns that lie side by side."""
    unit, size = out.dtype.type(1) / top, len(one_pixel)
    last = lines.shape[1] // size - 1  # a vector reads a little past its pixels, so not this one
    start = stop = first = 0
    for x in range(len(columns)):
        if columns[x] != columns[first] + x - first or columns[first] < 0:
            first = x
        if x + 1 - first > stop - start and 0 <= columns[x] < last:
            start, stop = first, x + 1
    stop -= (stop - start) % LANES
    for y in range(len(rows)):
        target = row(out, y, 0)
        for plane in range(len(channels)):
            channel, is_clear = channels[plane], rows[y] < 0
            for x in range(start, stop, LANES):
                if is_clear or channel == OPAQUE:
                    target[plane, x] = fill(target, 0 if is_clear else top * unit)
                else:
                    at = columns[x] * size + channel
                    target[plane, x] = get_samples(lines, rows[y], at, one_pixel, target) * unit
            for n in range(len(columns) - (stop - start)):
                x = n if n < start else n + stop - start
                if is_clear or columns[x] < 0:
                    out[plane, y, x] = 0
                elif channel == OPAQUE:
                    out[plane, y, x] = top * unit
                else:
                    out[plane, y, x] = lines[rows[y], columns[x] * size + channel] * unit


@kernel
def _premultiply(planes: Planes, width: int) -> None:
    for y in range(planes.shape[1]):
        line = row(planes, y, 0)
        for x in range(0, width, LANES):
            for channel in range(3):
                line[channel, x] = line[channel, x] * line[3, x]


@kernel
def _divide_by_alpha(planes: Planes, width: int, faintest: float) -> None:
    """Undo premultiplying. A pixel too faint to be stored becomes clear black."""
    for y in range(planes.shape[1]):
        line = row(planes, y, 0)
        for x in range(0, width, LANES):
            alpha = line[3, x]
            alpha = where(absolute(alpha - 1) < 2e-6, 1, alpha)  # opaque, but for rounding
            factor = where(alpha < faintest, 0, 1 / alpha)
            line[3, x] = alpha
            for channel in range(3):
                line[channel, x] = line[channel, x] * factor


@kernel
def _scatter(
    planes: Planes, y0: int, x0: int, height: int, width: int, out: Image, top: int, left: int
) -> None:
    channels = out.shape[2]
    for y in range(height):
        p = row(planes, y0 + y, x0)
        for x in range(0, width, LANES):
            if channels == 3:
                put_pixels(out, top + y, left + x, (p[0, x], p[1, x], p[2, x]), width - x)
            elif channels == 4:
                put_pixels(out, top + y, left + x, (p[0, x], p[1, x], p[2, x], p[3, x]), width - x)
            elif channels == 2:
                put_pixels(out, top + y, left + x, (p[0, x], p[3, x]), width - x)
            else:
                put_pixels(out, top + y, left + x, (p[0, x],), width - x)
