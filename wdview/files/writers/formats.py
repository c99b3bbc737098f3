"""The formats that can be written, and what each can hold."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Literal

from wdview.files.errors import failure
from wdview.files.limits import MAX_PIXELS, MAX_RESULT_PIXELS, MAX_SIDE
from wdview.files.writers import bitmaps, jpeg, png, tiff, webp
from wdview.files.writers.output import Output


@dataclass(frozen=True)
class Format:
    """One row of the table in docs/saving.md. The first suffix is the usual one."""

    name: str
    suffixes: tuple[str, ...]
    write: Callable[[BinaryIO, Output], None] | None  # None for curves, which `svg` traces
    alpha: Literal["none", "hard", "full"] = "full"
    bits: int = 8  # 32 is floating point
    frames: Literal["one", "pages", "timed"] = "one"
    palette: Literal["none", "opaque", "full"] = "none"
    grey_channels: tuple[int, ...] = (1, 2)  # the others are written as colour
    profile: Literal["none", "rgb", "any"] = "rgb"
    max_dpi: int = 50_000_000  # 0 if it holds none
    max_side: int = MAX_SIDE
    max_frame_pixels: int = MAX_RESULT_PIXELS
    duration_step: int = 1
    max_duration: int = 65_535_000
    max_plays: int = 2**31 - 1
    has_quality: bool = False
    location: bool = False  # whether it can say where a photo was taken


def _write_gif(file: BinaryIO, output: Output) -> None:
    from wdview.files.writers import gif  # it loads Pillow, which saving a PNG does not need

    gif.write(file, output)


PNG = Format(
    "PNG",
    (".png", ".apng"),
    png.write,
    bits=16,
    profile="any",
    frames="timed",
    palette="full",
    location=True,
)
FORMATS = (
    PNG,
    Format(
        "GIF",
        (".gif",),
        _write_gif,
        alpha="hard",
        frames="timed",
        palette="full",
        max_dpi=0,
        max_side=65535,
        max_frame_pixels=MAX_PIXELS,
        duration_step=10,
        max_duration=655_350,
        max_plays=65536,
    ),
    Format(
        "WebP",
        (".webp",),
        webp.write,
        frames="timed",
        grey_channels=(),
        max_side=16383,
        max_duration=2**24 - 1,
        max_plays=65535,
        has_quality=True,
        location=True,
    ),
    Format(
        "JPEG",
        (".jpg", ".jpeg"),
        jpeg.write,
        alpha="none",
        profile="any",
        max_dpi=65535,
        max_side=65500,
        max_frame_pixels=500_000_000,
        has_quality=True,
        location=True,
    ),
    Format(
        "TIFF",
        (".tif", ".tiff"),
        tiff.write,
        bits=32,
        profile="any",
        frames="pages",
        palette="opaque",
    ),
    Format(
        "BMP",
        (".bmp",),
        bitmaps.write_bmp,
        palette="opaque",
        grey_channels=(1,),
        max_frame_pixels=1_000_000_000,
    ),
    Format(
        "TGA",
        (".tga",),
        bitmaps.write_tga,
        palette="full",
        grey_channels=(1,),
        profile="none",
        max_dpi=0,
        max_side=65535,
    ),
)
SVG = Format("SVG", (".svg",), None, palette="full", profile="none", max_dpi=0)
ALL_FORMATS = (*FORMATS, SVG)


def format_for(path: str | os.PathLike[str]) -> Format:
    """The format that a target's suffix asks for. Raises `FileError` if there is none."""
    name = Path(path).name
    for row in ALL_FORMATS:
        if name.lower().endswith(row.suffixes):
            return row
    *others, last = (row.suffixes[0] for row in ALL_FORMATS)
    raise failure("save", name, f"the name must end in {', '.join(others)} or {last}")


def check_quality(to: Format, quality: int | None) -> None:
    if quality is not None and not to.has_quality:
        raise ValueError(f"Only JPEG and WebP have a quality, and {to.name} has none to set.")
