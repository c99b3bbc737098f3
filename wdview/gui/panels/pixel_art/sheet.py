"""A sprite sheet's cells, and playing one of its rows."""

from dataclasses import replace

from wdview.core.geometry import Size
from wdview.core.sheets import Sheet
from wdview.files.picture import DEFAULT_DURATION
from wdview.files.pixel_art.animations import MAX_DURATION, SheetRow
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.panels.pixel_art.section import Section, check_box, number_box, remark, show_number
from wdview.gui.widgets.common import button

_MOST = 9999


class SheetSection(Section):
    """While a row plays, its frames are the cells, so the grid moves into the preparation."""

    def __init__(self, document: Document) -> None:
        super().__init__("Sprite sheet", document)
        self.use = check_box(
            "Enlarge each cell on its own", "Nothing bleeds between cells", self._switch
        )
        self.found = remark()
        self.take = button("Use them", "Go back to the cells that were found", self._take_found)
        self.numbers = [
            number_box(name, tip, least, _MOST, self._change_grid)
            for name, tip, least in (
                ("Cell width", "A cell's width, in source pixels", 1),
                ("Cell height", "A cell's height, in source pixels", 1),
                ("Margin", "Pixels around the whole sheet", 0),
                ("Spacing", "Pixels between two cells", 0),
            )
        ]
        self.gutters = check_box(
            "Fill gutters with edge pixels",
            "Keeps seams out of a filtered tile map",
            lambda _: self._change_grid(),
        )
        self.play = check_box("Play row", "Make an animation of one row's cells", self._play)
        self.row = number_box("Row", "Which row is played", 1, _MOST, self._change_row)
        self.time = number_box(
            "Frame time", "How long each frame shows", 1, MAX_DURATION, self._change_row
        )
        self.row.setPrefix("Row ")
        self.time.setSuffix(" ms")
        self.time.setSingleStep(10)
        show_number(self.time, DEFAULT_DURATION)
        self.add(self.use)
        self._found_row = self.add(self.found, self.take)
        width, height, margin, spacing = self.numbers
        self._grid_rows = (
            self.add("Width", width, "Height", height),
            self.add("Margin", margin, "Spacing", spacing),
            self.add(self.gutters),
        )
        self.add(self.play, self.row, self.time)

    def show_state(self, source: Source, comparison: Comparison) -> None:
        used, row, found = self._in_use(), comparison.preparation.row, source.traits.sheet
        sheet = self._sheet()
        self.use.setChecked(used is not None)
        self._found_row.setVisible(found is not None)
        self.found.setText(f"{found.caption}, {source.traits.sheet_origin}." if found else "")
        self.take.setVisible(used is not None and replace(used, fill_gutters=False) != found)
        for line in self._grid_rows:
            line.setVisible(not sheet.boxes)
        for box, value in zip(
            self.numbers, (*sheet.cell, sheet.margin, sheet.spacing), strict=True
        ):
            show_number(box, value, used is not None)
        self.gutters.setChecked(sheet.fill_gutters)
        self.gutters.setEnabled(used is not None and row is None and sheet.has_gutters)
        rows = 0 if source.raw.animated else self._rows(sheet)
        self.play.setChecked(row is not None)
        self.play.setEnabled(row is not None or (rows > 0 and (used or found) is not None))
        self.row.blockSignals(True)
        self.row.setMaximum(max(rows, 1))
        self.row.blockSignals(False)
        self.row.setSuffix(f" of {rows}" if self.play.isEnabled() else "")
        show_number(self.row, row.number if row else self.row.value(), row is not None)
        show_number(self.time, row.duration if row else self.time.value(), row is not None)

    def _in_use(self) -> Sheet | None:
        row = self.document.comparison.preparation.row
        return row.sheet if row else self.document.comparison.settings.sheet

    def _sheet(self) -> Sheet:
        source = self.document.source
        return self._in_use() or (source.traits.sheet if source else None) or Sheet((16, 16))

    def _rows(self, sheet: Sheet) -> int:
        source = self.document.source
        return sheet.row_count(_whole_size(source, self.document.comparison)) if source else 0

    def _switch(self, on: bool) -> None:
        self._propose("sprite sheet", self._sheet() if on else None, playing=False)

    def _take_found(self) -> None:
        if self.document.source is not None:
            self._propose("sprite sheet", self.document.source.traits.sheet, self.play.isChecked())

    def _change_grid(self) -> None:
        width, height, margin, spacing = (round(box.value()) for box in self.numbers)
        sheet = Sheet((width, height), margin, spacing, self.gutters.isChecked())
        self._propose("sprite sheet", sheet, self.play.isChecked())

    def _play(self, on: bool) -> None:
        self._propose("played row", self._sheet(), on)

    def _change_row(self) -> None:
        self._play(True)

    def _propose(self, name: str, sheet: Sheet | None, playing: bool) -> None:
        comparison, row = self.document.comparison, None
        if not playing and comparison.preparation.row is None:
            edits.use_sheet(self.document, sheet)
            return
        if playing and sheet is not None:
            if not (rows := self._rows(sheet)):
                self.document.refuse(
                    "No whole cell of {}×{} fits in the picture.".format(*sheet.cell)
                )
                return
            row = SheetRow(sheet, min(round(self.row.value()), rows), round(self.time.value()))
        # The source changes its size, so what is counted in its pixels no longer holds.
        settings = comparison.settings.but(sheet=None if row else sheet, size=None, align="pixels")
        preparation = replace(comparison.preparation, row=row)
        self.document.propose(
            name, comparison.but(settings=settings, preparation=preparation, selection=None)
        )


def _whole_size(source: Source, comparison: Comparison) -> Size:
    """Of the sheet, also while the source is only one row's animation."""
    grid = comparison.preparation.true_grid or source.traits.true_grid
    size = source.raw.size
    return grid.count(size) if grid and comparison.preparation.true_pixels else size
