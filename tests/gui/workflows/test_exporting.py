"""Exporting results, figures and batches."""

import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.cli.test_pixel_art_flags import FRAMES, tagged
from tests.files.making import location_in, photo_with_location, pillow_frames, seen, sprite
from tests.gui.driver import NEAREST, WD, blobs, read, same
from wdview import upscale
from wdview.core.geometry import Rect
from wdview.core.parallel import check
from wdview.gui.qt.images import to_array
from wdview.gui.workflows.batch_dialog import BatchDialog
from wdview.gui.workflows.export_dialog import ExportDialog, file_size
from wdview.gui.workflows.figure_dialog import FigureDialog


def previewed(dialog):
    """The painted preview, taken back to one pixel for each of the file's."""
    place, image = dialog.preview.place(), dialog.preview.image
    painted = to_array(dialog.preview.grab().toImage().copy(place))[..., :3]
    zoom = place.width() // image.width()
    return painted[::zoom, ::zoom]


def choose(app, box, text):
    QTest.keyClicks(box, text)
    app.settle()


def test_export_suggests_another_name_states_the_dpi_and_asks_before_replacing(app):
    Image.fromarray(blobs()).save(app.folder / "photo.png", dpi=(100, 100))
    path = app.open(app.folder / "photo.png")
    before = path.read_bytes()
    app.press("Ctrl+E")
    assert app.dialog(ExportDialog).size_text.text() == "160×120 pixels at 400 DPI"
    app.click("Save…")
    assert Path(app.dialog(QFileDialog).selectedFiles()[0]) == app.folder / "photo-4x-wd-weno.png"
    app.choose_file(app.folder / "photo")  # the suffix that is added makes it the source
    assert "the original would be lost" in app.dialog(QMessageBox).text()
    app.click("Cancel", app.dialog(QMessageBox))
    assert path.read_bytes() == before


def test_a_loss_is_said_before_anything_is_written(app):
    app.open(blobs(channels=4))
    target = app.export("out.jpg")
    assert "transparency" in app.dialog(QMessageBox).text()
    assert not target.exists()
    app.click("Export anyway")
    assert read(target).shape == (120, 160, 3)


def test_one_key_repeats_the_export_but_never_with_another_picture(app):
    app.open()
    target = app.export()
    app.press("Ctrl+Up", "F6")
    same(read(target), upscale(blobs(), 4, beta=2.1))
    app.open(blobs(seed=2), "second.png")
    app.press("F6")
    app.dialog(ExportDialog).reject()
    same(read(target), upscale(blobs(), 4, beta=2.1))


def test_a_cancelled_export_leaves_the_old_file_whole(app, monkeypatch):
    app.open()
    target = app.export()
    before, started = target.read_bytes(), threading.Event()

    def held(*_, cancel, **__):
        started.set()
        cancel.wait()
        check(cancel)

    monkeypatch.setattr("wdview.core.render.render", held)
    app.press("F6", settle=False)
    app.wait(started.is_set)
    app.window.close()
    assert app.window.isVisible(), "quitting in mid-export asks first"
    app.dialog(QMessageBox).reject()
    app.click("Cancel")
    assert app.window.status.readout.text() == "Exporting was cancelled."
    assert target.read_bytes() == before
    assert sorted(path.name for path in app.folder.iterdir()) == ["out.png", "picture.png"]


def test_a_batch_goes_on_past_a_bad_file_and_lists_it(app):
    app.open()
    (app.folder / "&lt;bad.png").write_bytes(b"broken")
    app.press("Ctrl+Up", "Ctrl+B")
    dialog = app.dialog(BatchDialog)
    app.click("Add folder…")
    app.choose_file(app.folder)
    app.click("Enlarge", dialog)
    app.wait(dialog.summary.toPlainText)
    lines = dialog.summary.toPlainText().splitlines()
    assert lines[0] == "Enlarged 1 of 2 files; 1 failed."
    assert "&lt;bad.png" in lines[1]
    same(read(app.folder / "enlarged/picture.png"), upscale(blobs(), 4, beta=2.1))


@pytest.mark.usefixtures("opened")
def test_a_selection_is_exported_alone(app):
    app.press("A")
    app.drag(app.place((5.5, 4.5)), app.place((16.5, 12.5)))
    assert app.document.comparison.selection == Rect(5, 4, 17, 13)
    same(read(app.export()), WD[16:52, 20:68])


