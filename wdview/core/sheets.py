"""Where a sprite sheet's cells lie, before and after enlarging."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from wdview.core.checks import flag, pair, whole
from wdview.core.geometry import Axis, Rect, Size


@dataclass(frozen=True)
class Sheet:
    """A sprite sheet's grid, in source pixels. Each whole cell is enlarged on its own."""

    cell: Size
    margin: int = 0
    spacing: int = 0
    fill_gutters: bool = False

    def __post_init__(self) -> None:
        cell = tuple(whole("The cell size", side, 1) for side in pair("The cell size", self.cell))
        object.__setattr__(self, "cell", cell)
        object.__setattr__(self, "margin", whole("The margin", self.margin, 0))
        object.__setattr__(self, "spacing", whole("The spacing", self.spacing, 0))
        object.__setattr__(self, "fill_gutters", flag("fill_gutters", self.fill_gutters))


class Span(NamedTuple):
    """One column (or row) of cells."""

    source: range
    result: range
    owned: range  # `result`, and the nearer half of the gutter on each side


class Cell(NamedTuple):
    source: Rect
    result: Rect
    owned: Rect


def spans(axis: Axis, cell: int, sheet: Sheet) -> list[Span]:
    """The cells along one axis. What is left over past the last whole cell is a narrower one."""

    def scaled(edge: int) -> int:
        return (2 * edge * axis.result + axis.source) // (2 * axis.source)

    starts = range(sheet.margin, axis.source, cell + sheet.spacing)
    sources = [
        range(start, start + cell if start + cell <= axis.source else axis.source - sheet.margin)
        for start in starts
    ]
    sources = [source for source in sources if source]
    results = [range(scaled(source.start), scaled(source.stop)) for source in sources]
    cuts = [(a.stop + b.start) // 2 for a, b in zip(results, results[1:], strict=False)]  # noqa: RUF007
    owned = map(range, [0, *cuts], [*cuts, axis.result])
    return list(map(Span, sources, results, owned))


def cells_in(region: Rect, x: Axis, y: Axis, sheet: Sheet) -> Iterator[Cell]:
    """The cells that own part of a region of the result."""
    columns = _touching(spans(x, sheet.cell[0], sheet), region.left, region.right)
    for row in _touching(spans(y, sheet.cell[1], sheet), region.top, region.bottom):
        for column in columns:
            rects = (
                Rect(a.start, b.start, a.stop, b.stop) for a, b in zip(column, row, strict=True)
            )
            yield Cell(*rects)


def _touching(candidates: list[Span], start: int, stop: int) -> list[Span]:
    return [span for span in candidates if span.owned.start < stop and span.owned.stop > start]
