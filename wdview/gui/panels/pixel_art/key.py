"""The key colour: the one that was found, one from a dialog, or one picked from the picture."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from wdview.files.picture import Pixels, as_colour
from wdview.files.pixel_art.detection import Colour
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.resample import to_bytes
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison
from wdview.gui.panels.pixel_art.section import Section, check_box
from wdview.gui.qt.theme import LIGHT
from wdview.gui.widgets.asking import ask_for_colour
from wdview.gui.widgets.common import button, icon_button

_MAGENTA = (255, 0, 255)


class KeySection(Section):
    def __init__(self, document: Document, reporter: Reporter) -> None:
        super().__init__("Key colour", document)
        self._reporter = reporter
        self.use = check_box("Make it clear", "Treat one colour as transparent", self._switch)
        self.colour = button("Key colour", "Choose the key colour", self._choose)
        self.pick = icon_button(self, "eyedropper", "Pick", "Pick the key colour from the picture")
        self.pick.setCheckable(True)
        self.pick.clicked.connect(self._take_up_tool)
        self.add(self.use, self.colour, self.pick)
        document.changed.connect(self._watch_tool)

    def show_state(self, source: Source, comparison: Comparison) -> None:
        self.use.setChecked(comparison.preparation.key is not None)
        self.pick.setChecked(self.document.session.tool == "key")
        swatch, colour = QPixmap(32, 32), QColor(*self._likeliest())
        swatch.fill(LIGHT.faint)  # a rim that shows in both themes
        with QPainter(swatch) as painter:
            painter.fillRect(2, 2, 28, 28, colour)
        self.colour.setIcon(QIcon(swatch))
        self.colour.setText(colour.name().upper())

    def _likeliest(self) -> Colour:
        """The key in use, or else the background that was found, or the corner's colour."""
        source, chosen = self.document.source, self.document.comparison.preparation.key
        if chosen or source is None:
            return chosen or _MAGENTA
        return source.traits.key or _colour_at(source.picture.frames[0], 0, 0) or _MAGENTA

    def _switch(self, on: bool) -> None:
        self._use(self._likeliest() if on else None)

    def _use(self, key: Colour | None) -> None:
        edits.change_preparation(self.document, "key colour", key=key)

    def _choose(self) -> None:
        start = QColor(*self._likeliest())
        ask_for_colour(
            self, "Key colour", start, lambda c: self._use((c.red(), c.green(), c.blue()))
        )

    def _take_up_tool(self) -> None:
        edits.use_tool(self.document, "key")
        if self.document.session.tool == "key":
            self._reporter.status.tell("Click the colour that should be clear.")

    def _watch_tool(self) -> None:
        if self.document.session.tool == "key" and self.document.session.spot is not None:
            QTimer.singleShot(0, self, self._pick)  # not while the click is still being told

    def _pick(self) -> None:
        source, session = self.document.source, self.document.session
        if source is None or session.tool != "key" or session.spot is None:
            return
        x, y = (int(at // 1) % length for at, length in zip(session.spot, source.size, strict=True))
        if key := _colour_at(source.picture.frames[session.frame], x, y):
            edits.use_tool(self.document, "pan")
            self._use(key)
        else:
            self.document.update(spot=None)
            self._reporter.status.tell("That pixel is clear already. Click another.")


def _colour_at(frame: Pixels, x: int, y: int) -> Colour | None:
    """None for a clear pixel."""
    red, green, blue, *alpha = as_colour(to_bytes(frame[y : y + 1, x : x + 1]))[0, 0].tolist()
    return None if alpha == [0] else (red, green, blue)
