"""Profiles on the way to the screen."""

import io
import struct
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

from tests.files.making import black_only_profile, linear_grey_profile, magick, noise
from tests.files.specimens import linear
from wdview.files.colour import cmyk_image_to_rgb, display_transform, profile_of
from wdview.files.picture import Picture
from wdview.files.readers.read import read_picture

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.mark.parametrize("icc", [None, SRGB, SRGB[:200]], ids=["none", "sRGB", "damaged"])
def test_there_is_nothing_to_do_without_another_profile(icc):
    assert display_transform(Picture((noise(3),), icc=icc)) is None


@pytest.mark.parametrize("name", ["rgb-to-gbr-test.png", "rgb-to-gbr-test.jpg", "P3-sRGB-red.png"])
def test_the_screen_gets_what_imagemagick_converts_to(shared, tmp_path, name):
    path = shared / "formats/icc" / name
    (tmp_path / "srgb.icc").write_bytes(SRGB)
    picture = read_picture(path)
    pixels = picture.frames[0][::7, ::7, :3]
    pixels = pixels if pixels.dtype == np.uint8 else np.rint(pixels / 257).astype(np.uint8)
    data = magick(path, "-profile", tmp_path / "srgb.icc", "-depth", "8", "rgb:-")
    expected = np.frombuffer(data, np.uint8).reshape(*picture.size[::-1], 3)[::7, ::7]
    assert np.abs(expected - pixels.astype(int)).max() > 10
    # ImageMagick converts in 16 bits.
    assert np.abs(display_transform(picture)(pixels) - expected.astype(int)).mean() < 1


def test_linear_grey_follows_the_srgb_curve_and_alpha_is_untouched():
    pixels = noise(2)
    shown = display_transform(Picture((pixels,), icc=linear_grey_profile()))(pixels)
    light = pixels[..., 0] / 255
    curve = np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    assert_allclose(shown[..., 0], 255 * curve, atol=1)
    assert_array_equal(shown[..., -1], pixels[..., 1])


def test_threads_can_share_a_transform(shared):
    transform = display_transform(read_picture(shared / "formats/icc/rgb-to-gbr-test.png"))
    tiles = [noise(4, shape=(100, 100), seed=seed) for seed in range(16)]
    with ThreadPoolExecutor(4) as pool:
        shown = list(pool.map(transform, tiles))
    assert_array_equal(shown, [transform(tile) for tile in tiles])
    assert_array_equal(np.array(shown)[..., 3], np.array(tiles)[..., 3])


def gamma(value):
    return b"gAMA", round(100_000 * value).to_bytes(4)


def chromaticities(*numbers):
    return b"cHRM", struct.pack(">8I", 31270, 32900, *numbers)


def shown(pixels, *tags, icc=None):
    transform = display_transform(Picture((pixels,), png_tags=tags, icc=icc))
    return transform(pixels) if transform else None


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("value", [1.0, 0.7, 0.35])
def test_a_pngs_gamma_is_shown(channels, value):
    pixels = noise(channels) // 2 + 100
    light = linear(shown(pixels, gamma(value)) / 255)
    assert_allclose(light, (pixels / 255) ** (1 / value), atol=0.009)  # one level, near white


@pytest.mark.parametrize(
    ("tags", "icc"),
    [
        ([gamma(0.45455)], None),
        ([gamma(0.45455), chromaticities(64000, 33000, 30000, 60000, 15000, 6000)], None),
        ([gamma(0.45455), chromaticities(0, 0, 0, 0, 0, 0)], None),
        ([gamma(0)], None),
        ([gamma(1), (b"sRGB", b"\0")], None),
        ([gamma(1), (b"cICP", b"\1\x0d\0\1")], None),
        ([gamma(1)], SRGB),
    ],
)
def test_a_gamma_that_means_srgb_or_is_overruled_changes_nothing(tags, icc):
    assert shown(noise(3), *tags, icc=icc) is None


@pytest.mark.parametrize(
    "tags",
    [
        [(b"cICP", b"\x0c\x0d\0\1")],
        [gamma(0.45455), chromaticities(68000, 32000, 26500, 69000, 15000, 6000)],
    ],
)
def test_a_png_in_display_p3_is_shown_and_gives_a_profile_for_other_formats(tags):
    # sRGB's red is (0.9175, 0.2003, 0.1386) in Display P3.
    red = np.uint8([[[234, 51, 35]]])
    assert_allclose(shown(red, *tags).ravel(), [255, 0, 0], atol=3)
    profile = io.BytesIO(profile_of(Picture((red,), png_tags=tuple(tags))))
    converted = ImageCms.profileToProfile(Image.fromarray(red), profile, io.BytesIO(SRGB))
    assert_allclose(converted.getpixel((0, 0)), [255, 0, 0], atol=3)


def test_an_hdr_png_is_tone_mapped_on_the_screen():
    # 100 cd/m² is 0.508 in PQ, and 100/203 of white is level 186.
    assert_allclose(
        shown(np.full((1, 1, 3), 130, np.uint8), (b"cICP", b"\x09\x10\0\1")), 187, atol=1
    )


def test_a_cmyk_image_is_converted_through_its_profile_which_is_then_dropped():
    image = Image.new("CMYK", (2, 2), (255, 0, 0, 128))
    image.info = {"icc_profile": black_only_profile(), "dpi": (300, 300)}
    converted = cmyk_image_to_rgb(image)
    assert_allclose(np.array(converted), np.full((2, 2, 3), 118), atol=2)  # L* = 49.8
    assert converted.info == {"dpi": (300, 300)}
