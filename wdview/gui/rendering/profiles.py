"""Each pane's exact values along a line."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.files.picture import Pixels
from wdview.gui.model.camera import Ruler
from wdview.gui.model.state import ORIGINAL, Channel, Pane, Point
from wdview.gui.rendering.content import Subject, levels, one_channel

Floats = NDArray[np.float64]
_MOST_POINTS = 6000
_RUN = 192  # pixels along the line that are fetched as one rectangle
_LUMA = np.array([0.299, 0.587, 0.114])


class Curve(NamedTuple):
    label: str
    pane: int  # −1 for the source's samples
    distances: Floats  # from the line's start, in source pixels
    values: Floats  # in levels, from 0 to 255
    pixels: NDArray[np.int64]  # (x, y) of each value, in the source or in the result


def profiles(subject: Subject, line: tuple[Point, Point]) -> list[Curve]:
    """The source's samples, then each pane's pixels, where the line crosses them."""
    (x, y), channel = subject.axes, subject.comparison.channel
    columns, rows, distances = _crossed(line, (Ruler(1), Ruler(1)), subject.source.size)
    values = _values(subject.pixels[rows, columns], channel)
    curves = [Curve("Source samples", -1, distances, values, np.stack([columns, rows], axis=1))]
    rulers = Ruler.to_source(x), Ruler.to_source(y)
    columns, rows, distances = _crossed(line, rulers, (x.result, y.result))
    for index, pane in enumerate(subject.comparison.shown):
        if pane.content != ORIGINAL and len(columns):
            values = _values(_fetch(subject, pane, columns, rows), channel)
            curves.append(
                Curve(pane.label, index, distances, values, np.stack([columns, rows], axis=1))
            )
    return curves


def _crossed(
    line: tuple[Point, Point], to_source: tuple[Ruler, Ruler], size: tuple[int, int]
) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """One pixel in each column (or row, for a steep line), and how far along the line it is."""
    ends = np.array(
        [[ruler.back(at) for ruler, at in zip(to_source, end, strict=True)] for end in line]
    )
    along = int(np.abs(ends[1] - ends[0]).argmax())
    (first, last), span = ends[:, along], ends[1] - ends[0]
    low, high = max(math.floor(min(first, last)), 0), min(math.ceil(max(first, last)), size[along])
    centres = np.arange(low, high, max((high - low) // _MOST_POINTS, 1)) + 0.5
    shares = (centres - first) / (span[along] or 1)
    pixels = np.floor(ends[0] + shares[:, None] * span + 1e-7).astype(np.int64)
    pixels = pixels[((pixels >= 0) & (pixels < size)).all(axis=1)]
    # Each is plotted where its own centre falls on the line, so that samples and curves line up.
    centre = np.stack(
        [ruler.gain * (pixels[:, k] + 0.5) + ruler.offset for k, ruler in enumerate(to_source)]
    )
    direction = np.subtract(line[1], line[0]) / (math.dist(*line) or 1)
    return pixels[:, 0], pixels[:, 1], (centre.T - line[0]) @ direction


def _fetch(
    subject: Subject, pane: Pane, columns: NDArray[np.int64], rows: NDArray[np.int64]
) -> Pixels:
    stride = max(int(np.abs(np.diff([columns[:2], rows[:2]])).max(initial=1)), 1)
    parts, run = [], max(_RUN // stride, 1)
    for start in range(0, len(columns), run):
        xs, ys = columns[start : start + run], rows[start : start + run]
        rect = Rect(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)
        parts.append(subject.fetch(pane, rect)[ys - rect.top, xs - rect.left])
    return np.concatenate(parts)


def _values(pixels: Pixels, channel: Channel) -> Floats:
    """The chosen channel, or for all of them the luma over black."""
    values: Floats = levels(one_channel(pixels[None], channel))[0, :, :3] @ _LUMA
    return values
