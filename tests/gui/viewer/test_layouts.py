"""The ways to lay out and compare panes."""

from itertools import pairwise

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import NEAREST, WD, blobs, blocks, same
from wdview import upscale
from wdview.core.catalog.registry import METHODS
from wdview.gui.widgets.parameter_controls import ParameterForm

pytestmark = pytest.mark.usefixtures("opened")


def test_stacked_and_swapped_panes(app):
    app.press("Shift+S", "X")
    assert app.canvas.areas[0].bottom < app.canvas.areas[1].top
    same(app.picture(0), WD)
    same(app.picture(1), NEAREST)


def test_the_wipe_is_dragged(app):
    app.click("Wipe")
    app.drag(app.place((20, 5), 0), app.place((10, 5), 0))
    picture = app.picture(0)
    same(picture[:, :25], NEAREST[:, :25])
    same(picture[:, 55:], WD[:, 55:])


def test_flicker_shows_the_other_pane_while_a_key_is_held_and_says_which(app):
    app.press("F", "Shift+F", "B")
    label = app.painted(0)[:40, :200]
    same(app.picture(0), WD)
    QTest.keyPress(app.canvas, Qt.Key.Key_B)
    same(app.picture(0), NEAREST)
    assert (app.painted(0)[:40, :200] != label).any()
    QTest.keyRelease(app.canvas, Qt.Key.Key_B)
    same(app.picture(0), WD)
    app.click("Let it run")
    app.wait(lambda: (app.picture(0) == NEAREST).all())
    app.wait(lambda: (app.picture(0) == WD).all())


def test_the_grid_holds_up_to_nine_panes_on_one_camera(app):
    app.press("G", *["Ctrl+T"] * 6)
    assert app.notice == "There is room for 9 panes. Remove one first."
    panes = app.document.comparison.shown
    assert len({pane.content for pane in panes}) == len(app.canvas.areas) == 9
    for area, pane in enumerate(panes[1:], 1):
        same(app.picture(area), upscale(blobs(), 4, method=pane.content))


def test_one_channel_shows_in_grey(app):
    app.press("Shift+G")
    same(app.picture(), WD[..., [1, 1, 1]])
    app.press("Shift+A")
    assert (app.picture() == 255).all()


def test_a_file_is_lined_up_by_its_size_and_can_be_nudged(app):
    other = upscale(blobs(), 2, method="catrom")
    app.press("Ctrl+Shift+O")
    app.choose_file(app.save(other, "other.png"))
    same(app.picture(2), blocks(other, 2))
    app.click("Match its size")
    app.press("1", "Alt+Right", "Alt+Right", "Alt+Up")
    same(app.picture(2)[:-1, 2:], other[1:, :-2])


def test_a_wipe_takes_the_active_pane_of_the_grid(app):
    app.press("G", "N", "W")
    assert [pane.content for pane in app.document.comparison.shown] == ["original", "lanczos"]
    assert app.document.session.active == 1


def test_a_wipe_leaves_the_grid_in_its_order(app):
    app.press("G", "N", "N")
    before = app.document.comparison
    app.press("W", "D", "G")
    assert (app.document.comparison, app.document.session.active) == (before, 3)


def test_flicker_starts_by_itself_each_time(app):
    for _ in range(2):
        app.press("F")
        app.wait(lambda: (app.picture(0) == NEAREST).all())
        app.press("B", "S")


def test_a_new_edit_ends_what_could_be_redone(app):
    app.press("Ctrl+Up", "Ctrl+Z", "Ctrl+Down", "Ctrl+Shift+Z")
    same(app.picture(), upscale(blobs(), 4, beta=1.9))


def test_the_toolbar_fades_a_map_and_signs_the_difference(app):
    toolbar = app.window.toolbar
    assert not toolbar.opacity.isVisible()
    app.click("Ringing map")
    assert (app.picture() != WD).any()
    QTest.keyClick(toolbar.opacity, Qt.Key.Key_Home)
    same(app.picture(), WD)
    app.click("Difference")
    unsigned = app.picture(0)
    app.click("Signed")
    assert (app.picture(0) != unsigned).any()


