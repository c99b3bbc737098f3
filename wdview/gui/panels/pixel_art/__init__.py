"""The panel for true pixels, a key colour, sprite sheets and seamless tiles."""

from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.document import Document
from wdview.gui.panels.pixel_art.key import KeySection
from wdview.gui.panels.pixel_art.sheet import SheetSection
from wdview.gui.panels.pixel_art.tile import TileSection
from wdview.gui.panels.pixel_art.true_pixels import TruePixelsSection


class Panel(QScrollArea):
    """Its sections stand in the order in which they act on the picture."""

    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent, widgetResizable=True)
        self.true_pixels, self.key = TruePixelsSection(document), KeySection(document, reporter)
        self.sheet, self.tile = SheetSection(document), TileSection(document)
        page = QWidget(self)
        column = QVBoxLayout(page)
        column.setContentsMargins(8, 6, 8, 4)
        column.setSpacing(12)
        for section in self.true_pixels, self.key, self.sheet, self.tile:
            column.addWidget(section)
            section.refresh()
        column.addStretch()
        self.setWidget(page)
        self.setFrameShape(QFrame.Shape.NoFrame)
