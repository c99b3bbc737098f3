"""Where a sprite sheet's cells lie, before and after enlarging."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from wdview.core.checks import flag, pair, whole
from wdview.core.geometry import Axis, Rect, Size


@dataclass(frozen=True)
class Sheet:
    """A sprite sheet's grid, in source pixels. Each whole cell is enlarged on its own.

    An atlas has no grid. Its cells are `boxes`, which must not overlap; see `Sheet.of_boxes`.
    """

    cell: Size
    margin: int = 0
    spacing: int = 0
    fill_gutters: bool = False
    boxes: tuple[Rect, ...] = ()

    def __post_init__(self) -> None:
        cell = tuple(whole("The cell size", side, 1) for side in pair("The cell size", self.cell))
        object.__setattr__(self, "cell", cell)
        object.__setattr__(self, "margin", whole("The margin", self.margin, 0))
        object.__setattr__(self, "spacing", whole("The spacing", self.spacing, 0))
        object.__setattr__(self, "fill_gutters", flag("fill_gutters", self.fill_gutters))
        boxes = tuple(Rect(*(whole("A cell's edge", n, 0) for n in box)) for box in self.boxes)
        object.__setattr__(self, "boxes", boxes)
        if boxes and self.fill_gutters:
            raise ValueError("Only the gutters of a grid can be filled, and this is an atlas.")

    @staticmethod
    def of_boxes(boxes: list[Rect]) -> "Sheet":
        """An atlas. Its `cell` is the smallest size that would hold any of the boxes."""
        cell = max(box.width for box in boxes), max(box.height for box in boxes)
        return Sheet(cell, boxes=tuple(boxes))

    @property
    def has_gutters(self) -> bool:
        """Whether some pixels may belong to no cell."""
        return bool(self.margin or self.spacing or self.boxes)

    @property
    def even(self) -> bool:
        """Whether all cells have the size `cell`."""
        return all(box.size == self.cell for box in self.boxes)

    @property
    def caption(self) -> str:
        if self.boxes:
            return f"{len(self.boxes)} atlas {'cell' if len(self.boxes) == 1 else 'cells'}"
        return "{}×{} cells".format(*self.cell)

    def to_dict(self) -> dict[str, Any]:
        """The constructor's arguments, as plain values for JSON."""
        return {name: value for name, value in vars(self).items() if value != ()}

    def rows(self, size: Size) -> list[list[Rect]]:
        """The whole cells of a picture of this size, row by row. An uneven atlas has no rows."""
        if self.boxes:
            rows: dict[int, list[Rect]] = {}
            for box in sorted(self.boxes, key=lambda box: (box.top, box.left)):
                if self.even and Rect.of_size(size).covers(box):
                    rows.setdefault(box.top, []).append(box)
            return list(rows.values())
        first, lefts = Rect.of_size(self.cell), self._starts(size, 0)
        return [[first.moved(x, y) for x in lefts] for y in self._starts(size, 1) if lefts]

    def row_count(self, size: Size) -> int:
        """The length of `rows`, without listing what may be millions of cells."""
        if self.boxes:
            return len(self.rows(size))
        return len(self._starts(size, 1)) if self._starts(size, 0) else 0

    def _starts(self, size: Size, axis: int) -> range:
        return range(self.margin, size[axis] - self.cell[axis] + 1, self.cell[axis] + self.spacing)


class Span(NamedTuple):
    """One column (or row) of cells."""

    source: range
    result: range
    owned: range  # `result`, and the nearer half of the gutter on each side


class Cell(NamedTuple):
    source: Rect
    result: Rect
    owned: Rect


def scaled_edge(axis: Axis, edge: int) -> int:
    """Where an edge between two source pixels falls in the result, to the nearest pixel."""
    return (2 * edge * axis.result + axis.source) // (2 * axis.source)


def scaled_box(box: Rect, x: Axis, y: Axis) -> Rect:
    return Rect(*map(scaled_edge, (x, y, x, y), box))


def spans(axis: Axis, cell: int, sheet: Sheet) -> list[Span]:
    """A grid's cells along one axis. What is left over past the last whole one is narrower."""
    starts = range(sheet.margin, axis.source, cell + sheet.spacing)
    sources = [
        range(start, start + cell if start + cell <= axis.source else axis.source - sheet.margin)
        for start in starts
    ]
    sources = [source for source in sources if source]
    results = [range(scaled_edge(axis, s.start), scaled_edge(axis, s.stop)) for s in sources]
    cuts = [(a.stop + b.start) // 2 for a, b in zip(results, results[1:], strict=False)]  # noqa: RUF007
    owned = map(range, [0, *cuts], [*cuts, axis.result])
    return list(map(Span, sources, results, owned))


def cells_in(region: Rect, x: Axis, y: Axis, sheet: Sheet) -> Iterator[Cell]:
    """The cells that own part of a region of the result."""
    if sheet.boxes:
        left, right = region.left / x.scale - 1, region.right / x.scale + 1
        top, bottom = region.top / y.scale - 1, region.bottom / y.scale + 1
        for box in sheet.boxes:
            if box.left > right or box.right < left or box.top > bottom or box.bottom < top:
                continue  # a quick test first, as there may be thousands
            source = box.clipped(Rect(0, 0, x.source, y.source))
            result = scaled_box(source, x, y)
            if not result.clipped(region).empty:
                yield Cell(source, result, result)
        return
    columns = _touching(spans(x, sheet.cell[0], sheet), region.left, region.right)
    for row in _touching(spans(y, sheet.cell[1], sheet), region.top, region.bottom):
        for column in columns:
            rects = (
                Rect(a.start, b.start, a.stop, b.stop) for a, b in zip(column, row, strict=True)
            )
            yield Cell(*rects)


def _touching(candidates: list[Span], start: int, stop: int) -> list[Span]:
    return [span for span in candidates if span.owned.start < stop and span.owned.stop > start]
