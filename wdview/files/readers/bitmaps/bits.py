"""Taking pixels out of packed bytes: by bit masks, as short numbers, or from bit planes."""

from collections.abc import Sequence

import numpy as np

from wdview.files.errors import Refusal
from wdview.files.picture import Pixels, to_depth, widened


def masked(stored: Pixels, masks: Sequence[int]) -> Pixels:
    """Turn H×W×(1 to 4) little-endian bytes into one channel for each mask.

    The result has 16 bits if any mask is wider than 8. An empty mask gives zeros.
    """
    size = stored.shape[2]
    if any(mask >> (8 * size) for mask in masks) or not any(masks):
        raise Refusal("its colour masks are damaged")
    whole_bytes = [0xFF << (8 * byte) for byte in range(size)]
    if all(mask in whole_bytes for mask in masks):
        return stored.take([whole_bytes.index(mask) for mask in masks], axis=2)
    padded = np.zeros((*stored.shape[:2], 4), np.uint8)
    padded[..., :size] = stored
    words, channels = padded.view("<u4"), []
    for mask in masks:
        lowest = max((mask & -mask).bit_length() - 1, mask.bit_length() - 16, 0)
        channels.append(widened((words & mask) >> lowest, mask >> lowest or 1))
    dtype = np.result_type(*channels)
    return np.dstack([to_depth(channel, dtype) for channel in channels])


def short_numbers(rows: Pixels, depth: int, width: int) -> Pixels:
    """Split the last axis's bytes into `width` numbers of 1, 2, 4 or 8 bits, the highest first."""
    if depth == 8:
        return rows[..., :width]
    shifts = np.arange(8 - depth, -1, -depth, dtype=np.uint8)
    numbers: Pixels = rows[..., None] >> shifts & ((1 << depth) - 1)
    return numbers.reshape(*rows.shape[:-1], -1)[..., :width]


def from_planes(rows: Pixels, width: int) -> Pixels:
    """Gather H × (up to 8 planes) × bytes into H×W numbers. The first plane is the lowest bit."""
    numbers = np.zeros((len(rows), width), np.uint8)
    for plane in range(rows.shape[1]):
        numbers |= np.unpackbits(rows[:, plane], axis=1, count=width) << plane
    return numbers
