"""WD WENO Crisp keeps man-made shapes: letters, boxes, bumps, bands, diamonds, pluses and dither.

Each drawing is an array of colour numbers, with 0 for the ground. It is enlarged ×16 with the
default settings, in several palettes and turned every way. Lengths are in source pixels.
"""

import itertools

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial import ConvexHull

from wdview.core.catalog.settings import Settings
from wdview.core.render import Carry, render

N = 16
CLEAR = (0, 0, 0, 0)
PALETTES = np.uint8(
    [
        [(42, 26, 50, 255), (244, 236, 216, 255), (58, 104, 200, 255), (232, 106, 138, 255)],
        [(250, 250, 250, 255), (10, 10, 10, 255), (242, 182, 50, 255), (60, 140, 70, 255)],
        [CLEAR, (88, 40, 106, 255), (156, 208, 240, 255), (42, 26, 50, 255)],
        [CLEAR, (255, 255, 255, 255), (200, 200, 210, 255), (170, 170, 190, 255)],
        [(120, 110, 100, 255), (132, 118, 104, 255), (0, 0, 0, 255), (255, 255, 255, 255)],
    ]
)
BAYER = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])


def results(drawing, palettes=PALETTES):
    """The drawing's enlargement in each palette, each made in another turn and turned back."""
    settings = Settings.of(method="wd-weno-crisp", scale=N)
    for turn, palette in enumerate(palettes):
        turned = np.ascontiguousarray(np.rot90(drawing, turn), np.uint8)
        yield np.rot90(render(palette[turned], settings, carry=Carry(turned)), -turn)


def drawn(text):
    return np.pad([[".#+".index(c) for c in line] for line in text.split()], 2)


def places(result):
    """The y and x of each result pixel's centre."""
    return (np.indices(result.shape) + 0.5) / N


