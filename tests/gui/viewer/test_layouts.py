"""The ways to lay out and compare panes."""

from itertools import pairwise

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driver import NEAREST, WD, blobs, blocks, same
from wdview import upscale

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
    assert app.canvas.scheduler.pane_images[0].label == "WD WENO, β = 2 − other.png"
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


@pytest.mark.parametrize(("size", "expected"), [((120, 90), (120, 90)), ((64, 112), (160, 120))])
def test_a_second_file_sets_the_size_only_if_it_has_the_same_shape(app, size, expected):
    app.window.opener.open([app.folder / "picture.png", app.save(blobs(*size), "other.png")])
    app.settle()
    assert app.document.comparison.settings.result_size((40, 30)) == expected
    assert app.document.camera.magnification is None
