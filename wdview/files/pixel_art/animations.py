"""Turning animations into sheets, sheets into animations, and a tag into its own animation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from wdview.core.checks import whole
from wdview.core.geometry import Rect
from wdview.core.lazy_numpy import np
from wdview.core.sheets import Sheet
from wdview.files.errors import printable
from wdview.files.limits import MAX_FRAMES
from wdview.files.picture import DEFAULT_DURATION, Picture, Pixels, Tag, with_alpha

MAX_DURATION = 60_000  # ms


@dataclass(frozen=True)
class SheetRow:
    """One row of a sheet, to be played. The top row has `number` 1; `duration` is in ms."""

    sheet: Sheet
    number: int = 1
    duration: int = DEFAULT_DURATION

    def __post_init__(self) -> None:
        whole("The row", self.number, 1)
        if whole("The frame time", self.duration, 1) > MAX_DURATION:
            raise ValueError(f"The frame time must be at most {MAX_DURATION} ms.")


def with_tag(picture: Picture, name: str) -> Picture:
    """Only the frames of one tag, in the order in which they play."""
    found = [tag for tag in picture.tags if tag.name == name]
    found = found or [tag for tag in picture.tags if tag.name.casefold() == name.casefold()]
    if not found:
        names = ", ".join(f"“{printable(tag.name[:40])}”" for tag in picture.tags[:20])
        others = f"Its tags are {names}." if names else "It has no tags at all."
        raise ValueError(f"It has no tag “{printable(name)}”. {others}")
    # The frames now stand in playing order, so the tag runs straight through them.
    whole_of_it = Tag(found[0].name, tuple(range(len(found[0].frames))))
    return with_frames(picture, found[0].frames).but(tags=(whole_of_it,))


def tag_playing(picture: Picture, played_frames: tuple[int, ...] | None) -> Tag | None:
    """The tag that these frames came from. Two tags may have equal frames, but not the same."""
    same = [tag for tag in picture.tags if tag.frames is played_frames]
    return next(iter(same or [tag for tag in picture.tags if tag.frames == played_frames]), None)


def with_frames(picture: Picture, numbers: Sequence[int]) -> Picture:
    timed = picture.durations and len(numbers) > 1
    return _rearranged(picture, lambda planes: [planes[number] for number in numbers]).but(
        durations=tuple(picture.durations[number] for number in numbers) if timed else (), tags=()
    )


def row_as_animation(picture: Picture, row: SheetRow) -> Picture:
    """The cells of one row as frames. Empty cells at its end are left out."""
    rows = row.sheet.rows(picture.size)
    if picture.animated:
        raise ValueError("It is an animation already, so it has no rows to play.")
    if not row.sheet.even:
        raise ValueError("The cells of its atlas differ in size, so it has no rows to play.")
    if row.number > len(rows):
        count = f"{len(rows)} {'row' if len(rows) == 1 else 'rows'}"
        raise ValueError(f"It has {count} of {row.sheet.caption}, so there is no row {row.number}.")
    boxes = rows[row.number - 1][:MAX_FRAMES]
    while len(boxes) > 1 and _is_empty(picture.frames[0][boxes[-1].slices]):
        boxes.pop()
    cut = _rearranged(picture, lambda planes: [planes[0][box.slices] for box in boxes])
    return cut.but(durations=(row.duration,) * len(boxes) if cut.animated else (), grid=None)


def as_sheet(picture: Picture, columns: int) -> tuple[Picture, list[Rect]]:
    """All frames in one still, row by row, and where each of them lies. Spare cells are clear."""
    count, (width, height) = len(picture.frames), picture.size
    rows = -(-count // columns)
    boxes = [
        Rect.of_size(picture.size).moved(number % columns * width, number // columns * height)
        for number in range(count)
    ]

    def laid_out(planes: Sequence[Pixels], blank: int) -> Pixels:
        shape = rows * height, columns * width, *planes[0].shape[2:]
        sheet = np.full(shape, blank, planes[0].dtype)
        for plane, box in zip(planes, boxes, strict=True):
            sheet[box.slices] = plane
        return sheet

    still = picture.but(durations=(), tags=(), grid=picture.size)
    palette, spare = picture.palette, rows * columns > count
    if palette is not None and picture.indices is not None:
        if spare and palette[:, 3].all() and len(palette) < 256:
            palette = np.vstack([palette, np.zeros((1, 4), np.uint8)])
        if not spare or not palette[:, 3].all():
            clear = int(palette[:, 3].argmin())
            sheet = Picture.indexed(palette, [laid_out(picture.indices, clear)])
            return still.but(frames=sheet.frames, palette=palette, indices=sheet.indices), boxes
    frames = [with_alpha(frame) if spare else frame for frame in picture.frames]
    return still.but(frames=(laid_out(frames, 0),), palette=None, indices=None), boxes


def _rearranged(picture: Picture, take: Callable[[Sequence[Pixels]], list[Pixels]]) -> Picture:
    """Do the same to the colours and to the palette numbers."""
    return picture.but(
        frames=tuple(map(np.ascontiguousarray, take(picture.frames))),
        indices=picture.indices and tuple(map(np.ascontiguousarray, take(picture.indices))),
    )


def _is_empty(cell: Pixels) -> bool:
    if cell.shape[2] in (2, 4):
        return not cell[..., -1].any()
    return bool((cell == cell[0, 0]).all())