def has_neck(result, drawing, colour, width):
    """Whether the colour still joins the centres of all its blocks when worn down by `width`."""
    # Distances run between pixel centres, which is half a pixel more than to the other colour.
    core = ndimage.distance_transform_edt(result == colour) - 0.5 > np.ceil(width * N) / 2
    centres = ndimage.label(core, np.ones((3, 3)))[0][N // 2 :: N, N // 2 :: N][drawing == colour]
    return centres.min() == centres.max() > 0


def with_half_tone(strokes):
    """Put colour 2 on both sides of every diagonal link."""
    ink, drawing = strokes == 1, strokes.copy()
    for flip in np.s_[:, :], np.s_[:, ::-1]:
        a, out = ink[flip], drawing[flip]
        link = a[:-1, :-1] & a[1:, 1:] & ~a[:-1, 1:] & ~a[1:, :-1]
        out[:-1, 1:][link] = out[1:, :-1][link] = 2
    return drawing


def letter(name, arm):
    side = 2 * arm + 1
    y, x = np.indices((side, side))
    left, right, vee = x == 0, x == side - 1, y == arm - abs(x - arm)
    strokes = {
        "M": left | right | vee,
        "N": left | right | (x == y),
        "K": left | (x == 1 + abs(y - arm)),
        "X": (x == y) | (x + y == side - 1),
        "Y": vee | (x == arm) & (y > arm),
        "Z": (y == 0) | (y == side - 1) | (x + y == side - 1),
        "O": abs(x - arm) + abs(y - arm) == arm,
    }
    return with_half_tone(np.pad(strokes[name].astype(int), 2))


@pytest.mark.parametrize("arm", [2, 3, 5])
@pytest.mark.parametrize("name", "MNKXYZO")
def test_a_stroke_between_half_tones_stays_joined(name, arm):
    palettes = PALETTES.copy()
    for palette, share in zip(palettes, (0.5, 0.3, 0.5, 0.7, 0.5), strict=True):
        palette[2] = share * palette[1] + (1 - share) * palette[0]
        if palette[0, 3] == 0:
            palette[2, :3] = palette[1, :3]
    drawing = letter(name, arm)
    for result in results(drawing, palettes):
        assert has_neck(result, drawing, 1, 0.4)


@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize("inside", [1, 2, 0], ids=["plain", "outlined", "hollow"])
@pytest.mark.parametrize("rows, columns", [(8, 8), (9, 13), (10, 16), (11, 30)])
def test_a_box_with_cut_corners_keeps_straight_sides(rows, columns, inside, margin):
    box = np.pad(np.full((rows - 2, columns - 2), inside), 1, constant_values=1)
    box[:: rows - 1, :: columns - 1] = 0
    drawing = np.pad(box, margin)
    blocks = drawing.repeat(N, 0).repeat(N, 1)
    for result in results(drawing):
        for found, exact in (result, blocks), (result.T, blocks.T):
            sides = np.s_[(margin + 2) * N : -(margin + 2) * N]
            for half in np.array_split(np.arange(found.shape[1]), 2):
                wrong = (found != exact)[sides, half].sum(axis=1)
                assert wrong.max() <= 0.1 * N
        assert has_neck(result, drawing, 1, 0.5)


@pytest.mark.parametrize("notch", [False, True])
@pytest.mark.parametrize("depth", [1, 4])
@pytest.mark.parametrize("spots", [[9], [2], [5, 9], [6, 9, 14]])
def test_a_bump_does_not_bend_its_edge(spots, depth, notch):
    drawing = np.zeros((12, 20), int)
    drawing[5 : 5 + depth + notch] = 1
    drawing[4 + notch, spots] = not notch
    for result in results(drawing):
        moved = ((result[: 6 * N] == 1).sum(axis=0) / N - 1) * (-1 if notch else 1)
        away = abs(places(result)[1, 0] - 0.5 - np.array(spots)[:, None])
        assert abs(moved[away.min(axis=0) > 1.5]).max() <= 0.1
        for near in away <= 1.5:
            assert 0.5 <= moved[near].sum() / N <= 1.5


@pytest.mark.parametrize("stem", [2, 3, 5, 14])
def test_the_stem_of_a_t_keeps_its_width(stem):
    for result in results(drawn("### " + ".#. " * stem)):
        widths = (result[int(3.5 * N) : (2 + stem) * N] == 1).sum(axis=1) / N
        assert abs(widths - 1).max() <= 0.15


@pytest.mark.parametrize("rows", [6, 11])
@pytest.mark.parametrize("bands", ["1", "12", "123", "1203", "3021", "102", "121", "2131", "13023"])
def test_diagonal_bands_do_not_turn_to_rope(bands, rows):
    drawing = np.zeros((rows + 4, rows + len(bands) + 3), int)
    for y in range(2, 2 + rows):
        drawing[y, y : y + len(bands)] = [int(band) for band in bands]
    for result in results(drawing):
        edges = []
        for y in range(int(3.5 * N), int((rows + 0.5) * N)):
            changes = np.flatnonzero(np.diff(result[y])) + 1
            assert "".join(map(str, result[y, changes[:-1]])) == bands
            edges.append((changes - y) / N / np.sqrt(2))
        assert np.diff(edges).min() >= 0.5
        assert np.ptp(edges, axis=0).max() <= 2 * 0.1


def diamond(run, steps, top, thick):
    """Its rows grow from `top` by `run` on each side, and the widest comes `thick` times."""
    widths = top + 2 * run * np.arange(steps)
    widths = np.r_[widths, [widths[-1]] * (thick - 1), widths[-2::-1]]
    return (abs(np.arange(widths.max()) - (widths.max() - 1) / 2) < widths[:, None] / 2).astype(int)


def check_diamond(run, steps, top, thick, margin, exempt):
    drawing = np.pad(diamond(run, steps, top, thick), margin)
    rows, columns = drawing.shape
    for result in results(drawing):
        y, x = places(result)
        y, x = rows / 2 - margin - abs(y - rows / 2), abs(x - columns / 2)
        # The line through the middle of each step, the first of which is at (top / 2, 0.5).
        outside = ((x - top / 2) - run * (y - 0.5)) / np.hypot(1, run)
        counts = (x > exempt) & (x < columns / 2 - margin - exempt) & (abs(outside) > 0.1)
        counts &= y > 0  # the line of a wide top rises past the drawing
        np.testing.assert_array_equal((result == 1)[counts], (outside < 0)[counts])


@pytest.mark.parametrize("thick", [1, 2])
@pytest.mark.parametrize("top", [1, 2, 3, 4])
@pytest.mark.parametrize("steps", [3, 4, 8])
def test_the_tips_of_a_diamond_do_not_flare(steps, top, thick):
    check_diamond(2, steps, top, thick, margin=2, exempt=1)


@pytest.mark.parametrize("thick", [1, 2])
@pytest.mark.parametrize("run, top", [(1, 1), (1, 2), (2, 1), (2, 2), (2, 3), (2, 4)])
@pytest.mark.parametrize("steps", [3, 4, 8])
def test_nor_do_they_at_the_border(steps, run, top, thick):
    check_diamond(run, steps, top, thick, margin=0, exempt=0.5)


@pytest.mark.parametrize("side, bevel", [(6, 4), (9, 7)])
def test_an_octagon_keeps_straight_sides_up_to_its_corners(side, bevel):
    def beyond(y, x):
        x, y = abs(x - half - 2), abs(y - half - 2)
        return np.maximum(np.maximum(x, y) - half, (x + y - half - side / 2 + 0.5) / np.sqrt(2))

    half = side / 2 + bevel
    drawing = beyond(*np.indices((side + 2 * bevel + 4,) * 2) + 0.5) < 0
    for result in results(drawing):
        outside = beyond(*places(result))
        counts = abs(outside) > 0.02
        np.testing.assert_array_equal(result[counts], outside[counts] < 0)


@pytest.mark.parametrize("margin", [1, 2])
def test_a_plus_stays_a_plus(margin):
    for result in results(np.pad([[0, 1, 0], [1, 1, 1], [0, 1, 0]], margin)):
        ink = np.argwhere(result == 1)
        corners = np.concatenate([ink + corner for corner in itertools.product((0, 1), repeat=2)])
        assert len(ink) <= 0.9 * ConvexHull(corners).volume
        assert all(2.5 <= extent <= 3.2 for extent in np.ptp(corners, axis=0) / N)


@pytest.mark.parametrize("margin", [0, 3])
@pytest.mark.parametrize("rows, columns", [(4, 4), (8, 4), (8, 8), (7, 6), (10, 5)])
@pytest.mark.parametrize("levels", [(3, 4, 5, 5), (1, 2, 3, 4, 5), (5, 1, 5, 2)])
def test_sparse_dither_keeps_one_shape(levels, rows, columns, margin):
    thresholds = np.tile(BAYER, (3, 10))[:rows, : columns * len(levels)]
    drawing = np.pad(thresholds < np.repeat(levels, columns), margin).astype(int)
    for result in results(drawing):
        blocks = result.reshape(len(drawing), N, -1, N).swapaxes(1, 2)
        # A dot on the border goes on past it, and is no dot.
        blocks, is_dot = blocks[1:-1, 1:-1], drawing[1:-1, 1:-1] == 1
        dots = np.unique(blocks[is_dot], axis=0)
        assert (dots[:, None] != dots).mean(axis=(2, 3)).max() <= 0.05
        assert dots.mean(axis=(1, 2)).min() >= 0.5
        assert blocks[~is_dot].mean(axis=(1, 2)).max() <= 0.05
