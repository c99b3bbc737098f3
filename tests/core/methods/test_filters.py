"""The 30 filters, against ImageMagick and closed forms."""

import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import wdview
from tests.support import program
from wdview.core.catalog.filters import FILTERS

BLENDING = [name for name, entry in FILTERS.items() if entry.kernel]
SCALES = (2, 3, 4, 2.5)


def magick(*arguments):
    return subprocess.run(
        [program("imagemagick"), *arguments], capture_output=True, check=True
    ).stdout


@pytest.fixture(scope="module")
def photo(shared, tmp_path_factory):
    """A busy crop in the middle half of the range, where ImageMagick's first pass cannot clip."""
    with Image.open(shared / "contour-stencils" / "input.png") as image:
        pixels = np.asarray(image.convert("RGB")) // 2 + 64
    path = tmp_path_factory.mktemp("filters") / "photo.ppm"
    Image.fromarray(pixels).save(path)
    return pixels, path


def test_the_table_holds_the_filters_that_imagemagick_lists():
    aliases = {"Hanning", "Welsh", "CubicSpline"}
    listed = set(magick("-list", "filter").decode().split()) - aliases
    assert {entry.name for entry in FILTERS.values()} == listed
    assert len(FILTERS) == 30


@pytest.mark.parametrize("name", FILTERS)
@pytest.mark.parametrize("scale", SCALES)
def test_a_filter_matches_imagemagick_away_from_the_border(photo, name, scale):
    pixels, path = photo
    ours = wdview.upscale(pixels, scale, method=name)
    height, width, _ = ours.shape
    raw = magick(
        *(path, "-filter", FILTERS[name].name, "-resize", f"{width}x{height}!"),
        *("-depth", "16", "-endian", "LSB", "rgb:-"),
    )
    theirs = np.frombuffer(raw, "<u2").reshape(ours.shape) / 257
    inner = slice(int(4 * scale), -int(4 * scale))
    # Half a level is our rounding; the rest is for ImageMagick's 16 bits between its passes.
    assert np.abs(ours - theirs)[inner, inner].max() < 0.52


@pytest.mark.parametrize("name", BLENDING)
def test_a_kernel_has_the_shape_that_imagemagick_prints(name):
    printed = magick(
        *("-size", "4x4", "xc:", "-filter", FILTERS[name].name),
        *("-define", "filter:verbose=1", "-resize", "200%", "null:"),
    )
    x, theirs = np.loadtxt(printed.decode().splitlines(), unpack=True)
    kernel = FILTERS[name].kernel
    inside = x < kernel.support
    assert x[inside].max() == pytest.approx(kernel.support, abs=0.011)
    ours = kernel(x[inside])
    np.testing.assert_allclose(ours / ours[0], theirs[inside] / theirs[0], atol=2e-5)


@pytest.mark.parametrize("name", ["lanczos", "catrom", "triangle", "sinc", "lagrange", "point"])
def test_an_interpolating_filter_keeps_every_node(name):
    source = np.random.default_rng(0).random((9, 11, 3))
    result = wdview.upscale(source, 3, method=name, align="nodes")
    np.testing.assert_array_equal(result[::3, ::3], source)


def test_lagrange_reproduces_a_cubic():
    def cubic(x):
        return x**3 / 900 - x**2 / 70 + x / 9

    result = wdview.upscale(np.tile(cubic(np.arange(12.0)), (4, 1)), 2.5, method="lagrange")
    positions = (np.arange(30) + 0.5) / 2.5 - 0.5
    np.testing.assert_allclose(result[5, 5:-5], cubic(positions)[5:-5], atol=1e-14)


def test_overshoot_is_clipped_once_after_both_passes():
    source = np.random.default_rng(0).integers(0, 2, (16, 16)).astype(np.uint8) * 255
    unclipped = wdview.upscale(source / 255, 3, method="lanczos")
    assert unclipped.max() > 1.2
    result = wdview.upscale(source, 3, method="lanczos")
    assert np.abs(result - unclipped.clip(0, 1) * 255).max() < 0.501


def test_linear_light_blends_black_and_white_to_half_the_light():
    source = np.array([[0, 255]], np.uint8)
    result = wdview.upscale(source, 2, method="triangle", align="nodes", linear=True)
    assert result.tolist() == [[0, 188, 255]]


@pytest.mark.parametrize("name", ["point", "box"])
def test_blocks_are_equally_wide_far_along_a_row(name):
    source = np.arange(3000, dtype=np.uint16)[None]
    result = wdview.upscale(source, (49, 1), method=name)
    np.testing.assert_array_equal(result, source.repeat(49, axis=1))


def test_the_table_loads_without_numba():
    code = "import sys, wdview.core.catalog.registry; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
