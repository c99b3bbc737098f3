"""A seamless tile: wrapping its borders, and seeing it repeat."""

from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.panels.pixel_art.section import Section, check_box


class TileSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__("Seamless tile", document)
        self.wraps = (
            check_box(
                "Wrap left and right",
                "The left edge continues the right",
                lambda on: edits.set_border(document, "wrap" if on else "edge", "x"),
            ),
            check_box(
                "Wrap top and bottom",
                "The top edge continues the bottom",
                lambda on: edits.set_border(document, "wrap" if on else "edge", "y"),
            ),
        )
        self.repeat = check_box(
            "Preview 3×3",
            "Repeat the picture, to see the seams",
            lambda on: document.change("3×3 preview", repeat=on),
        )
        for box in *self.wraps, self.repeat:
            self.add(box)

    def show_state(self, source: Source, comparison: Comparison) -> None:
        for wrap, border in zip(self.wraps, comparison.settings.border, strict=True):
            wrap.setChecked(border == "wrap")
        self.repeat.setChecked(comparison.repeat)
