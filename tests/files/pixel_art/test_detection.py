"""What is recognised in a picture, and the preparations that follow from it."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files.making import PALETTE, TWICE, noise, sprite, walker
from tests.support import SHARED
from wdview.core.sheets import Sheet
from wdview.files.picture import Picture
from wdview.files.pixel_art.detection import Traits, detect
from wdview.files.pixel_art.prepare import Preparation, prepare, with_square_pixels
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
    assert detect(read_picture(path)) == Traits(pixel_art=True, sheet=sheet)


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
    assert detect(Picture((pixels,))) == Traits(True, 3, Sheet((48, 48)), MAGENTA)


@pytest.mark.parametrize("side", [2, 3, 8])
@pytest.mark.parametrize("cut", [0, 1])
def test_true_pixels_are_found_also_when_cropped_mid_block(shared, side, cut):
    pixels = art(shared, "wizard.png")
    large = blocky(pixels, side)
    large = large[cut:, (side - 1) * cut : large.shape[1] - cut]
    picture = Picture((large.copy(),), dpi=(48 * side, 48 * side))
    assert detect(picture).block == side
    true = prepare(picture, Preparation(true_pixels=True))
    assert_array_equal(true.frames[0], pixels)
    assert true.dpi == (48, 48)


def test_one_finer_pixel_in_any_frame_means_there_are_no_blocks():
    first = blocky(noise(3, shape=(200, 200)), 4)
    second = first.copy()
    second[-1, -1] += 1
    assert detect(Picture((first, first))).block == 4
    assert detect(Picture((first, second))).block == 1


def test_one_rectangle_is_not_taken_for_a_block():
    pixels = np.zeros((30, 30, 1), np.uint8)
    pixels[4:14, 7:17] = 255
    assert detect(Picture((pixels,))).block == 1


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
