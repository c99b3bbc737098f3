"""Colours as the pixel-art methods compare them, whichever way the picture was stored."""

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fill, row
from wdview.core.patch import LANES, Patch, Planes

_ROUNDER = 1.5 * 2**23  # at this size, a float32 has no fraction
Keys = NDArray[np.float64]  # (rows, columns)


def levels_of(source: Patch) -> Patch:
    """Premultiplied RGBA as float32, in 16-bit levels divided by 65536.

    Rounding matters: a tie between two distances must be a tie at 8 bits and at 16.
    """
    levels = Patch.empty(4, source.rect)
    planes = source.planes.astype(np.float32, copy=False)
    _round(planes, source.rect.width, levels.planes)
    return levels


def keys_of(levels: Patch) -> Keys:
    """One number for each colour: the more opaque and the darker, the lower."""
    keys = np.empty((levels.rect.height, levels.rect.width))
    _weigh(levels.planes, keys)
    return keys


@kernel
def _round(source: Planes, width: int, out: Planes) -> None:
    for y in range(out.shape[1]):
        line, target = row(source, y, 0), row(out, y, 0)
        for channel in range(4):
            stored = min(channel, len(source) - 1)
            opaque = channel == 3 and len(source) < 4
            for x in range(0, width, LANES):
                value = fill(line, 1) if opaque else line[stored, x]
                target[channel, x] = ((value * 65535 + _ROUNDER) - _ROUNDER) * 2.0**-16


@kernel
def _weigh(levels: Planes, keys: Keys) -> None:
    # Near the weights of luma, but irrational, so that no two colours share a key.
    red, green, blue, alpha = np.sqrt(0.089), np.sqrt(0.345), np.sqrt(0.013), np.sqrt(5.0)
    for y in range(keys.shape[0]):
        for x in range(keys.shape[1]):
            luma = red * levels[0, y, x] + green * levels[1, y, x] + blue * levels[2, y, x]
            keys[y, x] = luma - alpha * levels[3, y, x]
