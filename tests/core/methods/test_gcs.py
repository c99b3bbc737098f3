"""Geometric Contour Stencils, against its author's outputs and a plain sum of its formulas."""

import numpy as np
import pytest
from PIL import Image

import wdview
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.gcs import method as gcs
from wdview.core.methods.gcs.choice import choose
from wdview.core.methods.gcs.stencils import NEIGHBOURS, stencils
from wdview.core.patch import Patch
from wdview.core.render import render


def load(shared, name):
    with Image.open(shared / "contour-stencils" / f"{name}.png") as image:
        return np.asarray(image.convert("RGB"))


def decibels(a, b):
    return -10 * np.log10(max(np.mean((a / 255 - b / 255) ** 2), 1e-20))


def choices(image, blur):
    height, width, _ = image.shape
    whole = Rect(0, 0, width, height)
    padded = np.pad(image, ((2, 2), (2, 2), (0, 0)), "edge").transpose(2, 0, 1)
    return choose(Patch.of(padded, whole.grown(2)), whole, whole, blur).values[0].astype(int)


@pytest.mark.parametrize("scale", [2, 3, 4])
@pytest.mark.parametrize("tabled", [True, False])
@pytest.mark.parametrize("samples", ["default", "point"])
def test_it_matches_its_authors_program(shared, monkeypatch, scale, tabled, samples):
    if not tabled:
        monkeypatch.setattr(gcs, "MOST_PHASES", 0)
    if samples == "point":  # the author's outputs for point samples are on the centred grid
        monkeypatch.setattr(gcs, "BLUR", 0.0)
        monkeypatch.setattr(gcs, "PASSES", 0)
    ours = wdview.upscale(load(shared, "input"), scale, method="gcs")
    theirs = load(shared, f"{samples}-x{scale}")
    assert decibels(ours, theirs) > 75  # borders included; only values near a half round apart
    assert np.abs(ours.astype(int) - theirs).max() <= 1


@pytest.mark.parametrize(
    ("number", "directions", "weights", "entries"),
    [
        (0, "57 7 39 48 16 25 25 16 48 39 7 57", (0.0899, 0.0702), (0.9216, 0.6692, 0.6692)),
        (1, "0 0 0 0 0 0 0 0 0 0 0 0", (1 / 12, 1 / 12), (0.8292, 0.6021, 0.6021)),
        (33, "61 3 52 59 5 12 49 56 8 15 52 12", (0.0854, 0.0844), (0.8791, 0.6383, 0.5853)),
        (41, "60 4 50 58 6 14 46 54 10 18 49 15", (0.0864, 0.0848), (0.9021, 0.6550, 0.6190)),
        (49, "63 0 33 48 63 0 32 33 48 63 32 33", (0.0850, 0.0641), (0.9107, 0.6328, 0.6613)),
    ],
)
def test_one_stencil_of_each_shape_has_its_known_values(number, directions, weights, entries):
    table = stencils(0.35)
    assert table.directions[number].tolist() == [int(b) for b in directions.split()]
    assert table.weights[number, [0, 3]] == pytest.approx(weights, abs=6e-5)
    assert table.matrices[number, [4, 5, 4], [4, 4, 5]] == pytest.approx(entries, abs=6e-5)


def test_a_straight_edge_chooses_the_line_along_it():
    y, x = np.mgrid[:9, :9]
    for j in range(32):
        angle = j * np.pi / 32
        ramp = (-y * np.cos(angle) - x * np.sin(angle)) / 20 + 0.5  # rows count downwards
        assert choices(ramp[..., None], 0.35)[4, 4] == 1 + j


def plain_blend(image, xs, ys, outside_counts):
    """The blend of the local fits to point samples, one result pixel at a time."""
    table, chosen = stencils(0.0), choices(image, 0.0)
    height, width, channels = image.shape

    def clamped(array, column, row):
        return array[np.clip(row, 0, height - 1), np.clip(column, 0, width - 1)]

    def window(t):
        return (max(2 - abs(t), 0) ** 3 - 4 * max(1 - abs(t), 0) ** 3) / 6

    def at(x, y):
        total, weights = np.zeros(channels), 0
        for row in range(int(np.floor(y)) - 1, int(np.floor(y)) + 3):
            for column in range(int(np.floor(x)) - 1, int(np.floor(x)) + 3):
                if not outside_counts and not (0 <= row < height and 0 <= column < width):
                    continue
                stencil, centre = clamped(chosen, column, row), clamped(image, column, row)
                around = clamped(image, column + NEIGHBOURS[:, 0], row - NEIGHBOURS[:, 1])
                c = np.linalg.solve(table.matrices[stencil], around - centre)
                dx, dy = ((x - column, row - y) - NEIGHBOURS).T
                rho = 2 ** (table.exponents[stencil].T * [dx * dx, dx * dy, dy * dy]).sum(axis=0)
                weight = window(x - column) * window(y - row)
                total, weights = total + weight * (centre + rho @ c), weights + weight
        return total / weights

    return np.array([[at(x, y) for x in xs] for y in ys])


@pytest.mark.parametrize(("scale", "whole"), [((2.5, 1.7), False), ((2, 3), True), (17, True)])
def test_other_scales_equal_the_plain_sum_with_its_border_rule(scale, whole):
    image = np.random.default_rng(0).random((6, 7, 3))
    result = wdview.upscale(image, scale, method="gcs", align="nodes")
    every = 7 if scale == 17 else 1
    xs = Axis(7, result.shape[1], "nodes").positions(0, result.shape[1])[::every]
    ys = Axis(6, result.shape[0], "nodes").positions(0, result.shape[0])[::every]
    expected = plain_blend(image, xs, ys, outside_counts=whole)
    np.testing.assert_allclose(result[::every, ::every], expected, atol=1e-10)


def test_nodes_are_points_and_are_kept(shared):
    source = load(shared, "input")
    result = wdview.upscale(source, 4, method="gcs", align="nodes")
    np.testing.assert_array_equal(result[::4, ::4], source)


@pytest.mark.parametrize("scale", [1, 3, 16, 17, 64, (1, 7.3)])
def test_single_pixels_equal_the_same_pixels_of_a_larger_region(shared, scale):
    source = load(shared, "input")[:14, :15] / np.float32(255)
    settings = Settings.of(method="gcs", scale=scale)
    whole = render(source, settings)
    height, width, _ = whole.shape
    for x, y in (0, 0), (width - 1, height - 1), (width // 2, height // 3), (1, height - 2):
        pixel = Rect(x, y, x + 1, y + 1)
        np.testing.assert_array_equal(render(source, settings, pixel), whole[pixel.slices])
