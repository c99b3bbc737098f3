"""What the panes paint, and how the camera moves."""

import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import LEFT, blobs, blocks, read
from wdview import upscale
from wdview.gui.rendering.content import Subject

same = np.testing.assert_array_equal


def test_the_pane_at_100_percent_equals_the_exported_file(app):
    app.open()
    app.press("1")
    same(app.picture(1), read(app.export()))
    same(app.picture(0), blocks(blobs(), 4))


def test_above_100_percent_each_pixel_is_a_sharp_square(app):
    app.open()
    app.press("1", "+", "+")
    assert app.window.status.zoom.text() == "300 %"
    same(app.picture(1), blocks(upscale(blobs(), 4), 3))
    same(app.picture(0), blocks(blobs(), 12))


def test_under_nodes_each_source_pixel_lies_around_its_own_sample(app):
    app.open()
    app.set_scale("3")
    app.menu("Enlarge", "Alignment", "Nodes")
    app.press("1")
    same(app.picture(0), blocks(blobs(), 3)[1:-1, 1:-1])
    same(app.picture(1)[::3, ::3], blobs())


def test_beta_repaints_while_it_is_dragged_and_the_drag_is_one_undo_step(app):
    app.open()
    app.press("1")
    slider = app.canvas.headers[1].main_control.slider
    middle = slider.rect().center()
    QTest.mousePress(slider, LEFT, pos=middle)
    betas = []
    for dx in -25, -50, 30:
        QTest.mouseMove(slider, middle + QPoint(dx, 0))
        app.settle()
        betas.append(slider.value() / 100)
        same(app.picture(), upscale(blobs(), 4, beta=betas[-1]))
    QTest.mouseRelease(slider, LEFT, pos=middle + QPoint(30, 0))
    assert betas[1] < betas[0] < 2 < betas[2]
    app.press("Ctrl+Z")
    same(app.picture(), upscale(blobs(), 4))
    app.press("Ctrl+Shift+Z")
    same(app.picture(), upscale(blobs(), 4, beta=betas[-1]))
    app.click("Reset β")
    assert app.canvas.headers[1].main_control.number.text() == "2.00"


def test_each_pane_has_its_own_method_and_a_slider_only_if_that_has_a_number(app):
    app.open()
    app.choose_method("triangle", pane=0)
    app.type_into(app.canvas.headers[1].main_control.number, "0,5")
    app.press("1")
    same(app.picture(0), upscale(blobs(), 4, method="triangle"))
    same(app.picture(1), upscale(blobs(), 4, beta=0.5))
    assert [header.main_control.isVisible() for header in app.canvas.headers] == [False, True]


@pytest.mark.parametrize(
    ("typed", "size"),
    [("2,5", (100, 75)), ("3x", (120, 90)), ("2x3", (80, 90)), ("101x77", (101, 77))],
)
def test_the_scale_box_takes_a_number_a_pair_or_a_size(app, typed, size):
    app.open()
    app.set_scale(typed)
    app.press("1")
    same(app.picture(), upscale(blobs(), size=size))


@pytest.mark.parametrize(
    ("box", "typed", "sentence"),
    [
        ("scale", "65", "The scale must be a number from 1 to 64, not “65”."),
        ("scale", "<b>", "The scale must be a number such as 4 or 2.5, not “<b>”."),
        (
            "scale",
            "20x20 px",
            "The size must be from 40×30 to 2560×1920 for this image, not 20×20.",
        ),
        ("beta", "-1", "β must be a number from 0 to 4, not “-1”."),
        ("beta", "nan", "β must be a number, not “nan”."),
    ],
)
def test_a_bad_number_gets_one_sentence_and_changes_nothing(app, box, typed, sentence):
    app.open()
    before = app.document.comparison
    edit = (
        app.window.toolbar.scale.lineEdit()
        if box == "scale"
        else app.canvas.headers[1].main_control.number
    )
    app.type_into(edit, typed)
    assert app.notice == sentence
    assert app.document.comparison == before
    assert edit.text() == {"scale": "4×", "beta": "2.00"}[box]
    app.type_into(edit, "3")
    assert not app.notice


