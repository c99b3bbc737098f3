"""``wdview info``: say what wdview sees in files."""

from __future__ import annotations

import argparse
import io
import json
import os
import sys
from pathlib import Path
from typing import Any

from wdview.cli.streams import STANDARD, Streams
from wdview.core.lazy_numpy import np
from wdview.files.batch.folders import listing
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture, as_colour, packed, with_alpha
from wdview.files.pixel_art.atlases import describe_tag
from wdview.files.pixel_art.blocks import visible
from wdview.files.pixel_art.detection import Traits, detect
from wdview.files.readers.read import read_picture

Facts = dict[str, Any]

_CHANNELS = ("grey", "grey and alpha", "RGB", "RGBA")
_MOST_COUNTED = 65_536  # colours
_STRIP_PIXELS = 1 << 18


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="images, folders of them, or - for standard input"
    )
    parser.add_argument("--json", action="store_true", help="print a list with an object for each")


def run(args: argparse.Namespace) -> int:
    with Streams() as streams:
        return _describe([found for name in args.files for found in _files(name, streams)], args)


def _files(name: str, streams: Streams) -> list[tuple[str, Path]]:
    """The files that one argument stands for, each with what to call it."""
    if name == STANDARD:
        return [(name, streams.input())]
    if os.path.isdir(name):  # noqa: PTH112 (never raises)
        found = listing(Path(name))
        return [(str(path), path) for path in (*found.images, *found.unopened())]
    return [(name, Path(name))]


def _describe(files: list[tuple[str, Path]], args: argparse.Namespace) -> int:
    entries: list[Facts] = []
    for name, path in files:
        try:
            picture = read_picture(path)
        except FileError as error:
            print(f"wdview: {error}", file=sys.stderr)
            entries.append({"file": name, "cell": None, "error": str(error)})
            continue
        traits = detect(picture, path)
        entries.append({"file": name} | _facts(picture, traits))
        if not args.json:
            if sum("error" not in entry for entry in entries) > 1:
                print()
            print(printable(name))
            for label, text in _lines(entries[-1], traits):
                print(f"  {label:<13}{printable(text)}")
    if args.json:
        print(json.dumps(entries, indent=2))
    return 1 if any("error" in entry for entry in entries) else 0


def _facts(picture: Picture, traits: Traits) -> Facts:
    dtype, sheet, found = picture.frames[0].dtype, traits.sheet, traits.enlargement
    grid = sheet if sheet and not sheet.boxes else None
    return {
        "size": picture.size,
        "depth": 8 * dtype.itemsize,
        "float": dtype.kind == "f",
        "channels": picture.channels,
        "frames": len(picture.frames),
        "durations": picture.durations,
        "plays": picture.plays if picture.animated else None,
        "colours": _count_colours(picture),
        "palette": None if picture.palette is None else len(picture.palette),
        "profile": picture.icc and _profile_name(picture.icc),
        "dpi": picture.dpi,
        "pixel_ratio": picture.pixel_ratio,
        "tags": [describe_tag(tag) for tag in picture.tags],
        "pixel_art": traits.pixel_art,
        "cell": sheet.cell if sheet and sheet.even else None,
        "margin": grid and grid.margin,
        "spacing": grid and grid.spacing,
        "cells": sheet and (len(sheet.boxes) or sum(map(len, sheet.rows(picture.size)))),
        "cell_from": sheet and traits.sheet_from,
        "sidecar": traits.sidecar and str(traits.sidecar),
        "true_pixels": found
        and {
            "size": found.grid.count(picture.size),
            "factor": [round(n, 4) for n in found.grid.factor],
            "offset": [round(n, 4) for n in found.grid.offset],
            "filter": found.filter,
            "exact": found.copies,
        },
        "key": traits.key and "#{:02X}{:02X}{:02X}".format(*traits.key),
        "notes": [*picture.notes, *filter(None, [traits.problem])],
    }


def _lines(facts: Facts, traits: Traits) -> list[tuple[str, str]]:
    size, frames, colours = "{}×{}".format(*facts["size"]), str(facts["frames"]), facts["colours"]
    if facts["pixel_ratio"] != (1, 1):
        size += ", with pixels of {}:{}".format(*facts["pixel_ratio"])
    if facts["dpi"]:
        size += f", at {'×'.join(dict.fromkeys(f'{n:.0f}' for n in facts['dpi']))} DPI"
    if facts["durations"]:
        plays = {0: "for ever", 1: "once"}.get(facts["plays"], f"{facts['plays']} times")
        frames += f", {sum(facts['durations']):,} ms in all, played {plays}"
    colours = f"more than {_MOST_COUNTED:,}" if colours is None else f"{colours:,}"
    if facts["palette"]:
        colours += f", from a palette of {facts['palette']}"
    kind = "float " if facts["float"] else ""
    tags = [
        f"{tag['name']}: frames {tag['from'] + 1} to {tag['to'] + 1}, {tag['direction']}"
        for tag in facts["tags"]
    ]
    return [
        ("size", size),
        ("depth", f"{facts['depth']}-bit {kind}{_CHANNELS[facts['channels'] - 1]}"),
        ("frames", frames),
        ("colours", colours),
        ("profile", facts["profile"] or "none"),
        *(("" if number else "tags", tag) for number, tag in enumerate(tags or ["none"])),
        ("pixel art", "yes" if facts["pixel_art"] else "no"),
        ("grid", _grid_text(facts, traits)),
        ("true pixels", _true_pixels_text(facts, traits)),
        ("key colour", facts["key"] or "none found"),
        *(("note", note) for note in facts["notes"]),
    ]


def _grid_text(facts: Facts, traits: Traits) -> str:
    if traits.sheet is None:
        return "none found"
    cell = "{}×{}".format(*facts["cell"]) if facts["cell"] else "various sizes"
    gutters = [f"{name} {facts[name]}" for name in ("margin", "spacing") if facts[name]]
    cells = f"{facts['cells']:,} {'cell' if facts['cells'] == 1 else 'cells'} of {cell}"
    return ", ".join([cells, *gutters, traits.sheet_origin])


def _true_pixels_text(facts: Facts, traits: Traits) -> str:
    if (found := traits.enlargement) is None:
        return "none found"
    size = "{}×{}".format(*facts["true_pixels"]["size"])
    how = "exactly" if found.copies else "approximately"
    return f"{size}, enlarged {found.grid.caption} by {found.filter}; they come back {how}"


def _count_colours(picture: Picture) -> int | None:
    """Of all frames, with clear as one colour. None if there are too many to be worth counting."""
    seen: set[int | bytes] = set()
    rows = max(1, _STRIP_PIXELS // picture.size[0])
    for frame in picture.frames:
        for top in range(0, len(frame), rows):
            strip = visible(frame[top : top + rows])
            if strip.dtype == np.uint8:
                codes = packed(strip)
            else:
                rgba = np.ascontiguousarray(with_alpha(as_colour(strip)))
                codes = rgba.view(f"V{4 * rgba.itemsize}")
            seen.update(codes.ravel().tolist())
            if len(seen) > _MOST_COUNTED:
                return None
    return len(seen)


def _profile_name(icc: bytes) -> str:
    from PIL import ImageCms

    try:
        return ImageCms.getProfileDescription(io.BytesIO(icc)).strip() or "unnamed"
    except (ImageCms.PyCMSError, OSError, ValueError):
        return "unreadable"
