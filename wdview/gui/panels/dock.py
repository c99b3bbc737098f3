"""The place at the side where one panel shows at a time."""

from types import ModuleType
from typing import NamedTuple

from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QWidget

from wdview.gui.controls.reporting import Reporter
from wdview.gui.model import edits
from wdview.gui.model.document import Document
from wdview.gui.qt.importing import Importer


class _Kind(NamedTuple):
    title: str
    module: str  # has ``Panel(parent, document, reporter)``


_KINDS = {
    "pixel-art": _Kind("Sheets, tiles and key colour", "wdview.gui.panels.pixel_art"),
    "ranking": _Kind("Rank methods", "wdview.gui.panels.ranking"),
    "profile": _Kind("Line profile", "wdview.gui.panels.profile"),
    "explain": _Kind("Explain this pixel", "wdview.gui.panels.explain"),
}


class PanelDock(QDockWidget):
    """A panel's code is loaded off the GUI thread, when it is first asked for."""

    def __init__(self, parent: QWidget, document: Document, reporter: Reporter) -> None:
        super().__init__(parent)
        self.panels: dict[str, QWidget] = {}
        self._document, self._reporter = document, reporter
        self._shown, self._suspended = "", False
        self._importer = Importer(self)
        self._importer.failed.connect(reporter.fail)
        self.setFeatures(QDockWidget.DockWidgetFeature.DockWidgetClosable)
        self.toggleViewAction().setVisible(False)
        self.hide()
        document.changed.connect(self._show_state)

    def suspend(self, suspended: bool) -> None:
        self._suspended = suspended
        self._show_state()

    def _show_state(self) -> None:
        name = "" if self._suspended else self._document.session.panel
        if name == self._shown:
            return
        self._shown = name
        if name and name not in self.panels:
            self._load(name)
        else:
            self._show(name)

    def _load(self, name: str) -> None:
        self._importer.load(_KINDS[name].module, lambda module: self._build(name, module))

    def _build(self, name: str, module: ModuleType) -> None:
        if name != self._shown:
            return
        if name in self.panels:
            self._show(name)
        else:
            self.panels[name] = module.Panel(self, self._document, self._reporter)
            self._load(name)  # to show it in a turn of its own, as both take a while

    def _show(self, name: str) -> None:
        self.hide()
        if name:
            self.setWindowTitle(_KINDS[name].title)
            self.setWidget(self.panels[name])
            self.panels[name].show()
            self.show()

    def closeEvent(self, event: QCloseEvent) -> None:
        edits.toggle_panel(self._document, "")
