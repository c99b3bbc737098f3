"""Drawing an SVG at any size, as a truth that enlargements can be scored against."""

import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from wdview.core.geometry import Size
from wdview.files.errors import Refusal, failure
from wdview.files.limits import check_source
from wdview.files.picture import Pixels, as_colour, with_alpha
from wdview.files.readers.read import decode_picture

_SVG = "{http://www.w3.org/2000/svg}"
_PIXELS_PER = {"": 1, "px": 1, "pt": 96 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}


def svg_size(path: str | os.PathLike[str]) -> Size:
    """The size that the drawing states, in pixels at 96 DPI. Raises `FileError`."""
    with _drawing(Path(path)) as root:
        width, height = _stated_size(root)
        return max(1, round(width)), max(1, round(height))


def draw_svg(path: str | os.PathLike[str], size: Size, *, antialias: bool = True) -> Pixels:
    """Draw H×W×4 uint8, stretched to fill `size` so that any two sizes line up exactly."""
    from resvg_py import svg_to_bytes

    path = Path(path)
    with _drawing(path) as root:
        check_source(*size)
        width, height = _stated_size(root)
        root.attrib.update(x="0", y="0", width=str(width), height=str(height))
        frame = ElementTree.Element(
            f"{_SVG}svg",
            width=str(size[0]),
            height=str(size[1]),
            viewBox=f"0 0 {width} {height}",
            preserveAspectRatio="none",
        )
        frame.append(root)
        for element in () if antialias else root.iter():
            element.attrib.pop("shape-rendering", None)
            element.attrib.pop("text-rendering", None)
            if style := element.get("style"):
                element.set("style", re.sub(r"(shape|text)-rendering\s*:[^;]*;?", "", style))
        png = svg_to_bytes(
            svg_string=ElementTree.tostring(frame, encoding="unicode"),
            resources_dir=str(path.parent).encode(errors="replace").decode(),
            dpi=96.0,
            skip_system_fonts=root.find(f".//{_SVG}text") is None,
            shape_rendering="geometric_precision" if antialias else "crisp_edges",
            text_rendering="optimize_legibility" if antialias else "optimize_speed",
        )
    return with_alpha(as_colour(decode_picture(bytes(png), path.name).frames[0]))


@contextlib.contextmanager
def _drawing(path: Path) -> Iterator[ElementTree.Element]:
    try:
        if path.exists() and not path.is_file():
            raise Refusal("it is a folder" if path.is_dir() else "it is not a plain file")
        root = ElementTree.parse(path).getroot()
        if root.tag == "svg":  # as pasted from a web page, where the namespace is implied
            for element in root.iter():
                element.tag = element.tag if "}" in element.tag else _SVG + element.tag
        if root.tag != f"{_SVG}svg":
            raise Refusal("it is not an SVG drawing")
        yield root
    except (OSError, Refusal, MemoryError) as error:
        raise failure("open", path.name, error) from error
    except (ElementTree.ParseError, ValueError, LookupError, RecursionError) as error:
        raise failure("open", path.name, "it is not a valid SVG drawing") from error


def _stated_size(root: ElementTree.Element) -> tuple[float, float]:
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
