"""Colours as the pixel-art methods compare them, whichever way the picture was stored."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.patch import Patch

Keys = NDArray[np.float64]  # (rows, columns)
Levels = NDArray[np.float32]  # (rows, columns, 4)

# Near the weights of luma, but irrational, so that no two colours share a key.
_RED, _GREEN, _BLUE, _ALPHA = 0.089**0.5, 0.345**0.5, 0.013**0.5, 5**0.5
_ROUNDER = 1.5 * 2**52  # at this size, a float has no fraction


class Colours(NamedTuple):
    # Premultiplied RGBA, in 16-bit levels divided by 65536. They are rounded, because a tie
    # between two distances must be a tie at 8 bits and at 16.
    levels: Levels
    keys: Keys  # one number for each colour: the more opaque and the darker, the lower


def colours_of(source: Patch, rect: Rect | None = None) -> Colours:
    """The colours of `rect`, or of the whole patch."""
    rect = rect or source.rect
    levels = np.empty((rect.height, rect.width, 4), np.float32)
    keys = np.empty((rect.height, rect.width))
    planes, (top, left) = source.planes, source.origin_of(rect)
    _weigh(planes, planes.shape, top * planes.shape[2] + left, *rect.size, levels, keys)
    return Colours(levels, keys)


@scalar
def _level(value: float) -> float:
    return ((value * 65535 + _ROUNDER) - _ROUNDER) / 65536


@scalar
def _weigh_rows(
    source: Pointer,
    shape: tuple[int, int, int],
    start: int,
    width: int,
    height: int,
    levels: Pointer,
    keys: Pointer,
) -> None:
    channels, rows, stride = shape
    plane = rows * stride * (channels > 1)
    for y in range(height):
        line, out, key = source + (start + y * stride), levels + 4 * y * width, keys + y * width
        for x in range(width):
            red, green, blue = _level(line[x]), _level(line[x + plane]), _level(line[x + 2 * plane])
            stored = line[x + (channels - 1) * plane]
            alpha = _level(stored if channels == 4 else 1.0)
            out[4 * x], out[4 * x + 1], out[4 * x + 2], out[4 * x + 3] = red, green, blue, alpha
            key[x] = _RED * red + _GREEN * green + _BLUE * blue - _ALPHA * alpha


@kernel
def _weigh(*arguments: Any) -> None:
    _weigh_rows(*arguments)
