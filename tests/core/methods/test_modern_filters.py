"""The modern filters, anti-ringing and sigmoidal light, against other programs."""

import subprocess

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import wdview
from tests.support import program

# In the middle of the range, where the other programs cannot clip between their steps.
SOURCE = np.random.default_rng(0).integers(24_000, 42_000, (24, 28, 3)).astype(np.uint16)
STEP = np.tile(np.repeat([0.25, 0.75], 8), (12, 1))


def magick(source, *steps):
    raw = "-depth", "16", "-endian", "LSB"
    size = f"{source.shape[1]}x{source.shape[0]}"
    command = [program("imagemagick"), "-size", size, *raw, "rgb:-", *steps, *raw, "rgb:-"]
    done = subprocess.run(command, input=source.tobytes(), capture_output=True, check=True)
    return np.frombuffer(done.stdout, "<u2")


def size_at(scale):
    return f"{round(28 * scale)}x{round(24 * scale)}!"


def inner_gap(ours, theirs, scale):
    """The largest difference away from the border, in 8-bit levels."""
    inner = slice(int(5 * scale), -int(5 * scale))
    return np.abs(ours.astype(float) - theirs.reshape(ours.shape))[inner, inner].max() / 257


@pytest.mark.parametrize("scale", [2, 3, 2.25])
@pytest.mark.parametrize(
    ("method", "theirs"), [("ewa-lanczos", "Lanczos"), ("ewa-lanczos-sharp", "LanczosSharp")]
)
def test_ewa_lanczos_matches_imagemagick(method, theirs, scale):
    expected = magick(SOURCE, "-filter", theirs, "-distort", "Resize", size_at(scale))
    # ImageMagick reads its weights from a table of 1024 steps in r², without interpolating.
    assert inner_gap(wdview.upscale(SOURCE, scale, method=method), expected, scale) < 0.4
    other = "ewa-lanczos" if method.endswith("sharp") else "ewa-lanczos-sharp"
    assert inner_gap(wdview.upscale(SOURCE, scale, method=other), expected, scale) > 0.6


def test_ewa_lanczos_is_its_formula_to_eight_digits():
    from scipy.special import j1

    source, (first, third) = SOURCE[..., 0] / 65535, (1.2196698912665045, 3.2383154841662362)
    result = wdview.upscale(source, (2.25, 3.5), method="ewa-lanczos")
    y, x = np.mgrid[:24, :28]
    for row, column in (30, 20), (41, 33), (52, 27):
        r = np.hypot(x - ((column + 0.5) / 2.25 - 0.5), y - ((row + 0.5) / 3.5 - 0.5))
        weights = j1(np.pi * r) * j1(np.pi * r * first / third) / r**2 * (r < third)
        assert result[row, column] == pytest.approx(np.average(source, weights=weights), abs=1e-8)


@pytest.mark.parametrize("radius", [2, 3, 4])
def test_a_spline_is_scipys_natural_spline_through_the_nearest_samples(radius):
    line = SOURCE[0, :, 0] / 65535
    result = wdview.upscale(line[None], (7, 1), method=f"spline{4 * radius**2}", align="nodes")
    near = np.arange(11 - radius, 11 + radius)
    expected = CubicSpline(near, line[near], bc_type="natural")(np.linspace(10, 11, 8))
    np.testing.assert_allclose(result[0, 70:78], expected, atol=1e-13)


@pytest.mark.parametrize("method", ["spline16", "spline36"])
def test_a_spline_matches_ffmpegs_zscale(method):
    ffmpeg, grey = program("ffmpeg"), SOURCE[..., 0]
    if b"zscale" not in subprocess.check_output([ffmpeg, "-v", "error", "-filters"]):
        pytest.skip("this ffmpeg was built without zscale")
    raw = "-f", "rawvideo", "-pix_fmt", "gray16le"
    command = ffmpeg, "-v", "error", *raw, "-s", "28x24", "-i", "-", "-vf"
    command += f"zscale=70:60:filter={method}:rangein=full:range=full", *raw, "-"
    theirs = np.frombuffer(subprocess.check_output(command, input=grey.tobytes()), "<u2")
    assert inner_gap(wdview.upscale(grey, 2.5, method=method), theirs, 2.5) < 0.05


@pytest.mark.parametrize(
    ("year", "sharpening"), [(2013, (-1, 6, -1)), (2021, (-1, 6, -35, 204, -35, 6, -1))]
)
def test_a_magic_kernel_is_imagemagicks_quadratic_after_a_sharpening(year, sharpening):
    numbers = ",".join(str(n / sum(sharpening)) for n in sharpening)
    across, down = f"{len(sharpening)}x1:{numbers}", f"1x{len(sharpening)}:{numbers}"
    steps = "-morphology", "Convolve", across, "-morphology", "Convolve", down
    theirs = magick(SOURCE, *steps, "-filter", "Quadratic", "-resize", size_at(2.5))
    ours = wdview.upscale(SOURCE, 2.5, method=f"magic-kernel-sharp-{year}")
    assert inner_gap(ours, theirs, 2.5) < 0.02


