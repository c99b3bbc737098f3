"""What is recognised in a picture, and the preparations that follow from it."""

import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files.making import PALETTE, TWICE, noise, sprite, walker
from tests.support import SHARED
from wdview.core.sheets import Sheet
from wdview.files.picture import Picture
from wdview.files.pixel_art.animations import SheetRow
from wdview.files.pixel_art.detection import Traits, detect
from wdview.files.pixel_art.prepare import Preparation, prepare, with_square_pixels
from wdview.files.pixel_art.true_grid import TrueGrid
from wdview.files.pixel_art.true_pixels import Enlargement
from wdview.files.readers.read import read_picture
from wdview.files.readers.svg import draw_svg

MAGENTA = (255, 0, 255)
CELLS = {
    "boy-sheet.png": (44, 64),
    "font-8px.png": (8, 8),
    "monster-sheet-16px.png": (16, 16),
    "ninja-sheet-16px.png": (16, 16),
    "tileset-16px.png": (16, 16),
}
BACKGROUNDS = {"blacksmith.gif": (225, 52, 142), "logo.png": (101, 32, 91)}


def art(shared, name):
    return read_picture(shared / "pixel-art" / name).frames[0]


def blocky(pixels, side):
    return pixels.repeat(side, axis=0).repeat(side, axis=1)


def on_magenta(pixels):
    return np.where(pixels[..., 3:] > 0, pixels[..., :3], np.uint8(MAGENTA))


@pytest.mark.parametrize(
    "path", sorted(SHARED.glob("pixel-art/*.[pg]*")), ids=lambda path: path.name
)
def test_real_art_is_recognised_and_only_sheets_get_a_grid(path):
    sheet = Sheet(CELLS[path.name]) if path.name in CELLS else None
    assert detect(read_picture(path)) == Traits(True, None, sheet, BACKGROUNDS.get(path.name))


@pytest.mark.parametrize("number", ["02", "13", "20", "23"])
def test_a_photo_gets_no_hint_in_colour_or_in_grey(shared, number):
    photo = read_picture(shared / f"kodak/{number}.png").frames[0]
    assert detect(Picture((photo,))) == Traits()
    assert detect(Picture((photo[..., 1:2].copy(),))) == Traits()


def test_anti_aliased_art_is_not_pixel_art(shared):
    tiger = draw_svg(shared / "tiger.svg", (300, 300))
    assert not detect(Picture((tiger,))).pixel_art


@pytest.mark.parametrize("shape", [(1, 1), (1, 50), (50, 1), (40, 40)])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_plain_picture_gets_no_hint(shape, channels):
    assert detect(Picture((np.full((*shape, channels), 200, np.uint16),))) == Traits()


@pytest.mark.parametrize(("margin", "spacing"), [(0, 1), (1, 2), (2, 1), (4, 4)])
@pytest.mark.parametrize("gutter", [(0, 0, 0, 0), (*MAGENTA, 255)])
def test_margin_and_spacing_are_found(shared, margin, spacing, gutter):
    ground, pitch = art(shared, "landscape.png"), 16 + spacing
    shape = (2 * margin + 3 * pitch - spacing, 2 * margin + 5 * pitch - spacing, 4)
    pixels = np.full(shape, gutter, np.uint8)
    for row, column in np.ndindex(3, 5):
        tile = ground[130 + 40 * row :, 90 * column :][:16, :16, :3]
        cell = pixels[margin + row * pitch :, margin + column * pitch :][:16, :16]
        cell[..., :3], cell[..., 3] = tile, 255
    assert detect(Picture((pixels,))).sheet == Sheet((16, 16), margin, spacing)


def test_an_enlarged_sheet_on_magenta_gets_every_hint(shared):
    pixels = blocky(on_magenta(art(shared, "ninja-sheet-16px.png")), 3)
    assert detect(Picture((pixels,))) == Traits(
        True, Enlargement(TrueGrid(3)), Sheet((48, 48)), MAGENTA
    )


@pytest.mark.parametrize("side", [2, 3, 8])
@pytest.mark.parametrize("cut", [0, 1])
def test_true_pixels_are_found_also_when_cropped_mid_block(shared, side, cut):
    pixels = art(shared, "wizard.png")
    large = blocky(pixels, side)
    large = large[cut:, (side - 1) * cut : large.shape[1] - cut]
    picture = Picture((large.copy(),), dpi=(48 * side, 48 * side))
    assert detect(picture).true_grid.factor == (side, side)
    true = prepare(picture, Preparation(true_pixels=True))
    assert_array_equal(true.frames[0], pixels)
    assert true.dpi == (48, 48)


def test_a_frame_with_finer_pixels_means_there_are_no_true_pixels():
    first = blocky(noise(3, shape=(30, 30)), 4)
    assert detect(Picture((first, first))).true_grid == TrueGrid(4)
    assert detect(Picture((first, noise(3, shape=(120, 120))))).true_grid is None


