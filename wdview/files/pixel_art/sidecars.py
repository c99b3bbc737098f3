"""A grid that is stated: by a Tiled tileset or a JSON atlas beside the picture, or by its name.

These files come from anywhere, so their size and depth are limited, and XML may define nothing.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import os
import re
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple
from xml.parsers import expat

from wdview.core.geometry import Size
from wdview.core.sheets import Sheet
from wdview.files.errors import FileError, Refusal, failure, printable
from wdview.files.pixel_art.atlases import Atlas, image_of, is_atlas, read_atlas

MAX_BYTES = 8 << 20
MAX_DEPTH = 32
_TOO_DEEP = f"it is nested more than {MAX_DEPTH} levels deep"
_TILESETS = (".tsx", ".tsj")
_MOST_NEIGHBOURS = 32  # tilesets under other names that are looked into
_MOST_LISTED = 5000


class Sidecar(NamedTuple):
    path: Path
    sheet: Sheet
    atlas: Atlas | None = None  # None for a tileset


def cell_in_name(name: str, size: Size) -> Sheet | None:
    """The grid in a name such as ``Run (46x30).png``, if several such cells fill the picture."""
    stated = re.findall(r"(?<![\d.])(\d{1,4}) ?[x×] ?(\d{1,4})(?!\d)", name.lower())
    stated += [(side, side) for side in re.findall(r"(?<![\d.x×])(\d{1,4}) ?px", name.lower())]
    for width, height in stated:
        cell = int(width), int(height)
        if min(cell) < 6 or cell == size:  # 4x4 is likelier to count the cells
            continue
        for spacing, margin in itertools.product(range(3), range(3)):
            spare = [
                (length - 2 * margin + spacing) % (side + spacing)
                for length, side in zip(size, cell, strict=True)
            ]
            sheet = Sheet(cell, margin, spacing)
            if not any(spare) and margin <= spacing and sum(map(len, sheet.rows(size))) > 1:
                return sheet
    return None


def find_sidecar(picture: Path, size: Size) -> Sidecar | None:
    """The tileset or atlas beside a picture. Raises `FileError` if its own cannot be used."""
    names = [picture.stem + suffix for suffix in (".json", *_TILESETS)] + [picture.name + ".json"]
    problem = None
    for path in (picture.parent / name for name in names):
        try:
            if os.path.isfile(path) and (found := _read(path, size, picture.name, True)):  # noqa: PTH113 (never raises)
                return found
        except FileError as error:
            problem = problem or error
    if problem:
        raise problem
    for path in itertools.islice(_tilesets_in(picture.parent), _MOST_NEIGHBOURS):
        with contextlib.suppress(FileError):  # it may well belong to another picture
            if found := _read(path, size, picture.name, False):
                return found
    return None


def read_sidecar(path: Path, size: Size) -> Sidecar:
    """A file that the user has chosen, whichever picture it names. Raises `FileError`."""
    if found := _read(path, size, None, True):
        return found
    raise failure("use", path.name, "it is neither a JSON atlas nor a Tiled tileset")


def _tilesets_in(folder: Path) -> Iterator[Path]:
    """Tiled names a tileset's file after the tileset, not after its picture."""
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        names = [entry.name for entry in itertools.islice(entries, _MOST_LISTED)]
        yield from (folder / name for name in sorted(names) if name.lower().endswith(_TILESETS))


def _read(path: Path, size: Size, picture: str | None, namesake: bool) -> Sidecar | None:
    """None if the file is of another kind, or describes another picture."""

    def belongs(image: str | None) -> bool:
        if picture is None or (image or "").casefold() == picture.casefold():
            return True
        # A pair that was renamed still belongs together, if the picture that it names is gone.
        return namesake and not (image and os.path.isfile(path.parent / image))  # noqa: PTH113

    try:
        content = _content(path)
        if path.suffix.lower() == ".tsx" and not namesake and b"<tileset" not in content[:1000]:
            return None
        data = _xml_tileset(content) if path.suffix.lower() == ".tsx" else _json(content)
        if not isinstance(data, dict):
            return None
        if is_atlas(data) and belongs(image_of(data)):
            atlas = read_atlas(path, data, size)
            return Sidecar(path, atlas.sheet, atlas)
        is_tileset = "tilewidth" in data and "image" in data
        if is_tileset and belongs(PureWindowsPath(str(data["image"])).name):
            return Sidecar(path, _tileset(data, size))
    except (OSError, Refusal) as error:
        raise failure("use", path.name, error) from error
    return None


def _content(path: Path) -> bytes:
    if not stat.S_ISREG(path.stat().st_mode):  # opening a pipe would wait for ever
        raise Refusal("it is not a plain file")
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise Refusal(f"it is larger than the limit of {MAX_BYTES >> 20} MB")
    return content


def _json(content: bytes) -> Any:
    try:
        data = json.loads(content)
    except json.JSONDecodeError as error:
        raise Refusal(f"its JSON is damaged in line {error.lineno}") from error
    except ValueError as error:
        raise Refusal("it is not JSON text") from error
    except RecursionError as error:
        raise Refusal(_TOO_DEEP) from error
    level = [data]
    for _ in range(MAX_DEPTH + 1):
        holders = (item for item in level if isinstance(item, dict | list))
        level = [v for item in holders for v in (item.values() if isinstance(item, dict) else item)]
    if level:
        raise Refusal(_TOO_DEEP)
    return data


def _xml_tileset(content: bytes) -> dict[str, Any] | None:
    """The tileset's attributes, under the names that they have in Tiled's JSON."""
    if not content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return None  # TypeScript uses this suffix too
    found: dict[str, Any] = {}
    path: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        path.append(name)
        if len(path) > MAX_DEPTH:
            raise Refusal(_TOO_DEEP)
        if path == ["tileset"]:
            found.update(attributes)
        elif path == ["tileset", "image"]:
            found["image"] = attributes.get("source", "")
            found.update(
                {f"image{k}": attributes[k] for k in attributes.keys() & {"width", "height"}}
            )

    def refuse_entity(*_: object) -> None:
        raise Refusal("it defines XML entities, which a tileset never needs")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise Refusal(f"its XML is damaged in line {parser.CurrentLineNumber}") from error
    return found


def _tileset(data: Mapping[str, Any], size: Size) -> Sheet:
    def number(key: str, default: int | None, least: int) -> int:
        text = str(data.get(key, default))
        if not re.fullmatch(r"[0-9]{1,7}", text) or int(text) < least:
            wrong = printable(text[:20]) if key in data else ""
            raise Refusal(f"its {key} must be a whole number of {least} or more, not “{wrong}”")
        return int(text)

    stated = number("imagewidth", size[0], 1), number("imageheight", size[1], 1)
    if stated != size:
        raise Refusal("it is for a picture of {}×{}, and this is {}×{}".format(*stated, *size))
    cell = number("tilewidth", None, 1), number("tileheight", None, 1)
    sheet = Sheet(cell, number("margin", 0, 0), number("spacing", 0, 0))
    if any(sheet.margin + side > length for side, length in zip(cell, size, strict=True)):
        raise Refusal("no tile of {}×{} fits in the picture".format(*cell))
    return sheet
