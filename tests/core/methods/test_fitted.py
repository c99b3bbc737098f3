"""Fitted WENO: the kernel against the reference, and what the method promises."""

import numpy as np
import pytest
from PIL import Image

from wdview.analysis.scores import psnr
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.methods.fitted import reference
from wdview.core.methods.fitted.model import model_for
from wdview.core.render import render
from wdview.files.readers.svg import draw_svg


def enlarged(source, scale, method="weno-fitted", **more):
    return render(source, Settings.of(method=method, scale=scale, **more))


def box(image, scale):
    rows, columns, channels = image.shape
    return image.reshape(rows // scale, scale, columns // scale, scale, channels).mean(axis=(1, 3))


def picture(channels):
    """Noise, a flat stretch longer than any run of the kernel, and black and white."""
    pixels = np.random.default_rng(channels).random((13, 75, channels))
    pixels[:, 20:68] = 0.3
    pixels[9:, :9] = pixels[9:, :9] > 0.5
    return pixels


def premultiplied(pixels):
    if pixels.shape[2] < 4:
        return pixels
    return np.dstack([pixels[..., :3] * pixels[..., 3:], pixels[..., 3]])


# In float32, the kernel's logarithm is good to 2e-5, and a weight holds the sum of many.
@pytest.mark.parametrize("dtype, tolerance", [(np.float64, 1e-8), (np.float32, 0.25 / 255)])
@pytest.mark.parametrize("channels, beta", [(1, 0), (3, 2), (3, 4), (4, 1.3)])
def test_the_kernel_follows_the_reference(dtype, tolerance, channels, beta):
    source = picture(channels).astype(dtype)
    expected = np.pad(premultiplied(source), ((2, 2), (2, 2), (0, 0)), "edge")
    for doubling in 1, 2:
        expected, margin = reference.double(expected, model_for(doubling), beta), 2 << doubling
        result = premultiplied(enlarged(source, 1 << doubling, beta=beta))
        np.testing.assert_allclose(result, expected[margin:-margin, margin:-margin], atol=tolerance)


def test_the_blend_is_the_weighted_mean_of_the_stencils_taps():
    grid, model = picture(3), model_for(1)
    blend = reference.blend_at(grid, 5, 4, model, 1.5)
    window = grid[4 - model.reach : 5 + model.reach, 5 - model.reach : 6 + model.reach]
    weights = np.exp(model.biases) / blend.roughness**1.5
    np.testing.assert_allclose(blend.weights, weights / weights.sum())
    np.testing.assert_allclose(blend.estimates, np.tensordot(model.taps, window, 2), atol=1e-12)
    np.testing.assert_allclose(blend.blended, np.tensordot(blend.weights, blend.estimates, 1))


@pytest.mark.parametrize("scale", [2, 4])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_each_source_pixel_keeps_its_mean(scale, channels):
    source = picture(channels)
    result = premultiplied(enlarged(source, scale))
    np.testing.assert_allclose(box(result, scale), premultiplied(source), atol=1e-5)


@pytest.mark.parametrize("scale", [2, 4])
def test_the_means_survive_black_and_white_in_8_bits(scale):
    source = np.uint8(picture(3) * 255)
    assert np.abs(box(enlarged(source, scale), scale) - source).max() <= 0.5


@pytest.mark.parametrize("align", ["pixels", "nodes"])
@pytest.mark.parametrize("scale", [1.3, 2, 3, 4, 8, (1, 5)])
def test_a_ramp_stays_exact_and_in_place_even_beyond_black_and_white(align, scale):
    def ramp(x, y):
        return (0.05 * x - 0.03 * y[:, None])[..., None]

    settings = Settings.of(method="weno-fitted", scale=scale, align=align, beta=1.7)
    x, y = (axis.positions(0, axis.result) for axis in settings.axes((36, 30)))
    result = render(ramp(np.arange(36), np.arange(30)), settings)
    inner = np.ix_((y > 9) & (y < 20), (x > 9) & (x < 26))
    np.testing.assert_allclose(result[inner], ramp(x, y)[inner], atol=1e-12)


@pytest.mark.parametrize("align, scale", [("pixels", 2), ("pixels", 8), ("nodes", 4)])
@pytest.mark.parametrize("move", [np.fliplr, np.flipud, np.rot90])
def test_a_mirrored_or_turned_picture_gives_the_mirrored_or_turned_result(align, scale, move):
    source = picture(3)[:, :24]
    expected = move(enlarged(source, scale, align=align))
    np.testing.assert_allclose(enlarged(move(source), scale, align=align), expected, atol=1e-8)


@pytest.mark.parametrize("beta, linear", [(0, True), (2, False)])
def test_it_is_linear_at_beta_0_alone(beta, linear):
    first, second = 0.4 + 0.2 * np.random.default_rng(0).random((2, 9, 11, 3))
    apart = (enlarged(first, 4, beta=beta) + enlarged(second, 4, beta=beta)) / 2
    assert np.allclose(enlarged((first + second) / 2, 4, beta=beta), apart, atol=1e-12) == linear


@pytest.mark.parametrize("beta", [2, 2.5, 3, 4])
@pytest.mark.parametrize("scale", [2, 4, 8])
def test_a_step_overshoots_by_at_most_3_levels_wherever_it_falls(beta, scale):
    for share in np.linspace(0, 1, 21):
        source = np.float32([[0.25] * 8 + [0.25 + share / 2] + [0.75] * 8])[..., None]
        assert np.abs(enlarged(source, scale, beta=beta) - 0.5).max() <= 0.25 + 3 / 255


def test_an_edge_between_colours_of_one_brightness_is_as_sharp_as_a_grey_one():
    y, x = np.mgrid[:20, :20]
    share = np.clip(0.4 * x - y + 6, 0, 1)[..., None]
    change = np.array([0.587, -0.299, 0]) * 0.6
    grey = enlarged(0.4 + share * np.sqrt(np.mean(change**2)), 4)
    expected = 0.4 + (grey - 0.4) / np.sqrt(np.mean(change**2)) * change
    source = np.rint((0.4 + share * change) * 65535).astype(np.uint16)
    np.testing.assert_allclose(enlarged(source, 4) / 65535, expected, atol=0.5 / 255)


def test_a_shape_on_a_clear_ground_keeps_its_colour_and_gets_no_halo():
    y, x = np.mgrid[:24, :24]
    alpha = np.uint8(255 * np.clip(8 - np.hypot(x - 11.3, y - 12), 0, 1))
    source = np.dstack([np.full((24, 24, 3), [200, 90, 17], np.uint8), alpha])
    result, blocks = enlarged(source, 4), alpha.repeat(4, 0).repeat(4, 1)
    assert (result[blocks == 0, 3] == 0).all()
    assert (result[blocks == 255, 3] == 255).all()
    assert (result[result[..., 3] > 0, :3] == [200, 90, 17]).all()


@pytest.mark.parametrize("scale, least", [(2, 29.05), (4, 24.82)])
def test_its_score_on_photos_that_it_was_not_fitted_on(shared, scale, least):
    scores = []
    for number in 1, 3, 5, 8, 13, 15, 19, 23:
        with Image.open(shared / "kodak" / f"{number:02}.png") as image:
            truth = np.array(image.convert("RGB"))
        scores.append(psnr(truth, enlarged(np.uint8(np.rint(box(truth, scale))), scale)))
    assert np.mean(scores) >= least


def test_its_score_on_a_drawing_that_it_was_not_fitted_on(shared):
    def tiger(size):
        drawn = Image.fromarray(draw_svg(shared / "tiger.svg", (size, size)))
        return np.array(Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn))

    assert psnr(tiger(1024)[..., :3], enlarged(tiger(256)[..., :3], 4)) >= 24.2


@pytest.mark.parametrize("method", ["weno-fitted", "wd-weno-sharp"])
@pytest.mark.parametrize("align", ["pixels", "nodes"])
def test_its_reach_suffices_for_any_size(method, align):
    random, source = np.random.default_rng(0), np.uint8(picture(3)[:5, :6] * 255)
    ends = int(align == "nodes")
    sizes = [((6 - ends << n) + ends, (5 - ends << n) + ends) for n in range(6)]
    sizes += np.rint([6, 5] * 40 ** random.random((25, 2))).astype(int).tolist()
    for size in sizes:
        settings = Settings.of(method=method, size=tuple(size), align=align)
        x, y = (int(random.integers(side)) for side in size)
        one = render(source, settings, Rect(x, y, x + 1, y + 1))
        np.testing.assert_array_equal(one[0, 0], render(source, settings)[y, x])
