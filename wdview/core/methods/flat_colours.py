"""Colours as the pixel-art methods compare them, whichever way the picture was stored."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.methods.pointers import pointer
from wdview.core.patch import Patch, Planes

Keys = NDArray[np.float64]  # (rows, columns)
Levels = NDArray[np.float32]  # (rows, columns, 4)

# Near the weights of luma, but irrational, so that no two colours share a key.
_RED, _GREEN, _BLUE, _ALPHA = 0.089**0.5, 0.345**0.5, 0.013**0.5, 5**0.5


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
    _weigh(source.planes.astype(np.float32, copy=False), *source.origin_of(rect), levels, keys)
    return Colours(levels, keys)


@kernel
def _weigh(source: Planes, top: int, left: int, levels: Levels, keys: Keys) -> None:
    channels, _, stride = source.shape
    has_colour, has_alpha = int(channels > 1), channels == 4
    reds, greens = pointer(source, 0), pointer(source, has_colour)
    blues, alphas = pointer(source, 2 * has_colour), pointer(source, channels - 1)
    white, unit = np.float32(65535), np.float32(2.0**-16)
    for y in range(len(keys)):
        start, line, key = (top + y) * stride + left, pointer(levels, y), pointer(keys, y)
        for x in range(keys.shape[1]):
            line[4 * x] = red = np.rint(reds[start + x] * white) * unit
            line[4 * x + 1] = green = np.rint(greens[start + x] * white) * unit
            line[4 * x + 2] = blue = np.rint(blues[start + x] * white) * unit
            stored = np.rint(alphas[start + x] * white)
            line[4 * x + 3] = alpha = (stored if has_alpha else white) * unit
            key[x] = _RED * red + _GREEN * green + _BLUE * blue - _ALPHA * alpha