def test_the_wheel_zooms_about_the_cursor_onto_whole_pixels(app):
    app.open()
    app.press("1")
    at = app.place((12.0, 9.0))
    for zoom in 2, 3, 4, 6, 8:
        app.wheel(at, 120)
        assert app.document.view.zoom == zoom
        assert (app.place((12.0, 9.0)) - at).manhattanLength() <= 1


def test_small_wheel_events_add_up_and_an_empty_one_does_nothing(app):
    app.open()
    app.press("1")
    for angle in 0, 50, 50:
        app.wheel(app.place((5, 5)), angle)
    assert app.document.view.zoom == 1
    app.wheel(app.place((5, 5)), 20)
    assert app.document.view.zoom == 2
    app.wheel(app.place((5, 5)), 120_000)
    assert app.document.view.zoom == 64


def test_a_pinch_zooms(app):
    app.open()
    app.press("1")
    at, kind = app.place((20, 15)), Qt.NativeGestureType.ZoomNativeGesture
    for _ in range(3):
        device = QPointingDevice.primaryPointingDevice()
        QApplication.sendEvent(
            app.canvas, QNativeGestureEvent(kind, device, 2, at, at, at, 0.1, QPointF())
        )
    assert app.document.view.zoom == 2


def test_a_drag_moves_both_panes_by_the_same_whole_pixels(app):
    source = blobs(300, 300)
    app.open(source)
    app.press("1")
    left, top = app.document.view.origin
    app.drag(app.place((150, 150), 0), app.place((150, 150), 0) + QPointF(37, -21))
    assert app.document.view.origin == (left + 37, top - 21)
    width, height = app.document.view.pane
    seen = np.s_[21 - top : 21 - top + height, -left - 37 : -left - 37 + width]
    same(app.painted(1), upscale(source, 4)[seen])
    same(app.painted(0), blocks(source, 4)[seen])


@pytest.mark.parametrize("keys", [[], ["+", "Left", "Up"]])
def test_method_beta_and_scale_leave_the_view_where_it_is(app, keys):
    app.open()
    app.press(*keys)
    corners = [app.place(point) for point in ((0, 0), (40, 30))]
    app.press("]", "Ctrl+Up")
    app.set_scale("7")
    for point, before in zip(((0, 0), (40, 30)), corners, strict=True):
        assert (app.place(point) - before).manhattanLength() <= 1


def test_transparency_shows_a_checkerboard_or_the_chosen_backdrop(app):
    app.open(np.dstack([blobs(), np.uint8(255 * (np.indices((30, 40))[1] > 30))]))
    clear = np.s_[:, :100]
    assert len(np.unique(app.picture()[clear].reshape(-1, 3), axis=0)) == 2
    app.menu("View", "Backdrop", "Black")
    assert not app.picture()[clear].any()


def test_the_pixel_grid_lies_on_each_pixels_first_row_and_column(app):
    app.open(blobs(10, 8))
    app.press("1", "+", "+", "+", "+", "+")
    plain = [app.picture(area) for area in (0, 1)]
    app.press("P")
    for area, side in (0, 32), (1, 8):
        changed = (app.picture(area) != plain[area]).any(axis=2)
        y, x = np.indices(changed.shape)
        on_grid = (x % side == 0) | (y % side == 0)
        assert not changed[~on_grid].any()
        assert changed[on_grid].mean() > 0.95


