"""What a writer is given: a result's description, and its pixels on demand, strip by strip."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Size
from wdview.files.picture import Credits, Dpi, Pixels

STRIP_BYTES = 16 << 20


@dataclass(frozen=True)
class SaveOptions:
    """What the user chooses about the file, apart from its format."""

    quality: int | None = None  # None is 95 in a JPEG, and lossless in a WebP
    location: bool = False  # keep where a photo was taken

    def __post_init__(self) -> None:
        if self.quality is not None and not 1 <= self.quality <= 100:
            raise ValueError(f"The quality must be from 1 to 100, not {self.quality}.")


DEFAULTS = SaveOptions()


@dataclass(frozen=True, eq=False)
class Output:
    """A result, already cut down to what its format holds.

    `rows(frame, top, bottom)` makes rows×W×C pixels; with a `palette`, C is 1 and they are
    indices. It reports progress, and raises `Cancelled`.
    """

    size: Size
    channels: int
    dtype: np.dtype[Any]
    durations: tuple[int, ...]  # one for each frame, also for a still
    rows: Callable[[int, int, int], Pixels]
    plays: int = 0
    palette: NDArray[np.uint8] | None = None
    icc: bytes | None = None
    dpi: Dpi | None = None
    pixel_ratio: tuple[int, int] = (1, 1)
    png_tags: tuple[tuple[bytes, bytes], ...] = ()
    settings: Settings | None = None
    quality: int | None = None
    credits: Credits | None = None
    check: Callable[[], None] = lambda: None  # raises `Cancelled`, for a long encoding

    @property
    def count(self) -> int:
        return len(self.durations)

    @property
    def row_bytes(self) -> int:
        return self.size[0] * self.channels * self.dtype.itemsize

    def strips(
        self, frame: int, *, rows: int | None = None, upwards: bool = False
    ) -> Iterator[Pixels]:
        """Yield a frame from the top down, or with its rows in reverse order."""
        height = self.size[1]
        rows = rows or max(1, STRIP_BYTES // self.row_bytes)
        tops = range(0, height, rows)
        for top in reversed(tops) if upwards else tops:
            strip = self.rows(frame, top, min(top + rows, height))
            yield strip[::-1] if upwards else strip

    def whole(self, frame: int) -> Pixels:
        """One frame at once, for the codecs that cannot stream."""
        pixels = np.empty((self.size[1], self.size[0], self.channels), self.dtype)
        top = 0
        for strip in self.strips(frame):
            pixels[top : top + len(strip)] = strip
            top += len(strip)
        return pixels
