"""A comparison as JSON, and the ``.wdview`` file that holds one with its source and camera.

Fields may be added under the same version; a missing one takes its default.
"""

import base64
import json
import math
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, get_args

from wdview.core.catalog.registry import PARAMETERS, find_method
from wdview.core.catalog.settings import Settings
from wdview.core.catalog.values import Values
from wdview.core.checks import pair, whole
from wdview.core.geometry import Rect
from wdview.files.errors import FileError, failure
from wdview.files.pixel_art.prepare import Preparation
from wdview.files.writers.atomic import replacing
from wdview.gui.model import state
from wdview.gui.model.camera import Camera
from wdview.gui.model.source import Origin, Source, file_origin, from_bytes, load, source_of
from wdview.gui.model.state import FILE, ORIGINAL, TRUTH, Comparison, Pane

FORMAT = "wdview comparison"
VERSION = 1
SUFFIX = ".wdview"
DAMAGE = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)
Json = dict[str, Any]


class Saved(NamedTuple):
    source: Source
    comparison: Comparison
    camera: Camera
    frame: int = 0


class Moved(FileError):
    """A picture that a comparison names is no longer at `where`."""

    def __init__(self, where: str) -> None:
        self.name = re.split(r"[\\/]", where)[-1]
        self.where = where
        super().__init__(*failure("find", self.name, "it has been moved or renamed").args)


def comparison_to_json(comparison: Comparison, describe: Callable[[Source], Json]) -> Json:
    panes = [
        {
            "content": pane.content,
            **{
                name: value
                for name, value in pane.values.to_dict(pane.method).items()
                if not PARAMETERS[name].whole_window
            },
            "overlay": pane.overlay,
            "file": describe(pane.file) if pane.content == FILE and pane.file else None,
            "offset": pane.offset,
        }
        for pane in comparison.panes
    ]
    plain = ("layout", "gain", "channel", "backdrop", "pixel_grid", "repeat", "selection")
    return {
        "settings": comparison.settings.to_dict(),
        "panes": panes,
        "key": comparison.preparation.key,
        "true_pixels": comparison.preparation.true_pixels,
        **{name: getattr(comparison, name) for name in plain},
    }


def comparison_from_json(data: Json, find: Callable[[Json], Source]) -> Comparison:
    """Raises one of `DAMAGE` for a value that makes no sense."""
    default = Comparison()
    backdrop, selection = data.get("backdrop", default.backdrop), data.get("selection")
    if not re.fullmatch(rf"{state.CHECKERBOARD}|#[0-9a-f]{{6}}", backdrop):
        raise ValueError("the backdrop is not a colour")
    if not 2 <= len(data["panes"]) <= state.MAX_PANES:
        raise ValueError(f"it must have 2 to {state.MAX_PANES} panes")
    selection = Rect(*(whole("An edge", edge, 0) for edge in selection)) if selection else None
    return Comparison(
        settings=Settings.from_dict(data.get("settings", {})),
        panes=tuple(_pane(pane, find) for pane in data["panes"]),
        layout=_one_of(data.get("layout", default.layout), state.Layout),
        gain=min(whole("The gain", data.get("gain", default.gain), 1), state.MAX_GAIN),
        channel=_one_of(data.get("channel", default.channel), state.Channel),
        backdrop=backdrop,
        pixel_grid=bool(data.get("pixel_grid")),
        repeat=bool(data.get("repeat")),
        preparation=Preparation(data.get("key"), bool(data.get("true_pixels"))),
        selection=None if selection is None or selection.empty else selection,
    )


def _pane(data: Json, find: Callable[[Json], Source]) -> Pane:
    content = data["content"]
    x, y = (whole("An offset", n, -9999) for n in pair("An offset", data.get("offset", 0)))
    return Pane(
        content=content if content in (ORIGINAL, TRUTH, FILE) else find_method(content).id,
        values=Values().but(**{name: data[name] for name in PARAMETERS if name in data}),
        overlay=_one_of(data.get("overlay", ""), state.Overlay),
        file=find(data["file"]) if content == FILE else None,
        offset=(min(x, 9999), min(y, 9999)),
    )


def _one_of(value: Any, kind: Any) -> Any:
    if value not in get_args(kind):
        raise ValueError(f"{value!r} is not one of {', '.join(filter(None, get_args(kind)))}")
    return value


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
        if kind == "memory":
            return from_bytes(base64.b64decode(described["png"]), where)
        if kind != "file":
            return load(Origin(kind, where))
        places = [found[where]] if where in found else []
        places += [path.parent / described.get("relative", where), Path(where)]
        place = next((place for place in places if place.is_file()), None)
        if place is None:
            raise Moved(where)
        return load(file_origin(os.path.normpath(place)))

    try:
        data = json.loads(path.read_bytes())
        if data.get("format") != FORMAT:
            raise failure("open", path.name, "it is not a wdview comparison")
        if data["version"] > VERSION:
            newer = (
                f"it has format version {data['version']}, and this wdview reads up to {VERSION}"
            )
            raise failure("open", path.name, f"{newer}, so it needs a newer wdview")
        comparison = comparison_from_json(data["comparison"], find)
        source = find(data["source"]).prepared(comparison.preparation)
        frame = whole("The frame", data.get("frame", 0), 0) % len(source.picture.frames)
        return Saved(source, comparison, _camera(data.get("camera", {})), frame)
    except OSError as error:
        raise failure("open", path.name, error) from error
    except DAMAGE as error:
        raise failure("open", path.name, "the comparison is damaged") from error


def _camera(data: Json) -> Camera:
    magnification, (x, y) = data.get("magnification"), data.get("centre", (0, 0))
    if magnification is None or not (1e-7 < magnification < 1e4 and math.isfinite(x + y)):
        return Camera()
    return Camera((float(x), float(y)), float(magnification))
