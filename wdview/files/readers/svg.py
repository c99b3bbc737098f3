"""SVG: a picture at its own size, and the truth that enlargements of it are scored against."""

from __future__ import annotations

import contextlib
import functools
import io
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree.ElementTree import Element, tostring

import numpy as np

from wdview.core.geometry import Axis, Rect, Size
from wdview.core.parallel import Cancel, check
from wdview.files.errors import Refusal, failure
from wdview.files.limits import check_source
from wdview.files.picture import Picture, Pixels, as_colour, with_alpha
from wdview.files.readers import png
from wdview.files.readers.drawings import renderer
from wdview.files.readers.drawings.document import MOST_BYTES, SVG, Contents, parse

# The time that one drawing may take. Ordinary ones take well under a second a megapixel.
SECONDS, SECONDS_A_MEGAPIXEL = 30.0, 2.0

_PIXELS_PER = {
    "": 1,
    "px": 1,
    "pt": 96 / 72,
    "pc": 16,
    "em": 16,
    "ex": 8,
    "in": 96,
    "cm": 96 / 2.54,
    "mm": 96 / 25.4,
}
# What Windows, macOS and Linux are likely to have, for each of resvg's generic families.
_FONTS = {
    "serif": ("Times New Roman", "Liberation Serif", "DejaVu Serif", "Noto Serif", "FreeSerif"),
    "sans_serif": ("Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans", "FreeSans"),
    "monospace": ("Courier New", "Liberation Mono", "DejaVu Sans Mono", "Noto Sans Mono"),
    "cursive": ("Comic Sans MS",),
    "fantasy": ("Impact",),
}
_COLOUR = r"#[0-9a-f]{3,8}\b|(?:rgb|hsl)a?\([^()]*\)|[a-z]+"

Box = tuple[float, float, float, float]  # left, top, width and height, in the drawing's pixels


@dataclass(frozen=True)
class SvgDrawing:
    """A parsed SVG, which no longer depends on its file. It is a `Drawing`."""

    markup: str
    stated: tuple[float, float]
    background: str | None
    has_text: bool
    notes: tuple[str, ...]
    name: str = "the drawing"

    @property
    def size(self) -> Size:
        return max(1, round(self.stated[0])), max(1, round(self.stated[1]))

    def draw(self, size: Size, *, antialias: bool = True) -> Pixels:
        with _named(self.name):
            return self.part((0, 0, *self.stated), size, antialias=antialias)

    def truth(self, x: Axis, y: Axis, rect: Rect) -> Pixels:
        if rect.empty:
            return np.zeros((max(rect.height, 0), max(rect.width, 0), 4), np.uint8)
        left, width = _span(x, rect.left, rect.right, self.stated[0])
        top, height = _span(y, rect.top, rect.bottom, self.stated[1])
        with _named(self.name):
            return self.part((left, top, width, height), rect.size)

    def part(
        self, box: Box, size: Size, *, antialias: bool = True, cancel: Cancel | None = None
    ) -> Pixels:
        """Draw `box` stretched to `size`. Raises `Refusal`."""
        check_source(*size)
        markup = self.markup
        if not antialias:
            markup = re.sub(r"""(?<=[\s"';{])(shape|text)-rendering(?=\s*[:=])""", r"no-\1", markup)
        options = {
            "shape_rendering": "geometric_precision" if antialias else "crisp_edges",
            "text_rendering": "optimize_legibility" if antialias else "optimize_speed",
            "background": self.background,
            "skip_system_fonts": not self.has_text,
            **(_fallback_fonts() if self.has_text else {}),
        }
        return _render(markup, box, size, options, cancel)


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    drawing = _drawing(file)
    pixels = drawing.part((0, 0, *drawing.stated), drawing.size, cancel=cancel)
    return Picture((pixels,), drawing=drawing, notes=drawing.notes)


def svg_size(path: str | os.PathLike[str]) -> Size:
    """The size that the drawing states, in pixels at 96 DPI. Raises `FileError`."""
    return _opened(Path(path)).size


def draw_svg(path: str | os.PathLike[str], size: Size, *, antialias: bool = True) -> Pixels:
    """Draw H×W×4 uint8, stretched to fill `size` so that any two sizes line up exactly."""
    return _opened(Path(path)).draw(size, antialias=antialias)


@contextlib.contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, Refusal, MemoryError) as error:
        raise failure("open", name, error) from error
    except (ValueError, EOFError, zlib.error) as error:
        raise failure("open", name, "it is not a valid SVG drawing") from error


def _opened(path: Path) -> SvgDrawing:
    with _named(path.name):
        if path.exists() and not path.is_file():
            raise Refusal("it is a folder" if path.is_dir() else "it is not a plain file")
        with path.open("rb") as file:
            return replace(_drawing(file), name=path.name)


