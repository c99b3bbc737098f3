"""The flags of ``wdview upscale`` for pixel art, sheets and animations, and what they do."""

from __future__ import annotations

import argparse
import contextlib
import re
from dataclasses import dataclass, replace
from pathlib import Path

from wdview.core.catalog.parsing import parse_number, parse_scale, parse_size
from wdview.core.sheets import Sheet
from wdview.files.errors import FileError, printable
from wdview.files.picture import DEFAULT_DURATION, Picture
from wdview.files.pixel_art.animations import SheetRow, row_as_animation, with_tag
from wdview.files.pixel_art.atlases import Atlas
from wdview.files.pixel_art.delivery import FRAME_LAYOUTS, FrameLayout
from wdview.files.pixel_art.detection import Colour, Traits, detect
from wdview.files.pixel_art.prepare import Preparation, prepare
from wdview.files.pixel_art.sidecars import read_sidecar
from wdview.files.pixel_art.true_grid import TrueGrid

_AUTO = "auto"


def add_pixel_art_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("pixel art").add_argument
    add(
        "--key",
        metavar="COLOUR|auto",
        help="make this colour clear: magenta, ff00ff or 255,0,255; auto takes the background",
    )
    add(
        "--true-pixels",
        action="store_true",
        help="first undo an earlier enlargement, also an uneven, smoothed or JPEG one",
    )
    add(
        "--true-pixels-factor",
        metavar="F",
        help="undo an enlargement by this factor, such as 2.5 or 2x3, instead of finding it",
    )
    add(
        "--true-pixels-offset",
        metavar="X,Y",
        help="where the first whole true pixel starts (default: 0,0)",
    )
    add(
        "--pixel-ratio",
        action="store_true",
        help="stretch further, to make the file's non-square pixels square",
    )
    add = parser.add_argument_group("sheets and animations").add_argument
    add(
        "--cell",
        metavar="WxH|auto",
        help="enlarge each cell of a sprite sheet on its own; auto takes the cells from an atlas "
        "or tileset beside the file, from its name, or from its pixels",
    )
    add("--margin", metavar="N", help="source pixels around the cells (default: 0)")
    add("--spacing", metavar="N", help="source pixels between the cells (default: 0)")
    add("--fill-gutters", action="store_true", help="fill both with the cells' edge pixels")
    add(
        "--atlas",
        metavar="FILE",
        help="take the cells from this JSON atlas or Tiled tileset; an atlas is scaled too",
    )
    add("--row", metavar="N", help="make an animation of a sheet's row, counted from 1")
    add("--frame-time", metavar="MS", help=f"of that animation (default: {DEFAULT_DURATION})")
    add("--tag", metavar="NAME", help="take only the frames of this Aseprite tag")
    add(
        "--frames",
        choices=FRAME_LAYOUTS,
        default="animation",
        help="save an animation as one (default), as a sheet with an atlas, or as numbered files",
    )
    add("--columns", metavar="N", help="of that sheet (default: all frames in one row)")


@dataclass(frozen=True)
class Art:
    """One file, ready to be enlarged. `notes` say what was found in it."""

    picture: Picture
    sheet: Sheet | None
    atlas: Atlas | None
    notes: list[str]


@dataclass(frozen=True)
class PixelArtFlags:
    """The flags, checked. What is `auto` is looked for in each file."""

    preparation: Preparation
    auto_key: bool
    sheet: Sheet | None
    auto_sheet: bool
    sidecar: Path | None
    fill_gutters: bool
    row: SheetRow | None  # whose sheet each file's own replaces
    tag: str | None
    frames: FrameLayout
    columns: int | None

    @staticmethod
    def of(args: argparse.Namespace) -> PixelArtFlags:
        """Raises `ValueError`."""
        _check_together(args)
        auto_key, grid = args.key == _AUTO, _true_grid(args)
        key = None if args.key is None or auto_key else _colour(args.key)
        row = None
        if args.row is not None:
            time = parse_whole(args.frame_time or str(DEFAULT_DURATION), "The frame time")
            row = SheetRow(Sheet((1, 1)), parse_whole(args.row, "The row"), time)
        columns = None if args.columns is None else parse_whole(args.columns, "The columns")
        if columns is not None and columns < 1:
            raise ValueError(f"A sheet needs at least one column, not {columns}.")
        return PixelArtFlags(
            preparation=Preparation(key, args.true_pixels or grid is not None, grid),
            auto_key=auto_key,
            sheet=_sheet(args),
            auto_sheet=args.cell == _AUTO or bool(row and not args.cell and not args.atlas),
            sidecar=None if args.atlas is None else Path(args.atlas),
            fill_gutters=args.fill_gutters,
            row=row,
            tag=args.tag,
            frames=args.frames,
            columns=columns,
        )

    def apply(self, raw: Picture, path: Path) -> Art:
        """Raises `ValueError` if the flags do not suit the file, and `FileError` for its atlas."""
        preparation, notes = self.preparation, []
        raw = raw if self.tag is None else with_tag(raw, self.tag)
        searched = preparation.true_pixels and preparation.true_grid is None
        traits = Traits()
        if self.auto_key or self.auto_sheet or searched:
            traits = detect(raw, path if self.auto_sheet else None)
        if traits.problem:
            raise FileError(f"{traits.problem} Mend or move it, or give --cell WxH.")
        if searched:
            notes += _true_pixel_notes(traits)
        if self.auto_key:
            preparation = replace(preparation, key=traits.key)
            found = traits.key and "The key colour is #{:02X}{:02X}{:02X}.".format(*traits.key)
            notes.append(found or "No background is evident, so no colour was made clear.")
        picture, sheet, atlas = prepare(raw, preparation), self.sheet, None
        if self.sidecar is not None:
            _, sheet, atlas = read_sidecar(self.sidecar, picture.size)
        elif self.auto_sheet:
            traits = traits.after(raw, picture, preparation)
            sheet, atlas = traits.sheet, traits.atlas
            notes.append(_sheet_note(traits))
        if sheet is not None and self.fill_gutters:
            sheet = replace(sheet, fill_gutters=True)
        if self.row is None:
            return Art(picture, sheet, atlas, notes)
        if sheet is None and not picture.animated:
            raise ValueError("No grid is evident in it, so --row needs --cell WxH.")
        row = replace(self.row, sheet=sheet or self.row.sheet)
        return Art(row_as_animation(picture, row), None, None, notes)


