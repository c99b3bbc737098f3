"""The panel for sprite sheets, seamless tiles, true pixels and a key colour."""

from PySide6.QtCore import QEvent, QSignalBlocker
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from wdview.core.sheets import Sheet
from wdview.files.picture import as_colour
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.resample import to_bytes
from wdview.gui.widgets.asking import ask_for_colour
from wdview.gui.widgets.common import button, describe

_MAGENTA = (255, 0, 255)


def _check(text: str, tip: str) -> QCheckBox:
    box = QCheckBox(text)
    describe(box, text, tip)
    return box


def _spin(name: str, tip: str, least: int) -> QSpinBox:
    box = QSpinBox(minimum=least, maximum=9999)
    box.setKeyboardTracking(False)
    describe(box, name, tip)
    return box


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row


class Panel(QScrollArea):
    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent, widgetResizable=True)
        self._document = document
        self._shown: object = None
        self.cells = _check("Enlarge each cell on its own", "Nothing bleeds between frames")
        self.numbers = (
            _spin("Cell width", "A cell's width, in source pixels", 1),
            _spin("Cell height", "A cell's height, in source pixels", 1),
            _spin("Margin", "Pixels around the whole sheet", 0),
            _spin("Spacing", "Pixels between two cells", 0),
        )
        self.gutters = _check(
            "Fill gutters with edge pixels", "Keeps seams out of a filtered tile map"
        )
        self.suggestion = button(
            "Use the grid that was found", "Found from the picture", self._suggest
        )
        self.wraps = (
            _check("Wrap left and right", "The left edge continues the right"),
            _check("Wrap top and bottom", "The top edge continues the bottom"),
        )
        self.repeat = _check("Preview 3×3", "Repeat the picture, to see the seams")
        self.true_pixels = _check("Work from true pixels", "Undo an earlier blocky enlargement")
        self.keyed = _check("Key colour is clear", "Treat one colour as transparent")
        self.key = button("Key colour", "Choose the key colour", self._choose_key)
        self.ratio = button("Match pixel ratio", "Give each axis its own scale", self._follow_ratio)
        self._lay_out()

        self.cells.clicked.connect(self._change_sheet)
        self.gutters.clicked.connect(self._change_sheet)
        for box in self.numbers:
            box.valueChanged.connect(self._change_sheet)
        self.wraps[0].clicked.connect(
            lambda on: edits.set_border(document, "wrap" if on else "edge", "x")
        )
        self.wraps[1].clicked.connect(
            lambda on: edits.set_border(document, "wrap" if on else "edge", "y")
        )
        self.repeat.clicked.connect(lambda on: document.change("3×3 preview", repeat=on))
        self.true_pixels.clicked.connect(
            lambda on: edits.change_preparation(document, "true pixels", true_pixels=on)
        )
        self.keyed.clicked.connect(lambda on: self._use_key(self._key() if on else None))
        document.changed.connect(self._show_state)
        self._show_state()

    def _lay_out(self) -> None:
        page = QWidget(self)
        column = QVBoxLayout(page)
        groups = [QGroupBox(title) for title in ("Sprite sheet", "Seamless tile", "Source")]
        sheet, tile, source = (QFormLayout(group) for group in groups)
        sheet.addRow(self.cells)
        sheet.addRow("Cell", _row(*self.numbers[:2]))
        sheet.addRow("Margin", self.numbers[2])
        sheet.addRow("Spacing", self.numbers[3])
        sheet.addRow(self.gutters)
        sheet.addRow(self.suggestion)
        for box in *self.wraps, self.repeat:
            tile.addRow(box)
        source.addRow(self.true_pixels)
        source.addRow(_row(self.keyed, self.key))
        source.addRow(self.ratio)
        for group in groups:
            column.addWidget(group)
        column.addStretch()
        self.setWidget(page)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def _fit_width(self) -> None:
        if (page := self.widget()) is not None:
            bar = self.verticalScrollBar().sizeHint().width()
            self.setMinimumWidth(max(self.minimumWidth(), page.minimumSizeHint().width() + bar))

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._fit_width()  # the texts follow the picture
        return super().viewportEvent(event)

    def _show_state(self) -> None:
        source, comparison = self._document.source, self._document.comparison
        settings, preparation = comparison.settings, comparison.preparation
        shown = source, settings, preparation, comparison.repeat
        if source is None or shown == self._shown:
            return
        self._shown, traits = shown, source.traits
        sheet = settings.sheet or traits.sheet or Sheet((16, 16))
        self.cells.setChecked(settings.sheet is not None)
        for box, value in zip(
            self.numbers, (*sheet.cell, sheet.margin, sheet.spacing), strict=True
        ):
            with QSignalBlocker(box):
                box.setValue(value)
            box.setEnabled(settings.sheet is not None)
        self.gutters.setChecked(sheet.fill_gutters)
        self.gutters.setEnabled(settings.sheet is not None and bool(sheet.margin or sheet.spacing))
        self.suggestion.setVisible(traits.sheet is not None)
        if traits.sheet is not None:
            self.suggestion.setText("Use the {}×{} grid that was found".format(*traits.sheet.cell))
        for wrap, border in zip(self.wraps, settings.border, strict=True):
            wrap.setChecked(border == "wrap")
        self.repeat.setChecked(comparison.repeat)
        self.true_pixels.setChecked(preparation.true_pixels)
        self.true_pixels.setEnabled(traits.block > 1 or preparation.true_pixels)
        self.true_pixels.setText(
            "Work from true pixels" + (f" ({traits.block}× blocks)" if traits.block > 1 else "")
        )
        self.keyed.setChecked(preparation.key is not None)
        swatch = QPixmap(14, 14)
        swatch.fill(colour := QColor(*self._key()))
        self.key.setIcon(QIcon(swatch))
        self.key.setText(colour.name().upper())
        width, height = source.picture.pixel_ratio
        self.ratio.setVisible(width != height)
        self.ratio.setText(f"Scale for its {width}:{height} pixels")

    def _change_sheet(self) -> None:
        width, height, margin, spacing = (box.value() for box in self.numbers)
        sheet = Sheet((width, height), margin, spacing, self.gutters.isChecked())
        edits.use_sheet(self._document, sheet if self.cells.isChecked() else None)

    def _suggest(self) -> None:
        if self._document.source is not None:
            edits.use_sheet(self._document, self._document.source.traits.sheet)

    def _follow_ratio(self) -> None:
        edits.follow_pixel_ratio(self._document)

    def _key(self) -> tuple[int, int, int]:
        """The key in use, or else the likeliest: magenta if it is there, or the corner's colour."""
        source, chosen = self._document.source, self._document.comparison.preparation.key
        if chosen or source is None or source.traits.key:
            return chosen or (source and source.traits.key) or _MAGENTA
        red, green, blue, *alpha = as_colour(to_bytes(source.raw.frames[0][:1, :1]))[0, 0].tolist()
        return _MAGENTA if alpha == [0] else (red, green, blue)

    def _use_key(self, key: tuple[int, int, int] | None) -> None:
        edits.change_preparation(self._document, "key colour", key=key)

    def _choose_key(self) -> None:
        ask_for_colour(
            self,
            "Key colour",
            QColor(*self._key()),
            lambda c: self._use_key((c.red(), c.green(), c.blue())),
        )
