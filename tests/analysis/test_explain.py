import numpy as np
import pytest

from wdview.analysis.explain import EXPLAINED, explain
from wdview.core.catalog.settings import Settings
from wdview.core.render import render
from wdview.core.sheets import Sheet

NOISE = np.random.default_rng(0).integers(0, 256, (9, 11, 4), np.uint8)
NOISE[2:5, 3:7, 3] = 0
RGB = np.ascontiguousarray(NOISE[..., :3])


@pytest.mark.parametrize(
    ("channels", "values"),
    [
        (3, {"scale": 1}),
        (3, {"scale": 2}),
        (4, {"scale": 4, "beta": 1.3}),
        (1, {"scale": 64}),
        (3, {"scale": 8, "align": "nodes", "border": "mirror"}),
        (2, {"scale": (3, 2.5), "border": "wrap"}),
        (3, {"scale": (3, 1), "border": "transparent"}),
        (4, {"scale": 3, "alpha": "separate"}),
        (4, {"scale": 4, "linear": True}),
        (3, {"scale": 3, "method": "tensor-weno"}),
        (4, {"scale": 4, "method": "weno-fitted"}),
        (3, {"scale": 3, "method": "weno-fitted", "border": "wrap"}),
        (1, {"scale": 8, "method": "weno-fitted", "align": "nodes"}),
        (3, {"scale": (1.5, 2), "method": "weno-fitted", "align": "nodes"}),
        (4, {"scale": 4, "sheet": Sheet((4, 3), 1, 1)}),
        (3, {"scale": 2.5, "sheet": Sheet((4, 3), 1, 1, fill_gutters=True)}),
    ],
    ids=str,
)
def test_the_weighted_sum_is_the_rendered_pixel(channels, values):
    source, settings = NOISE[..., 4 - channels :], Settings.of(**values)
    result = render(source, settings)
    height, width = result.shape[:2]
    spots = np.random.default_rng(1).integers(0, (width, height), (4, 2)).tolist()
    for x, y in [(0, 0), (width - 1, height - 1), *spots]:
        found = explain(source, settings, x, y)
        assert found.pixel == tuple(result[y, x])
        np.testing.assert_allclose(np.clip(found.stored, 0, 255), result[y, x], atol=0.52)
        for whole in filter(None, (found, found.alpha)):
            # Fitted WENO's limiter is no weighted sum, and noise makes it work.
            for stop in whole.stops if settings.method != "weno-fitted" else ():
                np.testing.assert_allclose(stop.shares @ stop.values, whole.making.value, atol=1e-9)


@pytest.mark.parametrize("method", EXPLAINED)
@pytest.mark.parametrize(
    "values", [{"scale": 4}, {"scale": 5.5}, {"scale": 16, "align": "nodes"}], ids=str
)
def test_the_source_pixels_times_their_shares_are_the_pixel(method, values):
    source = np.random.default_rng(2).uniform(0.4, 0.6, (24, 24, 1)).astype(np.float32)
    settings = Settings.of(method=method, **values)
    middle = int(12 * values["scale"]) + 1
    found = explain(source, settings, middle, middle + 2)
    x, y = found.stops[-1].positions.astype(int).T
    missed = abs(found.stops[-1].shares @ source[y, x, 0] - found.pixel[0])
    assert missed < 2e-4 or (method == "wd-weno-sharp" and "clamped" in found.summary)
    for stop in found.stops:
        assert stop.shares.sum() == pytest.approx(1)
        np.testing.assert_allclose(
            stop.making(stop.point(stop.leader)).value, stop.values[stop.leader]
        )


def test_a_pixel_that_sharp_clamps_says_so():
    step = np.uint8([[[64]] * 4 + [[192]] * 4])
    settings = Settings.of(method="wd-weno-sharp", scale=2, beta=0)
    for found in (row := [explain(step, settings, x, 0) for x in range(4, 9)]):
        assert ("clamped" in found.summary) == (abs(found.stored[0] - found.pixel[0]) > 0.64)
    assert {"clamped" in found.summary for found in row} == {True, False}