def _drawing(file: BinaryIO) -> SvgDrawing:
    length = file.seek(0, 2)
    file.seek(0)
    contents = Contents()
    root = parse(file.read(min(length, MOST_BYTES + 1)), contents)
    width, height = _stated_size(root)
    root.attrib.update(x="0", y="0", width=str(width), height=str(height), overflow="visible")
    notes = [f"It is drawn without its {what}." for what in sorted(contents.left_out)]
    if contents.has_text and not _fallback_fonts():
        notes.append("No common font is installed, so its text may be missing.")
    markup = tostring(root, encoding="unicode")
    return SvgDrawing(markup, (width, height), _background(root), contents.has_text, tuple(notes))


def _span(axis: Axis, start: int, stop: int, stated: float) -> tuple[float, float]:
    """Where result pixels ``start:stop`` begin in the drawing, and how far they reach."""
    a, b, c = axis.line
    step, unit = a / c or 1 / axis.result, stated / axis.source
    first = (a * start + b) / c + 0.5 - step / 2 if a else start * step
    return first * unit, (stop - start) * step * unit


def _render(
    markup: str, box: Box, size: Size, options: dict[str, Any], cancel: Cancel | None = None
) -> Pixels:
    framed = (
        f'<svg xmlns="{SVG[1:-1]}" width="{size[0]}" height="{size[1]}" '
        f'viewBox="{" ".join(map(str, box))}" preserveAspectRatio="none">{markup}</svg>'
    )
    seconds = SECONDS + SECONDS_A_MEGAPIXEL * size[0] * size[1] / 1e6
    try:
        data = renderer.render(
            {"svg_string": framed, "dpi": 96.0, **options},
            seconds,
            lambda: cancel is not None and cancel.is_set(),
        )
    except renderer.Stopped as error:
        check(cancel)
        raise Refusal(
            f"drawing it takes more than {seconds:.0f} seconds or too much memory "
            "(export it as PNG from its editor)"
        ) from error
    except ValueError as error:
        if options.get("background"):  # which may be a colour that resvg does not know
            return _render(markup, box, size, options | {"background": None}, cancel)
        if "limit" in str(error):
            raise Refusal("its copies of its own parts multiply past the limit") from error
        raise Refusal("it is not a valid SVG drawing") from error
    return with_alpha(as_colour(png.read(io.BytesIO(data), cancel).frames[0]))


@functools.cache
def _fallback_fonts() -> dict[str, str]:
    """resvg's options that name an installed font for each generic family; empty if there is none.

    It drops text whose font is missing, and cannot list fonts. So each is tried on one letter.
    """
    names = [name for family in _FONTS.values() for name in family]
    letters = "".join(
        f'<text y="{10 * row + 8}" font-size="8" font-family="\'{name}\'">H</text>'
        for row, name in enumerate(names)
    )
    size = (10, 10 * len(names))
    rows = _render(letters, (0, 0, *size), size, {"serif_family": "none"}).reshape(len(names), -1)
    found = [name for name, row in zip(names, rows, strict=True) if row.any()]
    if not found:
        return {}
    chosen = {
        f"{generic}_family": next((name for name in family if name in found), found[0])
        for generic, family in _FONTS.items()
    }
    return chosen | {"font_family": chosen["serif_family"]}


def _background(root: Element) -> str | None:
    """The colour that a browser puts behind the drawing, from its style sheets or its own style."""
    sheets = " ".join(style.text or "" for style in root.iter(f"{SVG}style"))
    names = {
        "svg",
        ":root",
        f"#{root.get('id')}",
        *(f".{c}" for c in root.get("class", "").split()),
    }
    # Rules inside @media are passed over, as resvg passes over them.
    rules = (rule.partition("{") for rule in re.sub(r"/\*[^*]*+\*/", "", sheets).split("}"))
    styles = [body for head, _, body in rules if names & {n.strip() for n in head.split(",")}]
    found = re.findall(
        rf"(?:^|[;\s])background(?:-color)?\s*:\s*({_COLOUR})",
        ";".join([*styles, root.get("style", "")]).lower(),
    )
    return found[-1] if found and found[-1] not in ("none", "transparent") else None


def _stated_size(root: Element) -> tuple[float, float]:
    width, height = _length(root.get("width", "")), _length(root.get("height", ""))
    box = [float(number) for number in root.get("viewBox", "").replace(",", " ").split()]
    if len(box) == 4 and min(box[2:]) > 0:
        width = width or (height * box[2] / box[3] if height else box[2])
        height = height or width * box[3] / box[2]
    if not (0 < width < 1e9 and 0 < height < 1e9):
        raise Refusal("it states no usable size (give it a viewBox)")
    return width, height


def _length(text: str) -> float:
    """In pixels; 0 if it is missing or relative."""
    match = re.fullmatch(r"\s*\+?([\d.]+(?:[eE][-+]?\d+)?)\s*([a-z]*)\s*", text)
    return float(match[1]) * _PIXELS_PER.get(match[2], 0) if match else 0
