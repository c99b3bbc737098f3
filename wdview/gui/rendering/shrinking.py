"""Fitting a live result or map onto fewer pixels, with compiled kernels."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.methods.separable import Taps, resample
from wdview.core.parallel import Cancel, for_each
from wdview.core.patch import Patch
from wdview.core.tiles import convert
from wdview.files.picture import Pixels
from wdview.gui.model.camera import Ruler
from wdview.gui.model.resample import Bytes, Rulers

_BAND = 100_000  # pixels read in one piece of work, which then stays in the cache


def shrunk(pixels: Pixels, rulers: Rulers, target: Rect, cancel: Cancel | None = None) -> Bytes:
    """As `resample.averaged`, where no pixel is wider than the target's, but faster."""
    height, width, channels = pixels.shape
    image = convert.frozen(pixels)
    out = np.empty((target.height, target.width, channels), np.uint8)
    (group,) = convert.channel_groups(channels, Settings(), linear=False)
    across, columns = _tent(rulers[0], target.left, target.right, width)
    (firsts, weights), all_rows = _tent(rulers[1], target.top, target.bottom, height)

    def fill(band: Rect) -> None:
        own = band.within(target)[0]
        top, last = firsts[own][[0, -1]]
        down, rows = (firsts[own] - top, weights[own]), all_rows[top : last + weights.shape[1]]
        window = Rect(0, 0, len(columns), len(rows))
        patch = Patch.empty(len(group.planes), window, convert.precision(image))
        convert.read(image, rows, columns, group, patch)
        small = resample(patch, across, down, band)
        convert.write(small, band, group, out, band.top - target.top, 0)

    rows = max(round(_BAND / len(columns) / rulers[1].gain), 16)
    for_each(fill, target.bands(rows), cancel=cancel)
    return out


def _tent(ruler: Ruler, start: int, stop: int, length: int) -> tuple[Taps, NDArray[np.int64]]:
    """The taps of target pixels ``start:stop``, and the pixels that they count from 0."""
    reach = max(ruler.gain, 1)
    centres = (ruler.gain * (np.arange(start, stop) + 0.5) + ruler.offset - 0.5).clip(0, length - 1)
    first = np.floor(centres - reach).astype(np.int64) + 1
    index = first[:, None] + np.arange(math.ceil(2 * reach))
    weights = np.maximum(reach - np.abs(index - centres[:, None]), 0)
    weights[(index < 0) | (index >= length)] = 0
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    return (first - first[0], weights), np.arange(first[0], index[-1, -1] + 1).clip(0, length - 1)


def peaks(values: NDArray[np.float32], rulers: Rulers, target: Rect) -> NDArray[np.float32]:
    """Give each target pixel the value furthest from 0 in it. A mean would hide thin halos."""
    spans = zip(rulers, target[:2], target[2:], values.shape[::-1], strict=True)
    columns, rows = (
        np.rint(ruler.gain * np.arange(start, stop + 1) + ruler.offset).clip(0, n).astype(np.int64)
        for ruler, start, stop, n in spans
    )
    out = np.zeros((target.height, target.width), np.float32)
    _peaks(convert.frozen(values), rows, columns, np.empty(values.shape[1], np.float32), out)
    return out


@kernel
def _peaks(values: Any, rows: Any, columns: Any, line: Any, out: Any) -> None:
    """`rows` and `columns` hold the edges of the target's pixels."""
    for y in range(out.shape[0]):
        first = min(rows[y], len(values) - 1)
        line[:] = 0
        for row in range(first, max(rows[y + 1], first + 1)):
            for x in range(len(line)):
                value = values[np.uintp(row), x]
                line[x] = value if abs(value) > abs(line[x]) else line[x]
        for x in range(out.shape[1]):
            peak = line[np.uintp(min(columns[x], len(line) - 1))]
            for column in range(columns[x] + 1, columns[x + 1]):
                value = line[np.uintp(column)]
                peak = value if abs(value) > abs(peak) else peak
            out[y, x] = peak
