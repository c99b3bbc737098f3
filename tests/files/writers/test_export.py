"""What is exported, as other programs read it; and what is said before anything is lost."""

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.files import making
from tests.files.making import PALETTE, TWICE, noise, seen, sprite, twice, walker
from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.files.errors import FileError
from wdview.files.picture import Picture
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.writers.export import (
    encode_png,
    export,
    losses,
    save_picture,
    suggested_name,
)
from wdview.files.writers.output import SaveOptions

SMOOTH = Settings.of(method="triangle", scale=2)


OPAQUE_PALETTE = PALETTE | np.uint8([0, 0, 0, 255])


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [*((s, "u1") for s in ("png", "WEBP", "tif", "bmp", "tga")), ("png", "u2"), ("tiff", "u2")],
)
def test_a_still_arrives_exactly(exported, suffix, dtype, channels):
    pixels = noise(channels, np.dtype(dtype))
    pixels[0, 0, -1] = 0
    path = exported(Picture((pixels,)), suffix, settings=TWICE.but(alpha="separate"))
    expected = making.rgba16(twice(pixels))
    assert_array_equal(making.magick_rgba16(path, expected.shape), expected)
    again = read_picture(path)
    assert_array_equal(making.rgba16(again.frames[0]), expected)
    assert again.channels == channels or suffix == "WEBP" or channels == 2
    assert (again.dpi, again.icc, again.png_tags) == (None, None, ())


@pytest.mark.parametrize("channels", [1, 3])
def test_a_jpeg_is_close(exported, channels):
    pixels = noise(channels)
    again = read_picture(exported(Picture((pixels,)), "jpg", settings=SMOOTH)).frames[0]
    assert again.shape[2] == channels
    assert np.abs(again - render(pixels, SMOOTH).astype(int)).mean() < 3  # quality 95 on noise


def test_floats_stay_in_tiff_and_are_clipped_in_png(exported):
    picture = Picture((np.float32([[[-0.125], [0.25], [1.25]]]),))
    assert_array_equal(read_picture(exported(picture, "tif")).frames[0], twice(picture.frames[0]))
    again = read_picture(exported(picture, "png", "clipped"))
    assert again.frames[0][0, ::2, 0].tolist() == [0, 16384, 65535]


@pytest.mark.parametrize("region", [None, Rect(3, 5, 24, 17)])
def test_strips_join_to_what_the_view_shows(exported, region):
    settings = Settings.of(scale=2.5)
    path = exported(Picture((noise(3),)), "png", settings=settings, region=region)
    assert_array_equal(
        making.pillow_frames(path)[0][0][..., :3], render(noise(3), settings, region)
    )


@pytest.mark.parametrize("suffix", ["png", "gif", "tga", "bmp", "tif"])
def test_a_palette_keeps_its_order_its_twins_and_its_clear_entry(exported, suffix):
    palette = OPAQUE_PALETTE if suffix in ("bmp", "tif") else PALETTE
    path = exported(sprite(palette), suffix)
    with Image.open(path) as image:
        assert_array_equal(np.array(image), twice(sprite().indices[0]))
        assert image.getpalette()[:18] == palette[:, :3].ravel().tolist()
        assert_array_equal(np.array(image.convert("RGBA")), twice(palette[sprite().indices[0]]))
    assert_array_equal(read_picture(path).palette[:6], palette)


@pytest.mark.parametrize("method", [method.id for method in METHODS if method.picks])
def test_every_method_that_copies_saves_indexed(exported, method):
    settings = Settings.of(method=method, scale=3)
    again = read_picture(exported(sprite(), "png", settings=settings))
    assert_array_equal(again.palette, PALETTE)
    assert_array_equal(seen(again.frames[0]), seen(render(sprite().frames[0], settings)))


def test_a_method_that_mixes_interpolates_colours_not_indices(exported):
    picture = Picture.indexed(OPAQUE_PALETTE, [np.uint8([[0, 4]])])
    again = read_picture(exported(picture, "png", settings=SMOOTH))
    assert again.palette is None
    assert again.frames[0][0, :, 1].tolist() == [9, 29, 70, 90]


def test_a_clear_border_adds_a_palette_entry_if_there_is_room(exported):
    settings = TWICE.but(border="transparent")
    again = read_picture(exported(sprite(OPAQUE_PALETTE), "png", settings=settings))
    assert again.palette.tolist() == [*OPAQUE_PALETTE.tolist(), [0, 0, 0, 0]]
    full = sprite(np.resize(OPAQUE_PALETTE, (256, 4)))
    assert read_picture(exported(full, "png", "no room", settings=settings)).palette is None


def test_jpeg_puts_clear_pixels_on_white_and_says_so(exported):
    clear = Picture((np.zeros((8, 8, 4), np.uint8),))
    assert read_picture(exported(clear, "jpg", "on white")).frames[0].min() == 255
    exported(Picture((making.rgba(noise(3)),)), "jpg")
    exported(Picture((noise(3),)), "jpg", "on white", settings=TWICE.but(border="transparent"))


