"""The ``.wdview`` file, which holds a comparison with its source and camera."""

import base64
import json
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from wdview.core.catalog.settings import unknown_keys_notice
from wdview.core.checks import choice, whole
from wdview.files.errors import FileError, failure, printable
from wdview.files.writers.atomic import replacing
from wdview.gui.model.camera import Camera
from wdview.gui.model.comparison_json import Json, Reading, comparison_from_json, comparison_to_json
from wdview.gui.model.source import Origin, Source, file_origin, from_bytes, load, source_of
from wdview.gui.model.state import FILE, TRUTH, Comparison

FORMAT = "wdview comparison"
VERSION = 1
SUFFIX = ".wdview"


class Saved(NamedTuple):
    source: Source
    comparison: Comparison
    camera: Camera
    frame: int = 0
    notice: str = ""  # about what was passed over in reading


class Moved(FileError):
    """A picture that a comparison names is no longer at `where`."""

    def __init__(self, where: str) -> None:
        self.name = re.split(r"[\\/]", where)[-1]
        self.where = where
        super().__init__(*failure("find", self.name, "it has been moved or renamed").args)


def save(saved: Saved, path: Path) -> None:
    """A file is named by its path, also relative to this one; a pasted picture is held whole."""

    def describe(source: Source) -> Json:
        described = {"kind": source.origin.kind, "where": source.origin.where}
        if source.origin.kind == "memory":
            from wdview.files.writers.export import encode_png

            described["png"] = base64.b64encode(encode_png(source.raw)).decode()
        elif source.path is not None and source.path.drive == path.absolute().drive:
            described["relative"] = Path(os.path.relpath(source.path, path.parent)).as_posix()
        return described

    comparison, truth = saved.comparison, saved.source.stored_truth
    if truth is not None:  # it cannot be made again, so it goes along
        file = source_of(truth, Origin("memory", truth.name))
        for index, pane in enumerate(comparison.panes):
            if pane.content == TRUTH:
                comparison = comparison.with_pane(index, content=FILE, file=file, offset=(0, 0))
    data = {
        "format": FORMAT,
        "version": VERSION,
        "source": describe(saved.source),
        "frame": saved.frame,
        "camera": {"centre": saved.camera.centre, "magnification": saved.camera.magnification},
        "comparison": comparison_to_json(comparison, describe),
    }
    with replacing(path, overwrite=True) as target:
        target.write(json.dumps(data, indent=1).encode())


def is_comparison(path: Path) -> bool:
    """By suffix, or failing that by content."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return f'"{FORMAT}"'.encode() in file.read(64)
    except (OSError, ValueError):
        return False


def read(path: Path, found: Mapping[str, Path]) -> Saved:
    """Load a comparison and its pictures. `found` says where those are that have `Moved`."""

    def find(described: Json) -> Source:
        kind, where = described["kind"], str(described["where"])
        choice("Its kind", kind, ("file", "sample", "pattern", "memory"))
        if kind == "memory":
            return from_bytes(base64.b64decode(described["png"]), where)
        if kind != "file":
            return load(Origin(kind, printable(where)))
        places = [found[where]] if where in found else []
        relative = described.get("relative", where)
        # A backslash parts folders on Windows, and is an ordinary letter elsewhere.
        places += [path.parent / relative, path.parent / relative.replace("\\", "/"), Path(where)]
        place = next((place for place in places if os.path.isfile(place)), None)  # noqa: PTH113 (never raises)
        if place is None:
            raise Moved(where)
        return load(file_origin(os.path.normpath(place)))

    data, reading = _parsed(path), Reading()
    reading.note_unknown(data, ("format", "version", "source", "frame", "camera", "comparison"))
    comparison = comparison_from_json(data.get("comparison"), find, reading)
    with reading.field("camera"):
        camera = _camera(data.get("camera", {}))
    with reading.field("frame"):
        frame = whole("It", data.get("frame", 0), 0)
    if not reading.faults:
        with reading.field("source"):
            source = find(data["source"]).prepared(comparison.preparation)
    for field, cause in reading.faults.items():
        raise failure(
            "open", path.name, f"its field “{printable(field)}” is damaged ({printable(cause)})"
        )
    notice = printable(unknown_keys_notice(reading.unknown))
    return Saved(source, comparison, camera, frame % len(source.picture.frames), notice)


def _parsed(path: Path) -> Json:
    """The file's values, if it is a comparison of a version that this one reads."""
    try:
        data = json.loads(path.read_bytes())
    except OSError as error:
        raise failure("open", path.name, error) from error
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno} is damaged at column {error.colno}"
        raise failure("open", path.name, cause if error.doc else "the file is empty") from error
    except (ValueError, RecursionError):  # not text, or nested without end
        data = None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise failure("open", path.name, "it is not a wdview comparison")
    if not isinstance(version := data.get("version"), int | float):
        raise failure("open", path.name, "its field “version” is damaged (it must be a number)")
    if version > VERSION:
        newer = f"it has format version {version}, and this wdview reads up to {VERSION}"
        raise failure("open", path.name, f"{newer}, so it needs a newer wdview")
    return data


def _camera(data: Json) -> Camera:
    magnification, (x, y) = data.get("magnification"), data.get("centre", (0, 0))
    if magnification is None or not (1e-7 < magnification < 1e4 and math.isfinite(x + y)):
        return Camera()
    return Camera((float(x), float(y)), float(magnification))
