"""Numbers that are not levels of light: shown over their own range, and recoverable."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.files.specimens import exr_file, tiff_file
from wdview.files.readers.read import decode_picture


def tiff(values, **options):
    return decode_picture(tiff_file(values, **options), "a.tif")


@pytest.mark.parametrize("compression", ["none", "lzw"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("dtype", "low", "high", "text"),
    [
        ("int32", 1500, 91500, "from 1,500 to 91,500"),
        ("int32", -400, 8000, "from -400 to 8,000"),
        ("int16", -32768, 0, "from -32,768 to 0"),
        ("uint32", 0, 4000, "from 0 to 4,000"),
        ("float32", 270.5, 310.5, "from 270.5 to 310.5"),
        ("float32", -1, 1, "from -1 to 1"),
        ("float64", 1e9, 1e9 + 4, "from 1,000,000,000 to 1,000,000,004"),
    ],
)
def test_measurements_are_shown_over_their_range(dtype, low, high, text, order, compression):
    values = np.array([[low, low + (high - low) / 4, high]], dtype)
    picture = tiff(values, byteorder=order, compression=compression)
    assert picture.frames[0].ravel().tolist() == [0, 0.25, 1]
    assert text in picture.notes[0]
    assert picture.measurements.dtype == dtype
    assert_array_equal(picture.measurements.values(picture.frames[0])[..., 0], values)


def test_whole_numbers_come_back_exactly_up_to_eight_million_steps():
    values = np.random.default_rng(0).integers(-4_000_000, 4_000_000, (50, 50), np.int32)
    picture = tiff(values)
    assert_array_equal(np.rint(picture.measurements.values(picture.frames[0])[..., 0]), values)
    assert len(picture.notes) == 1
    assert "rounded" in tiff(values * 100).notes[1]


def test_all_channels_and_pages_share_one_range():
    picture = tiff(np.float32([[[[0, 50, 100]]], [[[100, 200, 400]]]]), photometric="rgb")
    assert np.ravel(picture.frames).tolist() == [0, 0.125, 0.25, 0.25, 0.5, 1]


def test_the_overshoot_of_an_export_is_not_a_measurement():
    picture = tiff(np.float32([[-0.7, 1, 1.7]]))
    assert_array_equal(picture.frames[0].ravel(), np.float32([-0.7, 1, 1.7]))
    assert (picture.measurements, picture.notes) == (None, ())


@pytest.mark.parametrize(
    ("values", "options", "shown"),
    [
        (np.float32([[0.25, np.nan, 0.5]]), {}, [0.25, 0.5]),
        (np.float32([[270, np.nan, 310]]), {}, [0, 1]),
        (np.int16([[10, -9999, 20]]), {"extratags": [(42113, "s", 0, "-9999")]}, [0, 1]),
    ],
)
def test_a_gap_is_clear_and_comes_back_as_a_gap(values, options, shown):
    picture = tiff(values, **options)
    pixels = picture.frames[0]
    assert (pixels[0, ::2, 0].tolist(), pixels[0, :, 1].tolist()) == (shown, [1, 0, 1])
    assert_array_equal(
        picture.measurements.values(pixels).ravel(), [values[0, 0], np.nan, values[0, 2]]
    )


@pytest.mark.parametrize("values", [[7e30, 7e30], [np.nan, np.nan], [np.inf, -np.inf]])
def test_measurements_without_a_range_still_show(values):
    assert np.isfinite(tiff(np.float32([values])).frames[0]).all()


def test_white_is_zero_turns_the_range_round():
    picture = tiff(np.int32([[5, 9]]), photometric="miniswhite")
    assert picture.frames[0].ravel().tolist() == [1, 0]
    assert picture.measurements.values(picture.frames[0]).ravel().tolist() == [5, 9]


def test_an_exr_of_depth_is_a_measurement():
    picture = decode_picture(exr_file({"Z": np.float32([[2, 3, 6]])}), "a")
    assert_allclose(picture.frames[0].ravel(), [0, 0.25, 1])
