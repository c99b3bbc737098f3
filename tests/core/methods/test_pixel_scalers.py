"""EPX and xBR, against ffmpeg's filters and against their rules' own areas."""

import subprocess

import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

from tests.support import program
from wdview.core.catalog.settings import Settings
from wdview.core.render import render


def enlarged(source, method, scale):
    return render(source, Settings.of(method=method, scale=scale))


def ffmpeg(source, filters, scale):
    rows, columns, _ = source.shape
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb24"]
    command = [program("ffmpeg"), "-v", "error", *raw, "-s", f"{columns}x{rows}", "-i", "-"]
    command += ["-vf", filters, *raw, "-"]
    done = subprocess.run(command, input=source.tobytes(), capture_output=True, check=True)
    return np.frombuffer(done.stdout, np.uint8).reshape(rows * scale, columns * scale, 3)


@pytest.fixture(scope="module")
def tiles(shared):
    with Image.open(shared / "pixel-art" / "tileset-16px.png") as image:
        part = image.convert("RGBA").crop((0, 0, 200, 200))
    return np.array(Image.alpha_composite(Image.new("RGBA", part.size, "white"), part))[..., :3]


@pytest.mark.parametrize("scale, filters", [(2, "epx=2"), (3, "epx=3"), (4, "epx=2,epx=2")])
def test_epx_equals_ffmpeg(tiles, scale, filters):
    # ffmpeg repeats the border anew for its second pass, so Scale4x may differ in the outer pixel.
    inner = np.s_[1:-1, 1:-1] if scale == 4 else np.s_[:]
    expected = ffmpeg(tiles, filters, scale)
    np.testing.assert_array_equal(enlarged(tiles, "epx", scale)[inner], expected[inner])


@pytest.mark.parametrize("scale, native", [(1, 1), (1.5, 2), (2.6, 3), (5, 4), (6, 3), (10, 2)])
def test_epx_at_a_scale_that_it_lacks_is_resized_with_nearest(tiles, scale, native):
    source = tiles[:60, :60]
    base = enlarged(source, "epx", native) if native > 1 else source
    side = round(60 * scale)
    index = (2 * np.arange(side) + 1) * len(base) // (2 * side)
    np.testing.assert_array_equal(enlarged(source, "epx", scale), base[index][:, index])


def test_xbr_is_close_to_ffmpeg(tiles):
    # ffmpeg blends by fixed shares, not by area. Nearest is 20 dB from it.
    assert peak_signal_noise_ratio(ffmpeg(tiles, "xbr=4", 4), enlarged(tiles, "xbr", 4)) > 40


@pytest.mark.parametrize("run", [1, 2])
@pytest.mark.parametrize("scale", [2, 3, 8, 2.5])
@pytest.mark.parametrize("turns", range(4))
def test_xbr_makes_its_two_slopes_straight(run, scale, turns):
    y, x = np.mgrid[:30, :24]
    source = np.rot90(np.float32(y <= x // run + 2)[..., None], turns)
    heights = np.rot90(enlarged(source, "xbr", scale), -turns).sum(axis=(0, 2)) / scale
    exact = (np.arange(len(heights)) + 0.5) / scale / run + 2.5
    inner = slice(int(4 * scale), -int(4 * scale))
    np.testing.assert_allclose(heights[inner], exact[inner], atol=1e-5)


def test_xbr_at_a_fractional_scale_is_the_mean_of_a_finer_result(tiles):
    source = tiles[:40, :40] / np.float32(255)
    fine = enlarged(source, "xbr", (5, 7)).reshape(140, 2, 100, 2, 3).mean(axis=(1, 3))
    assert np.abs(enlarged(source, "xbr", (2.5, 3.5)) - fine).mean() < 1e-4


@pytest.mark.parametrize("method", ["epx", "xbr"])
def test_clear_black_differs_from_opaque_black(method):
    mask = np.tri(8, dtype=np.uint8)[..., None] * 255
    shape = enlarged(mask * np.uint8([0, 0, 0, 1]), method, 4)[..., 3:]
    np.testing.assert_array_equal(shape, enlarged(mask, method, 4))
    assert (shape != enlarged(mask, "nearest", 4)).any()
