"""Copying source pixels to the result, for the methods that pick and do not blend."""

from typing import Any

import numpy as np

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.shuffles import move_pixel
from wdview.core.tiles.convert import Image, Indices, full_scale


def window_of(image: Image, rows: Indices, columns: Indices, channels: int, clear: int) -> Image:
    """These rows and columns, with `clear` where one is −1. One channel more is opaque alpha."""
    inside = np.maximum(columns, 0)
    left, right = inside.min(), inside.max() + 1
    window: Image = image[rows, left:right].take(inside - left, axis=1)  # faster than a 2D index
    if channels > image.shape[2]:
        window = np.pad(window, ((0, 0), (0, 0), (0, 1)), constant_values=full_scale(image))
    window[rows < 0] = window[:, columns < 0] = clear
    return window


def copy_picked(window: Image, picks: Any, out: Image, top: int, left: int) -> None:
    """Copy the window pixels that `picks` names to ``out[top, left]`` onwards."""
    one_pixel = (0,) * (window.shape[2] * window.itemsize)
    source, target = (part.reshape(len(part), -1).view(np.uint8) for part in (window, out))
    _take(source, np.ascontiguousarray(picks, np.int32), one_pixel, target, top, left)


@kernel
def _take(
    window: Image, picks: Any, one_pixel: tuple[int, ...], out: Image, top: int, left: int
) -> None:
    """The length of `one_pixel` is known when compiling, so each pixel is one move."""
    size = len(one_pixel)
    for y in range(picks.shape[0]):
        for x in range(picks.shape[1]):
            pick = picks[y, x]
            source, target = (pick >> 16, (pick & 0xFFFF) * size), (top + y, (left + x) * size)
            move_pixel(window, source, out, target, one_pixel)
