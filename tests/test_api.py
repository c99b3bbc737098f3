"""`wdview.upscale`: what it takes, what it gives back, and what it refuses."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageCms

from tests.files.making import black_only_profile
from tests.support import PROJECT
from wdview import upscale

NOISE = np.random.default_rng(0).integers(0, 256, (6, 10, 4), dtype=np.uint8)


def test_importing_loads_neither_qt_nor_numba():
    code = "import sys, wdview; print([m for m in ('PySide6', 'numba') if m in sys.modules])"
    assert (
        subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT, text=True).strip()
        == "[]"
    )


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32", "float64"])
@pytest.mark.parametrize("shape", [(1, 1), (2, 3, 1), (2, 3, 2), (2, 3, 3), (2, 3, 4)])
def test_an_array_comes_back_as_the_same_kind_and_is_not_changed(dtype, shape):
    image = np.ones(shape, dtype)
    result = upscale(image, 3, method="tensor-weno")
    assert (result.dtype, result.shape) == (dtype, (3 * shape[0], 3 * shape[1], *shape[2:]))
    np.testing.assert_allclose(result, 1, atol=1e-6)
    assert (image == 1).all()


def test_memory_layout_and_byte_order_change_nothing():
    deep = NOISE[..., :3] * np.uint16(257)
    for image in np.asfortranarray(deep), deep.astype(">u2"), deep[::-1].copy()[::-1]:
        np.testing.assert_array_equal(upscale(image, 2), upscale(deep, 2))


@pytest.mark.parametrize(
    ("options", "shape"),
    [
        ({"scale": 1.15}, (7, 12)),
        ({"scale": (2, 3)}, (18, 20)),
        ({"scale": np.float32(2)}, (12, 20)),
        ({"scale": 4, "align": "nodes"}, (21, 37)),
        ({"size": (33, 6)}, (6, 33)),
        ({"scale": 2, "method": "Lanczos2Sharp"}, (12, 20)),
    ],
)
def test_the_result_has_the_size_asked_for(options, shape):
    assert upscale(NOISE, **options).shape[:2] == shape


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "I;16", "I", "F"])
def test_a_pillow_image_keeps_its_mode_and_equals_the_array(mode):
    image = Image.fromarray(NOISE).convert("L" if mode[0] in "IF" else "RGBA").convert(mode)
    result = upscale(image, 2)
    assert result.mode == mode
    pixels = np.asarray(image, np.uint16 if mode == "I" else None)
    np.testing.assert_array_equal(result, upscale(pixels, 2))


def test_a_palette_image_has_its_colours_blended_or_its_indices_copied():
    image = Image.fromarray(NOISE[..., 0] % 3)
    image.putpalette([255, 0, 0, 0, 0, 255, 0, 255, 0])
    image.info["transparency"] = 1
    np.testing.assert_array_equal(upscale(image, 2), upscale(np.asarray(image.convert("RGBA")), 2))
    copied = upscale(image, 2, method="nearest")
    assert (copied.mode, copied.getpalette(), copied.info["transparency"]) == (
        "P",
        image.getpalette(),
        1,
    )
    np.testing.assert_array_equal(copied, np.asarray(image).repeat(2, 0).repeat(2, 1))


def test_a_one_bit_image_is_blended_as_grey():
    bits = NOISE[..., 0] > 128
    np.testing.assert_array_equal(
        upscale(Image.fromarray(bits), 2), upscale(np.uint8(255 * bits), 2)
    )


@pytest.mark.parametrize(
    ("image", "options", "words"),
    [
        (NOISE, {}, "either a scale or a size"),
        (NOISE, {"scale": 2, "size": (20, 12)}, "either a scale or a size"),
        *((NOISE, {"scale": s}, "from 1 to 64") for s in (0.5, 65, np.nan, "4", True, 10**400)),
        (NOISE, {"scale": (2, 2, 2)}, "pair"),
        (NOISE, {"size": (9, 6)}, "from 10×6 to 640×384"),
        (NOISE, {"size": (20.5, 12)}, "whole number"),
        (NOISE, {"size": 20}, "width, height"),
        (NOISE, {"scale": 2, "beta": 4.1}, "from 0 to 4"),
        (NOISE, {"scale": 2, "method": "lancsos"}, "did you mean lanczos"),
        (NOISE, {"scale": 2, "method": None}, "no method"),
        (NOISE, {"scale": 2, "align": "corner"}, "pixels or nodes"),
        (NOISE, {"scale": 2, "border": ("edge", "zero")}, "wrap or transparent"),
        (NOISE, {"scale": 2, "alpha": "straight"}, "premultiplied or separate"),
        ([[1, 2]], {"scale": 2}, "numpy array or a Pillow image"),
        (NOISE.astype(int), {"scale": 2}, "not int64"),
        (NOISE[:0], {"scale": 2}, "shape"),
        (np.zeros((2, 2, 5)), {"scale": 2}, "shape"),
        (np.full((2, 2), np.inf), {"scale": 2}, "infinite"),
    ],
)
def test_a_bad_argument_raises_value_error_with_its_cause(image, options, words):
    with pytest.raises(ValueError, match=words):
        upscale(image, **options)


@pytest.mark.parametrize("suffix", ["png", "tif", "webp"])
@pytest.mark.parametrize(("tag", "turns"), [(3, 2), (6, -1), (8, 1)])
def test_a_pillow_image_comes_back_upright(tmp_path, suffix, tag, turns):
    exif = Image.Exif()
    exif[274] = tag
    Image.fromarray(NOISE[..., :3]).save(tmp_path / f"a.{suffix}", exif=exif, lossless=True)
    with Image.open(tmp_path / f"a.{suffix}") as image:
        result = upscale(image, (2, 3))
    np.testing.assert_array_equal(result, upscale(np.rot90(NOISE[..., :3], turns), (2, 3)))
    assert result.getexif().get(274, 1) == 1


def test_of_an_animation_the_current_frame_is_enlarged_with_a_warning(tmp_path):
    first, second = Image.fromarray(NOISE[..., :3]), Image.fromarray(NOISE[..., 1:])
    first.save(tmp_path / "a.png", save_all=True, append_images=[second])
    with Image.open(tmp_path / "a.png") as image:
        image.seek(1)
        with pytest.warns(UserWarning, match="has 2 frames") as caught:
            np.testing.assert_array_equal(upscale(image, 2), upscale(second, 2))
    assert caught[0].filename == __file__


def test_an_unknown_keyword_is_a_type_error_as_in_any_function():
    with pytest.raises(TypeError, match="unexpected keyword argument 'sheet'"):
        upscale(NOISE, 2, sheet=None)


def test_a_cmyk_image_shows_the_colours_that_its_profile_gives(tmp_path):
    image, profile = Image.fromarray(NOISE).convert("RGB").convert("CMYK"), black_only_profile()
    image.save(tmp_path / "a.tif", icc_profile=profile)
    expected = ImageCms.profileToProfile(
        image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
    )
    assert np.abs(np.asarray(expected, int) - image.convert("RGB")).mean() > 10
    with Image.open(tmp_path / "a.tif") as tagged:
        result = upscale(tagged, 1)
    np.testing.assert_allclose(result, np.asarray(expected, int), atol=2)
    assert (result.mode, result.info.get("icc_profile")) == ("RGB", None)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_an_images_profile_goes_with_it(mode):
    image = Image.fromarray(NOISE).convert("RGB").convert(mode)
    image.info["icc_profile"] = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    assert upscale(image, 2).info["icc_profile"] == image.info["icc_profile"]
