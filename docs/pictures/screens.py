"""Screenshots of the real window, and the animation of the slider."""

from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication

from wdview.gui.model import edits
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.source import Origin
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import Latest
from wdview.gui.viewer.thumbnails import MethodThumbnails
from wdview.gui.window import MainWindow

_LIGHTHOUSE, _LINE_ART = Origin("sample", "lighthouse"), Origin("sample", "line-art")


class _Unsaved(Preferences):
    def save(self, _comparison: object) -> None:
        """Leave the developer's own preferences alone."""


def settle(window: MainWindow) -> None:
    calm = 0
    while calm < 3:
        loop = QEventLoop()
        QTimer.singleShot(30, loop.quit)
        loop.exec()
        busy = any(worker.busy for worker in window.findChildren(Latest)) or window.reporter.tasks
        parts = window.canvas.scheduler, *window.findChildren(MethodThumbnails)
        calm = 0 if busy or not all(part.settled for part in parts) else calm + 1


def screenshot(window: MainWindow) -> Image.Image:
    """The window, with the popup that is open over it."""
    settle(window)
    # So that the status bar times a frame, and not the first loading of a method.
    window.document.replace_source(replace(window.document.source))
    settle(window)
    shot = Image.fromarray(to_array(window.grab().toImage())[..., :3])
    if (popup := QApplication.activePopupWidget()) is not None:
        corner = window.mapFromGlobal(popup.pos()).toTuple()
        shot.paste(Image.fromarray(to_array(popup.grab().toImage())[..., :3]), corner)
        popup.close()
    return shot


def open_window(
    origin: Origin,
    scale: int = 4,
    method: str = "wd-weno",
    size: tuple[int, int] = (1280, 720),
    strip: bool = True,
) -> MainWindow:
    window = MainWindow(_Unsaved(theme="dark", strip_hidden=not strip))
    window.setGeometry(0, 0, *size)
    window.show()
    window.opener.open_origin(origin)
    settle(window)
    window.notice.dismiss()
    window.document.change_settings("scale", scale=scale)
    edits.show_method(window.document, method)
    edits.fit(window.document)
    return window


def _slider(path: Path) -> MainWindow:
    window = open_window(_LINE_ART, 16, size=(900, 460), strip=False)
    document, frames = window.document, []
    document.look(document.view.centred_on((42, 30), 1))
    for beta in 0, 0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4, 2:
        document.change_pane("β", 1, beta=beta)
        frames.append(screenshot(window))
    frames += frames[-2:0:-1]
    times = [900 if number in (0, 8) else 130 for number in range(len(frames))]
    frames[0].save(
        path, save_all=True, append_images=frames[1:], duration=times, loop=0, quality=88
    )
    return window


def _first_screen() -> MainWindow:
    return open_window(_LIGHTHOUSE)


def _gallery() -> MainWindow:
    window = open_window(_LIGHTHOUSE, method="weno-fitted")
    settle(window)
    window.strip.show_gallery()
    return window


def _pixel_art() -> MainWindow:
    window = open_window(Origin("sample", "sprite"), 12, "wd-weno-crisp")
    window.document.change_pane("", 1, antialias=True)
    edits.toggle_panel(window.document, "pixel-art")
    return window


def _explaining() -> MainWindow:
    window = open_window(_LINE_ART, 2, strip=False)
    edits.use_tool(window.document, "explain")
    window.document.update(spot=(29.7, 27.3))
    settle(window)
    buttons = window.dock.panels["explain"].findChildren(QAbstractButton)
    next(button for button in buttons if button.text() == "Zoom in").click()
    return window


def _inspecting() -> MainWindow:
    window = open_window(_LINE_ART, 8, strip=False)
    edits.set_layout(window.document, "grid")
    edits.toggle_overlay(window.document, "ringing")
    window.document.look(window.document.view.centred_on((36, 26), 1))
    return window


def _ranking() -> MainWindow:
    window = open_window(_LIGHTHOUSE, 2, strip=False)
    edits.toggle_panel(window.document, "ranking")
    settle(window)
    window.dock.panels["ranking"].table.selectRow(0)
    return window


SCREENS = {
    "window": _first_screen,
    "gallery": _gallery,
    "pixel-art": _pixel_art,
    "explaining": _explaining,
    "inspecting": _inspecting,
    "ranking": _ranking,
}


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    for name, arrange in SCREENS.items():
        window = arrange()
        screenshot(window).save(folder / f"{name}.png", optimize=True)
        window.close()
    _slider(folder / "slider.webp").close()
