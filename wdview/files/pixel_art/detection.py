"""What a picture seems to be, so that fitting settings can be offered. Nothing is applied."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from wdview.core.lazy_numpy import np
from wdview.core.sheets import Sheet
from wdview.files.picture import Picture, Pixels, as_colour, packed, to_depth, with_alpha
from wdview.files.pixel_art.atlases import Atlas
from wdview.files.pixel_art.blocks import find_blocks, visible
from wdview.files.pixel_art.grids import find_sheet, sample_lines
from wdview.files.pixel_art.prepare import Preparation

_SAMPLE_PIXELS = 1 << 17
_MOST_COLOURS = 256


@dataclass(frozen=True)
class Traits:
    """`block` is the whole factor by which the art was already enlarged, or 1.

    `sheet` is in the pixels of the picture that was asked about. `key` is a magenta background.
    """

    pixel_art: bool = False
    block: int = 1
    sheet: Sheet | None = None
    key: tuple[int, int, int] | None = None
    atlas: Atlas | None = None

    def after(self, raw: Picture, prepared: Picture, preparation: Preparation) -> Traits:
        """These traits of `raw`, with the sheet counted in the pixels of `prepared`."""
        return replace(self, sheet=detect(prepared).sheet)


def detect(picture: Picture, path: Path | None = None) -> Traits:
    """Judge from samples of the first frame. Only a block size is checked on every pixel."""
    blocks = find_blocks(picture)
    frame = picture.frames[0] if blocks.side == 1 else blocks.reduce(picture.frames[0])
    rows = sample_lines(frame, max(1, _SAMPLE_PIXELS // frame.shape[1]))
    sample = with_alpha(as_colour(to_depth(rows, np.dtype(np.uint8))))
    opaque = bool(sample[..., 3].min() == 255)
    pixel_art = _is_pixel_art(visible(sample))
    key = _key(frame) if opaque else None
    sheet = None
    if (pixel_art or key or not opaque) and not (picture.animated or blocks.left or blocks.top):
        sheet = find_sheet(frame, key)
    if sheet is not None:
        side = blocks.side
        cell = sheet.cell[0] * side, sheet.cell[1] * side
        sheet = Sheet(cell, sheet.margin * side, sheet.spacing * side)
    return Traits(pixel_art, blocks.side, sheet, key)


def _is_pixel_art(rgba: Pixels) -> bool:
    """Few colours, steps that can be seen, and edges with no mixed pixel in them."""
    codes = packed(rgba)
    counts = np.sort(np.unique(codes, return_counts=True)[1])
    edge = codes[:, 1:] != codes[:, :-1]
    if counts[-_MOST_COLOURS:].sum() < 0.98 * codes.size or not edge.any():
        return False
    values = rgba.astype(np.float32)
    values[..., :3] *= values[..., 3:] / 255
    steps = np.diff(values, axis=1)
    if np.median(np.abs(steps[edge]).max(axis=1)) < 8:
        return False
    # An anti-aliased pixel lies on the straight line between the colours on either side.
    lone = edge[:, :-1] & edge[:, 1:]
    first, both = steps[:, :-1][lone], (steps[:, :-1] + steps[:, 1:])[lone]
    share = (first * both).sum(axis=1) / np.maximum((both * both).sum(axis=1), 1)
    off_line = np.abs(first - share[:, None] * both).max(axis=1, initial=0)
    mixed = (share > 0) & (share < 1) & (off_line < 1.5)
    # Drawn shades of grey lie on one line too, but there are only a few of them.
    shades = len(np.unique(codes[:, 1:-1][lone][mixed]))
    return bool(mixed.sum() < 0.2 * edge.sum() or shades <= 8)


def _key(frame: Pixels) -> tuple[int, int, int] | None:
    rim = np.concatenate([frame[0], frame[-1], frame[:, 0], frame[:, -1]])[None]
    codes, counts = np.unique(packed(to_depth(rim, np.dtype(np.uint8))), return_counts=True)
    red, green, blue, _ = codes[counts.argmax()].tobytes()
    if min(red, blue) >= 200 and green <= 80 and counts.max() >= 0.25 * rim.shape[1]:
        return red, green, blue
    return None
