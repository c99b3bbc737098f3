"""What a picture opens on: its method, its zoom, and nothing left over from the last one."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from tests.gui.driver import LEFT, blobs, blocks, same
from wdview import upscale
from wdview.gui.model.first_look import suited_methods
from wdview.gui.model.preferences import preferences_path
from wdview.gui.model.source import Origin

SPRITE = Origin("sample", "sprite")


@pytest.fixture
def meet(launch):
    """A window as a user meets it, less the strip, whose methods would all have to compile."""

    def meet():
        app = launch((1280, 720), plain=False)
        app.window.show_strip(False)
        return app

    return meet


def method_on(app, picture):
    if isinstance(picture, Origin):
        app.window.opener.open_origin(picture)
        app.settle()
    else:
        app.open(picture)
    return app.document.result_settings.method


def photo():
    """Flat and faintly noisy, with rings around (500, 130)."""
    pixels = np.random.default_rng(0).integers(120, 126, (400, 640, 3), np.uint8)
    pixels[100:160, 460:540] = blobs(80, 60)
    return pixels


def test_each_kind_of_picture_opens_on_its_own_method_until_another_is_chosen(meet):
    app = meet()
    assert (method_on(app, SPRITE), method_on(app, blobs())) == ("wd-weno-crisp", "weno-fitted")
    assert suited_methods(app.document.source)[0].id == "wd-weno"
    app.choose_method("lanczos")
    app.choose_method("catrom")
    app.press("Ctrl+Z")
    assert method_on(app, SPRITE) == "wd-weno-crisp"
    assert suited_methods(app.document.source)[0].id == "wd-weno"
    app.choose_method("nearest")
    app.window.close()
    app = meet()
    assert (method_on(app, blobs()), method_on(app, SPRITE)) == ("lanczos", "nearest")


def test_a_saved_comparison_keeps_its_panes_and_is_no_choice(meet):
    app = meet()
    app.open()
    app.choose_method("catrom")
    app.press("Ctrl+S")
    app.choose_file(app.folder / "saved.wdview")
    app.choose_method("lanczos")
    assert method_on(app, app.folder / "saved.wdview") == "catrom"
    assert method_on(app, blobs()) == "lanczos"


def test_the_first_start_shows_a_whole_sample_under_wd_weno_which_is_no_choice(meet):
    app = meet()
    app.window.opener.open_first_sample()
    app.settle()
    same(app.picture(), upscale(app.document.source.picture.frames[0], 4))
    assert not app.window.navigator.isVisible()
    assert not app.window.preferences.chosen_methods


def test_a_photo_opens_at_100_percent_on_its_detail_and_the_navigator_moves_it(meet):
    app = meet()
    app.window.preferences.chosen_methods["smooth"] = "wd-weno"
    app.open(photo())
    view, navigator = app.document.view, app.window.navigator
    assert view.zoom == 1
    assert view.source_at((view.pane[0] / 2, view.pane[1] / 2)) == pytest.approx((500, 130), abs=20)
    QTest.mouseClick(navigator, LEFT, pos=QPoint(navigator.width() // 4, navigator.height() // 2))
    app.settle()
    assert app.document.camera.centre == pytest.approx((160, 200), abs=5)
    (left, top), (width, height) = app.document.view.origin, view.pane
    same(app.painted(), upscale(photo(), 4)[-top : height - top, -left : width - left])
    app.press("0")
    assert not navigator.isVisible()
    app.save(photo()[:300], "z.png")
    app.press("PgDown")
    assert (app.document.source.name, navigator.isVisible()) == ("z.png", False)


@pytest.mark.parametrize("layout", ["S", "W"])
def test_the_loupe_shows_exact_pixels_of_both_panes_while_its_key_is_held(app, layout):
    app.open(photo())
    app.press(layout)
    app.hover(QPointF(app.canvas.areas[0].width / 2, 300))
    before = app.painted(0)
    QTest.keyPress(app.canvas, Qt.Key.Key_Z)
    app.settle()
    x, y = (int(at) for at in app.canvas.pointer[1])
    frame = app.canvas.loupe._shown[0].request.view
    (left, top), zoom = frame.origin, int(frame.zoom)
    assert frame.source_at((120, 120)) == pytest.approx(
        app.document.view.source_at((x, y)), abs=1.5
    )
    for pane, result in enumerate((blocks(photo(), 4), upscale(photo(), 4))):
        area, start = (pane, x - 120) if layout == "S" else (0, x - 240 + 240 * pane)
        rows, columns = ((np.arange(10, 180) - edge) // zoom for edge in (top, left))
        same(
            app.painted(area)[y - 110 : y + 60, start + 10 : start + 180],
            result[np.ix_(rows, columns)],
        )
    QTest.keyRelease(app.canvas, Qt.Key.Key_Z)
    app.settle()
    same(app.painted(0), before)


@pytest.mark.parametrize(
    "setting", [("Border", "Wrap"), ("Border", "Transparent"), ("Alpha", "Separate")]
)
def test_what_was_said_of_one_picture_is_not_assumed_of_the_next(launch, setting):
    app, source = launch(), blobs(36, 30, 4)
    plain = app.document.comparison.settings
    app.save(source, "z.png")
    for way_on in "open", "step", "restart":
        app.open()
        app.menu("Enlarge", *setting)
        assert app.document.comparison.settings != plain
        if way_on == "restart":
            app.window.close()
            app = launch()
        app.press("PgDown") if way_on == "step" else app.open(source, "z.png")
        assert app.document.comparison.settings == plain


def test_a_reset_preference_is_told_beside_what_is_said_of_the_picture(launch):
    preferences_path().parent.mkdir()
    preferences_path().write_text('{"version": 1, "theme": 7}')
    app = launch()
    app.open(app.folder / "gone.png")
    assert "gone.png" in app.notice
    assert "theme" in app.notice
    app.open()
    assert not app.notice


def test_a_comparison_says_what_it_holds_that_is_unknown(app):
    app.open()
    app.press("Ctrl+S")
    app.choose_file(path := app.folder / "saved.wdview")
    path.write_text(path.read_text("utf-8").replace('"align"', '"glow": 1, "align"'), "utf-8")
    app.open(path)
    assert "glow" in app.notice