def test_another_program_is_chosen_for_a_pane_as_a_method_is(app):
    asked = []
    app.window.preferences.programs["My scaler"] = "scaler {input} {output}"
    app.canvas.program_wanted.disconnect()
    app.canvas.program_wanted.connect(lambda *given: asked.append(given))
    app.choose_method("my scaler", pane=0)
    assert asked == [("My scaler", 0)]


def test_the_panel_turns_between_its_tabs_and_takes_up_their_tools(app):
    dock = app.window.dock
    app.click("Sheets, tiles and key colour")
    QTest.mouseClick(dock.tabs, Qt.MouseButton.LeftButton, pos=dock.tabs.tabRect(2).center())
    app.settle()
    assert [name for name, page in dock.panels.items() if page.isVisible()] == ["explain"]
    assert app.document.session.tool == "explain"
    app.click("Close the panel")
    assert (dock.isVisible(), app.document.session.tool) == (False, "pan")


def test_every_parameter_of_a_method_has_a_control(app):
    header = app.canvas.headers[1]
    for method in METHODS:
        app.document.comparison = app.document.comparison.with_pane(1, content=method.id)
        header._show_state()  # with no signal, so that nothing has to be compiled
        own = [parameter for parameter in method.parameters if not parameter.whole_window]
        assert header.main_control.isVisible() == (method.main_parameter is not None)
        QTest.mouseClick(header.last_control, Qt.MouseButton.LeftButton)
        menu = QApplication.activePopupWidget()
        forms = menu.findChildren(ParameterForm)
        assert [control.parameter for form in forms for control in form.controls] == own
        menu.close()


def test_files_that_are_opened_together_come_before_remembered_panes(app):
    app.press("G", *["Ctrl+T"] * 5)
    app.window.opener.open([app.folder / "picture.png", app.save(WD, "other.png")])
    app.settle()
    same(app.picture(8), WD)
    assert app.document.comparison.shown[8].label == "other.png"


def test_a_narrow_pane_keeps_the_word_that_tells_methods_apart(app):
    app.choose_method("sharp")
    box = app.canvas.headers[1].method
    assert box.shortened(300) == "WD WENO Sharp"
    assert box.shortened(60) == "Sharp"


def test_hidden_panes_leave_room_for_a_file_which_is_compared_with_a_method(app):
    app.press("G", *["Ctrl+T"] * 5, "N", "N", "S", "Ctrl+Shift+O")
    app.choose_file(app.save(WD, "other.png"))
    assert len(app.canvas.areas) == 3
    app.press("D")
    assert app.canvas.scheduler.pane_images[0].label == "WD WENO, β = 2 against other.png"
    assert not app.picture(0)[:60].any()


@pytest.mark.parametrize("width", [480, 640, 853, 1280])
def test_the_controls_of_narrow_panes_never_overlap(app, width):
    app.press("G", "Ctrl+T", "Ctrl+Shift+O")
    app.choose_file(app.save(WD, "other.png"))
    app.window.resize(width, 600)
    app.settle()
    for header in app.canvas.headers:
        parts = header.method, header.main_control, *header.offsets, header.last_control
        boxes = [part.geometry() for part in parts if part.isVisible()]
        assert all(a.right() < b.left() for a, b in pairwise(boxes))
        assert boxes[-1].right() < header.width()
    number = app.canvas.headers[1].main_control.number
    assert number.visibleRegion().boundingRect() == number.rect()


@pytest.mark.parametrize(("size", "expected"), [((120, 90), (120, 90)), ((64, 112), (160, 120))])
def test_a_second_file_sets_the_size_only_if_it_has_the_same_shape(app, size, expected):
    app.window.opener.open([app.folder / "picture.png", app.save(blobs(*size), "other.png")])
    app.settle()
    assert app.document.comparison.settings.result_size((40, 30)) == expected
    assert app.document.camera.magnification is None
