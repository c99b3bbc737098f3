"""An open picture, with all that the window works out about it once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from wdview.assets import resource
from wdview.core.geometry import Axis, Rect, Size
from wdview.core.lazy_numpy import NDArray, np
from wdview.core.parallel import Cancel
from wdview.files.colour import display_transform
from wdview.files.errors import FileError, printable
from wdview.files.picture import Picture, Pixels
from wdview.files.pixel_art.detection import Traits, detect
from wdview.files.pixel_art.prepare import Preparation, prepare
from wdview.files.readers.read import decode_picture, read_picture
from wdview.gui.model.resample import Pyramid

Stamp = tuple[int, int, int] | None
Truth = Callable[[Axis, Axis, Rect], Pixels]

SAMPLES = {
    "lighthouse": "Lighthouse",
    "line-art": "Line art",
    "sprite": "Sprite",
    "tile": "Tile",
    "text": "Small text",
}


class Origin(NamedTuple):
    """Where a picture came from: a path, a sample's or pattern's id, or a name."""

    kind: Literal["file", "sample", "pattern", "memory"]
    where: str


@dataclass(frozen=True, eq=False)
class Source:
    origin: Origin
    raw: Picture
    raw_traits: Traits
    traits: Traits  # with its cells counted in the pixels of `picture`
    to_screen: Callable[[NDArray[np.uint8]], NDArray[np.uint8]] | None
    preparation: Preparation
    picture: Picture  # `raw` after `preparation`: this is what is enlarged
    pyramids: tuple[Pyramid, ...]  # one for each frame
    truth: Truth | None = None  # the right enlargement, where it is known
    stored_truth: Picture | None = None  # where `truth` only fits this one picture onto a grid
    stamp: Stamp = None  # of the file, from just before it was read

    @property
    def name(self) -> str:
        return printable(self.raw.name)

    @property
    def size(self) -> Size:
        return self.picture.size

    @property
    def kind(self) -> Literal["pixel-art", "smooth"]:
        """Which methods suit it. A test pattern's few colours do not make it pixel art."""
        return "pixel-art" if self.traits.pixel_art and self.origin.kind != "pattern" else "smooth"

    @property
    def path(self) -> Path | None:
        return Path(self.origin.where) if self.origin.kind == "file" else None

    def prepared(self, preparation: Preparation) -> Source:
        """This can take a while: call it off the GUI thread."""
        if preparation == self.preparation:
            return self
        picture = prepare(self.raw, preparation)
        if picture is self.picture:
            return replace(self, preparation=preparation)
        return replace(
            self,
            preparation=preparation,
            picture=picture,
            traits=self.raw_traits.after(self.raw, picture, preparation),
            truth=self._truth_for(picture),
            pyramids=_pyramids(picture),
        )

    def _truth_for(self, prepared: Picture) -> Truth | None:
        """A drawing is the truth of its own pixels only."""
        if self.raw.drawing is None:
            return self.truth
        return self.raw.drawing.truth if prepared is self.raw else None


def source_of(picture: Picture, origin: Origin, truth: Truth | None = None) -> Source:
    """This can take a while: call it off the GUI thread."""
    found = detect(picture, Path(origin.where) if origin.kind == "file" else None)
    to_screen = display_transform(picture)
    if truth is None and picture.drawing is not None:
        truth = picture.drawing.truth
    return Source(
        origin, picture, found, found, to_screen, Preparation(), picture, _pyramids(picture), truth
    )


def load(origin: Origin, cancel: Cancel | None = None) -> Source:
    """Read a file, a sample or a pattern. Raises `FileError`."""
    if origin.kind == "file":
        stamp = stamp_of(Path(origin.where))
        return replace(source_of(read_picture(origin.where, cancel=cancel), origin), stamp=stamp)
    if origin.kind == "sample" and origin.where in SAMPLES:
        picture = read_picture(resource(f"samples/{origin.where}.png"))
        return source_of(replace(picture, name=SAMPLES[origin.where]), origin)
    from wdview.analysis.patterns import PATTERNS

    for pattern in PATTERNS:
        if origin == ("pattern", pattern.id):
            return source_of(Picture((pattern.source(),), pattern.name), origin, pattern.truth)
    raise FileError(f"This version of wdview has no {origin.kind} called “{origin.where}”.")


def stamp_of(path: Path) -> Stamp:
    """A value that changes whenever the file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def file_origin(path: Path | str) -> Origin:
    return Origin("file", str(Path(path).absolute()))


def from_bytes(data: bytes, name: str) -> Source:
    return source_of(decode_picture(data, name), Origin("memory", name))


def _pyramids(picture: Picture) -> tuple[Pyramid, ...]:
    pyramids = tuple(Pyramid(frame) for frame in picture.frames)
    pyramids[0].overview()  # now, so that the GUI thread finds it ready
    return pyramids
