import math
import threading
from functools import partial

import numpy as np
import pytest

from wdview.analysis import worst_spots as search
from wdview.analysis.artifacts import ARTIFACTS, legend_colours, on_grey, overlay
from wdview.analysis.patterns import PATTERNS, edge
from wdview.analysis.worst_spots import worst_spots
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.parallel import Cancelled
from wdview.core.render import render

PATTERN = {pattern.id: pattern for pattern in PATTERNS}
STEP = PATTERN["step"].source()


def measure(key, source, result=None, truth=None, **values):
    settings = Settings.of(**{"scale": 8, **values})
    x, y = settings.axes(source.shape[1::-1])
    result = render(source, settings) if result is None else result
    whole = Rect(0, 0, x.result, y.result)
    return ARTIFACTS[key].measure(source, result, x, y, whole, settings.border, truth)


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
    assert len(found.samples().values) > 30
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
    assert len(found.samples().values) > 30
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
    source, artifact = np.tile(PATTERN["slanted-edges"].source(), (2, 2, 1)), ARTIFACTS[key]
    settings = Settings.of(method="lanczos", scale=(3, 4.5))
    x, y = settings.axes((256, 256))
    whole = measure(key, source, method="lanczos", scale=(3, 4.5))
    inner = Rect(281, 377, 492, 701)
    rect = inner.grown(artifact.margin(x, y))
    part = artifact.measure(source, render(source, settings, rect), x, y, rect, settings.border)
    np.testing.assert_allclose(part.map[inner.within(rect)], whole.map[inner.slices], atol=1e-5)
    assert part.number(inner.within(rect)) == pytest.approx(whole.number(inner.slices))
    assert whole.number(inner.slices) > 0
    mine, theirs = part.samples(inner.within(rect)), whole.samples(inner.slices)
    np.testing.assert_allclose(np.sort(mine.values), np.sort(theirs.values), atol=1e-5)


@pytest.mark.parametrize("key", ARTIFACTS)
def test_tiny_images_and_wrong_shapes(key):
    dot = np.full((1, 1, 3), 9, np.uint8)
    for align in "pixels", "nodes":
        number = measure(key, dot, align=align).number()
        assert number == 0 if key == "ringing" else np.isnan(number)
    with pytest.raises(ValueError, match="must be 8×8"):
        measure(key, dot, dot)


@pytest.mark.parametrize("key", ["ringing", "edge-width"])
def test_the_worst_spots_are_found_tile_by_tile(key, monkeypatch):
    monkeypatch.setattr(search, "_TILE", 100)
    source, settings = PATTERN["circles"].source(), Settings.of(method="lanczos", scale=3)
    asked, shares, cancel = [], [], threading.Event()

    def fetch(rect):
        asked.append(max(rect.size))
        return render(source, settings, rect)

    arguments = ARTIFACTS[key], source, *settings.axes((128, 128)), settings.border, fetch
    spots = worst_spots(*arguments, progress=shares.append)
    whole = abs(measure(key, source, method="lanczos", scale=3).map)
    assert spots[0].value == pytest.approx(whole.max(), rel=0.03)  # weighed by contrast
    for n, (x, y, value) in enumerate(spots):
        assert value == pytest.approx(whole[y, x], rel=0.1)  # where two bands meet, one shows
        assert all(max(abs(x - other.x), abs(y - other.y)) >= 24 for other in spots[:n])
    assert len(spots) == 50
    assert max(asked) < 200
    assert shares[-1] == 1
    cancel.set()
    with pytest.raises(Cancelled):
        worst_spots(*arguments, cancel=cancel)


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
        _, row, wobble = worst_spots(ARTIFACTS["staircase"], image, *axes, "edge", fetch)[0]
        assert (row > 150 if in_lower_half else row < 90) and wobble > 0.15


def wobble_about_the_known_line(result, degrees, scale):
    """The contours at ⅓ and ⅔, column by column, against the line that `edge` drew."""
    angle, half = math.radians(degrees), len(result) / scale / 2
    at, variances = (np.arange(len(result)) + 0.5) / scale - half, []
    columns = np.flatnonzero(np.abs(at) < half - 4)
    dark = (192 - result[:, columns, 0].astype(float)) / 128
    for level in 1 / 3, 2 / 3:
        row = (dark >= level).argmax(axis=0)
        before, after = (dark[row + k, np.arange(len(columns))] for k in (-1, 0))
        height = at[row - 1] + (level - before) / (after - before) / scale
        variances.append(np.var(at[columns] * math.sin(angle) + height * math.cos(angle)))
    return math.sqrt(np.mean(variances))


@pytest.mark.parametrize("method", ["nearest", "triangle", "lanczos", "wd-weno"])
@pytest.mark.parametrize(("size", "scale"), [(96, 2), (128, 4), (48, 8)])
def test_staircase_is_the_wobble_about_the_known_line_at_every_angle(method, size, scale):
    for degrees in 2, 3, 5, 10, 18, 26, 30, 38, 43, 45:
        source = edge(degrees, size).source()
        result = render(source, Settings.of(method=method, scale=scale))
        known = pytest.approx(wobble_about_the_known_line(result, degrees, scale), 0.25, 0.01)
        for turn in lambda image: image, lambda image: np.rot90(image).copy():
            assert measure("staircase", turn(source), turn(result), scale=scale).number() == known


