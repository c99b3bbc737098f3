"""The artist's workflow: offers, sheets, tiles, key colour and animations."""

import numpy as np
from PIL import Image, ImageSequence
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.gui.driver import blobs, blocks, read
from wdview import upscale

same = np.testing.assert_array_equal
COLOURS = np.uint8([[255, 0, 255], [30, 20, 40], [240, 140, 50], [60, 180, 170]])


def sprite(shift=0):
    y, x = np.indices((24, 24))
    return np.uint8(np.digitize(-np.hypot(x - 11.5 - shift, y - 11.5), [-9, -8, -4]))


def test_crisp_is_offered_but_not_chosen_for_the_user(app):
    app.open(COLOURS[sprite()])
    assert app.notice.startswith("This looks like pixel art.")
    app.press("1")
    same(app.picture(), upscale(COLOURS[sprite()], 4))
    app.click("Use WD WENO Crisp")
    same(app.picture(), upscale(COLOURS[sprite()], 4, method="wd-weno-crisp"))
    app.click("…", app.canvas.headers[1])
    app.click("Anti-alias")
    app.press("Escape")
    same(app.picture(), upscale(COLOURS[sprite()], 4, method="wd-weno-crisp", antialias=True))


def test_a_photo_gets_no_offer(app):
    app.open()
    assert not app.notice


def test_a_blocky_screenshot_is_taken_back_to_its_true_pixels_and_its_key_made_clear(app):
    app.open(blocks(COLOURS[sprite()], 3))
    app.click("Use true pixels")
    app.click("Make it clear")
    app.menu("View", "Backdrop", "White")
    app.press("1")
    same(app.picture(0), blocks(np.where(sprite()[..., None], COLOURS[sprite()], 255), 4))
    app.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "1")
    same(app.picture(0), blocks(COLOURS[sprite()], 12))


def test_each_cell_of_a_sheet_is_enlarged_on_its_own(app):
    source = blobs(32, 16)
    app.open(source)
    app.press("Ctrl+K")
    app.click("Enlarge each cell on its own")
    app.press("Ctrl+K", "Ctrl+1")
    same(app.picture(), np.hstack([upscale(source[:, :16], 4), upscale(source[:, 16:], 4)]))


def test_a_wrapped_tile_previews_as_its_seamless_repeat(app):
    tile = blobs(16, 16)
    app.open(tile)
    app.press("Ctrl+K")
    for text in "Wrap left and right", "Wrap top and bottom", "Preview 3×3":
        app.click(text)
    app.press("Ctrl+1")
    same(app.picture(), upscale(np.tile(tile, (5, 5, 1)), 4)[64:-64, 64:-64])


def test_an_animation_plays_in_step_and_exports_with_its_times(app):
    frames = [Image.fromarray(sprite(shift)) for shift in (-2, 0, 2)]
    for frame in frames:
        frame.putpalette(COLOURS.tobytes())
    path = app.folder / "walk.gif"
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=[50, 120, 80], loop=2)
    app.window.opener.open([path])
    app.wait(lambda: app.document.session.frame == 2)
    app.press("Space", "1", "Ctrl+Up")
    QTest.keyClick(app.window.playback.scrubber, Qt.Key.Key_Home)
    for shift in 0, 2, -2:
        app.press(".")
        same(app.picture(0), blocks(COLOURS[sprite(shift)], 4))
        same(app.picture(1), upscale(COLOURS[sprite(shift)], 4, beta=2.1))
    app.choose_method("crisp")
    with Image.open(app.export("out.gif")) as result:
        assert result.info["loop"] == 2
        assert [frame.info["duration"] for frame in ImageSequence.Iterator(result)] == [50, 120, 80]


def test_a_real_sheet_is_offered_its_grid_and_exported_in_its_own_colours(app, shared):
    path = app.open(shared / "pixel-art/ninja-sheet-16px.png")
    app.click("Keep cells apart")
    app.click("Use WD WENO Crisp")
    assert not app.notice
    assert app.document.comparison.settings.sheet.cell == (16, 16)
    with Image.open(path) as source, Image.open(app.export()) as result:
        before, after = (
            {c for _, c in image.convert("RGBA").getcolors()} for image in (source, result)
        )
    assert after <= before
    assert read(app.folder / "out.png").shape[:2] == (448, 256)


def test_a_setting_that_no_control_shows_is_named_and_a_pixel_ratio_stays_with_its_picture(app):
    app.open()
    app.set_scale("6x3")
    app.menu("Enlarge", "Border", "Left and right", "Wrap")
    app.open(name="next.png")
    assert app.window.status.sizes.text() == "40×30 → 120×90, wrap/edge border"


def test_a_pane_says_what_is_done_at_a_scale_that_its_method_lacks(app):
    app.open()
    app.choose_method("scale2x")
    assert not app.canvas.scheduler.pane_images[1].caption
    app.set_scale("5")
    assert "resized with Nearest" in app.canvas.scheduler.pane_images[1].caption


def test_a_reload_that_breaks_the_blocks_says_so(app):
    pixels = blocks(COLOURS[sprite()], 3)
    app.open(pixels)
    app.click("Use true pixels")
    pixels[40, 40] = 7
    app.save(pixels)
    app.wait(lambda: "not made of even blocks" in app.notice)
    assert app.document.source.size == (72, 72)
