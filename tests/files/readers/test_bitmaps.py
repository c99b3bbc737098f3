"""BMP, TGA, DDS, PCX and IFF, in all their kinds."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.files.making import ffmpeg, ffmpeg_frames, noise, rgba
from tests.files.specimens import (
    BGR,
    SCENE,
    bit_planes,
    bmp_file,
    dds_file,
    iff_file,
    packed_rows,
    pcx_file,
    saved,
    specimens,
    tga_file,
)
from wdview.files.picture import white_of
from wdview.files.readers.read import decode_picture

SIZE = (13, 9)
PALETTE = noise(3, shape=(1, 256))[0]


def pixels_of(data):
    return decode_picture(data, "a").frames[0]


def numbers(depth):
    return noise(1)[..., 0] >> (8 - depth)


def by_ffmpeg(tmp_path, data, suffix):
    (tmp_path / f"a.{suffix}").write_bytes(data)
    return ffmpeg_frames(tmp_path / f"a.{suffix}", SIZE[::-1])[0]


@pytest.mark.parametrize("header", [12, 16, 24, 40, 64, 108, 124])
@pytest.mark.parametrize("depth", [1, 2, 4, 8, 24])
def test_a_bmp_opens_with_every_header_and_a_short_palette(header, depth):
    if depth == 24:
        assert_array_equal(
            pixels_of(bmp_file(SIZE, 24, noise(3)[..., ::-1], header=header)), noise(3)
        )
        return
    palette = PALETTE[: max(2, 2**depth * 3 // 4)]
    indices = numbers(depth) % len(palette)
    rows = packed_rows(indices, depth)
    picture = decode_picture(
        bmp_file(SIZE, depth, rows, header=header, palette=palette, stated=False), "a"
    )
    assert_array_equal(picture.indices[0], indices)
    assert_array_equal(picture.palette[:, :3], palette)


@pytest.mark.parametrize(
    ("depth", "header", "compression", "masks"),
    [
        (16, 108, 3, (0x7C00, 0x3E0, 0x1F, 0x8000)),
        (16, 124, 0, (0x7C00, 0x3E0, 0x1F, 0x8000)),
        (16, 40, 3, (0xF, 0xF00, 0xF0)),
        (16, 56, 3, (0xF000, 0xF00, 0xF0, 0xF)),
        (16, 40, 3, (0xF800, 0x7E0, 0x1F)),
        (32, 108, 0, (*BGR, 0xFF000000)),
        (32, 40, 6, (0xFF000000, 0xFF, 0xFF00, 0xFF0000)),
        (32, 52, 3, (0xFFE00000, 0x1FFC00, 0x3FF)),
        (32, 124, 3, (0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000)),
        (32, 40, 3, (0xFE000000, 0x1FFFF80, 0x7F)),
    ],
)
def test_a_bmps_masks_give_its_channels(depth, header, compression, masks):
    words = noise(1, np.dtype(f"u{depth // 8}").type)
    data = bmp_file(SIZE, depth, words, header=header, compression=compression, masks=masks)
    pixels = pixels_of(data)
    white = white_of(pixels.dtype)
    assert white == (255 if max(mask.bit_count() for mask in masks) <= 8 else 65535)
    expected = np.dstack([(words & mask) / mask for mask in masks])
    assert_allclose(
        pixels / white,
        expected,
        atol=0.501 / 255 if min(m.bit_count() for m in masks) < 9 else 1e-5,
    )


@pytest.mark.parametrize("colour", [0, 200])
@pytest.mark.parametrize(("fourth", "kept"), [([0, 0], False), ([255, 255], False), ([0, 9], True)])
def test_a_bmps_fourth_byte_is_alpha_if_it_varies(colour, fourth, kept):
    stored = np.uint8([[[colour, colour, colour, byte] for byte in fourth]])
    assert_array_equal(pixels_of(bmp_file((2, 1), 32, stored)), stored[..., : 3 + kept])


def test_ffmpegs_bmp_keeps_its_alpha(tmp_path):
    (tmp_path / "a.png").write_bytes(saved(noise(4), "PNG"))
    ffmpeg("-i", tmp_path / "a.png", "-pix_fmt", "bgra", tmp_path / "a.bmp")
    assert_array_equal(pixels_of((tmp_path / "a.bmp").read_bytes()), noise(4))


def test_masks_repeated_by_the_windows_clipboard_are_not_pixels():
    data = bmp_file(SIZE, 32, noise(4)[..., [2, 1, 0, 3]], header=124, compression=3, masks=BGR)
    pasted = data[14:138] + struct.pack("<3I", *BGR) + data[138:]
    assert_array_equal(pixels_of(pasted), noise(4)[..., :3])


def test_a_bmp_without_its_last_padding_or_in_an_os2_array_opens():
    data = bmp_file(SIZE, 24, noise(3)[..., ::-1])
    assert_array_equal(pixels_of(data[:-1]), noise(3))
    assert_array_equal(
        pixels_of(b"BA" + bytes(12) + data[:10] + b"\x44\0\0\0" + data[14:]), noise(3)
    )


@pytest.mark.parametrize("header", [40, 124])
@pytest.mark.parametrize(("compression", "name"), [(4, "baseline.jpg"), (5, "plain.png")])
def test_a_bmp_may_hold_a_png_or_a_jpeg(header, compression, name):
    data = bmp_file((32, 24), 0, specimens()[name], header=header, compression=compression)
    assert_allclose(pixels_of(data), SCENE, atol=2)


@pytest.mark.parametrize(
    ("depth", "compression", "data", "expected"),
    [
        (8, 1, "0207 0003 010203 00 0000 0002 0200 0309 0001", [[0, 0, 9, 9, 9], [7, 7, 1, 2, 3]]),
        (4, 2, "0512 0000 0005 345670 00 0001", [[3, 4, 5, 6, 7], [1, 2, 1, 2, 1]]),
        (
            24,
            4,
            "05 000007 0000 02 000001 0003 000002 000003 000004 00",
            [[1, 1, 2, 3, 4], [7] * 5],
        ),
    ],
)
def test_a_bmps_runs_are_unpacked(depth, compression, data, expected):
    palette = [(n, 0, 0) for n in range(16)] if depth < 24 else ()
    data = bmp_file((5, 2), depth, bytes.fromhex(data), compression=compression, palette=palette)
    assert pixels_of(data)[..., 0].tolist() == expected


def test_a_64_bit_bmp_is_linear_light():
    pixels = pixels_of(bmp_file((1, 1), 64, np.int16([[[0, 1753, 8192, 4096]]])))
    assert_allclose(pixels.ravel(), [1, 0.5, 0, 0.5], atol=1e-3)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("alpha_kind", "expected"),
    [
        (None, [10, 20, 51, 51]),
        (0, [10, 20, 51]),
        (2, [10, 20, 51]),
        (3, [10, 20, 51, 51]),
        (4, [50, 100, 255, 51]),
    ],
)
def test_a_tgas_extension_area_says_what_its_alpha_is(packed, alpha_kind, expected):
    data = tga_file(
        np.full((2, 3, 4), (10, 20, 51, 51), np.uint8), alpha_kind=alpha_kind, packed=packed
    )
    assert_array_equal(pixels_of(data), np.full((2, 3, len(expected)), expected))


@pytest.mark.parametrize(("code", "kind"), [("DXT1", 72), ("DXT3", 75), ("DXT5", 78)])
def test_dds_blocks_equal_ffmpegs_under_either_header(tmp_path, code, kind):
    data = saved(noise(4) | np.uint8([0, 0, 0, 128]), "DDS", pixel_format=code)
    pixels = pixels_of(data)
    assert_allclose(pixels, by_ffmpeg(tmp_path, data, "dds"), atol=2)  # each rounds its own way
    assert_array_equal(pixels_of(dds_file(SIZE, data[128:], kind=kind)), pixels)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_plain_dds_is_exact(channels):
    assert_array_equal(pixels_of(saved(noise(channels).squeeze(), "DDS")), noise(channels))


def test_a_dds_array_gives_its_first_layer_and_says_so():
    layers = noise(4, shape=(2, 9, 13))
    picture = decode_picture(
        dds_file(SIZE, layers[..., [2, 1, 0, 3]].tobytes(), kind=91, count=2), "a"
    )
    assert_array_equal(picture.frames, layers[:1])
    assert "first of its faces or layers" in picture.notes[0]


@pytest.mark.parametrize(("depth", "planes"), [(1, 2), (1, 3), (1, 4), (2, 1), (4, 1), (8, 1)])
def test_an_indexed_pcx_keeps_its_numbers(depth, planes):
    indices = numbers(depth * planes)
    rows = bit_planes(indices, planes, 4) if depth == 1 else packed_rows(indices, depth)[:, None]
    data = pcx_file(SIZE, depth, rows, palette=PALETTE.tobytes())
    picture = decode_picture(data, "a")
    assert_array_equal(picture.indices[0], indices)
    assert_array_equal(picture.frames[0], PALETTE[indices])


@pytest.mark.parametrize("mode", ["1", "L", "RGB"])
def test_pillows_pcx_is_exact_however_long(mode):
    # High values are written as runs of one, and these fill more than one piece of the unpacking.
    image = Image.fromarray(noise(3, shape=(301, 299)) | 0x80).convert(mode)
    assert_array_equal(rgba(pixels_of(saved(image, "PCX"))), image.convert("RGBA"))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("planes", range(1, 9))
def test_an_ilbm_keeps_its_numbers(planes, packed):
    palette = PALETTE[: 2**planes]
    picture = decode_picture(
        iff_file(numbers(planes), planes, palette=palette.tobytes(), packed=packed), "a"
    )
    assert_array_equal(picture.indices[0], numbers(planes))
    assert_array_equal(picture.frames[0], palette[numbers(planes)])


@pytest.mark.parametrize(
    ("planes", "colours", "options"),
    [
        (5, 32, {"packed": True}),
        (6, 16, {"mode": 0x800}),
        (8, 64, {"mode": 0x800, "packed": True}),
        (6, 32, {"mode": 0x80}),
        (3, 8, {"masking": 2}),
        (8, 256, {"form": b"PBM "}),
    ],
    ids=["plain", "HAM6", "HAM8", "half-bright", "clear colour", "chunky"],
)
def test_an_iff_equals_ffmpegs(tmp_path, planes, colours, options):
    data = iff_file(numbers(planes), planes, palette=PALETTE[:colours].tobytes(), **options)
    # ffmpeg widens HAM8's six bits by repeating them, which is up to a level off.
    assert_allclose(rgba(pixels_of(data)), by_ffmpeg(tmp_path, data, "iff"), atol=planes == 8)


def test_an_ilbms_mask_plane_is_its_alpha():
    pixels = pixels_of(iff_file(numbers(3), 2, palette=PALETTE[:4].tobytes(), masking=1))
    assert_array_equal(pixels, np.dstack([PALETTE[numbers(3) & 3], 255 * (numbers(3) >> 2)]))
