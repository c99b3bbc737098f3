"""Exporting results, figures and batches."""

import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtWidgets import QFileDialog, QMessageBox

from tests.gui.driver import NEAREST, WD, blobs, read, same
from wdview import upscale
from wdview.core.geometry import Rect
from wdview.core.parallel import check
from wdview.gui.workflows.batch_dialog import BatchDialog


def test_export_suggests_another_name_states_the_dpi_and_asks_before_replacing(app):
    Image.fromarray(blobs()).save(app.folder / "photo.png", dpi=(100, 100))
    path = app.open(app.folder / "photo.png")
    before = path.read_bytes()
    app.press("Ctrl+E")
    dialog = app.dialog(QFileDialog)
    assert dialog.selectedFiles() == [str(app.folder / "photo-4x-wd-weno.png")]
    assert dialog.windowTitle() == "Export 160×120 pixels at 400 DPI"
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
    app.dialog(QFileDialog).reject()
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
    (app.folder / "<i>bad.png").write_bytes(b"broken")
    app.press("Ctrl+Up", "Ctrl+B")
    dialog = app.dialog(BatchDialog)
    app.click("Add folder…")
    app.choose_file(app.folder)
    app.click("Enlarge", dialog)
    app.wait(dialog.summary.toPlainText)
    lines = dialog.summary.toPlainText().splitlines()
    assert lines[0] == "Enlarged 1 of 2 files; 1 failed."
    assert "<i>bad.png" in lines[1]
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
    app.choose_file(app.folder / "figure.png")
    figure = read(app.folder / "figure.png")
    windows = np.lib.stride_tricks.sliding_window_view(figure, (1, 160, 3))[:, :, 0]
    for picture in NEAREST, WD:
        top, left = np.argwhere((windows == picture[:1]).all(axis=(2, 3, 4)))[0]
        same(figure[top : top + 120, left : left + 160], picture)
        assert figure[:top, left : left + 160].min() < 100, "a label stands above it"
