"""Opening, exporting, the clipboard, reloading and what is remembered."""

import io
import warnings

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox

from tests.gui.driver import LEFT, blobs, blocks, read, same, shows
from wdview import upscale
from wdview.gui.model.source import SAMPLES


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
    assert app.document.source.name == "Lighthouse"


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


def test_an_exports_settings_can_be_taken_over(app):
    app.open()
    app.set_scale("2")
    app.press("Ctrl+Up")
    target = app.export()
    app.press("Ctrl+Z", "Ctrl+Z")
    app.open(target)
    app.click("Use its settings")
    assert (app.document.result_settings.beta, app.document.result_settings.scale) == (2.1, (2, 2))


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
