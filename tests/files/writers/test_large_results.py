"""Results that are too large to hold or to hand to a library whole."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files import making
from tests.files.making import TWICE, noise, seen, twice, walker
from tests.support import PROJECT
from wdview.files.picture import Picture
from wdview.files.readers.read import read_picture
from wdview.files.writers.export import (
    export,
)


def test_a_result_wider_than_32767_keeps_its_far_edge(exported):
    pixels = noise(1, shape=(1, 20000))
    assert_array_equal(read_picture(exported(Picture((pixels,)), "png")).frames[0], twice(pixels))


@pytest.mark.parametrize("suffix", ["png", "tif", "bmp", "tga"])
def test_memory_is_that_of_a_strip_and_progress_is_steady(tmp_path, monkeypatch, suffix):
    for module in ("writers.output", "writers.tiff"):
        monkeypatch.setattr(f"wdview.files.{module}.STRIP_BYTES", 1 << 19)
    picture, shares = Picture((noise(3, shape=(100, 100)),)), []
    export(picture, TWICE, tmp_path / f"warm.{suffix}")
    tracemalloc.start()
    export(picture, TWICE.but(scale=30), tmp_path / f"a.{suffix}", progress=shares.append)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3000 * 3000 * 3 / 4
    assert len(shares) > 20
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert_array_equal(
        read_picture(tmp_path / f"a.{suffix}").frames[0][::30, ::30], picture.frames[0]
    )


@pytest.mark.parametrize(
    "frames",
    [
        [noise(3, shape=(40, 31))],
        [noise(4, shape=(40, 31))],
        [np.full((70, 90, 3), 77, np.uint8)],
        [np.random.default_rng(0).geometric(0.5, (300, 300, 3)).astype(np.uint8)],
        [noise(3, shape=(1, 1))],
        walker().frames,
    ],
)
@pytest.mark.parametrize("strip", [200, 1 << 18])
def test_libwebp_reads_our_own_encoder_exactly(exported, monkeypatch, frames, strip):
    monkeypatch.setattr("wdview.files.writers.webp.LIBWEBP_PIXELS", 0)
    monkeypatch.setattr("wdview.files.writers.webp_large._STRIP_PIXELS", strip)
    picture = Picture(tuple(frames), durations=(50,) * len(frames))
    saved = making.pillow_frames(exported(picture, "webp"))[0]
    assert_array_equal([seen(f) for f in saved], [seen(twice(f)) for f in frames])


def test_a_gif_that_is_reduced_in_bands_is_close_and_keeps_its_clear_pixels(exported, monkeypatch):
    monkeypatch.setattr("wdview.files.writers.gif._BAND_PIXELS", 900)
    y, x = np.indices((40, 50))
    pixels = np.uint8(np.dstack([5 * x, 6 * y, x + y, 255 * (y > 9)]))
    saved = making.pillow_frames(exported(Picture((pixels,)), "gif", "256 colours"))[0][0]
    assert_array_equal(saved[..., 3], twice(pixels[..., 3]))
    assert np.abs(seen(saved) - seen(twice(pixels)).astype(int)).mean() < 3


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
@pytest.mark.parametrize("suffix", ["webp", "gif"])
def test_a_large_webp_or_gif_takes_under_three_times_its_pixels(tmp_path, suffix):
    code = f"""
from tests.files.making import TWICE, Picture, noise
from wdview.files.writers import export, webp
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
picture, path = Picture((noise(3, shape=(100, 100)),)), {str(tmp_path / f"a.{suffix}")!r}
limit, webp.LIBWEBP_PIXELS = webp.LIBWEBP_PIXELS, 0
export.export(picture, TWICE, path)  # compiles
webp.LIBWEBP_PIXELS, before = limit, peak()
export.export(picture, TWICE.but(scale=50), path, overwrite=True)
print(peak() - before)
"""
    grown = int(subprocess.check_output([sys.executable, "-c", code], cwd=PROJECT))
    assert grown < 3 * 5000 * 5000 * 3
