"""Every public test file, against an independent decoder or its reference picture."""

import configparser

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from tests.files.making import ffmpeg_frames, magick, magick_rgba16, rgba, rgba16, seen
from tests.support import SHARED
from wdview.files.readers.read import read_picture


def public(*patterns):
    paths = [path for pattern in patterns for path in sorted((SHARED / "formats").glob(pattern))]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


@public(
    "png/*", "bmp/*", "exif/*.jpg", "icc/*.*g", "other/*.ico", "other/*.jpg", "webp/*", "tga/*.tga"
)
def test_a_still_equals_imagemagicks(path):
    pixels = read_picture(path).frames[0]
    # This file's fourth byte is 0 all over, which ImageMagick shows as blank.
    channels = 3 if path.name == "utc32.tga" else 4
    if path.name == "V5_24_Bit.bmp":  # ImageMagick objects to a length in its header
        expected = rgba16(ffmpeg_frames(path, pixels.shape)[0])
    else:
        expected = magick_rgba16(path, pixels.shape)
    # One 8-bit level: Pillow widens 5- and 6-bit BMP values by flooring.
    tolerance = 257 if path.name == "V3_R5_G6_B5.bmp" else 0
    assert_allclose(rgba16(pixels)[..., :channels], expected[..., :channels], 0, tolerance)


@public("tiff/*")
def test_a_tiff_equals_imagemagicks(path):
    pixels = read_picture(path).frames[0]
    ours = rgba(pixels).clip(0, 1) * 65535 if pixels.dtype.kind == "f" else rgba16(pixels)
    # Half an 8-bit level where premultiplied alpha is undone.
    tolerance = {"hpredict.tiff": 129, "rgb32f_color.tiff": 1}.get(path.name, 0)
    assert_allclose(ours, magick_rgba16(path, pixels.shape), 0, tolerance)


@public("png/bas*")
def test_a_png_keeps_its_depth_and_its_kind(path):
    picture = read_picture(path)
    assert picture.channels == {"0g": 1, "2c": 3, "3p": 3, "4a": 2, "6a": 4}[path.name[4:6]]
    assert picture.frames[0].dtype == (np.uint16 if path.stem.endswith("16") else np.uint8)
    assert picture.frames[0].flags.c_contiguous
    if path.name[4] == "3":
        with Image.open(path) as image:
            assert_array_equal(picture.indices[0], np.array(image))


@public("apng/*", "other/*.qoi")
def test_all_frames_equal_ffmpegs(path):
    frames = read_picture(path).frames
    expected = ffmpeg_frames(path, frames[0].shape, deep=frames[0].dtype == np.uint16)
    assert_array_equal(seen_all(frames), seen_all(expected))


def seen_all(frames):
    return [seen(frame) for frame in frames]


def test_an_animated_webp_has_imagemagicks_frames_and_times(shared):
    path = shared / "formats/webp/anim.webp"
    picture = read_picture(path)
    ticks = magick(path, "-format", "%T ", "info:").split()
    assert [round(time / 10) for time in picture.durations] == [int(tick) for tick in ticks]
    expected = np.frombuffer(magick(path, "-coalesce", "-depth", "8", "rgba:-"), np.uint8)
    assert_array_equal(
        seen_all(picture.frames), seen_all(expected.reshape(np.shape(picture.frames)))
    )


@public("gif/*.conf")
def test_a_gif_has_its_reference_frames_times_and_loops(path):
    reference = configparser.ConfigParser()
    reference.read(path)
    config = reference["config"]
    picture = read_picture(path.with_suffix(".gif"))
    frames = [reference[name] for name in config["frames"].split(",")]
    assert picture.size == (int(config["width"]), int(config["height"]))
    assert picture.plays == (
        0 if config["loop-count"] == "infinite" else int(config["loop-count"]) + 1
    )
    assert (picture.icc is not None) == ("color-profile" in config)
    for pixels, frame in zip(picture.frames, frames, strict=True):
        expected = np.fromfile(path.with_name(frame["pixels"]), np.uint8)
        assert_array_equal(seen(pixels), seen(expected.reshape(*pixels.shape[:2], 4)))
    if len(frames) > 1:
        assert list(picture.durations) == [10 * int(frame.get("delay", 0)) for frame in frames]


@pytest.mark.parametrize("name", ["blacksmith.gif", "flag.gif", "wizard-attack.gif"])
def test_real_animations_equal_imagemagicks(shared, name):
    path = shared / "pixel-art" / name
    frames = seen_all(read_picture(path).frames)
    expected = np.frombuffer(magick(path, "-coalesce", "-depth", "8", "rgba:-"), np.uint8)
    assert_array_equal(frames, seen_all(expected.reshape(np.shape(frames))))


@public("aseprite/*.aseprite")
def test_an_aseprite_file_equals_the_editors_export(path):
    frames = read_picture(path).frames
    references = [*path.parent.glob(f"{path.stem}.png"), *path.parent.glob(f"{path.stem}_0?.png")]
    assert references
    # The editor rounds at each step in 8 bits; these files mix partly clear colours.
    tolerance = 4 if path.stem.startswith("blend") else 1 if path.stem == "transparency" else 0
    for reference in references:
        number = 0 if reference.stem == path.stem else int(reference.stem[-1]) - 1
        with Image.open(reference) as image:
            expected = seen(np.array(image.convert("RGBA")))
        assert_array_equal(rgba(frames[number])[..., 3], expected[..., 3])
        assert_allclose(seen(frames[number]), expected, 0, tolerance)
