"""Keys in every layout, held keys, and finding a command by typing."""

import sys

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QDesktopServices, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import NEAREST, WD, blobs, same
from wdview import upscale
from wdview.gui.menus import help as help_menu
from wdview.gui.window import MENUS

Modifier, PRESS, RELEASE = Qt.KeyboardModifier, QEvent.Type.KeyPress, QEvent.Type.KeyRelease
# The Russian letters on W, B and Z: their PC scan codes, and the Mac's key codes.
PLACES = {"ц": (17, 13), "и": (48, 11), "я": (44, 6)}

pytestmark = pytest.mark.usefixtures("opened")


def send(app, kind, text, modifiers=Modifier.NoModifier):
    scan, virtual = PLACES.get(text, (0, 0))
    scan += 0 if sys.platform == "win32" else 8
    event = QKeyEvent(kind, ord(text.upper()), modifiers, scan, virtual, 0, text)
    QApplication.sendEvent(app.canvas, event)
    app.settle()


def test_keys_work_in_a_russian_layout_and_a_held_one_is_seen_released(app):
    send(app, PRESS, "ц")
    assert app.document.comparison.layout == "wipe"
    send(app, PRESS, "я", Modifier.ControlModifier)
    assert app.document.comparison.layout == "side"
    send(app, PRESS, "и")
    same(app.picture(0), NEAREST)
    send(app, RELEASE, "и")
    same(app.picture(0), WD)


def test_a_bracket_that_needs_altgr_steps_the_method(app):
    app.choose_method("catrom")
    alt_gr = Modifier.ControlModifier | Modifier.AltModifier
    send(app, PRESS, "]", alt_gr)
    assert app.document.result_settings.method != "catrom"
    send(app, PRESS, "[", alt_gr)
    assert app.document.result_settings.method == "catrom"


def test_a_held_key_outlasts_other_keys_but_not_a_change_of_window(app):
    app.press("R")
    assert (app.picture() != WD).any()
    QTest.keyPress(app.canvas, Qt.Key.Key_Q)
    app.press("N")
    same(app.picture(), WD)
    app.press("F1")
    app.wait(lambda: (app.picture() != WD).any())


def test_a_held_command_that_is_chosen_from_the_menu_stays_until_escape(app):
    # Without a screen, closing a real menu would count as a change of window.
    next(a for a in app.window.actions() if a.text() == "&Loupe").trigger()
    app.settle()
    assert (app.picture() != WD).any()
    app.press("Esc")
    same(app.picture(), WD)


def test_the_keys_for_beta_step_the_main_parameter_of_a_method_without_it(app):
    app.choose_method("lanczos")
    parameter = app.document.comparison.panes[1].method.main_parameter
    app.press("Ctrl+Up")
    value = app.document.result_settings[parameter.name]
    assert value > parameter.default
    same(app.picture(), upscale(blobs(), 4, method="lanczos", **{parameter.name: value}))


def test_any_command_is_found_by_typing(app):
    for typed in "stacked", "border mirror", "lower beta", "catrom":
        app.press("Ctrl+Shift+P")
        search = QApplication.activePopupWidget().search
        QTest.keyClicks(search, typed)
        QTest.keyClick(search, Qt.Key.Key_Return)
    comparison = app.document.comparison
    assert (comparison.layout, comparison.settings.border) == ("stacked", ("mirror", "mirror"))
    assert (comparison.panes[1].content, comparison.panes[1].beta) == ("catrom", 1.9)


def test_help_opens_the_manual_from_the_disk(app, monkeypatch):
    opened, page = [], app.folder / "index.html"
    monkeypatch.setattr(help_menu, "manual", lambda: page)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    app.press("Shift+F1")
    assert "no built manual" in app.notice
    page.touch()
    app.press("Shift+F1")
    assert [url.toLocalFile() for url in opened] == [page.as_posix()]


def test_a_mac_gets_its_own_keys_first_and_none_twice(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        keys = {c: c.shortcuts for menu in MENUS for c in menu.commands()}
    full_screen = next(bound for c, bound in keys.items() if c.name == "Full screen")
    assert full_screen == [QKeySequence("Ctrl+Meta+F"), QKeySequence("F11")]
    every = [key.toString() for bound in keys.values() for key in set(bound)]
    assert len(every) == len(set(every))