def test_the_read_out_gives_true_values_at_fit_and_follows_beta(app):
    source = blobs(900, 700)
    app.open(source)
    assert app.document.view.zoom < 0.2
    app.hover(app.place((450.5, 350.5)))
    plain = app.painted(0)
    for beta in 2.0, 1.9:
        text = app.window.status.readout.text()
        sx, sy, x, y = (int(word.strip(",")) for word in text.split()[:7] if word[0].isdigit())
        result = upscale(source[sy - 20 : sy + 20, sx - 20 : sx + 20], 4, beta=beta)
        colours = source[sy, sx], result[y - 4 * (sy - 20), x - 4 * (sx - 20)]
        assert (sx, sy) == (x // 4, y // 4)
        assert abs(sx - 450) <= 1
        assert text.endswith(" → ".join(f"#{bytes(c).hex().upper()}" for c in colours))
        app.press("Ctrl+Down")
    app.hover(app.place((450.5, 350.5), 0))
    assert (app.painted(0) != plain).any(), "the mirrored cursor has left this pane"


def test_the_read_out_changes_exactly_at_a_pixels_edge(app):
    app.open()
    edge = app.place((7, 3))
    app.hover(edge)
    assert app.window.status.readout.text().startswith("x 7, y 3 → 28, 12")
    app.hover(edge - QPointF(0.5, 0.5))
    assert app.window.status.readout.text().startswith("x 6, y 2 → 27, 11")
    app.window.notice.say("This moves the panes under the resting cursor.")
    app.settle()
    assert app.window.status.readout.text().startswith("x 6, y ")


def test_below_100_percent_fine_stripes_turn_grey_and_do_not_alias(app):
    app.open(np.uint8(255 * (np.indices((1500, 1701))[1] % 2)))
    for area in 0, 1:
        assert np.abs(app.picture(area)[40:-60, 2:-2].astype(int) - 128).max() <= 6


@pytest.mark.parametrize(
    ("size", "method", "scale", "keys"),
    [((120, 100), "epx", 16, "0"), ((1100, 800), "wd-weno", 2, "0--")],
    ids=["a large scale", "too large for a live frame"],
)
def test_a_resting_view_below_100_percent_is_the_result_averaged(app, size, method, scale, keys):
    source = blobs(*size)
    app.open(source)
    app.choose_method(method)
    app.set_scale(str(scale))
    app.press(*keys)
    assert not app.canvas.scheduler.pane_images[1].draft
    whole = Image.fromarray(upscale(source, scale, method=method))
    expected = np.asarray(whole.resize(app.document.view.extent, Image.Resampling.BILINEAR))
    assert np.abs(app.picture().astype(int) - expected).max() <= 1


def test_the_far_edge_of_a_very_wide_result_is_drawn(app):
    source = blobs(1200, 3)
    app.open(source)
    app.set_scale("32")
    app.press("1", "+")
    app.document.look(app.document.view.centred_on((1200, 1.5), 2))
    app.settle()
    picture = app.document.view.picture
    edge = app.painted()[picture.top : picture.bottom, picture.right - 64 : picture.right]
    same(edge, blocks(upscale(source[:, -30:], 32)[:, -32:], 2))


def test_the_old_picture_stays_until_the_newest_request_is_done(app, monkeypatch):
    app.open()
    app.press("1")
    gate, asked, fetch = threading.Event(), [], Subject.fetch

    def held(subject, pane, *rest):
        asked.append(pane.beta)
        gate.wait()
        return fetch(subject, pane, *rest)

    monkeypatch.setattr(Subject, "fetch", held)
    try:
        app.press("Ctrl+Down", settle=False)
        app.wait(lambda: asked)
        app.press(*["Ctrl+Down"] * 9, settle=False)
        app.wait(lambda: app.canvas.scheduler.notes)
        same(app.picture(), upscale(blobs(), 4))
        app.press("+", settle=False)  # the original follows the camera all the same
        app.wait(lambda: app.canvas.scheduler.pane_images[0].view.zoom == 2)
    finally:
        gate.set()
    app.settle()
    assert asked == [1.9, 1.0]
    same(app.picture(), blocks(upscale(blobs(), 4, beta=1), 2))


def test_a_profile_is_honoured_on_screen_but_not_in_the_read_out(app, shared):
    app.open(shared / "formats/icc/rgb-to-gbr-test.png")
    app.set_scale("1")
    app.press("1")
    stored = app.document.source.picture.frames[0][..., :3].astype(int)
    y, x = np.unravel_index((stored[..., 0] - stored[..., 1:].sum(2)).argmax(), stored.shape[:2])
    app.document.look(app.document.view.centred_on((x + 0.5, y + 0.5), 1))
    app.settle()
    left, top = app.document.view.origin
    assert app.painted(0)[top + y, left + x].argmax() != 0
    app.hover(app.place((x + 0.5, y + 0.5)))
    assert f"#{bytes(stored[y, x].tolist()).hex().upper()}" in app.window.status.readout.text()