def test_a_gentle_wave_in_the_subject_is_no_staircase():
    def wave(scale):
        at = (np.arange(128 * scale) + 0.5) / scale
        dark = (at[: 40 * scale, None] - 20 - 1.5 * np.sin(at / 10)) * scale + 0.5
        return np.rint(192 - 128 * dark.clip(0, 1)).astype(np.uint8)[..., None]

    assert measure("staircase", wave(1), wave(4), scale=4).number() < 0.025


def blurred_edge(sigma, degrees, scale):
    at, angle = (np.arange(48 * scale) + 0.5) / scale - 24, math.radians(degrees)
    away = (at * math.sin(angle) + at[:, None] * math.cos(angle)) / sigma / math.sqrt(2)
    table = np.linspace(-4, 4, 801)
    dark = np.interp(away, table, [math.erf(value) for value in table])
    return np.rint(128 - 64 * dark).astype(np.uint8)[..., None]


@pytest.mark.parametrize("scale", [2, 4])
@pytest.mark.parametrize("sigma", [0.4, 1, 2])
def test_edge_width_is_that_of_a_gaussian_blur(sigma, scale):
    for degrees in 0, 5, 30, 45, 80:
        result = blurred_edge(sigma, degrees, scale)
        reduced = np.rint(result.reshape(48, scale, 48, scale, 1).mean((1, 3))).astype(np.uint8)
        for source in reduced, edge(degrees).source():
            width = measure("edge-width", source, result, scale=scale).number()
            assert width == pytest.approx(2.563 * sigma, rel=0.1)


def test_edge_width_sees_the_blur_of_triangle():
    triangle, lanczos = (measure("edge-width", STEP, method=m) for m in ("triangle", "lanczos"))
    assert triangle.number() == pytest.approx(0.8, rel=0.02)  # a ramp one source pixel long
    assert set(np.nonzero(triangle.map)[1]) == set(range(124, 132))
    slanted = (measure("edge-width", edge(20).source(), method=m) for m in ("triangle", "lanczos"))
    assert next(slanted).number() > 1.15 * next(slanted).number()
    assert lanczos.number() > 0


def test_edge_width_orders_blur_on_thin_lines_too():
    lines = PATTERN["thin-lines"].source()
    found = [
        measure("edge-width", lines, method=m, scale=4) for m in ("lanczos", "triangle", "spline")
    ]
    assert found[0].number() < found[1].number() < found[2].number()
    assert len(found[2].samples().values) == len(found[0].samples().values) > 1000


def test_the_mean_of_ringing_is_taken_along_the_edges():
    result = render(STEP, Settings.of(method="nearest", scale=8)).copy()
    result[16:128, 130] = 202  # a halo of 10 levels along half of the edge, the rim aside
    result[200, 20] = 24  # and one pixel that is far from any edge
    found = measure("ringing", STEP, result)
    assert (found.mean(), found.number()) == pytest.approx((5, 40))
    assert np.isnan(measure("ringing", PATTERN["ramp"].source()).mean())


@pytest.mark.parametrize("key", ARTIFACTS)
def test_only_what_the_truth_does_not_have_counts(key):
    rough = np.random.default_rng(0).normal(0, 4, (192, 192, 1))
    truth = np.uint8(np.roll(blurred_edge(0.3, 20, 4), 1, axis=0) + rough)
    truth[:, 40:90] = np.roll(truth[:, 40:90], 1, axis=0)
    source = np.rint(truth.reshape(48, 4, 48, 4, 1).mean((1, 3))).astype(np.uint8)
    assert measure(key, source, truth, scale=4).number() > 0.01
    deep = np.dstack([truth] * 3 + [np.full_like(truth, 255)]).astype(np.uint16) * 257
    for same_truth in truth, deep:
        assert not measure(key, source, truth, same_truth, scale=4).map.any()
    method = {"ringing": "lanczos", "staircase": "nearest", "edge-width": "gaussian"}[key]
    alone, beyond = (measure(key, source, None, t, method=method, scale=4) for t in (None, truth))
    assert 0.3 * alone.number() < beyond.number() <= alone.number()


def test_a_map_lies_on_a_dimmed_grey_picture():
    picture = np.uint8([[[255, 255, 255, 255], [0, 0, 0, 255], [255, 0, 0, 255], [9, 9, 9, 0]]])
    clear = on_grey(np.zeros_like(picture), picture)[0]
    assert clear.tolist() == [[level] * 3 + [255] for level in (115, 23, 51, 70)]
    solid = np.full_like(picture, (10, 200, 30, 255))
    np.testing.assert_array_equal(on_grey(solid, picture), solid)
