"""Aseprite features that the public files lack, in files built from the specification."""

import struct
import zlib

import pytest

from tests.files.making import ase_cel, ase_file, ase_layer
from wdview.files.readers.read import decode_picture

RED, BLUE, CLEAR = [255, 0, 0, 255], [0, 0, 255, 255], [0, 0, 0, 0]


def pixel(*chunks, **options):
    return decode_picture(ase_file((1, 1), [chunks], **options), "a").frames[0].ravel().tolist()


def palette(*colours):
    entries = b"".join(bytes([0, 0, *colour]) for colour in colours)
    return 0x2019, struct.pack("<3I8x", len(colours), 0, len(colours) - 1) + entries


def test_times_pixel_ratio_and_grid_are_read():
    picture = decode_picture(ase_file((2, 2), [[ase_layer()], [], []], ratio=(2, 1)), "a")
    assert (picture.durations, picture.pixel_ratio, picture.grid) == ((10, 20, 30), (2, 1), (8, 4))


def test_a_hidden_group_hides_all_below_it_and_nothing_after_it():
    layers = ase_layer(kind=1, flags=0), ase_layer(kind=1, level=1), ase_layer(level=2), ase_layer()
    assert pixel(*layers, ase_cel(2, [[RED]])) == CLEAR
    assert pixel(*layers, ase_cel(3, [[RED]])) == RED


def test_a_reference_layer_is_not_drawn():
    assert pixel(ase_layer(flags=65), ase_cel(0, [[RED]])) == CLEAR


@pytest.mark.parametrize(("flags", "alpha"), [(1, 255), (3, 100)])
def test_a_groups_opacity_counts_only_if_the_header_says_so(flags, alpha):
    layers = ase_layer(kind=1, opacity=100), ase_layer(level=1), ase_layer(level=1)
    cels = ase_cel(1, [[RED]]), ase_cel(2, [[BLUE]])
    assert pixel(*layers, *cels, flags=flags) == [0, 0, 255, alpha]


def test_a_z_index_lifts_a_cel_over_the_next_layer():
    assert (
        pixel(ase_layer(), ase_layer(), ase_cel(0, [[RED]], z_index=1), ase_cel(1, [[BLUE]])) == RED
    )


@pytest.mark.parametrize(("left", "expected"), [(-1, BLUE), (0, RED), (-2, CLEAR), (5, CLEAR)])
def test_a_cel_is_cut_at_the_canvas(left, expected):
    assert pixel(ase_layer(), ase_cel(0, [[RED, BLUE]], at=(left, 0))) == expected


def test_an_indexed_sprite_keeps_its_palette_and_numbers():
    chunks = [palette(RED, BLUE, RED), ase_layer(), ase_layer()]
    chunks += [ase_cel(0, [[0, 0, 1]]), ase_cel(1, [[2, 1, 1]])]
    picture = decode_picture(ase_file((3, 1), [chunks], depth=8, clear=1), "a")
    assert picture.indices[0].tolist() == [[2, 0, 1]]
    assert picture.palette.tolist() == [RED, [0, 0, 255, 0], RED]


def test_on_a_background_the_clear_entry_is_a_colour():
    assert pixel(palette(RED), ase_layer(flags=9), ase_cel(0, [[0]]), depth=8) == RED[:3]


def test_an_indexed_sprite_with_a_half_clear_layer_is_drawn_in_colour():
    layers = ase_layer(), ase_layer(opacity=51)
    cels = ase_cel(0, [[1]]), ase_cel(1, [[2]])
    assert pixel(palette(CLEAR, RED, BLUE), *layers, *cels, depth=8) == [204, 0, 51, 255]


@pytest.mark.parametrize(
    ("flips", "expected"),
    [(0, [1, 2, 3, 4]), (4, [2, 1, 4, 3]), (2, [3, 4, 1, 2]), (1, [1, 3, 2, 4]), (5, [3, 1, 4, 2])],
)
def test_tiles_are_flipped(flips, expected):
    tiles = zlib.compress(bytes(8) + bytes([1, 255, 2, 255, 3, 255, 4, 255]))
    tileset = 0x2023, struct.pack("<3I2H16xHI", 0, 6, 2, 2, 2, 0, len(tiles)) + tiles
    masks = (2**29 - 1, 2**31, 2**30, 2**29)
    head = struct.pack("<HhhBHh5x3H4I10x", 0, 0, 0, 255, 3, 0, 1, 1, 32, *masks)
    cel = 0x2005, head + zlib.compress(struct.pack("<I", 1 | flips << 29))
    picture = decode_picture(ase_file((2, 2), [[tileset, ase_layer(kind=2), cel]], depth=16), "a")
    assert picture.frames[0][..., 0].ravel().tolist() == expected
