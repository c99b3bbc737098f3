"""What one export is to hold, and a trial of it for the preview."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect, Size
from wdview.core.parallel import Cancel
from wdview.files.colour import display_transform
from wdview.files.picture import Picture, Pixels
from wdview.files.pixel_art import delivery
from wdview.files.pixel_art.animations import with_frames, with_tag
from wdview.files.readers.read import decode_picture
from wdview.files.writers.export import encode, suggested_name
from wdview.files.writers.output import DEFAULTS, SaveOptions
from wdview.gui.model.document import Document
from wdview.gui.model.resample import to_bytes
from wdview.gui.model.source import Source

_ATLAS = "An atlas in JSON is saved beside it, under the same name."
_WHOLE_PIXELS = 1_000_000  # up to here, over all frames, the trial writes the real file


@dataclass(frozen=True)
class Choices:
    """What the export dialog asks."""

    suffix: str = ".png"
    options: SaveOptions = DEFAULTS
    frames: delivery.FrameLayout = "animation"
    tag: str | None = None


class Order(NamedTuple):
    """The active pane's result: all of it, or the selected part."""

    source: Source
    settings: Settings
    selected: Rect | None

    @staticmethod
    def of(document: Document) -> Order | None:
        source, settings = document.source, document.result_settings
        if source is None or settings is None:
            return None
        return Order(source, settings, document.selected_result)

    @property
    def region(self) -> Rect:
        return self.selected or Rect.of_size(self.settings.result_size(self.source.size))

    def name(self, choices: Choices | None = None) -> str:
        """The suggested name of the file."""
        settings = self.settings
        if choices is not None and choices.suffix == ".svg":
            settings = settings.but(method="wd-weno-crisp")
        name = Path(suggested_name(self.source.picture, settings))
        if choices is None:
            return name.name
        tag = re.sub(r"[^\w-]+", "_", choices.tag or "")[:20]  # a tag may hold any character
        return f"{name.stem}-{tag}{choices.suffix}" if tag else name.stem + choices.suffix

    def files(self, choices: Choices, path: Path) -> delivery.Delivery:
        """Raises `ValueError` for what cannot be done."""
        picture = self.source.picture
        if choices.tag is not None:
            picture = with_tag(picture, choices.tag)
        atlas = self.source.traits.atlas
        return delivery.plan(
            picture, self.settings, path, frames=choices.frames, region=self.selected, atlas=atlas
        )


class Outlook(NamedTuple):
    """What an export would give."""

    pixels: Pixels  # read back from the format itself, in the screen's colours
    whole: bool  # or only a part, from which `bytes` is estimated
    size: Size
    files: int
    bytes: int
    exact_bytes: bool
    losses: list[str]
    notes: tuple[str, ...]


def try_out(
    order: Order, choices: Choices, centre: tuple[float, float], room: Size, cancel: Cancel
) -> Outlook:
    """Write the file in memory and read it back. Of a large one, only `room` around `centre`.

    `centre` is a share of the result's width and height. Raises as the export would.
    """
    name = order.name(choices)
    files = order.files(choices, Path(name))
    losses, first = files.losses(options=choices.options), files.parts[0].picture
    region = files.region or Rect.of_size(files.size)
    frames = sum(len(part.picture.frames) for part in files.parts)
    exact = len(files.parts) == 1 and region.width * region.height * frames <= _WHOLE_PIXELS
    part = region
    if region.width * region.height > _WHOLE_PIXELS:
        full = files.settings.result_size(first.size)
        part = _around((centre[0] * full[0], centre[1] * full[1]), room, region)
    tried = first if exact else with_frames(first, [0])
    data = encode(tried, files.settings, name, part, choices.options, cancel)
    share = 1 if exact else part.width * part.height / (region.width * region.height * frames)
    pixels = _for_the_screen(decode_picture(data, name))
    return Outlook(
        pixels,
        part == region,
        files.size,
        len(files.paths),
        round(len(data) / share),
        exact,
        losses,
        (*files.notes, _ATLAS) if files.atlas else files.notes,
    )


def _around(centre: tuple[float, float], size: Size, within: Rect) -> Rect:
    width, height = min(size[0], within.width), min(size[1], within.height)
    left = min(max(round(centre[0] - width / 2), within.left), within.right - width)
    top = min(max(round(centre[1] - height / 2), within.top), within.bottom - height)
    return Rect(left, top, left + width, top + height)


def _for_the_screen(picture: Picture) -> Pixels:
    pixels, transform = to_bytes(picture.frames[0]), display_transform(picture)
    return pixels if transform is None else transform(pixels)
