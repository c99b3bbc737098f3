"""The files of one export: a picture, a sheet or numbered frames, and the atlas that goes along."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from wdview.core.catalog.settings import Settings
from wdview.core.checks import whole
from wdview.core.geometry import Rect, Size
from wdview.core.parallel import Cancel, Progress
from wdview.core.sheets import Sheet, scaled_box
from wdview.files.errors import failure, printable
from wdview.files.picture import Picture
from wdview.files.pixel_art.animations import as_sheet, with_frames
from wdview.files.pixel_art.atlases import Atlas, atlas_of_sheet, scaled_atlas
from wdview.files.writers.atomic import EXISTS, replacing
from wdview.files.writers.export import export, losses

FrameLayout = Literal["animation", "sheet", "numbered"]
FRAME_LAYOUTS: tuple[FrameLayout, ...] = get_args(FrameLayout)


class Part(NamedTuple):
    picture: Picture
    path: Path


@dataclass(frozen=True)
class Delivery:
    """`atlas` is a file's path and content. `notes` say what is not written, and why."""

    parts: tuple[Part, ...]
    settings: Settings
    region: Rect | None = None
    atlas: tuple[Path, bytes] | None = None
    notes: tuple[str, ...] = ()

    @property
    def paths(self) -> list[Path]:
        return [part.path for part in self.parts] + ([self.atlas[0]] if self.atlas else [])

    @property
    def size(self) -> Size:
        """Of each picture that is written."""
        if self.region is not None:
            return self.region.size
        return self.settings.result_size(self.parts[0].picture.size)

    def losses(self, **options: Any) -> list[str]:
        """As `export.losses`, which takes the options, for all the files."""
        found = (losses(p, self.settings, path, self.region, **options) for p, path in self.parts)
        return list(dict.fromkeys(loss for each in found for loss in each))

    def write(
        self,
        *,
        overwrite: bool = False,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        **options: Any,
    ) -> None:
        """As `export`, which takes the options. If a file is in the way, none is written."""
        for path in [] if overwrite else self.paths:
            if os.path.isfile(path):  # noqa: PTH113 (never raises)
                raise failure("save", path.name, EXISTS)
        for number, (picture, path) in enumerate(self.parts):

            def report(share: float, before: int = number) -> None:
                if progress:
                    progress((before + share) / len(self.parts))

            export(
                picture,
                self.settings,
                path,
                region=self.region,
                overwrite=overwrite,
                progress=report,
                cancel=cancel,
                **options,
            )
        if self.atlas is not None:
            with replacing(self.atlas[0], overwrite=overwrite) as file:
                file.write(self.atlas[1])


def plan(
    picture: Picture,
    settings: Settings,
    path: str | os.PathLike[str],
    *,
    frames: FrameLayout = "animation",
    columns: int | None = None,
    region: Rect | None = None,
    atlas: Atlas | None = None,
) -> Delivery:
    """Work out the files. Nothing is rendered. Raises `ValueError` for what cannot be done.

    `atlas` is the source's, and is scaled if `settings` use its cells. A still is saved as it
    is, whatever `frames` says. Without `columns`, a sheet has one row.
    """
    path = Path(path)
    if picture.animated and frames == "sheet":
        if region is not None:
            raise ValueError(
                "A sheet holds whole frames, so it cannot be made from a part of them."
            )
        return _sheet(picture, settings, path, columns)
    if picture.animated and frames == "numbered":
        count = len(picture.frames)
        digits = max(2, len(str(count)))
        parts = (
            Part(with_frames(picture, [n]), path.with_stem(f"{path.stem}-{n + 1:0{digits}}"))
            for n in range(count)
        )
        return Delivery(tuple(parts), settings, region)
    one = (Part(picture, path),)
    if atlas is None or settings.sheet != atlas.sheet or picture.size != atlas.size:
        return Delivery(one, settings, region)
    target, name = path.with_suffix(".json"), printable(atlas.path.name)
    if region is not None and region != Rect.of_size(settings.result_size(picture.size)):
        return Delivery(one, settings, region, notes=(f"{name} is not scaled for only a part.",))
    if os.path.realpath(target).casefold() == os.path.realpath(atlas.path).casefold():
        raise ValueError(f"The scaled atlas would replace {name}. Choose another name or folder.")
    content = scaled_atlas(atlas, *settings.axes(picture.size), path.name)
    return Delivery(one, settings, region, (target, content))


def _sheet(picture: Picture, settings: Settings, path: Path, columns: int | None) -> Delivery:
    if settings.sheet is not None:
        raise ValueError(
            "Each frame becomes one cell of the sheet, so it cannot have cells itself."
        )
    count = len(picture.frames)
    columns = count if columns is None else min(whole("The number of columns", columns, 1), count)
    still, boxes = as_sheet(picture, columns)
    # An exact size makes every cell as large as the frame would be alone, at any scale.
    width, height = settings.result_size(picture.size)
    size = width * columns, height * -(-count // columns)
    settings = settings.but(sheet=Sheet(picture.size), size=size)
    scaled = [scaled_box(box, *settings.axes(still.size)) for box in boxes]
    atlas = path.with_suffix(".json"), atlas_of_sheet(picture, scaled, size, path.name)
    return Delivery((Part(still, path),), settings, atlas=atlas)
