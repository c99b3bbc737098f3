"""The kernels that fit a result or a map onto fewer pixels."""

import numpy as np
import pytest
from PIL import Image

from wdview.core.geometry import Rect
from wdview.gui.model.camera import Ruler
from wdview.gui.rendering.shrinking import peaks, shrunk


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("size", [(299, 399), (187, 250), (31, 45), (1, 1)])
def test_shrinking_is_pillows_tent_filter(channels, size):
    pixels = np.random.default_rng(0).integers(0, 256, (400, 300, channels), np.uint8)

    def tent(plane):
        return np.asarray(Image.fromarray(np.float32(plane)).resize(size, Image.BILINEAR))

    weight = pixels[..., -1] + 0.0 if channels % 2 == 0 else np.ones((400, 300))
    expected = np.dstack([tent(pixels[..., c] * weight) / tent(weight) for c in range(channels)])
    if channels % 2 == 0:
        expected[..., -1] = tent(weight)
    result = shrunk(pixels, (Ruler(300 / size[0]), Ruler(400 / size[1])), Rect.of_size(size))
    shown = tent(weight) >= 0.51
    assert np.abs(result - expected)[shown].max() <= 0.51  # rounding


def test_each_pixel_gets_its_blocks_value_that_is_furthest_from_zero():
    values = np.random.default_rng(0).normal(size=(30, 40)).astype(np.float32)
    blocks = values.reshape(10, 3, 10, 4).swapaxes(1, 2).reshape(10, 10, 12)
    expected = np.take_along_axis(blocks, np.abs(blocks).argmax(axis=2)[..., None], 2)[..., 0]
    assert (peaks(values, (Ruler(4), Ruler(3)), Rect(2, 1, 10, 10)) == expected[1:, 2:]).all()


@pytest.mark.parametrize("gain", [1.01, 1.6, 7.3])
def test_no_peak_is_lost_between_two_pixels(gain):
    count = round(73 / gain)
    found = peaks(
        np.eye(73, dtype=np.float32), (Ruler(73 / count), Ruler(1)), Rect(0, 0, count, 73)
    )
    assert (found.sum(axis=1) == 1).all()
