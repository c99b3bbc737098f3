"""Opening, exporting, the clipboard, reloading and what is remembered."""

import io
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QMessageBox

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


def drop(app, link):
    """Drop a link as a file manager writes it: in bytes."""
    data, plain = QMimeData(), Qt.KeyboardModifier.NoModifier
    data.setData("text/uri-list", link + b"\r\n")
    actions = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
    with warnings.catch_warnings(action="ignore"):  # older Qt has only this constructor
        entering = QDragEnterEvent(QPoint(200, 200), actions, data, LEFT, plain)
    QApplication.sendEvent(app.window, entering)
    QApplication.sendEvent(app.window, QDropEvent(QPointF(200, 200), actions, data, LEFT, plain))
    app.settle()


_ANY_BYTES = pytest.mark.skipif(sys.platform != "linux", reason="names here must be Unicode")


@pytest.mark.parametrize(
    "name", ["100% #1 猫.png", pytest.param("caf\udce9.png", marks=_ANY_BYTES, id="latin-1")]
)
def test_a_dropped_file_opens(app, name):
    drop(app, app.save(blobs(), name).as_uri().encode())
    shows(app, blobs())


def test_a_dropped_folder_opens_its_first_picture_and_offers_the_batch(app):
    drop(app, app.folder.as_uri().encode())
    assert "no pictures" in app.notice
    (app.folder / "1.png").write_bytes(b"broken")
    app.save(blobs(seed=2), "10.png")
    app.save(blobs(), "2.png")
    drop(app, app.folder.as_uri().encode())
    shows(app, blobs())
    app.click("Enlarge them all…")
    assert app.dialog(QDialog).inputs.item(0).text() == str(app.folder)


def test_a_pasted_path_opens_and_a_web_link_gets_a_sentence(app):
    for seed, written in enumerate((str, lambda path: f'"{path}"\n', Path.as_uri)):
        QApplication.clipboard().setText(written(app.save(blobs(seed=seed), f"a {seed}.png")))
        app.press("Ctrl+V")
        shows(app, blobs(seed=seed))
    drop(app, b"https://example.invalid/cat.png")
    assert "does not use the network" in app.notice


def test_samples_and_recent_files_are_chosen_by_their_thumbnails(app):
    app.open(np.full((9, 9, 3), (10, 200, 30), np.uint8), "green.png")
    app.open(name="gone.png").unlink()
    app.click("Samples and recent files")
    found = {t.choice.name: t for t in QApplication.activePopupWidget().thumbnails.values()}
    app.wait(lambda: all(thumbnail.image or thumbnail.note for thumbnail in found.values()))
    assert [name for name, t in found.items() if t.image is None] == ["gone.png"]
    assert set(SAMPLES.values()) < set(found)
    assert found["green.png"].grab().toImage().pixelColor(70, 44).getRgb() == (10, 200, 30, 255)
    QTest.mouseClick(found["green.png"], LEFT)
    app.settle()
    assert app.document.source.name == "green.png"


def test_a_compared_file_reloads_and_undo_does_not_bring_the_old_one_back(app):
    app.window.opener.open([app.save(blobs()), app.save(blobs(160, 120), "other.png")])
    app.settle()
    app.press("1", "Ctrl+Up")
    for seed in 2, 3:
        app.save(blobs(160, 120, seed=seed), "temporary.png").replace(app.folder / "other.png")
        app.wait(lambda seed=seed: (app.picture(2) == blobs(160, 120, seed=seed)).all())
    app.press("Ctrl+Z")
    same(app.picture(2), blobs(160, 120, seed=3))


def test_an_svg_is_its_own_truth(app):
    path = app.folder / "half.svg"
    shapes = '<path d="M0 0h10v10H0z" fill="#fff"/><path d="M0 0h4.5v10H0z"/>'
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="10" height="10">{shapes}</svg>'
    )
    app.open(path)
    app.choose_method("truth")
    app.press("1")
    same(app.picture()[20, :, 0], [0] * 18 + [255] * 22)


@pytest.mark.parametrize("name", SAMPLES.values())
def test_each_sample_opens(app, name):
    app.menu("File", "Samples", name)
    assert app.window.windowTitle() == f"{name} – wdview"
    assert (app.painted(0) != app.painted(1)).any()


@pytest.mark.parametrize("content", [None, b"", b"not an image", "folder"])
def test_a_bad_file_gets_one_plain_sentence_and_the_picture_stays(app, content):
    app.open()
    path = app.folder / "&lt;bad 猫.png"
    if content is not None:
        path.mkdir() if content == "folder" else path.write_bytes(content)
    app.open(path)
    assert app.notice.startswith("Cannot open &lt;bad 猫.png: ")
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


@pytest.mark.skipif(sys.platform == "win32", reason="a name cannot hold < there")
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
