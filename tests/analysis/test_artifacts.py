import threading
from functools import partial

import numpy as np
import pytest

from wdview.analysis import artifacts
from wdview.analysis.artifacts import ARTIFACTS, legend_colours, overlay, worst_spot
from wdview.analysis.patterns import PATTERNS, edge
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.parallel import Cancelled
from wdview.core.render import render

PATTERN = {pattern.id: pattern for pattern in PATTERNS}
STEP = PATTERN["step"].source()


def measure(key, source, result=None, **values):
    settings = Settings.of(**{"scale": 8, **values})
    x, y = settings.axes(source.shape[1::-1])
    result = render(source, settings) if result is None else result
    whole = Rect(0, 0, x.result, y.result)
    return ARTIFACTS[key].measure(source, result, x, y, whole, settings.border)


def noise(channels, dtype=np.uint8):
    pixels = np.random.default_rng(channels).integers(0, 256, (13, 19, channels))
    pixels[..., -1] *= pixels[..., -1] > 90
    return pixels.astype(np.uint8) if dtype == np.uint8 else (pixels / 255).astype(dtype)


@pytest.mark.parametrize("method", ["point", "triangle", "spline"])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
@pytest.mark.parametrize("border", ["edge", "wrap", "transparent"])
def test_filters_without_negative_lobes_do_not_ring(method, channels, border):
    for values in {"scale": (2.7, 4)}, {"scale": 3, "align": "nodes"}:
        found = measure("ringing", noise(channels), method=method, border=border, **values)
        assert not found.map.any()


def test_ringing_on_a_step_is_the_overshoot_and_ranks_the_methods():
    numbers = []
    for method in "lanczos", "catrom", "wd-weno":
        result = render(STEP, Settings.of(method=method, scale=8))
        found = measure("ringing", STEP, result)
        assert found.number() == pytest.approx(int(result.max()) - 192, abs=1e-3)
        assert found.map.min() == pytest.approx(int(result.min()) - 64, abs=1e-3)
        numbers.append(round(found.number()))
    assert numbers == [15, 9, 1]


def test_ringing_falls_as_beta_rises():
    step = (STEP / 255).astype(np.float32)
    numbers = [measure("ringing", step, beta=beta).number() for beta in (0, 1, 2, 3)]
    assert numbers == pytest.approx([8.3, 3.8, 1.2, 0.3], abs=0.1)


@pytest.mark.parametrize("align", ["pixels", "nodes"])
def test_ringing_equals_its_definition(align):
    source = noise(3)
    settings = Settings.of(method="lanczos", scale=3, align=align)
    result, (x, y) = render(source, settings).astype(float), settings.axes((19, 13))
    padded = np.pad(source, ((3, 3), (3, 3), (0, 0)), "edge")
    expected = np.zeros(result.shape[:2])
    for j, v in enumerate(y.positions(0, y.result)):
        for i, u in enumerate(x.positions(0, x.result)):
            near = padded[abs(np.arange(-3, 16) - v) < 2][:, abs(np.arange(-3, 22) - u) < 2]
            excess = result[j, i] - result[j, i].clip(near.min((0, 1)), near.max((0, 1)))
            expected[j, i] = abs(excess).max()
    found = measure("ringing", source, method="lanczos", scale=3, align=align)
    assert expected.max() > 10
    np.testing.assert_allclose(abs(found.map), expected, atol=1e-3)


@pytest.mark.parametrize("scale", [2, 3, 8])
@pytest.mark.parametrize(
    "pattern",
    [edge(30), edge(45), PATTERN["circles"], PATTERN["slanted-edges"]],
    ids=lambda pattern: pattern.name,
)
def test_ideal_edges_have_no_staircase(pattern, scale):
    x, y = Settings.of(scale=scale).axes(pattern.size)
    truth = pattern.truth(x, y, Rect(0, 0, x.result, y.result))
    found = measure("staircase", pattern.source(), truth, scale=scale)
    assert len(found.stretches) > 30
    assert found.number() < 0.003


@pytest.mark.parametrize("scale", [2, 3, 4, 8])
@pytest.mark.parametrize("degrees", [30, 45, 60, 150])
def test_staircase_ranks_point_triangle_and_wd_weno(degrees, scale):
    point, triangle, weno = (
        measure("staircase", edge(degrees).source(), method=method, scale=scale).number()
        for method in ("point", "triangle", "wd-weno")
    )
    assert point > 2 * triangle
    assert triangle > 1.3 * weno


def test_a_sine_wobble_measures_its_own_root_mean_square():
    x = Axis(48, 48 * 8).positions(0, 48 * 8)
    height = 23.5 + 0.2 * np.sin(2 * np.pi * x / 1.75)
    result = 192 - 128 * ((x[:, None] - height) * 8 + 0.5).clip(0, 1)
    found = measure("staircase", edge(0).source(), np.rint(result).astype(np.uint8)[..., None])
    assert found.number() == pytest.approx(0.2 / np.sqrt(2), rel=0.06)  # the arc takes a little
    assert set(np.nonzero(found.map)[0]) == set(range(188, 196))


def test_corners_are_not_a_staircase():
    corners = measure("staircase", PATTERN["checkerboard"].source(), method="point")
    assert not corners.map.any()
    assert np.isnan(corners.number()), "there is no long edge to judge"
    square = np.pad(np.full((20, 20, 1), 200, np.uint8), ((6, 6), (6, 6), (0, 0)))
    found = measure("staircase", square, method="point")
    assert len(found.stretches) > 30
    assert found.number() == 0


