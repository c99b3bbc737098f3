"""The side panel, whose tabs show one at a time."""

from types import ModuleType
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTabBar, QVBoxLayout, QWidget

from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.model.state import Panel
from wdview.gui.qt.importing import Importer
from wdview.gui.qt.theme import colours
from wdview.gui.widgets.common import icon_button, plain_tip


class _Tab(NamedTuple):
    title: str
    tip: str
    module: str  # in this package; it has ``Panel(parent, document, reporter)``
    letters: int = 49  # its width, unless the user has dragged it to another


_TABS: dict[Panel, _Tab] = {
    "pixel-art": _Tab("Pixel art", "Sheets, tiles and key colour (Ctrl+K)", "pixel_art"),
    "profile": _Tab("Profile", "Plot every pane along a line (L)", "profile"),
    "explain": _Tab("Explain", "See how one pixel was made (E)", "explain"),
    "ranking": _Tab("Rank", "Score every method on this picture (Ctrl+R)", "ranking", 64),
}


class PanelDock(QWidget):
    """A tab's code is loaded off the GUI thread, when it is first asked for."""

    def __init__(self, parent: QSplitter, document: Document, reporter: Reporter) -> None:
        super().__init__(parent)
        self.panels: dict[str, QWidget] = {}
        self._document, self._reporter = document, reporter
        self._shown: Panel = ""
        self._splitter: QSplitter | None = parent  # until the user moves it
        parent.splitterMoved.connect(self._leave_width)
        self._importer = Importer(self)
        self._importer.failed.connect(reporter.fail)
        self.tabs = QTabBar(self, drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Tabs of the panel")
        for tab in _TABS.values():
            self.tabs.setTabToolTip(self.tabs.addTab(tab.title), plain_tip(tab.tip))
        self.closer = icon_button(self, "close", "Close the panel", "Close the panel")
        self._body = QWidget(self)
        self._pages = QVBoxLayout(self._body)
        self._pages.setContentsMargins(0, 0, 0, 0)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        row.addWidget(self.tabs, 1, Qt.AlignmentFlag.AlignBottom)
        row.addWidget(self.closer)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(row)
        column.addWidget(self._body, 1)
        self.tabs.currentChanged.connect(lambda i: edits.show_panel(document, list(_TABS)[i]))
        self.closer.clicked.connect(lambda: edits.toggle_panel(document, ""))
        self.hide()
        document.changed.connect(self._show_state)

    def _leave_width(self) -> None:
        self._splitter = None

    def _show_state(self) -> None:
        name = self._document.session.panel
        if name == self._shown:
            return
        self._shown = name
        if name:
            with QSignalBlocker(self.tabs):
                self.tabs.setCurrentIndex(list(_TABS).index(name))
        self._show_page(name if name in self.panels else "")
        self.setVisible(bool(name))
        if name and self._splitter is not None:
            whole, letter = self._splitter.width(), self.fontMetrics().horizontalAdvance("n")
            width = min(_TABS[name].letters * letter, whole * 45 // 100)
            self._splitter.setSizes([whole - width - self._splitter.handleWidth(), width])
        if name and name not in self.panels:
            self._load(name)

    def _load(self, name: Panel) -> None:
        module = f"{__package__}.{_TABS[name].module}"
        self._importer.load(module, lambda loaded: self._build(name, loaded))

    def _build(self, name: Panel, module: ModuleType) -> None:
        if name != self._shown:
            return
        if name in self.panels:
            self._show_page(name)
        else:
            self.panels[name] = page = module.Panel(self._body, self._document, self._reporter)
            page.hide()
            self._pages.addWidget(page)
            self._load(name)  # to show it in a turn of its own, as both take a while

    def _show_page(self, name: str) -> None:
        for other, page in self.panels.items():
            if other != name:
                page.hide()
        if name:
            self.panels[name].show()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(0, self._body.y() - 1, self.width(), 1, colours().line)