@pytest.mark.parametrize(("b", "c"), [(0, 0.75), (0.2, 0.9), (1, 0), (0, 0), (0.6, 0.1)])
def test_the_bicubic_matches_imagemagick_for_any_b_and_c(b, c):
    shape = "-filter", "Cubic", "-define", f"filter:b={b}", "-define", f"filter:c={c}"
    ours = wdview.upscale(SOURCE, 2.5, method="bicubic", cubic_b=b, cubic_c=c)
    assert inner_gap(ours, magick(SOURCE, *shape, "-resize", size_at(2.5)), 2.5) < 0.02


@pytest.mark.parametrize("scale", [1.25, 2.5, 3.75])
def test_sharp_bilinear_matches_imagemagicks_scale(scale):
    ours = wdview.upscale(SOURCE, scale, method="sharp-bilinear")
    assert inner_gap(ours, magick(SOURCE, "-scale", size_at(scale)), 0.2) < 0.01


def test_sharp_bilinear_adds_no_colour_at_a_whole_scale():
    result = wdview.upscale(SOURCE, (3, 7), method="sharp-bilinear")
    np.testing.assert_array_equal(result, SOURCE.repeat(7, axis=0).repeat(3, axis=1))


def test_sigmoidal_light_matches_imagemagick():
    steps = "-colorspace", "RGB", "+sigmoidal-contrast", "6.5,75%", "-filter", "Lanczos"
    steps += "-resize", size_at(3), "-sigmoidal-contrast", "6.5,75%", "-colorspace", "sRGB"
    theirs = magick(SOURCE, *steps)
    assert inner_gap(wdview.upscale(SOURCE, 3, method="lanczos", sigmoid=True), theirs, 3) < 0.05
    assert inner_gap(wdview.upscale(SOURCE, 3, method="lanczos", linear=True), theirs, 3) > 2


def test_sigmoidal_light_keeps_every_sample_and_alpha():
    levels = np.arange(256, dtype=np.uint8).reshape(16, 16)
    source = np.dstack([levels, levels.T, levels[::-1], np.maximum(levels.T, 1)])
    options = {"method": "catrom", "align": "nodes"}
    result = wdview.upscale(source, 2, sigmoid=True, **options)
    np.testing.assert_array_equal(result[::2, ::2], source)
    np.testing.assert_array_equal(result[..., 3], wdview.upscale(source, 2, **options)[..., 3])
    bright = np.float32([[-0.2, 0, 0.5, 1, 3]])
    kept = wdview.upscale(bright, 2, sigmoid=True, **options)[:, ::2]
    np.testing.assert_allclose(kept, bright, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("method", ["lanczos", "bicubic", "spline36", "ewa-lanczos"])
@pytest.mark.parametrize("amount", [0.3, 1])
def test_anti_ringing_takes_away_that_share_of_a_halo(method, amount):
    plain = wdview.upscale(STEP, 4, method=method)
    assert plain.max() > 0.78
    beside = np.r_[:30, 34:64]  # between the two samples of the step itself, nothing overshoots
    flat = STEP.repeat(4, axis=0).repeat(4, axis=1)
    expected = plain.copy()
    expected[:, beside] = (flat + (1 - amount) * (plain - flat))[:, beside]
    for turn in np.asarray, np.transpose:
        result = turn(wdview.upscale(turn(STEP), 4, method=method, antiring=amount))
        np.testing.assert_allclose(result, expected, atol=1e-12)


def test_full_anti_ringing_clamps_a_radial_filter_to_its_four_samples():
    source = SOURCE[..., 0] / 65535
    padded = np.pad(source, 1, "edge")
    corners = np.lib.stride_tricks.sliding_window_view(padded, (2, 2))
    low, high = (
        bound(corners, axis=(2, 3)).repeat(2, 0).repeat(2, 1)[1:-1, 1:-1]
        for bound in (np.min, np.max)
    )
    plain = wdview.upscale(source, 2, method="ewa-lanczos")
    result = wdview.upscale(source, 2, method="ewa-lanczos", antiring=1)
    np.testing.assert_array_equal(result, plain.clip(low, high))


@pytest.mark.parametrize("method", ["mitchell", "ewa-lanczos-sharp"])
def test_anti_ringing_prefers_no_side_where_a_pixel_lies_on_a_sample(method):
    source = SOURCE[..., 0] / 65535
    result, turned = (
        wdview.upscale(s, 3, method=method, antiring=1) for s in (source, source[::-1, ::-1])
    )
    np.testing.assert_allclose(turned[::-1, ::-1], result, atol=1e-12)
