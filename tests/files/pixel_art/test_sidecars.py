"""Tilesets and atlases beside a picture, and the scaled atlas beside its result."""

import json
import random

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from tests.files.making import noise
from wdview import upscale
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.sheets import Sheet
from wdview.files.errors import FileError
from wdview.files.picture import Picture
from wdview.files.pixel_art.delivery import plan
from wdview.files.pixel_art.detection import detect
from wdview.files.pixel_art.sidecars import MAX_BYTES, find_sidecar

SIZE = 37, 20
PICTURE = Picture((noise(3, shape=SIZE[::-1]),), "hero.png")
TILESET = """<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.10" name="Ground" tilewidth="17" tileheight="18" spacing="1" margin="1">
 <image source="../art/hero.png" width="37" height="20"/>
 <tile id="0"><image source="other.png" width="3" height="3"/></tile>
</tileset>"""


def box(*numbers):
    return dict(zip("xywh"[-len(numbers) :], numbers, strict=True))


def atlas():
    """TexturePacker's hash form, with a trimmed frame, a rotated one and a second name for it."""
    turned = {"frame": box(10, 0, 13, 6), "rotated": True, "pivot": {"x": 0.5, "y": 1}}
    trimmed = {"spriteSourceSize": box(2, 1, 9, 11), "sourceSize": box(16, 16), "duration": 80}
    return {
        "frames": {"a": {"frame": box(1, 1, 9, 11), **trimmed}, "b": turned, "ü": dict(turned)},
        "meta": {"app": "TexturePacker", "image": "hero.png", "size": box(*SIZE), "scale": "1"},
    }


BOXES = Rect(1, 1, 10, 12), Rect(10, 0, 16, 13)


def beside(folder, content, name="hero.json"):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return detect(PICTURE, folder / "hero.png")


@pytest.mark.parametrize("name", ["hero.tsx", "Ground.tsx"])
def test_a_tiled_tileset_gives_the_grid(tmp_path, name):
    traits = beside(tmp_path, TILESET, name)
    assert (traits.sheet, traits.sheet_origin) == (Sheet((17, 18), 1, 1), f"from {name}")


def test_a_tileset_in_json_gives_the_grid(tmp_path):
    tileset = {"image": "hero.png", "tilewidth": 9, "tileheight": 10}
    assert beside(tmp_path, tileset, "hero.tsj").sheet == Sheet((9, 10))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", ["hash", "array", "phaser"])
def test_each_form_of_atlas_gives_its_frames(tmp_path, form, encoding):
    data = atlas()
    if form != "hash":
        data["frames"] = list(data["frames"].values())
    if form == "phaser":
        data = {"textures": [{**data["meta"], "frames": data["frames"]}], "meta": {}}
    assert beside(tmp_path, json.dumps(data).encode(encoding)).sheet.boxes == BOXES


def test_frames_that_overlap_become_one_cell(tmp_path):
    frames = [{"frame": box(*b)} for b in ((0, 0, 4, 4), (6, 0, 4, 4), (20, 0, 4, 4), (3, 3, 4, 4))]
    boxes = beside(tmp_path, {"frames": frames}).sheet.boxes
    assert sorted(boxes) == [Rect(0, 0, 10, 7), Rect(20, 0, 24, 4)]


def test_files_about_something_else_are_passed_over_in_silence(tmp_path):
    (tmp_path / "hero.gif").touch()
    beside(tmp_path, "export const Hero = () => <img/>;", "hero.tsx")
    beside(tmp_path, TILESET.replace("hero", "villain"), "villain.tsx")
    beside(tmp_path, "<tileset", "broken.tsx")
    for content in {"health": 3}, [1], json.dumps(atlas()).replace("hero.png", "hero.gif"):
        traits = beside(tmp_path, content)
        assert (traits.sheet, traits.problem) == (None, "")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("hero.json", '{"frames":\n[', "damaged in line 2"),
        ("hero.json", b"\xff\xfa\xfb", "not JSON"),
        ("hero.json", "[" * 100_000 + "]" * 100_000, "nested more than 32"),
        ("hero.json", "[" * 40 + "]" * 40, "nested more than 32"),
        ("hero.json", " " * (MAX_BYTES + 1), "limit of 8 MB"),
        ("hero.json", {"frames": []}, "lists no frames"),
        ("hero.json", {"frames": [{}] * 10_001}, "limit is 10,000"),
        ("hero.json", {"frames": {"a": {"frame": box(30, 0, 8, 8)}}}, "“a” does not lie within"),
        ("hero.json", {"frames": [{"frame": box(0, 0, float("nan"), 8)}]}, "whole numbers"),
        ("hero.json", atlas() | {"meta": {"size": box(64, 64)}}, "64×64, and this is 37×20"),
        ("hero.tsx", TILESET.replace('"17"', '"-1"'), "tilewidth must be a whole number"),
        ("hero.tsx", TILESET.replace('"17"', '"99"'), "no tile of 99×18 fits"),
        ("hero.tsx", TILESET[:-4], "damaged in line 5"),
        ("hero.tsx", "<a>" * 1000, "nested more than 32"),
        ("hero.tsx", '<!DOCTYPE t [<!ENTITY a "aa">]><tileset name="&a;"/>', "XML entities"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, name, content, cause):
    traits = beside(tmp_path, content, name)
    assert traits.sheet is None
    assert traits.problem.startswith(f"Cannot use {name}: ")
    assert cause in traits.problem


