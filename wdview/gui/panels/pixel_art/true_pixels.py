"""Working from true pixels, as they were found or as the user lays their grid."""

from wdview.core.catalog.settings import MAX_SCALE
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.panels.pixel_art.section import Section, check_box, number_box, remark, show_number
from wdview.gui.widgets.common import button

_WAYS = "across", "down"


class TruePixelsSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__("True pixels", document)
        self.use = check_box("Work from true pixels", "Undo an earlier enlargement", self._use)
        self.by_hand = check_box("Set by hand", "Lay their grid over the picture", self._by_hand)
        self.found = remark()
        self.factors, self.offsets = (
            [number_box(f"{name} {way}", tip, least, MAX_SCALE, self._move, 3) for way in _WAYS]
            for name, tip, least in (
                ("Factor", "How many source pixels one true pixel covers", 1),
                ("Offset", "Where the first whole true pixel starts, in source pixels", 0),
            )
        )
        for boxes, step in (self.factors, 0.05), (self.offsets, 0.5):
            for box, arrow in zip(boxes, "↔↕", strict=True):
                box.setSingleStep(step)
                box.setPrefix(f"{arrow} ")
        self.ratio = button("Match pixel ratio", "Give each axis its own scale", self._follow_ratio)
        self.add(self.use, self.by_hand)
        self._numbers = self.add("Factor", *self.factors), self.add("Offset", *self.offsets)
        self.add(self.found)
        self._ratio_row = self.add(self.ratio)

    def show_state(self, source: Source, comparison: Comparison) -> None:
        used, own = comparison.preparation.true_pixels, comparison.preparation.true_grid
        grid = own or source.traits.true_grid
        self.use.setChecked(used)
        self.use.setEnabled(used or grid is not None)
        self.by_hand.setChecked(own is not None)
        for row in self._numbers:
            row.setVisible(own is not None)
        if own is not None:
            for box, value in zip(
                self.factors + self.offsets, own.factor + own.offset, strict=True
            ):
                show_number(box, value)
        self.found.setText(_finding(source, own, used))
        width, height = source.picture.pixel_ratio
        self._ratio_row.setVisible(width != height)
        self.ratio.setText(f"Scale for its {width}:{height} pixels")

    def _use(self, on: bool) -> None:
        edits.change_preparation(self.document, "true pixels", true_pixels=on)

    def _by_hand(self, on: bool) -> None:
        found = self.document.source.traits.true_grid if self.document.source else None
        self._lay((found or TrueGrid((2, 2))) if on else None)

    def _move(self) -> None:
        if (old := self.document.comparison.preparation.true_grid) is None:
            return
        # A box shows three decimals. One that was not touched keeps all of its own.
        x, y, left, top = (
            value if abs(box.value() - value) < 6e-4 else box.value()
            for box, value in zip(self.factors + self.offsets, old.factor + old.offset, strict=True)
        )
        square = old.factor[0] == old.factor[1] == y
        self._lay(TrueGrid((x, x if square else y), (left, top)))

    def _lay(self, grid: TrueGrid | None) -> None:
        """Go back to the picture as it is, which is where the grid can be judged."""
        used = self.document.comparison.preparation.true_pixels
        leaving = {"true_pixels": False} if used else {}
        edits.change_preparation(self.document, "grid of true pixels", true_grid=grid, **leaving)

    def _follow_ratio(self) -> None:
        edits.follow_pixel_ratio(self.document)


def _finding(source: Source, own: TrueGrid | None, used: bool) -> str:
    if own is not None:
        size = "{}×{}".format(*own.count(source.raw.size))
        if used:
            return f"This grid gives {size} true pixels."
        return f"Line the grid up with the picture, then work from its {size} true pixels."
    if (found := source.traits.enlargement) is None:
        return "No earlier enlargement was found."
    size = "{}×{}".format(*found.grid.count(source.raw.size))
    how = "." if found.copies else f" and {found.damage}, so colours may be a little off."
    return f"It was enlarged {found.grid.caption} from {size}{how}"
