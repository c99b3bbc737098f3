"""Ties, verdicts, the plot and the report of a ranking."""

import math

import numpy as np
import pytest

from wdview.analysis.ranking.chart import lay_out
from wdview.analysis.ranking.columns import COLUMNS, column_for
from wdview.analysis.ranking.experiments import Experiment, scale_for_ranking
from wdview.analysis.ranking.order import Ranking
from wdview.analysis.ranking.rows import Entrant, Row, assess
from wdview.core.catalog.settings import Settings


def row_with_noise(name, seed, sigma):
    """A result that is its grey truth plus noise."""
    truth = np.full((128, 128, 1), 128, np.uint8)
    result = np.uint8(
        np.random.default_rng(seed).normal(128.5, 255 * sigma, truth.shape).clip(0, 255)
    )
    experiment = Experiment(truth[::2, ::2].copy(), truth, Settings.of(scale=2))
    return Row(Entrant(name, name, "file"), *assess(experiment, result))


def row_of(name, **numbers):
    return Row(Entrant(name, name, "file"), dict.fromkeys(COLUMNS, math.nan) | numbers)


def test_rows_that_differ_by_chance_are_level_and_a_real_lead_is_not():
    rows = [row_with_noise(f"same {seed}", seed, 0.05) for seed in range(12)]
    ranking = Ranking([[*rows, row_with_noise("worse", 99, 0.055)]])
    for key in "psnr", "mssim":
        ties = ranking.ties(key)
        assert ties["worse"] == []
        level = sum(len(ties[row.entrant.id]) for row in rows) / (12 * 11)
        assert level > 0.85  # a 95 % test parts about one pair in twenty
    assert ranking.marked("psnr")[-1][0].entrant.id == "worse"
    assert [tied for _, tied in ranking.marked("psnr")][-2:] == [True, False]
    assert "tied with" in ranking.verdict("psnr")


@pytest.mark.parametrize("count", [4, 10])
def test_over_several_pictures_a_lead_must_hold_from_one_to_the_next(count):
    pictures = [
        [
            row_with_noise("steady", n, 0.05),
            row_with_noise("erratic", n + 20, 0.1 if n % 2 else 0.027),
            row_with_noise("always worse", n + 40, 0.06),
        ]
        for n in range(count)
    ]
    assert Ranking(pictures).ties("psnr")["steady"] == ["erratic"]


def test_a_row_without_a_number_is_last_and_level_with_nothing():
    ranking = Ranking([[row_of("a"), row_of("b", staircase=0.2), row_of("c", staircase=0.1)]])
    assert [(r.entrant.id, tied) for r, tied in ranking.marked("staircase")] == [
        ("c", False),
        ("b", False),
        ("a", False),
    ]
    assert ranking.verdict("staircase") == "Least staircase: c (0.100 pixels)."
    assert ranking.verdict("psnr") == ""


@pytest.mark.parametrize(
    ("size", "asked", "expected"),
    [((72, 64), 4, 2), ((128, 128), 4, 4), ((100, 100), 8, 3), ((40, 30), 4, None)],
)
def test_a_small_picture_gets_a_smaller_scale_or_none(size, asked, expected):
    assert scale_for_ranking(size, (asked, asked)) == (expected and (expected, expected))


def test_the_plot_has_ringing_across_edge_width_upwards_and_staircase_as_colour():
    rows = [
        row_of("plain", ringing_mean=0, edge_width=1, staircase=0.01),
        row_of("ringing", ringing_mean=9, edge_width=1, staircase=0.01),
        row_of("blurred", ringing_mean=0, edge_width=2, staircase=0.01),
        row_of("jagged", ringing_mean=0, edge_width=1, staircase=0.2),
        row_of("unknown", ringing_mean=1),
    ]
    plain, ringing, blurred, jagged = lay_out(rows, [], (400, 300), 16, lambda t: 7 * len(t)).dots
    assert ringing.at[0] > plain.at[0] == blurred.at[0]
    assert blurred.at[1] < plain.at[1] == ringing.at[1]
    assert jagged.at == plain.at
    assert plain.colour == ringing.colour == blurred.colour != jagged.colour
    assert lay_out(rows[-1:], [], (400, 300), 16, len) is None


def test_over_several_pictures_the_worst_ringing_is_the_worst_and_the_rest_are_means():
    pictures = [[row_of("a", psnr=30, ringing_worst=n, ringing_mean=n / 2)] for n in (4, 20)]
    numbers = Ranking(pictures).rows[0].numbers
    assert (numbers["ringing_worst"], numbers["ringing_mean"]) == (20, 6)


def test_edge_width_is_called_extra_only_against_a_truth():
    titles = [column_for("edge_width", has_truth).title for has_truth in (False, True)]
    assert titles == ["Edge width", "Extra width"]
