"""Opening, exporting, the clipboard, reloading and what is remembered."""

import io
import json
import threading
import warnings

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QFileDialog, QLabel, QMessageBox

from tests.gui.driver import LEFT, blobs, blocks, read
from wdview import upscale
from wdview.core.control import check
from wdview.gui.dialogs.batch import BatchDialog
from wdview.gui.preferences import preferences_path
from wdview.gui.source import SAMPLES

same = np.testing.assert_array_equal


def shows(app, source):
    app.press("1")
    same(app.picture(0), blocks(source, 4))


def test_a_file_opens_by_dialog_and_again_from_the_recent_files(app):
    app.press("Ctrl+O")
    app.choose_file(app.save(blobs(), "a & b.png"))
    shows(app, blobs())
    app.open(blobs(seed=2))
    app.menu("File", "Open recent", "a  b.png")  # the driver drops every &
    shows(app, blobs())


def test_a_dropped_file_opens(app):
    data, plain = QMimeData(), Qt.KeyboardModifier.NoModifier
    data.setUrls([QUrl.fromLocalFile(app.save(blobs(), "100% #1.png"))])
    actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    with warnings.catch_warnings(action="ignore"):  # older Qt has only this constructor
        entering = QDragEnterEvent(QPoint(200, 200), actions, data, LEFT, plain)
    QApplication.sendEvent(app.window, entering)
    QApplication.sendEvent(app.window, QDropEvent(QPointF(200, 200), actions, data, LEFT, plain))
    app.settle()
    shows(app, blobs())


@pytest.mark.parametrize("name", SAMPLES.values())
def test_each_sample_opens(app, name):
    app.menu("File", "Samples", name)
    assert app.window.windowTitle() == f"{name} – wdview"
    assert (app.painted(0) != app.painted(1)).any()


@pytest.mark.parametrize("content", [None, b"", b"not an image", "folder"])
def test_a_bad_file_gets_one_plain_sentence_and_the_picture_stays(app, content):
    app.open()
    path = app.folder / "<b>bad 猫.png"
    if content is not None:
        path.mkdir() if content == "folder" else path.write_bytes(content)
    app.open(path)
    assert app.notice.startswith("Cannot open <b>bad 猫.png: ")
    assert app.window.notice.label.textFormat() == Qt.TextFormat.PlainText
    shows(app, blobs())


def test_a_bad_first_file_leaves_the_sample_and_the_sentence(app):
    app.open(app.folder / "gone.png")
    assert "gone.png" in app.notice
    assert app.document.source.name == "Line art"


def test_the_clipboard_carries_faint_colours_exactly(app):
    source = blobs(channels=4)
    source[..., 3] //= 40
    app.open(source)
    app.choose_method("nearest")
    app.press("Ctrl+C")
    png = bytes(QApplication.clipboard().mimeData().data("image/png").data())
    same(read(io.BytesIO(png)), blocks(source, 4))
    app.press("Ctrl+V")
    same(app.document.source.picture.frames[0], blocks(source, 4))


def test_a_pasted_screenshot_with_no_alpha_at_all_is_opaque(app):
    app.open()
    QApplication.clipboard().setText("words")
    app.press("Ctrl+V")
    assert app.notice == "The clipboard holds no image."
    image = QImage(6, 5, QImage.Format.Format_ARGB32)
    image.fill(0x00336699)
    QApplication.clipboard().setImage(image)
    app.press("Ctrl+V")
    assert (app.picture() == (0x33, 0x66, 0x99)).all()


def test_next_and_previous_keep_the_settings_and_the_view_and_pass_a_bad_file(app):
    app.save(blobs(seed=2), "10.png")
    (app.folder / "9.png").write_bytes(b"broken")
    app.open(name="2.png")
    app.press("1", "+", "Left", "Ctrl+Up")
    view = app.document.view
    app.press("PgDown")
    assert "9.png" in app.notice
    app.press("PgDown")
    assert app.document.view == view
    same(app.picture(), blocks(upscale(blobs(seed=2), 4, beta=2.1), 2))
    app.press("PgUp", "PgUp")
    assert app.document.source.name == "2.png"


def test_a_changed_file_reloads_after_every_kind_of_save(app):
    path = app.open()
    app.press("1", "Left")
    view = app.document.view

    def reloads(seed):
        app.wait(lambda: (app.document.source.picture.frames[0] == blobs(seed=seed)).all())
        app.settle()
        assert app.document.view == view
        assert not app.notice
        same(app.picture(), upscale(blobs(seed=seed), 4))

    for seed in 2, 3:
        app.save(blobs(seed=seed), "temporary.png").replace(path)
        reloads(seed)
    whole = app.save(blobs(seed=4), "other.png").read_bytes()
    path.write_bytes(whole[:500])
    app.qtbot.wait(400)
    reloads(3)
    path.unlink()
    app.qtbot.wait(200)
    path.write_bytes(whole)
    reloads(4)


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


def test_an_exports_settings_can_be_taken_over(app):
    app.open()
    app.set_scale("2")
    app.press("Ctrl+Up")
    target = app.export()
    app.press("Ctrl+Z", "Ctrl+Z")
    app.open(target)
    app.click("Use its settings")
    assert (app.document.result_settings.beta, app.document.result_settings.scale) == (2.1, (2, 2))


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


def test_settings_and_geometry_are_remembered(launch):
    first = launch()
    first.open()
    first.set_scale("3")
    first.menu("Enlarge", "Border", "Mirror")
    first.press("Ctrl+Up", "Shift+A")
    first.window.resize(780, 555)
    first.window.close()
    second = launch(size=None)
    second.open()
    second.press("1")
    assert second.window.size().toTuple() == (780, 555)
    same(second.picture(), upscale(blobs(), 3, beta=2.1, border="mirror"))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        "\0\xff",
        '{"version": 1, "comparison": {"panes": [1, 2]}, "recent": 3, "theme": []}',
    ],
)
def test_damaged_preferences_fall_back_to_defaults(launch, text):
    preferences_path().parent.mkdir()
    preferences_path().write_text(text, "utf-8")
    app = launch()
    app.open()
    app.press("1")
    same(app.picture(), upscale(blobs(), 4))


def test_preferences_of_a_newer_version_are_left_untouched(launch):
    preferences_path().parent.mkdir()
    preferences_path().write_text('{"version": 2}')
    launch().window.close()
    assert json.loads(preferences_path().read_text()) == {"version": 2}


def test_no_label_guesses_that_a_name_is_markup(app):
    app.open(name="<b>one[*].png")
    app.window.opener.open([app.folder / "<b>one[*].png", app.save(blobs(90, 70), "<b>two.png")])
    app.settle()
    app.export("<b>two.png")
    app.dialog(QMessageBox)
    named = [label for label in app.window.findChildren(QLabel) if "<b>" in label.text()]
    assert named
    assert {label.textFormat() for label in named} == {Qt.TextFormat.PlainText}
    assert app.window.windowHandle().title() == "<b>one[*].png – wdview"
