"""Starting the application, and ending it at once."""

import ctypes
import gc
import os
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QColorSpace, QFileOpenEvent, QSurfaceFormat
from PySide6.QtWidgets import QApplication

from wdview.core.parallel import compiling
from wdview.files.writers.atomic import remove_unfinished
from wdview.gui.model.preferences import Preferences
from wdview.gui.qt import jobs
from wdview.gui.widgets.crash_dialog import show_crash
from wdview.gui.window import MainWindow
from wdview.warming.warmer import Warmer

_M_ARENA_MAX = -8
_HAS_FINDER = sys.platform == "darwin"


def start(paths: Sequence[Path]) -> tuple[QApplication, MainWindow]:
    """Show the window, and begin to open the images or the first sample."""
    # A worker that is compiling runs Python for seconds; let the GUI thread in every millisecond.
    sys.setswitchinterval(0.001)
    _share_one_heap()
    _mark_surfaces_as_srgb()
    app = QApplication(["wdview"])
    app.setDesktopFileName("wdview")
    window = MainWindow(Preferences.load())
    sys.excepthook = lambda _kind, error, _trace: show_crash(window, error)
    # Before any event is handled, as the file that started the app is among the first.
    finder = _FinderFiles(window)
    if _HAS_FINDER:
        app.installEventFilter(finder)
    window.show()
    app.processEvents()  # the first paint, before the reader's imports compete with it
    if paths:
        window.opener.open(paths)
    elif not finder.opened:
        window.opener.open_first_sample()
    window.canvas.scheduler.warmer = Warmer()
    _collect_on_this_thread(app)
    return app, window


def run(paths: Sequence[Path]) -> int:
    app, window = start(paths)
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: window.quit())
    status = app.exec()
    # A cancelled export needs a moment to remove its temporary file; a compiler cannot be stopped.
    if not jobs.wait_for_all(100 if compiling.is_set() else 1500):
        remove_unfinished()
        os._exit(status)
    app.shutdown()  # this hands the clipboard on, where the desktop takes it
    os._exit(status)  # tearing down Python with numba loaded only takes time


def _mark_surfaces_as_srgb() -> None:
    """Unmarked, our colours would be read as the display's own, too strong on a wide-gamut Mac."""
    surface = QSurfaceFormat.defaultFormat()
    surface.setColorSpace(QColorSpace(QColorSpace.NamedColorSpace.SRgb))
    QSurfaceFormat.setDefaultFormat(surface)


def _share_one_heap() -> None:
    """glibc gives each thread a heap that keeps what it frees: 300 MB in all, on a large photo."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_ARENA_MAX, 1)


def _collect_on_this_thread(app: QApplication) -> None:
    """Python's cycle collector must not destroy Qt objects on a worker, or stall us for long."""

    def collect() -> None:
        if compiling.is_set() or gc.get_count()[0] > 20_000:
            gc.freeze()  # libraries and compiled kernels: there for good, and slow to walk
        else:
            started = time.thread_time()
            gc.collect()
            if time.thread_time() - started > 0.004:
                gc.freeze()  # so much has survived that walking it again would drop a frame

    gc.disable()
    timer = QTimer(app, interval=500)  # it also lets Python see Ctrl+C
    timer.timeout.connect(collect)
    timer.start()


class _FinderFiles(QObject):
    """macOS sends the files that are opened with an app as events, not as arguments."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.opened = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.opened = True
            self._window.opener.open([Path(event.file())])
        return isinstance(event, QFileOpenEvent)
