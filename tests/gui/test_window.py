"""The window as a whole: commands, the keyboard, help, lessons, errors, and random use."""

import collections
import os
import random
import subprocess
import sys

import numpy as np
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QMessageBox,
    QScrollBar,
    QTreeWidget,
)

import wdview
from tests.gui.driver import blobs
from tests.support import PROJECT
from wdview.gui.model.source import Origin
from wdview.gui.qt.images import to_array
from wdview.gui.rendering.content import Subject
from wdview.gui.rendering.frames import Renderer, Request
from wdview.gui.widgets.crash_dialog import CrashDialog
from wdview.gui.window import MENUS


def test_no_two_commands_share_a_key(qapp):
    keys = [key.toString() for menu in MENUS for c in menu.commands() for key in set(c.shortcuts)]
    keys += [QKeySequence.mnemonic(menu.text).toString() for menu in MENUS]
    assert [key for key, count in collections.Counter(keys).items() if count > 1] == []


def test_tab_reaches_every_control_and_each_has_a_name_and_a_tip(app):
    app.open()
    app.press("G", "Ctrl+K", "Shift+M")
    reached = []
    while QApplication.focusWidget() not in reached:
        reached.append(QApplication.focusWidget())
        app.press("Tab", settle=False)
    kinds = QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox
    controls = [
        control
        for kind in kinds
        for control in app.window.findChildren(kind)
        if control.isVisible() and control.isEnabled() and not isinstance(control, QScrollBar)
        if not control.objectName().startswith("qt_")
    ]
    assert len(controls) > 25
    told = [
        c for c in controls if c.accessibleName() and (c.toolTip() or c.accessibleDescription())
    ]
    assert [c for c in controls if c not in reached or c not in told] == []
    places = [reached.index(header.method) for header in app.canvas.headers]
    assert places == sorted(places)


def test_help_lists_the_keys_and_credits_the_paper(app):
    app.press("F1")
    sheet = app.dialog(QDialog)
    found = Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive
    rows = [
        row for tree in sheet.findChildren(QTreeWidget) for row in tree.findItems("Wipe", found)
    ]
    assert [row.text(1) for row in rows] == ["W"]
    sheet.reject()
    app.menu("Help", "About wdview")
    text = app.dialog(QMessageBox).text()
    assert all(word in text for word in ("Crnković", wdview.__version__, np.__version__))


def test_leaving_a_lesson_returns_to_the_picture_as_it_was(app):
    app.open()
    app.press("+", "Left", "Ctrl+Up")
    before = app.document.comparison, app.painted()
    app.press("F9")
    assert app.window.isFullScreen()
    assert not app.canvas.isVisible()
    app.press("Right", "Up", "G", "Esc", "Esc")
    assert not app.window.isFullScreen()
    assert app.document.comparison == before[0]
    np.testing.assert_array_equal(app.painted(), before[1])


def test_the_dark_theme_darkens_the_window(app):
    app.open()
    app.menu("View", "Theme", "Dark")
    dark = app.painted()[0, 0].mean()
    app.menu("View", "Theme", "System")
    assert dark < 80 < 180 < app.painted()[0, 0].mean()


