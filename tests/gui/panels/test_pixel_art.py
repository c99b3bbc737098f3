"""The artist's workflow: offers, sheets, tiles, key colour and animations."""

import itertools
import json

import numpy as np
from PIL import Image, ImageSequence
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.cli.test_pixel_art_flags import FRAMES, tagged
from tests.files.pixel_art.test_true_pixels import drawing, resized
from tests.gui.driver import blobs, blocks, read
from wdview import upscale

same = np.testing.assert_array_equal
COLOURS = np.uint8([[255, 0, 255], [30, 20, 40], [240, 140, 50], [60, 180, 170]])


def sprite(shift=0):
    y, x = np.indices((24, 24))
    return np.uint8(np.digitize(-np.hypot(x - 11.5 - shift, y - 11.5), [-9, -8, -4]))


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
    app.choose_method("crisp")
    assert not app.notice
    assert app.document.comparison.settings.sheet.cell == (16, 16)
    with Image.open(path) as source, Image.open(app.export()) as result:
        before, after = (
            {c for _, c in image.convert("RGBA").getcolors()} for image in (source, result)
        )
    assert after <= before
    assert read(app.folder / "out.png").shape[:2] == (448, 256)


def test_a_setting_that_no_control_shows_is_named_and_stays_with_its_picture(app):
    app.open()
    app.set_scale("6x3")
    app.menu("Enlarge", "Border", "Left and right", "Wrap")
    assert "wrap/edge border" in app.window.status.sizes.text()
    app.open(name="next.png")
    assert app.window.status.sizes.text() == "40×30 → 120×90"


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
    app.save(blobs(72, 72))
    app.wait(lambda: "No true pixels were found" in app.notice)
    assert app.document.source.size == (72, 72)


def panel_of(app):
    app.press("Ctrl+K")
    app.wait(lambda: "pixel-art" in app.window.dock.panels)
    app.settle()
    return app.window.dock.panels["pixel-art"]


def test_an_uneven_enlargement_is_offered_and_undone(app):
    app.open(resized(drawing(), 2.5))
    assert "already enlarged 2.5×" in app.notice
    app.click("Use true pixels")
    app.press("1")
    same(app.picture(0), blocks(drawing(), 4))


def test_a_grid_set_by_hand_is_drawn_over_the_picture_and_then_used(app):
    art = np.uint8([[40, 200, 40], [200, 40, 200]])[..., None].repeat(3, axis=2)
    app.open(blocks(art, 5)[:, 2:])
    section = panel_of(app).true_pixels
    assert not section.use.isEnabled()
    app.click("Set by hand")
    app.type_into(section.factors[0], "5")
    app.type_into(section.offsets[0], "3")
    app.press("Ctrl+1")
    red, green, _ = app.picture(0)[10].T.astype(int)
    assert np.flatnonzero(red - green > 50).tolist() == [3 * 4, 8 * 4]
    app.click("Work from true pixels")
    app.press("Ctrl+1")
    same(app.picture(0), blocks(art, 4))


def test_the_key_colour_is_picked_from_the_picture(app):
    app.open(COLOURS[sprite()])
    app.menu("View", "Backdrop", "White")
    section = panel_of(app).key
    app.click("Pick")
    app.drag(app.place((12.5, 12.5), 0), app.place((12.5, 12.5), 0))
    assert (section.colour.text(), app.document.session.tool) == ("#3CB4AA", "pan")
    app.press("Ctrl+1")
    same(app.picture(0), blocks(np.where(sprite()[..., None] < 3, COLOURS[sprite()], 255), 4))


def test_a_row_of_a_sheet_plays_and_the_sheet_comes_back(app):
    cells = [COLOURS[sprite(shift)] for shift in (-2, -1, 0, 1, 2, 0)]
    sheet = np.vstack([np.hstack(cells[:3]), np.hstack(cells[3:])])
    app.open(sheet, "ball (24x24).png")
    section = panel_of(app).sheet
    app.click("Play row")
    app.wait(lambda: app.document.session.frame == 2)
    app.click("Play or pause")
    app.type_into(section.row, "2")
    app.press("Ctrl+1")
    QTest.keyClick(app.window.playback.scrubber, Qt.Key.Key_End)
    for cell in cells[3:]:
        app.click("Next frame")
        same(app.picture(1), upscale(cell, 4))
    app.click("Play row")
    assert app.document.comparison.settings.sheet.cell == (24, 24)
    same(app.document.source.picture.frames[0], sheet)


def test_one_tag_plays_there_and_back_and_is_found_again_after_a_reload(app):
    path = app.folder / "hero.aseprite"
    path.write_bytes(tagged(("Idle", 0, 0, 0), ("<b>Run", 1, 3, 2)))
    app.open(path)
    tags, shown = app.window.playback.tags, []
    app.document.changed.connect(lambda: shown.append(app.document.session.frame))
    QTest.keyClick(tags, Qt.Key.Key_End)
    del shown[:-1]
    app.wait(lambda: len(list(itertools.groupby(shown))) > 6)
    assert [frame for frame, _ in itertools.groupby(shown)][:6] == [1, 2, 3, 2, 1, 2]
    path.write_bytes(tagged(("<b>Run", 4, 4, 0)))
    app.wait(lambda: app.document.session.played_frames == (4,))
    assert tags.currentText() == "<b>Run"
    app.press("Space", "1")
    same(app.picture(0), blocks(FRAMES[4][..., :3], 4))


def test_an_atlas_beside_the_picture_is_offered_and_scaled_on_export(app):
    frames = [{"frame": {"x": x, "y": 0, "w": w, "h": 30}} for x, w in ((0, 13), (13, 27))]
    (app.folder / "picture.json").write_text(json.dumps({"frames": frames}))
    app.open()
    assert app.notice == "It has 2 atlas cells, from picture.json."
    app.click("Keep cells apart")
    same(read(app.export()), np.hstack([upscale(part, 4) for part in np.hsplit(blobs(), [13])]))
    scaled = json.loads((app.folder / "out.json").read_bytes())
    assert scaled["frames"][1]["frame"] == {"x": 52, "y": 0, "w": 108, "h": 120}


def test_a_bad_atlas_is_named_and_the_picture_opens(app):
    (app.folder / "picture.json").write_text("{")
    app.open()
    assert app.notice == "Cannot use picture.json: its JSON is damaged in line 1."
    assert app.document.source.size == (40, 30)