@pytest.mark.usefixtures("opened")
def test_a_figure_holds_both_pictures_under_their_labels(app):
    app.menu("File", "Export figure…")
    shown = previewed(app.dialog(FigureDialog))
    app.click("Save…")
    app.choose_file(app.folder / "figure.png")
    figure = read(app.folder / "figure.png")
    same(shown, figure[..., :3])
    windows = np.lib.stride_tricks.sliding_window_view(figure, (1, 160, 3))[:, :, 0]
    for picture in NEAREST, WD:
        top, left = np.argwhere((windows == picture[:1]).all(axis=(2, 3, 4)))[0]
        same(figure[top : top + 120, left : left + 160], picture)
        assert figure[:top, left : left + 160].min() < 100, "a label stands above it"


def test_the_preview_is_the_file_at_the_chosen_scale_format_and_quality(app):
    app.open(blobs(channels=4))
    app.press("Ctrl+E")
    dialog = app.dialog(ExportDialog)
    assert dialog.headline.text() == "Nothing will be lost."
    app.type_into(dialog.scale.lineEdit(), "3")
    assert dialog.size_text.text() == "120×90 pixels"
    choose(app, dialog.format, "J")
    usual = previewed(dialog)
    QTest.keyClick(dialog.quality.slider, Qt.Key.Key_Home)
    app.settle()
    shown, weight = previewed(dialog), dialog.file_text.text()
    assert np.abs(shown - usual.astype(int)).mean() > 5
    assert "JPEG has no transparency" in dialog.losses.text()
    app.click("Save…")
    app.choose_file(app.folder / "low")  # the loss has been shown, so nothing more is asked
    same(read(app.folder / "low.jpg"), shown)
    assert weight == file_size((app.folder / "low.jpg").stat().st_size)


def test_a_large_result_is_previewed_in_part_and_one_that_cannot_be_saved_says_why(app):
    source = blobs(300, 20)
    app.open(source)
    app.set_scale("60")
    app.press("Ctrl+E")
    dialog = app.dialog(ExportDialog)
    assert dialog.preview.caption.startswith("A part")
    assert dialog.file_text.text().startswith("About")
    assert previewed(dialog).shape[1::-1] == dialog.preview.room
    choose(app, dialog.format, "W")
    assert "the limit for WebP is 16,383" in dialog.losses.text()
    assert not dialog.save.isEnabled()


def test_numbered_frames_ask_once_before_replacing(app):
    first, second = (Image.fromarray(blobs(seed=seed)) for seed in (1, 2))
    first.save(app.folder / "walk.png", save_all=True, append_images=[second])
    app.open(app.folder / "walk.png")
    for name in "f-01.png", "f-02.png":
        (app.folder / name).write_bytes(b"old")
    app.press("Space", "Ctrl+E")
    choose(app, app.dialog(ExportDialog).frames, "N")
    app.click("Save…")
    app.choose_file(app.folder / "f.png")
    assert "f-01.png and 1 more" in app.dialog(QMessageBox).text()
    app.click("Replace")
    same(read(app.folder / "f-02.png"), upscale(blobs(seed=2), 4))
    assert not any(box.isVisible() for box in app.window.findChildren(QMessageBox))


def test_a_sprite_is_saved_as_curves_and_a_photo_is_refused_with_the_reason(app):
    app.open(sprite().frames[0])
    app.press("Ctrl+E")
    choose(app, app.dialog(ExportDialog).format, "S")
    assert app.dialog(ExportDialog).method.text() == "WD WENO Crisp"
    app.click("Save…")
    app.choose_file(app.folder / "curves")
    assert (app.folder / "curves.svg").read_text().count("<path") == 3
    app.open(blobs(200, 150), "photo.png")
    app.press("Ctrl+E")
    choose(app, app.dialog(ExportDialog).format, "S")
    assert "looks like a photo" in app.dialog(ExportDialog).losses.text()


def test_the_location_is_left_out_until_it_is_ticked(app):
    app.open(photo_with_location(app.folder / "north.jpg"))
    assert location_in(app.export()) == {}
    app.press("Ctrl+E")
    app.click("Keep where it was taken")
    app.click("Save…")
    app.choose_file(app.folder / "kept.png")
    assert location_in(app.folder / "kept.png") == {1: "N"}


def test_one_tag_is_exported_alone(app):
    (path := app.folder / "hero.ase").write_bytes(tagged(("Idle", 0, 0, 0), ("Run", 2, 3, 0)))
    app.open(path)
    app.press("Space", "Ctrl+E")
    choose(app, app.dialog(ExportDialog).tag, "R")
    app.click("Save…")
    app.choose_file(app.folder / "run.png")
    saved = pillow_frames(app.folder / "run.png")[0]
    same([seen(frame) for frame in saved], [seen(upscale(frame, 4)) for frame in FRAMES[2:4]])
