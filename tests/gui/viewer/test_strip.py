"""Choosing a method by looking: the strip, its previews and the gallery."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QEnterEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.driver import LEFT, WD, blobs, same
from wdview import upscale
from wdview.core.catalog.registry import METHODS
from wdview.gui.model import first_look
from wdview.gui.qt.images import to_array
from wdview.gui.rendering.content import Subject
from wdview.gui.viewer import thumbnails
from wdview.gui.widgets.thumbnail import MARGIN


@pytest.fixture
def strip(app, monkeypatch):
    """It shows three methods that compile quickly, with `blobs()` at 100 %."""
    monkeypatch.setitem(first_look._SUITED, "smooth", "wd-weno lanczos nearest")
    app.open()
    app.press("Shift+M", "1")
    return app.window.strip


def painted(thumbnail):
    """The middle of its picture."""
    (width, height), left = thumbnail.device_size, thumbnail.width() // 2 - 56
    assert width >= 128
    whole = to_array(thumbnail.grab().toImage())[..., :3]
    return whole[MARGIN + 6 : MARGIN + height - 6, left : left + 112]


def places_of(part, whole):
    height, width = part.shape[:2]
    starts = np.argwhere((whole == part[0, 0]).all(axis=2))
    return {
        (y, x)
        for y, x in starts.tolist()
        if np.array_equal(whole[y : y + height, x : x + width], part)
    }


def point_at(app, thumbnail):
    QApplication.sendEvent(thumbnail, QEnterEvent(*[QPointF(20, 20)] * 3))
    app.settle()


def test_thumbnails_are_exact_pixels_of_one_spot_and_follow_beta(app, strip):
    app.press("Ctrl+Down")
    places = [
        places_of(painted(t), upscale(blobs(), 4, method=t.choice.id, beta=1.9))
        for t in strip.thumbnails
    ]
    assert len(places) == 3
    assert set.intersection(*places)


def test_pointing_previews_a_method_and_only_a_click_takes_it(app, strip):
    lanczos, expected = strip.thumbnails[1], upscale(blobs(), 4, method="lanczos")
    app.drag(app.place((5, 5), 0), app.place((5, 5), 0))  # the original is active, and stays
    point_at(app, lanczos)
    same(app.picture(), expected)
    assert app.canvas.headers[1].method.currentText() == "Lanczos"
    assert not app.document.undo_steps
    QApplication.sendEvent(lanczos, QEvent(QEvent.Type.Leave))
    app.wait(lambda: (app.picture() == WD).all())
    QTest.mouseClick(lanczos, LEFT)
    app.settle()
    same(app.picture(), expected)
    assert [t.current for t in strip.thumbnails] == [False, True, False]


def test_no_thumbnail_is_rendered_during_a_drag(app, strip, monkeypatch):
    made, make = [], thumbnails._make
    monkeypatch.setattr(thumbnails, "_make", lambda *given: made.append(1) or make(*given))
    slider = app.canvas.headers[1].main_control.slider
    slider.setSliderDown(True)
    slider.setValue(50)
    app.settle()
    assert not made
    slider.setSliderDown(False)
    app.settle()
    assert made


def test_a_method_from_elsewhere_joins_the_strip_and_wd_weno_stays(app, strip):
    app.choose_method("mitchell")
    assert [t.choice.id for t in strip.thumbnails] == ["wd-weno", "lanczos", "mitchell"]
    app.window.resize(420, 600)
    app.settle()
    assert [t.choice.id for t in strip.thumbnails] == ["wd-weno", "mitchell"]


def test_a_method_that_is_not_compiled_says_so_and_is_not_previewed(app, strip, monkeypatch):
    monkeypatch.setattr(app.canvas.scheduler, "is_compiled", lambda _, p: p.content != "lanczos")
    app.press("Ctrl+Up", settle=False)
    lanczos = strip.thumbnails[1]
    app.wait(lambda: lanczos.note == "Compiling…")
    QApplication.sendEvent(lanczos, QEnterEvent(*[QPointF(20, 20)] * 3))
    assert (lanczos.image, app.document.session.preview) == (None, "")
    monkeypatch.undo()
    app.settle()
    assert lanczos.image is not None


def test_the_gallery_lists_every_method_and_is_searched_by_typing(app, strip, monkeypatch):
    monkeypatch.setattr(app.canvas.scheduler, "is_compiled", lambda _, p: p.content == "mitchell")
    QTest.mouseClick(strip.all_methods, LEFT)
    gallery = QApplication.activePopupWidget()
    assert set(gallery.thumbnails) == {method.id for method in METHODS}
    QTest.keyClicks(gallery.search, "mitchell")
    assert not gallery.thumbnails["lanczos"].isVisible()
    app.wait(lambda: gallery.thumbnails["mitchell"].image)
    expected = upscale(blobs(), 4, method="mitchell")
    assert places_of(painted(gallery.thumbnails["mitchell"]), expected)
    QTest.keyClick(gallery.search, Qt.Key.Key_Return)
    app.settle()
    same(app.picture(), expected)


def test_the_pictures_get_two_thirds_of_a_small_screen(app, strip):
    app.window.resize(1280, 720)
    app.settle()
    assert strip.isVisible()
    assert sum(area.width * area.height for area in app.canvas.areas) >= 1280 * 720 * 2 / 3


def test_the_suited_methods_are_compiled_first_once_a_picture_shows(app):
    asked = []

    class Warmer:
        request, stop = asked.extend, asked.clear

    app.canvas.scheduler.warmer = Warmer()
    app.open(blobs(channels=4))
    app.press("Ctrl+Up")
    assert [settings.method for settings, *_ in asked][:2] == ["wd-weno", "weno-fitted"]
    assert [tuple(kind) for _, *kind in asked] == [("uint8", 4)] * 8


def test_a_pane_that_is_behind_says_what_it_still_shows(app, opened, monkeypatch):
    go, fetch = threading.Event(), Subject.fetch
    monkeypatch.setattr(Subject, "fetch", lambda *given: go.wait(60) and fetch(*given))
    app.document.change_pane("method", 1, content="catrom")
    try:
        app.wait(lambda: app.canvas.scheduler.notes)
        assert app.canvas.scheduler.notes[1].endswith("This is still WD WENO, β = 2.")
    finally:
        go.set()