def parse_whole(text: str, what: str) -> int:
    number = parse_number(text, what)
    if not number.is_integer():
        raise ValueError(f"{what} must be a whole number, not “{text}”.")
    return int(number)


def _check_together(args: argparse.Namespace) -> None:
    gutters = args.margin or args.spacing
    faults = {
        "--cell and --atlas both give the cells, so leave one out.": args.cell and args.atlas,
        "--margin, --spacing and --fill-gutters need --cell.": args.cell is None
        and (gutters or (args.fill_gutters and not args.atlas)),
        "--cell auto finds the margin and spacing itself; or give --cell WxH.": gutters
        and args.cell == _AUTO,
        "--pixel-ratio changes the scale, so it cannot go with --size.": args.pixel_ratio
        and args.size is not None,
        "--true-pixels-offset needs --true-pixels-factor.": args.true_pixels_offset is not None
        and args.true_pixels_factor is None,
        "--frame-time needs --row.": args.frame_time is not None and args.row is None,
        "--columns needs --frames sheet.": args.columns is not None and args.frames != "sheet",
    }
    for sentence, faulty in faults.items():
        if faulty:
            raise ValueError(sentence)


def _sheet(args: argparse.Namespace) -> Sheet | None:
    if args.cell in (None, _AUTO):
        return None
    cell = parse_size(re.sub(r"^(\d+)$", r"\1x\1", args.cell), "The cell size")
    margin = parse_whole(args.margin or "0", "The margin")
    return Sheet(cell, margin, parse_whole(args.spacing or "0", "The spacing"))


def _true_grid(args: argparse.Namespace) -> TrueGrid | None:
    if args.true_pixels_factor is None:
        return None
    try:
        factor = parse_scale(args.true_pixels_factor)
    except ValueError:
        raise ValueError(
            "The factor of the true pixels must be a number such as 3 or 2.5, "
            f"not “{args.true_pixels_factor}”."
        ) from None
    parts = (args.true_pixels_offset or "0").split(",")
    if len(parts) > 2:
        raise ValueError(f"The offset must be X,Y such as 1,2, not “{args.true_pixels_offset}”.")
    x, y = (parse_number(part, "The offset of the true pixels") for part in (parts[0], parts[-1]))
    return TrueGrid(factor, (x, y))


def _colour(text: str) -> Colour:
    from PIL import ImageColor

    for form in ("{}", "#{}", "rgb({})"):
        with contextlib.suppress(ValueError):
            red, green, blue, *_ = ImageColor.getrgb(form.format(text.strip()))
            return red, green, blue
    raise ValueError(f"The key must be a colour such as magenta or ff00ff, not “{text}”.")


def _true_pixel_notes(traits: Traits) -> list[str]:
    if (found := traits.enlargement) is None:
        return ["No true pixels were found, so it was enlarged as it is."]
    if found.copies:
        return []
    return [
        f"It was enlarged {found.grid.caption} and {found.damage}, so colours may be a little off."
    ]


def _sheet_note(traits: Traits) -> str:
    if (sheet := traits.sheet) is None:
        return "No grid is evident, so it was enlarged as one picture."
    if sheet.boxes and traits.sidecar:
        return f"{sheet.caption}, from {printable(traits.sidecar.name)}."
    stated = "" if traits.sheet_from == "pixels" else f", {traits.sheet_origin}"
    cell = "{}×{}".format(*sheet.cell)
    return f"Cells of {cell}, margin {sheet.margin}, spacing {sheet.spacing}{stated}."
