"""What every method promises. A method joins these tests by being registered."""

import json

import numpy as np
import pytest

from wdview.core.catalog.registry import METHODS, PARAMETERS
from wdview.core.catalog.settings import BORDERS, Settings
from wdview.core.geometry import Rect
from wdview.core.render import Carry, render

pytestmark = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).integers(0, 256, shape, dtype=np.uint8)


def sprite(rows=23, columns=31):
    """Four colours, one of them clear, in blobs that give pixel-art methods corners to cut."""
    palette = np.array([[0, 0, 0, 0], [20, 20, 20, 255], [250, 200, 40, 255], [30, 90, 220, 255]])
    y, x = np.mgrid[:rows, :columns]
    indices = ((np.hypot(x - 9, y - 7) // 3 + (2 * x + y) // 17) % 4).astype(np.uint8)
    indices[noise(rows, columns) < 12] = 1
    return palette.astype(np.uint8)[indices], indices


@pytest.mark.parametrize("align", ["pixels", "nodes"])
@pytest.mark.parametrize("scale", [2, 4, (2.5, 3.3)])
def test_a_region_equals_the_same_pixels_of_the_whole(method, scale, align):
    settings = Settings.of(method=method.id, scale=scale, align=align, beta=1.3)
    for source in (noise(53, 61, 4) / np.float32(255), sprite(53, 61)[0]):
        whole = render(source, settings, threads=1)
        height, width = whole.shape[:2]
        for region in Rect(37, 5, width, 50), Rect(0, height - 1, 3, height), Rect(51, 47, 70, 64):
            np.testing.assert_array_equal(render(source, settings, region), whole[region.slices])
        np.testing.assert_array_equal(render(source, settings, threads=3), whole)


@pytest.mark.parametrize("shape", [(1, 1, 1), (1, 5, 2), (4, 1, 3), (3, 2, 4)])
@pytest.mark.parametrize("border", BORDERS[:3])
def test_a_flat_colour_stays_flat_however_small(method, shape, border):
    source = np.broadcast_to(np.array([200, 90, 17, 130], np.uint8)[: shape[2]], shape)
    for align, size in (
        ("pixels", (3 * shape[0], 3 * shape[1])),
        ("nodes", (3 * shape[0] - 2, 3 * shape[1] - 2)),
    ):
        result = render(source, Settings.of(method=method.id, scale=3, border=border, align=align))
        np.testing.assert_array_equal(result, np.broadcast_to(source[0, 0], (*size, shape[2])))


@pytest.mark.parametrize(("rows", "size"), [(1, (40, 30)), (1, (1, 7)), (5, (9, 5))])
def test_a_lone_node_fills_any_length(method, rows, size):
    source = np.full((rows, 1, 3), [200, 90, 17], np.uint8)
    result = render(source, Settings.of(method=method.id, size=size, align="nodes", antialias=True))
    np.testing.assert_array_equal(result, np.broadcast_to(source[0, 0], (*size[::-1], 3)))


@pytest.mark.parametrize("border", ["wrap", "mirror"])
def test_a_border_equals_the_middle_of_a_repeat(method, border):
    tile = sprite(40, 44)[0]
    mode = {"wrap": "wrap", "mirror": "symmetric"}[border]
    repeat = np.pad(tile, ((80, 80), (88, 88), (0, 0)), mode)
    settings = Settings.of(method=method.id, scale=2, border=border)
    middle = render(repeat, settings.but(border="edge"), Rect(176, 160, 264, 240))
    np.testing.assert_array_equal(render(tile, settings), middle)


def test_a_transparent_border_equals_a_clear_surround(method):
    source = noise(9, 11, 3)
    opaque = np.dstack([source, np.full((9, 11), 255, np.uint8)])
    surrounded = np.pad(opaque, ((60, 60), (60, 60), (0, 0)))
    settings = Settings.of(method=method.id, scale=2, border="transparent")
    middle = render(surrounded, settings.but(border="edge"), Rect(120, 120, 142, 138))
    np.testing.assert_array_equal(render(source, settings), middle)


def test_hidden_colour_never_shows(method):
    clean = sprite()[0]
    dirty = np.where(clean[..., 3:] == 0, noise(23, 31, 4) * np.uint8([1, 1, 1, 0]), clean)
    settings = Settings.of(method=method.id, scale=3)
    expected, result = render(clean, settings), render(dirty, settings)
    visible = expected[..., 3] > 0
    np.testing.assert_array_equal(result[..., 3], expected[..., 3])
    np.testing.assert_array_equal(result[visible], expected[visible])


def test_separate_alpha_enlarges_colour_and_alpha_each_on_its_own(method):
    source = noise(12, 13, 4)
    settings = Settings.of(method=method.id, scale=2, alpha="separate")
    parts = [render(source[..., :3], settings), render(source[..., 3:], settings)]
    np.testing.assert_array_equal(render(source, settings), np.dstack(parts))


def test_how_a_picture_is_stored_does_not_change_it(method):
    grey = noise(12, 13, 1)
    rgb = grey.repeat(3, axis=2)
    rgba = np.dstack([rgb, np.full_like(grey, 255)])
    settings = Settings.of(method=method.id, scale=3)
    expected = render(rgb, settings).astype(int)
    # A value that lies on a half can round either way.
    assert np.abs(render(rgba, settings)[..., :3] - expected).max() <= 1
    assert (render(rgba, settings)[..., 3] == 255).all()
    assert np.abs(render(grey, settings) - expected).max() <= 1
    assert np.abs(render(rgb * np.uint16(257), settings) / 257 - expected).max() <= 1


def test_only_a_method_that_copies_pixels_carries_their_indices(method):
    source, indices = sprite()
    settings = Settings.of(method=method.id, scale=(3, 4.5))
    if not settings.keeps_colours:
        with pytest.raises(ValueError, match="copies source pixels"):
            render(source, settings, carry=Carry(indices))
        return
    palette = np.zeros((4, 4), np.uint8)
    palette[indices] = source
    carried = render(source, settings, carry=Carry(indices))
    np.testing.assert_array_equal(palette[carried], render(source, settings))


@pytest.mark.parametrize("scale", [8, 16, 5.3])
def test_large_and_broken_scales_keep_regions_borders_and_flat_colours(method, scale):
    tile = sprite(10, 20)[0]
    settings = Settings.of(method=method.id, scale=scale, border="wrap")
    whole = render(tile, settings)
    height, width = whole.shape[:2]
    assert (width, height) == (round(20 * scale), round(10 * scale))
    region = Rect(width - 41, 7, width, 40)
    np.testing.assert_array_equal(render(tile, settings, region), whole[region.slices])
    # The repeat is far wider than any reach, so a reach that is too small shows as a difference.
    repeat, middle = (
        np.tile(tile, (13, 7, 1)),
        Rect.of_size((width, height)).moved(3 * width, 6 * height),
    )
    repeated = render(repeat, settings.but(border="edge"), middle)
    np.testing.assert_array_equal(repeated, whole)
    flat = np.full((3, 4, 4), [200, 90, 17, 130], np.uint8)
    assert (render(flat, settings) == flat[0, 0]).all()


def other_values(parameter):
    values = {"flag": (False, True), "choice": parameter.choices, "number": parameter.range}
    return [value for value in values[parameter.kind] if value != parameter.default]


def test_its_own_parameters_change_the_result_and_no_others_do(method):
    source, usual = (
        np.vstack([sprite()[0], noise(9, 31, 4)]),
        Settings.of(method=method.id, scale=4.5),
    )
    plain, region = render(source, usual), Rect(37, 45, 124, 110)
    for name, parameter in PARAMETERS.items():
        results = []
        for value in other_values(parameter):
            settings = usual.but(**{name: value})
            results.append(render(source, settings))
            if method.has(name):
                part = render(source, settings, region)
                np.testing.assert_array_equal(part, results[-1][region.slices], name)
        assert any((result != plain).any() for result in results) == method.has(name), name


def test_a_parameter_is_declared_once_and_is_stored(method):
    taken = {*Settings.__dataclass_fields__, "content", "overlay", "offset", "file", "image"}
    for parameter in method.parameters:
        assert PARAMETERS[parameter.name] == parameter
        assert parameter.name.isidentifier() and parameter.name not in taken
        settings = Settings.of(method=method.id, **{parameter.name: other_values(parameter)[0]})
        assert Settings.from_dict(json.loads(json.dumps(settings.to_dict()))) == settings