def test_an_unexpected_error_shows_details_to_copy_and_the_app_lives_on(app, monkeypatch):
    app.open()
    with monkeypatch.context() as patch:
        patch.setattr(Subject, "fetch", lambda *_: 1 / 0)
        app.press("Ctrl+Up")
        dialog = app.dialog(CrashDialog)
    app.click("Copy details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    dialog.reject()
    app.qtbot.wait(10)
    app.press("Ctrl+Up", "1")
    np.testing.assert_array_equal(app.picture(), wdview.upscale(blobs(), 4, beta=2.2))


KEYS = [
    *"+-01SWFDGXNP3RTOJALE[],.BZQH",
    *("Shift+S", "Shift+F", "Shift+R", "Shift+A", "Shift+C", "Ctrl+T", "Ctrl+W", "Ctrl+Z"),
    *("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Up", "Ctrl+Down", "Ctrl+K", "Ctrl+R", "Ctrl+C", "Ctrl+V"),
    *("Left", "Down", "Return", "Esc", "Space", "PgDown", "PgUp", "F5", "Alt+Left", "Ctrl+Shift+C"),
]


_OPEN_POPUPS = "Open", "Export", "Samples and recent files", "Search commands"


def act_at_random(app, rng, files):
    document, width, height = app.document, app.canvas.width(), app.canvas.height()
    here, there = (QPointF(rng.uniform(0, width), rng.uniform(0, height)) for _ in range(2))
    slider = rng.choice(app.canvas.headers[: len(document.comparison.shown)]).main_control.slider
    setting = rng.choice(
        [
            {"scale": rng.choice([1, 2, 3, 4, 2.5, (2, 5), 16]), "size": None},
            {"size": (rng.randrange(1, 300), rng.randrange(1, 300))},
            {"align": rng.choice(["pixels", "nodes"])},
            {"border": rng.choice(["edge", "wrap", "mirror", "transparent"])},
            {"alpha": rng.choice(["premultiplied", "separate"])},
        ]
    )
    buttons = [b for b in app.window.findChildren(QAbstractButton) if b.isVisible()]
    buttons = [b for b in buttons if not b.text().endswith("…") and not b.text().startswith("#")]
    buttons = [b for b in buttons if b.text().strip() not in _OPEN_POPUPS]
    buttons = [b for b in buttons if not b.accessibleName().startswith("Options")]
    actions = [
        (20, lambda: app.press(rng.choice(KEYS), settle=False)),
        (4, lambda: app.drag(here, there, settle=False)),
        (3, lambda: app.wheel(here, rng.choice([-360, -120, 30, 120, 480]))),
        (3, lambda: slider.setValue(rng.randrange(401))),
        (3, lambda: document.change_settings("setting", **setting)),
        (3, lambda: QTest.mouseClick(rng.choice(buttons), Qt.MouseButton.LeftButton)),
        (2, lambda: rng.choice(app.window.strip.thumbnails).pointed.emit(rng.random() < 0.6)),
        (1, lambda: QTest.keyPress(app.canvas, Qt.Key.Key_Z)),
        (1, lambda: app.window.opener.open(rng.sample(files, rng.choice([1, 1, 2])))),
        (0.5, lambda: app.window.opener.open_origin(Origin("pattern", "circles"))),
        (0.5, lambda: app.window.resize(rng.randrange(700, 1300), rng.randrange(450, 800))),
    ]
    weights, calls = zip(*actions, strict=True)
    app.canvas.setFocus()
    rng.choices(calls, weights)[0]()
    QApplication.processEvents()


def assert_no_pane_is_stale(app):
    document = app.document
    document.update(playing=False)
    for task in app.window.reporter.tasks:
        task.cancel()
    app.settle()
    document.update(playing=False, preview="")
    app.settle()
    subject = Subject(document.source, document.session.frame, document.on_screen)
    fresh = Renderer().frame(Request(subject, document.view, resting=True)).pane_images
    shown = app.canvas.scheduler.pane_images
    assert shown.keys() == fresh.keys()
    for index, pane_image in fresh.items():
        assert (shown[index].view, shown[index].caption) == (pane_image.view, pane_image.caption)
        for ours, theirs in zip(shown[index].pieces, pane_image.pieces, strict=True):
            assert ours.rect == theirs.rect
            np.testing.assert_array_equal(to_array(ours.image), to_array(theirs.image))


def test_random_use_ends_with_no_crash_hang_or_stale_pane(launch):
    """WDVIEW_RANDOM_ACTIONS and WDVIEW_RANDOM_SEED make a longer or another run."""
    rng = random.Random(int(os.environ.get("WDVIEW_RANDOM_SEED", "0")))
    app = launch(plain=False)
    sizes = [(40, 30, 3), (24, 24, 4), (1, 1, 3), (200, 3, 4), (160, 120, 3)]
    files = [app.save(blobs(*size), f"{number}.png") for number, size in enumerate(sizes)]
    frames = [Image.fromarray(blobs(seed=seed)) for seed in range(3)]
    frames[0].save(app.folder / "moving.png", save_all=True, append_images=frames[1:], duration=30)
    (app.folder / "bad.png").write_bytes(b"broken")
    files += [app.folder / "moving.png", app.folder / "bad.png"]
    app.open(files[0])
    for number in range(1, int(os.environ.get("WDVIEW_RANDOM_ACTIONS", "300")) + 1):
        act_at_random(app, rng, files)
        if number % 50 == 0:
            assert_no_pane_is_stale(app)
        elif number % 250 == 175:  # in the middle of whatever is going on
            app.window.close()
            app = launch()
            app.open(files[1])


def test_the_window_shows_before_numpy_numba_or_pillow_is_loaded():
    code = """
import sys
from wdview.gui.app import MainWindow, Preferences, QApplication
app, window = QApplication([]), MainWindow(Preferences())
window.grab()
print(sorted({"numpy", "numba", "PIL", "pyqtgraph"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=PROJECT) == "[]\n"


def test_loading_the_plots_builds_none_of_the_windows_classes_on_a_worker():
    code = """
import enum, os, threading
from wdview.gui.app import QApplication
from wdview.gui.qt.importing import Importer
built, make = [], enum.EnumMeta.__call__
def watched(*arguments, **named):  # PySide makes a class's enums as it builds the class
    made = make(*arguments, **named)
    if isinstance(made, type) and made.__name__ in ("DragMode", "WizardButton"):
        built.append(threading.current_thread() is threading.main_thread())
    return made
enum.EnumMeta.__call__ = watched
app = QApplication([])
Importer(app).load("wdview.gui.widgets.plots", lambda _: (print(set(built), flush=True),
    os._exit(0)))
app.exec()
"""
    command = [sys.executable, "-c", code]
    assert subprocess.check_output(command, text=True, cwd=PROJECT, timeout=60) == "{True}\n"
