"""Crisp's curves as SVG, checked by drawing them with resvg."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from resvg_py import svg_to_bytes
from scipy import ndimage

from wdview.core.catalog.settings import BORDERS, Settings
from wdview.core.geometry import Rect
from wdview.core.render import render
from wdview.core.sheets import Sheet
from wdview.files.errors import FileError
from wdview.files.picture import Picture
from wdview.files.writers.svg import svg_bytes

CRISP = Settings.of(method="wd-weno-crisp", scale=8)
PALETTE = np.uint8(
    [[0, 0, 0, 0], [30, 20, 40, 255], [250, 200, 40, 255], [30, 90, 220, 255], [240, 240, 240, 255]]
)


def sprite(seed=0, side=24, palette=PALETTE):
    """Rings of colour with a slope through them, and a few stray pixels."""
    rng, (y, x) = np.random.default_rng(seed), np.indices((side, side))
    indices = (np.hypot(x - 9, y - 7) // 2.6 + (2 * x + y) // 17).astype(int) % len(palette)
    stray = rng.random(indices.shape) < 0.05
    return palette[np.where(stray, rng.integers(len(palette), size=indices.shape), indices)]


def written(rgba, settings=CRISP, region=None):
    return svg_bytes(Picture((rgba,), name="hero.png"), settings, region)


def drawn(svg, antialias=False):
    how = "geometric_precision" if antialias else "crisp_edges"
    png = svg_to_bytes(svg_string=svg.decode(), skip_system_fonts=True, shape_rendering=how)
    return np.array(Image.open(io.BytesIO(bytes(png))).convert("RGBA"))


def match(rgba, settings=CRISP, region=None):
    """The share of pixels on which resvg and Crisp agree. resvg rounds premultiplied colour."""
    pair = drawn(written(rgba, settings, region)), render(rgba, settings, region)
    one, other = (np.dstack([p[..., :3] * (p[..., 3:] / 255), p[..., 3]]) for p in pair)
    return (abs(one - other) <= 1).all(axis=2).mean()


def art(shared, name):
    with Image.open(shared / name) as image:
        return np.array(image.convert("RGBA"))


@pytest.mark.parametrize("name", ["wizard", "ship", "ninja-sheet-16px", "font-8px", "cyclops"])
def test_real_art_matches_crisp(shared, name):
    assert match(art(shared, f"pixel-art/{name}.png")) >= 0.98


@pytest.mark.parametrize("roundness, beta", [(0, 2), (0.2, 4), (0.5, 2), (1, 0)])
def test_the_drawing_follows_roundness_and_beta(roundness, beta):
    settings = CRISP.but(roundness=roundness, beta=beta)
    assert match(sprite(), settings) >= 0.98
    assert written(sprite(), settings) != written(sprite(), CRISP.but(roundness=0.7))


@pytest.mark.parametrize("border", BORDERS)
def test_it_follows_the_border(border):
    assert match(sprite(), CRISP.but(border=border)) >= 0.98


@pytest.mark.parametrize("roundness", [0, 0.5, 1])
@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (2, 2), (20, 20)])
def test_confetti_has_every_kind_of_junction_and_still_matches(shape, roundness):
    confetti = PALETTE[np.random.default_rng(1).integers(0, 5, shape)]
    assert match(confetti, CRISP.but(roundness=roundness)) >= 0.97  # 2.5 times a sprite's outlines


@pytest.mark.parametrize(
    "sheet",
    [Sheet((8, 8)), Sheet((6, 9), margin=1, spacing=2), Sheet.of_boxes([Rect(2, 3, 11, 20)])],
)
def test_each_cell_of_a_sheet_is_traced_on_its_own(sheet):
    assert match(sprite(), CRISP.but(sheet=sheet)) >= 0.98
    assert match(sprite(), CRISP.but(sheet=sheet), Rect(13, 50, 150, 99)) >= 0.98


@pytest.mark.parametrize(
    "settings", [CRISP, CRISP.but(scale=(9, 5.5)), CRISP.but(align="nodes")], ids=str
)
def test_a_region_is_that_part_of_the_result(settings):
    assert match(sprite(), settings, Rect(37, 5, 180, 111)) >= 0.98


def test_see_through_colours_do_not_pile_up():
    palette = np.vstack([PALETTE, np.uint8([[200, 0, 0, 128], [0, 200, 0, 60]])])
    assert match(sprite(palette=palette[[1, 5, 6, 2, 0, 5, 3]])) >= 0.98


def test_there_is_one_path_for_each_colour_and_nothing_else():
    root = ElementTree.fromstring(written(sprite()))
    assert {child.tag for child in root} == {"{http://www.w3.org/2000/svg}path"}
    fills = sorted(child.get("fill") for child in root)
    assert fills == sorted("#" + bytes(colour[:3]).hex() for colour in PALETTE[1:])
    assert [root.get(name) for name in ("width", "viewBox")] == ["192", "0 0 24 24"]


@pytest.mark.parametrize("scale", [4, 7.3])
def test_anti_aliasing_shows_no_hairline_gaps(scale):
    settings = CRISP.but(scale=scale)
    inside = ndimage.binary_erosion(render(sprite(), settings)[..., 3] == 255, iterations=3)
    assert (drawn(written(sprite(), settings), antialias=True)[inside, 3] == 255).all()


def test_the_colour_beneath_does_not_show_between_two_others():
    y, x = np.indices((20, 20))
    fields = np.pad(np.where(np.hypot(x, y) < 15, 2, 4)[2:-2, 2:-2], 2, constant_values=1)
    result = drawn(written(PALETTE[np.pad(fields, 1)]), antialias=True)
    assert result[40:-40, 40:-40, 0].min() >= 240  # both have that much red, and the rim has 30


def test_a_sprite_gives_a_small_file_with_few_nodes(shared):
    svg = written(art(shared, "pixel-art/wizard.png"))
    assert len(svg) < 15_000
    box = re.search(
        r' d="(.*?)"',
        written(np.pad(PALETTE[np.full((30, 90), 1)], ((2, 2), (2, 2), (0, 0)))).decode(),
    )[1]
    assert len(re.findall("[clhv]", box)) <= 8  # four sides and four corners


@pytest.mark.parametrize("mode", ["L", "RGB", "I;16"])
def test_how_a_picture_is_stored_does_not_change_the_drawing(mode):
    grey = sprite()[..., :1].copy()
    stored = {"L": grey, "RGB": grey.repeat(3, axis=2), "I;16": grey * np.uint16(257)}[mode]
    assert written(stored) == written(np.dstack([grey] * 3 + [np.full_like(grey, 255)]))


def test_a_clear_picture_is_an_empty_drawing():
    assert not drawn(written(np.zeros((3, 4, 4), np.uint8))).any()


@pytest.mark.parametrize("change", ["RGB", "L", "P", "thumbnail"])
def test_a_photo_is_refused_with_the_reason(shared, change):
    with Image.open(sorted((shared / "kodak").glob("*.png"))[2]) as photo:
        changed = photo.resize((48, 32)) if change == "thumbnail" else photo.convert(change)
    with pytest.raises(FileError, match=r"^Cannot trace hero\.png: .* a photo, .* as PNG\.$"):
        written(np.array(changed.convert("RGB")))
