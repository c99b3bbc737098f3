"""Making a small image from a large one, so that an enlargement has a truth to be held to."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.filters import FILTERS
from wdview.core.geometry import Axis, Size
from wdview.core.tiles.convert import Image, full_scale

Floats = NDArray[np.float64]
Taps = tuple[NDArray[np.int64], Floats]  # each (small pixels, taps): which large pixels, how much

_STRIP = 1 << 20  # large pixels in the work at one time


def shrink(image: Image, size: Size, how: Literal["box", "lanczos"]) -> Image:
    """Filter `image` down to `size`, in the `pixels` alignment, keeping its type and channels.

    Colour is weighted by alpha. Integers are clipped and rounded once, after both axes.
    """
    height, width, channels = image.shape
    columns = _taps(width, size[0], how)
    rows, row_weights = _taps(height, size[1], how)
    white, has_alpha = full_scale(image), channels in (2, 4)
    small = np.empty((size[1], size[0], channels), image.dtype)
    count = max(_STRIP * size[1] // (width * height), 8)
    for top in range(0, size[1], count):
        strip = slice(top, top + count)
        first = rows[strip].min()
        large = image[first : rows[strip].max() + 1].astype(np.float64)
        if has_alpha:
            large[..., :-1] *= large[..., -1:] / white
        lower = _filter_down(large, (rows[strip] - first, row_weights[strip]))
        values = _filter_down(lower.swapaxes(0, 1), columns).swapaxes(0, 1)
        if has_alpha:
            alpha = np.round(values[..., -1:] / white, 12)  # opaque stays exactly opaque
            values[..., :-1] /= np.where(alpha > 0, alpha, np.inf)
        small[strip] = np.rint(values.clip(0, white)) if image.dtype.kind == "u" else values
    return small


def _taps(large: int, small: int, how: str) -> Taps:
    """Weights that sum to 1 over the pixels inside the image."""
    ratio = large / small
    centres = Axis(large, small).positions(0, small)[:, None]
    lanczos = FILTERS["lanczos"].kernel
    assert lanczos is not None
    reach = (ratio + 1) / 2 if how == "box" else lanczos.support * ratio
    index = np.floor(centres - reach).astype(np.int64) + 1 + np.arange(math.ceil(2 * reach))
    if how == "box":  # the share of each large pixel that the small one covers
        weights = (reach - np.abs(index - centres)).clip(0, 1)
    else:
        weights = lanczos((index - centres) / ratio)
    weights[(index < 0) | (index >= large)] = 0
    return index.clip(0, large - 1), weights / weights.sum(axis=1, keepdims=True)


def _filter_down(values: Floats, taps: Taps) -> Any:
    index, weights = taps
    return sum(values[index[:, k]] * weights[:, k, None, None] for k in range(index.shape[1]))
