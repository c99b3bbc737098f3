"""Screenshots of the real window, and the animation of the slider."""

from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, QTimer

from wdview.gui.model import edits
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.source import Origin
from wdview.gui.qt.images import to_array
from wdview.gui.qt.jobs import Latest
from wdview.gui.window import MainWindow


def _settle(window: MainWindow) -> None:
    calm = 0
    while calm < 3:
        loop = QEventLoop()
        QTimer.singleShot(30, loop.quit)
        loop.exec()
        busy = any(worker.busy for worker in window.findChildren(Latest)) or window.reporter.tasks
        calm = 0 if busy or not window.canvas.scheduler.settled else calm + 1


def _shot(window: MainWindow) -> Image.Image:
    _settle(window)
    window.document.replace_source(
        replace(window.document.source)
    )  # time a frame, not a first load
    _settle(window)
    return Image.fromarray(to_array(window.grab().toImage())[..., :3])


def _open(kind: str, name: str, size: tuple[int, int] = (1200, 680), scale: int = 4) -> MainWindow:
    window = MainWindow(Preferences(from_newer_version=True))  # which are never saved
    window.resize(*size)
    window.show()
    window.opener.open_origin(Origin(kind, name))
    _settle(window)
    window.document.change_settings("scale", scale=scale)
    edits.fit(window.document)
    return window


def _slider(path: Path) -> MainWindow:
    window = _open("sample", "line-art", (860, 440), scale=16)
    document, frames = window.document, []
    document.look(document.view.centred_on((42, 30), 1))
    for beta in 0, 0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.4, 2:
        document.change_pane("β", 1, beta=beta)
        frames.append(_shot(window))
    frames += frames[-2:0:-1]
    times = [900 if number in (0, 8) else 130 for number in range(len(frames))]
    frames[0].save(
        path, save_all=True, append_images=frames[1:], duration=times, loop=0, quality=88
    )
    return window


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    main, art = _open("sample", "line-art", scale=8), _open("sample", "sprite", scale=16)
    _shot(main).save(folder / "window.png")

    edits.show_method(art.document, "wd-weno-crisp")
    art.document.change_pane("", 1, antialias=True)
    edits.toggle_panel(art.document, "pixel-art")
    _shot(art).save(folder / "pixel-art.png")

    main.document.change_settings("scale", scale=2)
    edits.use_tool(main.document, "explain")
    main.document.update(spot=(29.7, 27.3))
    _settle(main)
    main.dock.panels["explain"].closer.click()
    _shot(main).save(folder / "explaining.png")

    maps = _open("sample", "line-art", scale=8)
    edits.set_layout(maps.document, "grid")
    edits.toggle_overlay(maps.document, "ringing")
    maps.document.look(maps.document.view.centred_on((36, 26), 1))
    _shot(maps).save(folder / "inspecting.png")

    ranking = _open("pattern", "circles")
    edits.toggle_panel(ranking.document, "ranking")
    _settle(ranking)
    ranking.dock.panels["ranking"].table.selectRow(0)
    _shot(ranking).save(folder / "ranking.png")

    for window in main, art, maps, ranking, _slider(folder / "slider.webp"):
        window.close()
