"""Profiles on the way to the screen."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import ImageCms

from tests.files.making import linear_grey_profile, magick, noise
from wdview.files.colour import display_transform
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