def test_mangled_files_are_used_or_refused_but_never_crash(tmp_path):
    chance, outcomes = random.Random(0), set()
    odd = ["null", "[]", "{}", '"x"', "-1", "1e999", "NaN", "true", "9" * 5000, "0.5", "[[1,2]]"]
    data = atlas()
    data["meta"]["slices"] = [{"keys": [{"bounds": box(1, 2, 3, 4)}]}]
    data["frames"]["a"]["vertices"] = [[1, 2]]
    for round_ in range(400):
        name, text = (("hero.tsx", TILESET), ("hero.json", json.dumps(data)))[round_ % 4 > 0]
        if round_ % 4 > 1:  # valid JSON, with one value of the wrong kind
            holder = mangled = json.loads(text)
            while True:
                key = chance.choice(
                    list(holder) if isinstance(holder, dict) else range(len(holder))
                )
                if not isinstance(holder[key], dict | list) or chance.random() < 0.2:
                    break
                holder = holder[key]
            holder[key] = "@"
            text = json.dumps(mangled).replace('"@"', chance.choice(odd))
        else:
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(odd) + text[at + chance.randrange(4) :]
        (tmp_path / name).write_text(text, encoding="utf-8")
        try:
            found = find_sidecar(tmp_path / "hero.png", SIZE)
        except FileError:
            outcomes.add("refused")
        else:
            if found:
                plan(PICTURE, Settings(sheet=found.sheet), tmp_path / "x.png", atlas=found.atlas)
                outcomes.add("used")
        (tmp_path / name).unlink()
    assert outcomes == {"used", "refused"}


def delivered(folder, data, name="big.png", **settings):
    traits = beside(folder, data)
    settings = Settings.of(method="lanczos", sheet=traits.sheet, **settings)
    plan(PICTURE, settings, folder / name, atlas=traits.atlas).write()
    return np.array(Image.open(folder / name)), json.loads((folder / "big.json").read_bytes())


def test_each_frame_is_enlarged_on_its_own_and_the_atlas_is_scaled(tmp_path):
    result, scaled = delivered(tmp_path, atlas(), scale=3)
    wanted = PICTURE.frames[0].repeat(3, axis=0).repeat(3, axis=1)
    for rect in BOXES:
        alone = upscale(PICTURE.frames[0][rect.slices], 3, method="lanczos")
        wanted[Rect(*(3 * edge for edge in rect)).slices] = alone
    assert_array_equal(result, wanted)
    turned = {"frame": box(30, 0, 39, 18), "rotated": True, "pivot": {"x": 0.5, "y": 1}}
    trimmed = {"spriteSourceSize": box(6, 3, 27, 33), "sourceSize": box(48, 48), "duration": 80}
    assert scaled == {
        "frames": {"a": {"frame": box(3, 3, 27, 33), **trimmed}, "b": turned, "ü": turned},
        "meta": {"app": "TexturePacker", "image": "big.png", "size": box(111, 60), "scale": "3"},
    }


def test_at_a_scale_that_is_not_whole_the_atlas_still_frames_each_enlargement(tmp_path):
    result, scaled = delivered(tmp_path, atlas(), scale=2.5)
    first = scaled["frames"]["a"]
    x, y, w, h = first["frame"].values()
    alone = upscale(PICTURE.frames[0][BOXES[0].slices], size=(w, h), method="lanczos")
    assert_array_equal(result[y : y + h, x : x + w], alone)
    assert (first["spriteSourceSize"]["w"], first["spriteSourceSize"]["h"]) == (w, h)


def test_aseprite_keeps_its_tags_and_gets_scaled_slices(tmp_path):
    tags = [{"name": "run", "from": 0, "to": 1, "direction": "forward"}]
    slices = [{"keys": [{"frame": 1, "bounds": box(1, 2, 3, 4), "pivot": {"x": 1, "y": 2}}]}]
    meta = {"app": "Aseprite", "scale": "1", "frameTags": tags, "slices": slices}
    meta = delivered(tmp_path, atlas() | {"meta": meta}, scale=2)[1]["meta"]
    assert (meta["frameTags"], meta["scale"]) == (tags, "1")
    key = {"frame": 1, "bounds": box(2, 4, 6, 8), "pivot": {"x": 2, "y": 4}}
    assert meta["slices"] == [{"keys": [key]}]


def test_what_would_spoil_an_atlas_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(ValueError, match="rotated frames"):
        delivered(tmp_path, atlas(), scale=(2, 4))
    with pytest.raises(ValueError, match=r"would replace hero\.json"):
        delivered(tmp_path, atlas(), "hero.webp")
    (tmp_path / "big.json").write_text("mine")
    with pytest.raises(FileError, match=r"big\.json: it already exists"):
        delivered(tmp_path, atlas())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["big.json", "hero.json"]
