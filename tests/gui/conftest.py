import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from tests.gui.driver import PATIENCE, Driver
from wdview.gui.model import first_look
from wdview.gui.model.camera import Camera
from wdview.gui.model.preferences import Preferences
from wdview.gui.qt import jobs
from wdview.gui.widgets.crash_dialog import CrashDialog
from wdview.gui.window import MainWindow


@pytest.fixture
def launch(qtbot, tmp_path, monkeypatch):
    """Opens real windows with throwaway preferences, and fails on a crash or a leftover thread."""
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(tmp_path / "config"))
    folder, windows = tmp_path / "pictures", []
    folder.mkdir()

    first_camera = first_look.first_camera

    def launch(size=(1000, 700), plain=True):
        """A `plain` window opens every picture under WD WENO and at Fit, with no strip and no
        navigator. Any other is as a user meets it."""
        preferences = Preferences.load()
        if plain:
            chosen = dict.fromkeys(("pixel-art", "smooth"), "wd-weno") | preferences.chosen_methods
            preferences.chosen_methods, preferences.strip_hidden = chosen, True
        monkeypatch.setattr(
            first_look, "first_camera", (lambda *_: Camera()) if plain else first_camera
        )
        window = MainWindow(preferences)
        window.document.update(navigator=not plain)
        windows.append(window)
        if size:
            window.resize(*size)
        with qtbot.waitExposed(window):
            window.show()
        return Driver(qtbot, window, folder)

    yield launch
    crashes = [d.details.toPlainText() for w in windows for d in w.findChildren(CrashDialog)]
    QApplication.clipboard().clear()
    for window in windows:
        window.quit()
    assert jobs.wait_for_all(PATIENCE)
    for window in windows:
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not crashes, crashes[0]


@pytest.fixture
def app(launch):
    return launch()


@pytest.fixture
def opened(app):
    """The window shows `blobs()` at 100 %."""
    app.open()
    app.press("1")