@pytest.mark.parametrize("key", ARTIFACTS)
def test_hidden_colour_is_no_artifact(key):
    alpha = (edge(30).source() > 128) * np.uint8(255)
    clean = np.dstack([alpha // 2] * 3 + [alpha])
    result = render(clean, Settings.of(method="lanczos", scale=8))

    def dirty(pixels):
        rubbish = np.random.default_rng(0).integers(0, 256, pixels.shape, np.uint8)
        return np.where((pixels[..., 3:] == 0) & (np.arange(4) < 3), rubbish, pixels)

    expected = measure(key, clean, result).map
    np.testing.assert_array_equal(measure(key, dirty(clean), dirty(result)).map, expected)
    assert expected.any()


@pytest.mark.parametrize("key", ARTIFACTS)
def test_depth_and_channels_of_a_file_change_nothing(key):
    source = edge(30).source()
    result = render(source, Settings.of(method="lanczos", scale=8))
    expected = measure(key, source, result).map
    rgba = np.dstack([result] * 3 + [np.full_like(result, 255)])
    pairs = [
        (source, rgba),
        (source, rgba[..., :3].astype(np.uint16) * 257),
        (source.astype(np.uint16) * 257, result),
        (np.dstack([source] * 3 + [np.full_like(source, 255)]), result),
    ]
    assert expected.any()
    for pair in pairs:
        np.testing.assert_allclose(measure(key, *pair).map, expected, atol=1e-3)


@pytest.mark.parametrize("key", ARTIFACTS)
def test_a_region_with_its_margin_equals_the_whole(key):
    source, artifact = PATTERN["siemens-star"].source(), ARTIFACTS[key]
    settings = Settings.of(method="lanczos", scale=(3, 4.5))
    x, y = settings.axes((128, 128))
    whole = measure(key, source, method="lanczos", scale=(3, 4.5))
    inner = Rect(101, 77, 222, 301)
    rect = inner.grown(artifact.margin(x, y))
    part = artifact.measure(source, render(source, settings, rect), x, y, rect, settings.border)
    np.testing.assert_allclose(part.map[inner.within(rect)], whole.map[inner.slices], atol=1e-5)
    assert part.number(inner.within(rect)) == pytest.approx(whole.number(inner.slices))
    assert whole.number(inner.slices) > 0


@pytest.mark.parametrize("key", ARTIFACTS)
def test_tiny_images_and_wrong_shapes(key):
    dot = np.full((1, 1, 3), 9, np.uint8)
    for align in "pixels", "nodes":
        number = measure(key, dot, align=align).number()
        assert np.isnan(number) if key == "staircase" else number == 0
    with pytest.raises(ValueError, match="must be 8×8"):
        measure(key, dot, dot)


@pytest.mark.parametrize("key", ARTIFACTS)
def test_the_worst_spot_is_found_tile_by_tile(key, monkeypatch):
    monkeypatch.setattr(artifacts, "_TILE", 100)
    source, settings = PATTERN["thin-lines"].source(), Settings.of(method="lanczos", scale=3)
    asked, shares, cancel = [], [], threading.Event()

    def fetch(rect):
        asked.append(max(rect.size))
        return render(source, settings, rect)

    arguments = ARTIFACTS[key], source, *settings.axes((128, 128)), settings.border, fetch
    x, y, value = worst_spot(*arguments, progress=shares.append)
    whole = measure(key, source, method="lanczos", scale=3).map
    assert value == pytest.approx(whole[y, x])
    assert abs(value) == pytest.approx(abs(whole).max())
    assert max(asked) < 150
    assert shares[-1] == 1
    cancel.set()
    with pytest.raises(Cancelled):
        worst_spot(*arguments, cancel=cancel)


@pytest.mark.parametrize("artifact", ARTIFACTS.values(), ids=ARTIFACTS)
def test_the_overlay_is_clear_at_zero_and_has_the_legends_colours(artifact):
    values = np.array([[0, 1, 50, -1 if artifact.signed else 0]], np.float32) * artifact.full_scale
    zero, top, beyond, bottom = overlay(artifact, values)[0].astype(float)
    assert not zero.any()
    assert (top == beyond).all()
    assert top[:3] * 255 / top[3] == pytest.approx(legend_colours(artifact)[-1], abs=1.5)
    assert bottom[:3] == pytest.approx(legend_colours(artifact)[0] * bottom[3] / 255, abs=1.5)


def test_the_worst_staircase_is_on_the_edge_that_shows():
    y, x = np.mgrid[:60, :60]
    faint, bold = 100 + 20 * (y > 8 + x // 4), 20 + 200 * (y > 40 + x // 4)
    source = np.uint8(np.where(y < 32, faint, bold))[..., None]
    settings = Settings.of(method="point", scale=4)
    for image, in_lower_half in (source, True), (source[::-1].copy(), False):
        fetch, axes = partial(render, image, settings), settings.axes((60, 60))
        _, row, wobble = worst_spot(ARTIFACTS["staircase"], image, *axes, "edge", fetch)
        assert (row > 150 if in_lower_half else row < 90) and wobble > 0.15
