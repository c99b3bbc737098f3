"""Loading the code of a panel or the lessons without stopping the window."""

import importlib
import time
from collections.abc import Callable
from functools import partial
from types import ModuleType

from PySide6 import QtCore, QtGui, QtWidgets

from wdview.gui.qt.jobs import Latest

_TURN = 0.008  # seconds of work before the window gets its events again

# PySide builds a class when it is first named, and pyqtgraph names them all. If a worker does that,
# the GUI thread can meet a half-built class and crash. So they are built here first.
_unbuilt = ((module, name) for module in (QtCore, QtGui, QtWidgets) for name in dir(module))


class Importer(Latest):
    """The newest request wins."""

    def __init__(self, parent: QtCore.QObject) -> None:
        super().__init__(parent)
        self.done.connect(self._continue)

    def load(self, name: str, then: Callable[[ModuleType], None]) -> None:
        """Import a module on a worker, and hand it to `then` on the GUI thread."""
        end = time.perf_counter() + _TURN
        for module, member in _unbuilt:
            getattr(module, member)
            if time.perf_counter() > end:
                self.submit(lambda: partial(self.load, name, then))
                return
        self.submit(lambda: partial(then, importlib.import_module(name)))

    def _continue(self, call: Callable[[], None]) -> None:
        if not self.busy:
            call()
