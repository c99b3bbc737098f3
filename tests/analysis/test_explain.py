import numpy as np
import pytest

from wdview.analysis.explain import explain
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
        (4, {"scale": 4, "sheet": Sheet((4, 3), 1, 1)}),
        (3, {"scale": 2.5, "sheet": Sheet((4, 3), 1, 1, fill_gutters=True)}),
    ],
    ids=str,
)
def test_the_weighted_sum_is_the_rendered_pixel(channels, values):
    source, settings = NOISE[..., 4 - channels :], Settings.of(**values)
    result = render(source, settings)
    height, width = result.shape[:2]
    spots = np.random.default_rng(1).integers(0, (width, height), (40, 2)).tolist()
    for x, y in [(0, 0), (width - 1, height - 1), *spots]:
        found = explain(source, settings, x, y)
        assert found.pixel == tuple(result[y, x])
        np.testing.assert_allclose(np.clip(found.stored, 0, 255), result[y, x], atol=0.52)
        for step in filter(None, (found, found.alpha, *found.rows)):
            if step.stencils:
                total = sum(stencil.weight * stencil.estimate for stencil in step.stencils)
                np.testing.assert_allclose(total, step.value, atol=1e-12)


def test_the_first_doublings_stencils_hold_source_pixels():
    found = explain(RGB, Settings.of(scale=2, align="nodes"), 9, 7)
    assert (found.kind, found.doubling, found.phase) == ("doubling", 1, 1)
    assert found.position == (4.5, 3.5)
    assert found.stencils[0].positions == ((4, 3), (5, 4), (6, 5))
    for stencil in found.stencils:
        a, b, c = (RGB[int(y), int(x)] / 255 for x, y in stencil.positions)
        np.testing.assert_allclose(stencil.samples, [a, b, c], atol=1e-6)
        np.testing.assert_allclose(stencil.estimate, (3 * a + 6 * b - c) / 8, atol=1e-6)


@pytest.mark.parametrize(
    ("pixel", "expected"),
    [
        ((8, 16), ("source", 0, 0, True)),
        ((12, 12), ("doubling", 1, 1, True)),
        ((10, 16), ("doubling", 2, 2, True)),
        ((9, 16), ("doubling", 3, 2, False)),
        ((9, 17), ("doubling", 3, 1, False)),
    ],
)
def test_a_node_is_followed_back_to_its_doubling(pixel, expected):
    found = explain(RGB, Settings.of(scale=8, align="nodes"), *pixel)
    assert (found.kind, found.doubling, found.phase, found.kept) == expected
    assert ("kept" in found.summary) == found.kept


def test_the_last_step_depends_on_the_scale():
    centre = explain(RGB, Settings.of(scale=4), 10, 10)
    assert (centre.doublings, centre.doubling, centre.phase) == (2, 3, 1)
    tensor = explain(RGB, Settings.of(scale=3), 11, 12)
    assert (tensor.kind, tensor.doublings, len(tensor.rows)) == ("tensor", 2, 4)
    assert [stencil.name for stencil in tensor.stencils] == ["up", "down"]
    assert tensor.position == pytest.approx((11.5 / 3 - 0.5, 12.5 / 3 - 0.5))


def test_a_sheets_positions_are_those_of_the_whole_source():
    settings = Settings.of(scale=4, sheet=Sheet((4, 3), 1, 1))
    assert explain(RGB, settings, 30, 25).position == (30.5 / 4 - 0.5, 25.5 / 4 - 0.5)
    assert explain(RGB, settings, 21, 6).kind == "gutter"


def test_other_methods_and_pixels_outside_are_refused():
    with pytest.raises(ValueError, match="this is Lanczos"):
        explain(RGB, Settings.of(method="lanczos"), 0, 0)
    with pytest.raises(ValueError, match="within the result, 44×36"):
        explain(RGB, Settings(), 44, 0)
