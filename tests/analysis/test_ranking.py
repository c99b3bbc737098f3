"""Reductions, their alignments, and rankings."""

import math
import threading

import numpy as np
import pytest
from PIL import Image

from wdview.analysis.ranking import REDUCTIONS, Score, against, reduced, score, standings
from wdview.analysis.reduction import shrink
from wdview.core.catalog.filters import FILTERS
from wdview.core.parallel import Cancelled


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)


def test_box_is_the_mean_of_each_block():
    image = noise(1501, 902, 3)  # more than one strip
    experiment = reduced(image, 3, "box")
    np.testing.assert_array_equal(experiment.truth, image[:1500, :900])
    means = image[:1500, :900].reshape(500, 3, 300, 3, 3).mean(axis=(1, 3))
    np.testing.assert_array_equal(experiment.small, np.rint(means))


def test_box_shares_a_pixel_that_lies_in_two_blocks():
    small = shrink(np.array([0.0, 1, 2, 3, 4]).reshape(1, 5, 1), (2, 1), "box")
    assert small.ravel() == pytest.approx([(0 + 1 + 1) / 2.5, (1 + 3 + 4) / 2.5])


@pytest.mark.parametrize("scale", [2, 3, 2.5])
def test_lanczos_reduces_as_pillow_does(scale):
    image = noise(60, 90, 1) / np.float32(255)
    small = reduced(image, scale, "lanczos").small[..., 0]
    theirs = Image.fromarray(image[..., 0]).resize(small.shape[::-1], Image.Resampling.LANCZOS)
    np.testing.assert_allclose(small, theirs, atol=1e-6)


def test_decimating_crops_as_the_paper_does():
    image = noise(512, 768, 1)
    for scale, shape in (2, (511, 767, 1)), (4, (509, 765, 1)):
        experiment = reduced(image, scale, "decimate")
        assert experiment.truth.shape == shape
        np.testing.assert_array_equal(experiment.small, image[::scale, ::scale])


@pytest.mark.parametrize("reduction", ["box", "lanczos"])
def test_reducing_keeps_hidden_colour_hidden(reduction):
    image = np.where(noise(24, 24, 1) < 99, np.uint8([255, 0, 0, 0]), np.uint8([0, 90, 200, 255]))
    small = reduced(image, 2, reduction).small
    assert (small[small[..., 3] > 0, :3] == (0, 90, 200)).all()


@pytest.mark.parametrize("reduction", REDUCTIONS)
@pytest.mark.parametrize("scale", [2, 3, (4, 2)])
def test_no_reduction_shifts_the_enlargement_against_the_truth(reduction, scale):
    y, x = np.mgrid[:71, :83]
    experiment = reduced(((x + 2 * y) / 300)[..., None], scale, reduction)
    _, result = score(experiment, "triangle")
    # Half a pixel of shift would be an error of 1/600 or more.
    assert np.abs(result - experiment.truth)[20:-20, 20:-20].max() < 1e-9


@pytest.mark.parametrize(
    ("reduction", "scale", "least"),
    [("decimate", 2, 11), ("decimate", 4, 13), ("box", 2, 12), ("box", 16, 32), ("box", 2.3, 12)],
)
def test_the_least_size_that_the_refusal_names_can_be_scored(reduction, scale, least):
    with pytest.raises(ValueError, match=f"is 40×{least - 1}, too small .* {least}×{least}"):
        reduced(noise(least - 1, 40, 3), scale, reduction)
    result, _ = score(reduced(noise(least, least, 3), scale, reduction), "Lanczos")
    assert result.method == "lanczos"
    assert 0 < result.psnr < 20


@pytest.mark.parametrize(
    ("scale", "reduction", "cause"),
    [(1, "box", "above 1"), (2.5, "decimate", "whole scale"), (2, "bicubic", "must be decimate")],
)
def test_an_impossible_reduction_is_refused(scale, reduction, cause):
    with pytest.raises(ValueError, match=cause):
        reduced(noise(40, 40, 3), scale, reduction)


def test_values_that_are_not_numbers_are_refused():
    with pytest.raises(ValueError, match="NaN"):
        reduced(np.full((20, 20, 1), np.nan, np.float32), 2, "box")


@pytest.mark.parametrize(
    ("shape", "asked", "align", "scored"),
    [
        ((80, 120), None, "pixels", (80, 120)),
        ((77, 117), None, "nodes", (77, 117)),
        ((50, 75), None, "pixels", (50, 75)),
        ((81, 123), None, "pixels", (81, 123)),
        ((80, 120), "nodes", "nodes", (77, 117)),
        ((77, 117), "pixels", "pixels", (77, 117)),
    ],
)
def test_the_size_of_a_truth_decides_its_alignment(shape, asked, align, scored):
    experiment = against(noise(20, 30, 3), noise(*shape, 4), asked)
    assert experiment.settings.align == align
    assert score(experiment, "catrom")[1].shape[:2] == experiment.truth.shape[:2] == scored


@pytest.mark.parametrize(
    ("small", "large", "cause"),
    [
        ((20, 30), (20, 30), "must be the larger"),
        ((20, 30), (10, 15), "must be the larger"),
        ((20, 30), (80, 80), "same shape"),
        ((2, 2), (200, 200), "above 64"),
        ((4, 4), (8, 8), "too small"),
    ],
)
def test_a_truth_that_does_not_fit_is_refused(small, large, cause):
    with pytest.raises(ValueError, match=cause):
        against(noise(*small, 3), noise(*large, 3))


def test_scoring_can_be_cancelled():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(Cancelled):
        score(reduced(noise(40, 40, 3), 2, "box"), "lanczos", cancel=cancel)


def test_standings_average_and_equal_scores_share_a_rank():
    rows = [("a", 20, 0.9), ("b", 30, 0.5), ("c", 30, 0.5), ("a", 22, 0.7), ("b", 10, 0.5)]
    table = standings(Score(*row, seconds=1) for row in [*rows, ("c", 10, 0.5), ("d", 5, 1)])
    assert [(s.method, s.psnr, s.psnr_rank, s.mssim_rank) for s in table] == [
        ("a", 21, 1, 2),
        ("b", 20, 2, 3),
        ("c", 20, 2, 3),
        ("d", 5, 4, 1),
    ]


def test_a_blank_image_does_not_tie_every_method():
    rows = [("a", math.inf), ("a", 20), ("b", math.inf), ("b", 30), *[("c", math.inf)] * 2]
    table = standings(Score(*row, mssim=1, seconds=1) for row in rows)
    assert [(s.method, s.psnr, s.exact) for s in table] == [
        ("c", math.inf, 2),
        ("b", 65, 1),
        ("a", 60, 1),
    ]


def test_one_exact_result_does_not_outweigh_many_poor_ones():
    rows = [("blocks", math.inf), ("smooth", 30), *[("blocks", 20), ("smooth", 30)] * 9]
    table = standings(Score(*row, mssim=1, seconds=1) for row in rows)
    assert [(s.method, s.psnr) for s in table] == [("smooth", 30), ("blocks", 28)]


def test_wd_weno_leads_all_30_filters_on_decimated_kodak(shared):
    scores = []
    for path in sorted((shared / "kodak").glob("*.png"))[::6]:
        with Image.open(path) as image:
            experiment = reduced(np.asarray(image), 2, "decimate")
        scores += [score(experiment, method)[0] for method in ("wd-weno", *FILTERS)]
    first, second, *_ = standings(scores)
    assert first.method == "wd-weno"
    assert first.psnr > second.psnr + 0.1
