"""What a picture seems to be, so that fitting settings can be offered. Nothing is applied."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from wdview.core.lazy_numpy import np
from wdview.core.sheets import Sheet
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture, Pixels, as_colour, packed, to_depth, with_alpha
from wdview.files.pixel_art.animations import with_frames
from wdview.files.pixel_art.atlases import Atlas
from wdview.files.pixel_art.blocks import visible
from wdview.files.pixel_art.grids import find_sheet, sample_lines
from wdview.files.pixel_art.prepare import Preparation, prepare
from wdview.files.pixel_art.sidecars import cell_in_name, find_sidecar
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.true_pixels import Enlargement, find_enlargement, recover

Colour = tuple[int, int, int]

_SAMPLE_PIXELS = 1 << 17
_MOST_COLOURS = 256
_USUAL_GRID = (16, 16)  # which Aseprite stores unless the artist sets another


@dataclass(frozen=True)
class Traits:
    """What was found in a picture and beside it.

    Attributes
    ----------
    enlargement
        How it was made from its true pixels, if it was enlarged before.
    sheet, sheet_from
        Its cells, in its own pixels, and what tells of them.
    key
        An evident background colour.
    sidecar, atlas
        The tileset or atlas file that gave `sheet`, and an atlas's content.
    problem
        A sentence on such a file that could not be used.
    """

    pixel_art: bool = False
    enlargement: Enlargement | None = None
    sheet: Sheet | None = None
    key: Colour | None = None
    sheet_from: Literal["pixels", "name", "file", "tileset", "atlas"] = "pixels"
    sidecar: Path | None = None
    atlas: Atlas | None = None
    problem: str = ""

    @property
    def true_grid(self) -> TrueGrid | None:
        return self.enlargement.grid if self.enlargement else None

    @property
    def sheet_origin(self) -> str:
        """A few words that follow a description of the cells."""
        if self.sidecar is not None:
            return f"from {printable(self.sidecar.name)}"
        words = {"name": "from the file's name", "file": "from the file's own grid"}
        return words.get(self.sheet_from, "found in the picture")

    def after(self, raw: Picture, prepared: Picture, preparation: Preparation) -> Traits:
        """These traits of `raw`, with the sheet counted in the pixels of `prepared`."""
        if preparation.row is not None:  # they are still those of the whole sheet
            prepared = prepare(raw, replace(preparation, row=None))
        if self.sheet is not None and prepared.size == raw.size:
            return self
        grid = preparation.true_grid or self.true_grid
        if self.sheet and grid and not self.sheet.has_gutters and self.sheet_from != "pixels":
            cell = grid.true_size(self.sheet.cell)
            return replace(self, sheet=cell and Sheet(cell))
        small = _traits(prepared, None)
        return replace(
            self, sheet=small.sheet, sheet_from=small.sheet_from, sidecar=None, atlas=None
        )


def detect(picture: Picture, path: Path | None = None) -> Traits:
    """Judge from samples, so that a large photo takes no longer than a small one.

    With the `path` of its file, a tileset or atlas beside it is read too.
    """
    traits = _traits(picture, find_enlargement(picture))
    try:
        found = find_sidecar(path, picture.size) if path else None
    except FileError as error:
        return replace(traits, problem=str(error))
    if found is None:
        return traits
    return replace(
        traits,
        sheet=found.sheet,
        sheet_from="atlas" if found.atlas else "tileset",
        sidecar=found.path,
        atlas=found.atlas,
    )


def _traits(picture: Picture, enlargement: Enlargement | None) -> Traits:
    first = with_frames(picture, [0])
    frame = (recover(first, enlargement) if enlargement else first).frames[0]
    rows = sample_lines(frame, max(1, _SAMPLE_PIXELS // frame.shape[1]))
    sample = with_alpha(as_colour(to_depth(rows, np.dtype(np.uint8))))
    opaque = bool(sample[..., 3].min() == 255)
    pixel_art = _is_pixel_art(visible(sample))
    key = _key(frame, pixel_art) if opaque else None
    traits = Traits(pixel_art, enlargement, None, key)
    if picture.animated:
        return traits
    # Photos and wallpapers have sizes in their names too.
    if not (pixel_art or key or not opaque):
        return traits
    sheet = find_sheet(frame, key, pixel_art)
    if sheet is not None and enlargement is not None:
        sheet = _enlarged(sheet, enlargement.grid)
    named = cell_in_name(picture.name, picture.size)
    if named is not None and (sheet is None or sheet.cell != named.cell):
        return replace(traits, sheet=named, sheet_from="name")
    if (cell := picture.grid) and cell not in (_USUAL_GRID, picture.size):  # noqa: SIM102
        if min(cell) > 3 and not (picture.size[0] % cell[0] or picture.size[1] % cell[1]):
            return replace(traits, sheet=Sheet(cell), sheet_from="file")
    return replace(traits, sheet=sheet)


def _enlarged(sheet: Sheet, grid: TrueGrid) -> Sheet | None:
    """A grid of true pixels in source pixels, if it falls on whole ones."""
    x, y = grid.factor
    lengths = sheet.cell[0] * x, sheet.cell[1] * y, sheet.margin * x, sheet.spacing * x
    whole = all(abs(length - round(length)) < 0.01 for length in lengths)
    if not whole or max(grid.offset) >= 0.5 or (sheet.has_gutters and x != y):
        return None
    width, height, margin, spacing = map(round, lengths)
    return Sheet((width, height), margin, spacing)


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


def _key(frame: Pixels, pixel_art: bool) -> Colour | None:
    """A colour that surrounds the art. A sky does not, since it leaves the bottom free."""
    sides = [
        packed(to_depth(side[None], np.dtype(np.uint8)))[0]
        for side in (frame[0], frame[-1], frame[:, 0], frame[:, -1])
    ]
    codes, counts = np.unique(np.concatenate(sides), return_counts=True)
    code, share = codes[counts.argmax()], counts.max() / counts.sum()
    red, green, blue, _ = code.tobytes()
    if min(red, blue) >= 200 and green <= 80 and share >= 0.25:  # magenta is hardly ever meant
        return red, green, blue
    inside = packed(to_depth(sample_lines(frame, 64), np.dtype(np.uint8)))
    surrounds = share >= 0.6 and all((side == code).mean() >= 0.2 for side in sides)
    # A frame or an outline runs along the rim too, but covers little of the picture.
    evident = pixel_art and surrounds and 0.2 <= (inside == code).mean() < 1
    return (red, green, blue) if evident else None
