"""PSNR and MSSIM, against scikit-image and closed forms."""

import math

import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import wdview
from wdview.analysis.scores import mssim, psnr, psnr_and_mssim


def theirs(a, b):
    """scikit-image's scores of float64 images in [0, 1], with the window of Wang et al."""
    ssim = structural_similarity(
        a, b, data_range=1, channel_axis=2, gaussian_weights=True, use_sample_covariance=False
    )
    return pytest.approx((peak_signal_noise_ratio(a, b, data_range=1), ssim), abs=1e-5)


def pair(*shape):
    random = np.random.default_rng(0)
    truth = random.integers(0, 256, shape)
    return truth.astype(np.uint8), (truth + random.integers(-40, 40, shape)).clip(0, 255).astype(
        np.uint8
    )


def test_a_photo_scores_as_in_scikit_image(shared):
    with Image.open(sorted((shared / "kodak").glob("*.png"))[19]) as image:  # with a white sky
        truth = np.asarray(image)
    result = wdview.upscale(truth[::2, ::2], 2, method="catrom")
    assert (psnr(truth, result), mssim(truth, result)) == theirs(truth / 255, result / 255)


@pytest.mark.parametrize("shape", [(11, 11, 1), (12, 390, 3), (139, 395, 1), (261, 17, 3)])
def test_sizes_around_the_edge_of_a_tile_score_as_in_scikit_image(shape):
    truth, result = pair(*shape)
    assert psnr_and_mssim(truth, result) == theirs(truth / 255, result / 255)


@pytest.mark.parametrize("level", [0, 3, 128, 254])
def test_flat_images_one_level_apart_have_their_closed_form(level):
    truth = np.full((20, 20, 1), level, np.uint8)
    luminance = 1 - 1 / (level**2 + (level + 1) ** 2 + 2.55**2)
    assert psnr(truth, truth + 1) == pytest.approx(20 * math.log10(255), abs=1e-4)
    assert mssim(truth, truth + 1) == pytest.approx(luminance, abs=1e-6)


def test_equal_images_score_infinity_and_one_at_any_depth():
    truth, _ = pair(20, 30, 4)
    assert psnr_and_mssim(truth, truth * np.uint16(257)) == (math.inf, 1)


def test_how_an_image_is_stored_does_not_change_its_scores():
    truth, result = pair(20, 30, 1)
    expected = pytest.approx(psnr_and_mssim(truth, result), abs=1e-5)
    opaque = np.full_like(truth, 255)
    for stored in (
        np.dstack([result] * 3),
        np.dstack([result, opaque]),
        np.dstack([result] * 3 + [opaque]),
        result * np.uint16(257),
        result / 255,
        result[..., 0],
    ):
        assert psnr_and_mssim(truth, stored) == expected


def test_transparency_is_scored_on_black_and_on_white():
    def flattened(image):
        colour, alpha = image[..., :3] / 255, image[..., 3:] / 255
        return np.dstack([colour * alpha, colour * alpha + 1 - alpha])

    truth, result = pair(20, 30, 4)
    assert psnr_and_mssim(truth, result) == theirs(flattened(truth), flattened(result))


def test_hidden_colour_does_not_count_but_a_wrong_alpha_does():
    truth, result = pair(20, 30, 4)
    truth[..., 3] = result[..., 3] = 0
    assert psnr_and_mssim(truth, result) == (math.inf, 1)
    black = np.zeros((20, 30, 3), np.uint8)
    assert psnr(truth, black) == pytest.approx(10 * math.log10(2))


def test_unequal_or_tiny_images_are_refused():
    with pytest.raises(ValueError, match="is 30×20 and the result is 20×30"):
        psnr(np.zeros((20, 30, 3)), np.zeros((30, 20, 3)))
    with pytest.raises(ValueError, match="at least 11×11 pixels, not 30×10"):
        mssim(np.zeros((10, 30, 3)), np.zeros((10, 30, 3)))