def test_one_rectangle_is_not_taken_for_a_block():
    pixels = np.zeros((30, 30, 1), np.uint8)
    pixels[4:14, 7:17] = 255
    assert detect(Picture((pixels,))).true_grid is None


def test_true_pixels_keep_the_palette_numbers():
    large = Picture.indexed(PALETTE, [blocky(sprite().indices[0], 3)])
    assert_array_equal(prepare(large, Preparation(true_pixels=True)).indices, sprite().indices)


@pytest.mark.parametrize("factor", [np.uint8(1), np.uint16(257)])
def test_a_key_becomes_clear_and_nothing_else_does(factor):
    pixels = np.uint8([[MAGENTA, (254, 0, 255)]]) * factor
    keyed = prepare(Picture((pixels,)), Preparation(MAGENTA)).frames[0]
    assert_array_equal(keyed, np.uint8([[(*MAGENTA, 0), (254, 0, 255, 255)]]) * factor)


def test_a_key_clears_its_palette_entries_and_leaves_the_source_alone():
    picture = walker()
    keyed = prepare(picture, Preparation((200, 0, 0)))
    assert keyed.palette[:, 3].tolist() == [255, 0, 0, 0, 255, 255]
    assert not np.array(keyed.frames)[..., 3].any()
    assert picture.palette[1, 3] == 255


@pytest.mark.parametrize("picture", [sprite(), Picture((noise(3),))])
def test_with_nothing_to_do_the_same_picture_comes_back(picture):
    assert prepare(picture, Preparation(MAGENTA, true_pixels=True)) is picture


def test_the_longer_side_of_a_pixel_gets_the_larger_scale():
    assert with_square_pixels(TWICE, sprite().but(pixel_ratio=(2, 1))).scale == (4, 2)
    assert with_square_pixels(TWICE, sprite().but(pixel_ratio=(5, 6))).scale == (2, 2.4)


def test_most_public_sheets_get_their_grid_and_few_files_a_wrong_one(shared):
    with (shared / "sheets/cells.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    right = wrong = 0
    for row in rows:
        if sheet := detect(read_picture(shared / "sheets" / row["file"])).sheet:
            fits = tuple(map(str, sheet.cell)) == (row["cell_width"], row["cell_height"])
            right, wrong = right + fits, wrong + (not fits)
    assert right >= 0.8 * sum(bool(row["cell_width"]) for row in rows)
    assert wrong <= 0.05 * len(rows)


def test_a_gradient_with_alpha_has_no_cells():
    y, x = np.indices((32, 32), np.uint8) * 8
    assert detect(Picture((np.dstack([x, y, x, x]),))).sheet is None


def figure_on(colour, bottom=4):
    pixels = np.full((24, 24, 3), colour, np.uint8)
    pixels[7 : 24 - bottom, 5:16] = 200, 40, 40
    pixels[9:12, 8:11] = 250, 250, 90
    return pixels


@pytest.mark.parametrize("colour", [(0, 255, 0), (0, 0, 0), (0, 128, 128), (255, 255, 255)])
def test_any_colour_around_the_art_is_offered_as_the_key(colour):
    assert detect(Picture((figure_on(colour),))).key == colour
    assert detect(Picture((figure_on(colour, bottom=0),))).key == colour


def test_a_sky_and_a_thin_frame_are_no_key():
    scene = figure_on((90, 160, 255))
    scene[20:] = 30, 120, 30
    framed = np.pad(np.tile(scene, (3, 3, 1)), ((1, 1), (1, 1), (0, 0)))
    assert detect(Picture((scene,))).key is None
    assert detect(Picture((framed,))).key is None


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("Run (12x24).png", Sheet((12, 24))),
        ("tiles_8x8.png", Sheet((8, 8))),
        ("font-12px.png", Sheet((12, 12))),
        ("2 heroes 24x24, 6×12.png", Sheet((6, 12))),
        ("whole 24x24.png", None),
        ("counted 4x4.png", None),
        ("odd 9x7.png", None),
        ("none 0x0.png", None),
    ],
)
def test_a_cell_size_in_the_name_is_taken_if_it_fits(name, sheet):
    assert detect(Picture((figure_on((0, 0, 0)),), name)).sheet == sheet


def test_a_preparation_is_stored_whole_and_released_ones_are_read():
    full = Preparation((1, 2, 3), True, TrueGrid((2.5, 3), 1), SheetRow(Sheet((8, 9), 1, 2), 3, 70))
    assert Preparation.from_dict(json.loads(json.dumps(full.to_dict()))) == full
    assert Preparation().to_dict() == {"key": None, "true_pixels": False}
    assert Preparation.from_dict({"key": [1, 2, 3], "true_pixels": True}) == Preparation(
        (1, 2, 3), True
    )


@pytest.mark.parametrize(
    "stored",
    [{"key": 5}, {"true_grid": {"factor": 0, "offset": 0}}, {"row": [1]}, {"row": {"sheet": 1}}],
)
def test_a_damaged_preparation_is_refused(stored):
    with pytest.raises(ValueError, match=r"damaged|must be"):
        Preparation.from_dict(stored)