def test_sixteen_bits_are_rounded_where_they_do_not_fit(exported):
    picture = Picture((np.uint16([[[128], [129], [65535]]]),))
    assert read_picture(exported(picture, "bmp", "8 bits")).frames[0][0, ::2, 0].tolist() == [
        0,
        1,
        255,
    ]


def test_gif_keeps_256_colours_exactly_and_says_when_there_are_more(exported):
    pixels = noise(3, shape=(16, 16))
    assert_array_equal(read_picture(exported(Picture((pixels,)), "gif")).frames[0], twice(pixels))
    more = noise(3, shape=(16, 17))
    again = read_picture(exported(Picture((more,)), "gif", "256 colours"))
    assert np.abs(again.frames[0] - twice(more).astype(int)).mean() < 8
    again = read_picture(exported(Picture((noise(4),)), "gif", "partial transparency"))
    assert_array_equal(again.frames[0][..., 3], twice(noise(4)[..., 3] // 128 * 255))
    exported(sprite(), "gif", "partial transparency", "256 colours", settings=SMOOTH)


@pytest.mark.parametrize("suffix", ["bmp", "tif"])
def test_transparency_comes_before_a_palette_that_cannot_hold_it(exported, suffix):
    again = read_picture(exported(sprite(), suffix, "palette has no transparency"))
    assert_array_equal(seen(again.frames[0]), seen(twice(sprite().frames[0])))


@pytest.mark.parametrize(
    ("name", "shape", "words"),
    [
        ("a.webp", (1, 300), "19200×64, and the limit for WebP is 16,383"),
        ("a.gif", (1, 2000), "65,535"),
        ("a.bmp", (600, 600), "38400×38400.*1,000,000,000"),
        ("a.png", (3000, 3000), "192000×192000.*20,000,000,000"),
        ("a.doc", (1, 1), "must end in .png"),
    ],
)
def test_what_cannot_be_written_is_refused_before_any_work(tmp_path, name, shape, words):
    picture = Picture((np.zeros((*shape, 1), np.uint8),))
    for attempt in losses, export:
        with pytest.raises(FileError, match=f"^Cannot save {name}: .*{words}"):
            attempt(picture, TWICE.but(scale=64), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_clipboard_gets_alpha_and_faint_colours_exactly():
    pixels = noise(4) % np.uint8([255, 255, 255, 3])
    assert_array_equal(decode_picture(encode_png(Picture((pixels,))), "Pasted").frames[0], pixels)


def test_a_picture_is_saved_as_it_is(tmp_path):
    save_picture(walker(), tmp_path / "a.gif")
    assert_array_equal(read_picture(tmp_path / "a.gif").indices, walker().indices)


def test_the_suggested_name_tells_the_settings_in_a_format_that_loses_nothing():
    assert suggested_name(walker(name="run.v2.GIF"), TWICE) == "run.v2-2x-nearest.gif"
    assert (
        suggested_name(walker(name="run.gif"), SMOOTH.but(scale=(2, 2.5)))
        == "run-2x2.5-triangle.png"
    )
    assert suggested_name(sprite(), TWICE.but(size=(64, 48))) == "picture-64x48-nearest.png"


@pytest.mark.parametrize("suffix", ["jpg", "webp"])
def test_a_lower_quality_gives_a_smaller_file_and_a_larger_error(exported, suffix):
    picture, sizes, errors = Picture((noise(3, shape=(24, 24)),)), [], []
    for quality in 20, 80, None:
        path = exported(picture, suffix, settings=SMOOTH, options=SaveOptions(quality))
        sizes.append(path.stat().st_size)
        saved = making.pillow_frames(path)[0][0][..., :3]
        errors.append(np.abs(saved - render(picture.frames[0], SMOOTH).astype(int)).mean())
    assert sizes[0] < sizes[1] < sizes[2]
    assert errors[0] > errors[1] > errors[2]


def test_a_lossy_webp_keeps_its_alpha_and_its_frames(exported):
    picture = walker(palette=None, indices=None)
    frames, times = making.pillow_frames(exported(picture, "webp", options=SaveOptions(70)))
    assert times == [50, 100, 100, 250]
    assert_array_equal([f[..., 3] for f in frames], [twice(f[..., 3]) for f in picture.frames])
    with pytest.raises(FileError, match="lossy WebP takes too much memory"):
        losses(
            Picture((noise(3, shape=(110, 110)),)),
            TWICE.but(scale=64),
            "a.webp",
            None,
            SaveOptions(70),
        )


@pytest.mark.parametrize(
    "values",
    [
        np.int32([[-70_000, 3], [12, 900_000]]),
        np.int16([[-5, 3], [12, 900]]),
        np.float32([[271.5, 290.25], [np.nan, 310]]),
    ],
)
def test_a_tiff_keeps_measurements_and_other_formats_say_that_they_do_not(
    exported, tmp_path, values
):
    tifffile.imwrite(tmp_path / "in.tif", values)
    picture = read_picture(tmp_path / "in.tif")
    saved = tifffile.imread(exported(picture, "tif"))
    assert saved.dtype == values.dtype
    assert_allclose(saved, twice(values), rtol=1e-6)
    assert read_picture(exported(picture, "png", "black to white")).frames[0].max() == 65535