def test_at_beta_0_the_shares_are_those_of_the_cubic():
    found = explain(RGB, Settings.of(method="tensor-weno", scale=2, align="nodes", beta=0), 9, 7)
    cubic = np.array([-1, 9, 9, -1]) / 16
    np.testing.assert_allclose(found.stops[-1].shares, np.outer(cubic, cubic).ravel())


def test_the_first_doublings_stencils_hold_source_pixels():
    found = explain(RGB, Settings.of(scale=2, align="nodes"), 9, 7)
    assert found.position == found.making.position == (4.5, 3.5)
    assert found.making.stencils[0].positions == ((4, 3), (5, 4), (6, 5))
    for stencil in found.making.stencils:
        a, b, c = (RGB[int(y), int(x)] / 255 for x, y in stencil.positions)
        np.testing.assert_allclose(stencil.samples, [a, b, c], atol=1e-6)
        np.testing.assert_allclose(stencil.estimate, (3 * a + 6 * b - c) / 8, atol=1e-6)


def test_a_fitted_stencil_times_its_window_is_its_estimate():
    making = explain(RGB, Settings.of(method="weno-fitted", scale=2), 11, 8).making
    reach = len(making.taps) // 2
    window = RGB[4 - reach : 5 + reach, 5 - reach : 6 + reach] / 255
    np.testing.assert_allclose(np.tensordot(making.taps, window), making.blended, atol=1e-6)
    for leader in making.leaders:
        np.testing.assert_allclose(np.tensordot(leader.taps, window), leader.estimate, atol=1e-6)


@pytest.mark.parametrize(
    ("values", "pixel", "summary"),
    [
        ({"scale": 8, "align": "nodes"}, (8, 16), "It is a source pixel, kept as it is."),
        ({"scale": 8, "align": "nodes"}, (12, 12), "Phase 1 of doubling 1 made it."),
        ({"scale": 8, "align": "nodes"}, (10, 16), "Phase 2 of doubling 2 made it."),
        ({"scale": 8, "align": "nodes"}, (9, 17), "Phase 1 of doubling 3 made it."),
        (
            {"scale": 4},
            (10, 10),
            "Phase 1 of doubling 3 made it. That is one phase more than the scale needs, as pixel "
            "centres lie between the samples.",
        ),
        ({"scale": 3}, (11, 12), "Tensor WENO down the column made it."),
        ({"scale": 3}, (11, 13), "Tensor WENO along the rows made it."),
        ({"scale": 4, "method": "weno-fitted"}, (10, 10), "Fitted doubling 2 made it."),
    ],
)
def test_the_last_pass_depends_on_the_scale_and_the_place(values, pixel, summary):
    assert explain(RGB, Settings.of(**values), *pixel).summary == summary


def test_a_sheets_positions_are_those_of_the_whole_source():
    settings = Settings.of(scale=4, sheet=Sheet((4, 3), 1, 1))
    found = explain(RGB, settings, 30, 25)
    assert found.position == found.making.position == (30.5 / 4 - 0.5, 25.5 / 4 - 0.5)
    assert explain(RGB, settings, 21, 6).kind == "gutter"


@pytest.mark.parametrize(
    ("method", "x", "words"),
    [
        ("nearest", 11, "exactly the colour of source pixel 2, 0, the nearest"),
        ("lanczos", 11, "between those of the source pixels"),
        ("lanczos", 8, "beyond the range of the source pixels"),
    ],
)
def test_another_methods_pixel_is_set_against_the_source(method, x, words):
    step = np.uint8([[[64], [64], [64], [192], [192], [192]]])
    assert words in explain(step, Settings.of(method=method, scale=4), x, 1).summary


def test_a_pixel_outside_the_result_is_refused():
    with pytest.raises(ValueError, match="within the result, 44×36"):
        explain(RGB, Settings(), 44, 0)
