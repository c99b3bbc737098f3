"""The flags for true pixels, sheets and animations, and ``wdview info``, as they are typed."""

import io
import json
import shlex
import struct
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageCms, ImageSequence

import wdview
from tests.files.making import ase_cel, ase_file, ase_layer, noise, twice, walker
from tests.files.pixel_art.test_true_pixels import drawing, resized
from wdview.cli import main
from wdview.files.readers.read import read_picture
from wdview.files.writers.export import save_picture

FRAMES = [noise(4, shape=(5, 6 + n))[:, :6] | np.uint8([0, 0, 0, 255]) for n in range(5)]
SAME = "--scale 1 --method nearest"


def tagged(*tags):
    """An Aseprite file of `FRAMES`. A tag is (name, first, last, direction)."""
    body = struct.pack("<H8x", len(tags))
    for name, *numbers in tags:
        body += struct.pack("<HHB12xH", *numbers, len(name.encode())) + name.encode()
    chunks = [[ase_cel(0, frame.tolist())] for frame in FRAMES]
    chunks[0][:0] = ase_layer(), (0x2018, body)
    return ase_file((6, 5), chunks)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run in a folder that holds hero.ase; return the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)
    Path("hero.ase").write_bytes(tagged(("Idle", 0, 0, 0), ("Run", 1, 3, 2), ("Früh", 3, 4, 1)))
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def pixels(name):
    with Image.open(name) as image:
        return np.array(image.convert("RGBA"))


def played(name):
    with Image.open(name) as image:
        frames = [
            (np.array(f.convert("RGBA")), f.info["duration"]) for f in ImageSequence.Iterator(image)
        ]
    return [frame for frame, _ in frames], [duration for _, duration in frames]


def test_tags_play_in_each_direction_and_stop_at_the_last_frame(tmp_path):
    tags = [(name, 1, 3, n) for n, name in enumerate("abcd")] + [("e", 4, 9, 2), ("f", 7, 9, 0)]
    (tmp_path / "a.ase").write_bytes(tagged(*tags))
    wanted = {"a": (1, 2, 3), "b": (3, 2, 1), "c": (1, 2, 3, 2), "d": (3, 2, 1, 2), "e": (4,)}
    assert dict(read_picture(tmp_path / "a.ase").tags) == wanted


def test_a_tag_is_saved_with_its_order_and_times(run):
    assert run(f"upscale hero.ase -o run.png --tag run {SAME}") == (0, "run.png\n", "")
    frames, times = played("run.png")
    assert_array_equal(frames, [FRAMES[n] for n in (1, 2, 3, 2)])
    assert times == [20, 30, 40, 30]


@pytest.mark.parametrize("scale", [2, 2.5])
def test_a_sheet_holds_each_frame_as_it_would_be_alone_and_gets_an_atlas(run, scale):
    line = f"upscale hero.ase -o s.png --frames sheet --columns 3 --scale {scale} --method lanczos"
    assert run(line) == (0, "s.png\ns.json\n", "")
    sheet, atlas = pixels("s.png"), json.loads(Path("s.json").read_bytes())
    for frame, entry in zip(FRAMES, atlas["frames"], strict=True):
        x, y, w, h = entry["frame"].values()
        assert_array_equal(
            sheet[y : y + h, x : x + w], wdview.upscale(frame, scale, method="lanczos")
        )
    assert sheet.shape[:2] == (2 * h, 3 * w)
    assert not sheet[h:, 2 * w :, 3].any()
    assert [entry["duration"] for entry in atlas["frames"]] == [10, 20, 30, 40, 50]
    assert atlas["meta"]["frameTags"][1] == {
        "name": "Run",
        "from": 1,
        "to": 3,
        "direction": "pingpong",
    }


def test_the_sheet_of_one_tag_names_it_in_the_atlas(run):
    run(f"upscale hero.ase -o s.png --frames sheet --tag run {SAME}")
    tags = json.loads(Path("s.json").read_bytes())["meta"]["frameTags"]
    assert tags == [{"name": "Run", "from": 0, "to": 3, "direction": "forward"}]


def test_a_sheet_keeps_the_palette(run):
    save_picture(walker(), "walk.gif")
    run("upscale walk.gif -o s.png --frames sheet --columns 3 --scale 2 --method nearest")
    source, sheet = read_picture("walk.gif"), read_picture("s.png")
    assert_array_equal(sheet.palette, source.palette)
    assert_array_equal(sheet.indices[0][:12], twice(np.hstack(source.indices[:3])))


def test_numbered_frames_are_written_all_or_not_at_all(run):
    line = f"upscale hero.ase -o f.png --frames numbered --tag Früh {SAME}"
    Path("f-02.png").write_text("mine")
    status, _, messages = run(line)
    assert (status, Path("f-01.png").exists()) == (1, False)
    assert "f-02.png: it already exists" in messages
    assert run(f"{line} --overwrite") == (0, "f-01.png\nf-02.png\n", "")
    assert_array_equal([pixels("f-01.png"), pixels("f-02.png")], FRAMES[:2:-1])


def test_numbered_frames_never_replace_another_file_of_the_same_run(run):
    Image.fromarray(FRAMES[4]).save("hero-01.png")
    status, _, messages = run(
        f"upscale hero.ase hero-01.png -o out --frames numbered --overwrite {SAME}"
    )
    assert (status, "another of these files" in messages) == (1, True)
    assert_array_equal(pixels("out/hero-01.png"), FRAMES[4])


def test_a_row_becomes_an_animation_without_its_empty_cells(run):
    sheet = np.vstack([np.hstack(FRAMES[:3]), np.hstack([*FRAMES[3:], 0 * FRAMES[0]])])
    Image.fromarray(sheet).save("sheet.png")
    assert run(f"upscale sheet.png -o r.png --cell 6x5 --row 2 --frame-time 80 {SAME}")[0] == 0
    frames, times = played("r.png")
    assert_array_equal(frames, FRAMES[3:])
    assert times == [80, 80]
    status, _, messages = run("upscale sheet.png -o x.png --cell 6x5 --row 3")
    assert (status, "2 rows of 6×5 cells, so there is no row 3" in messages) == (2, True)


@pytest.mark.parametrize("flag", ["--cell auto", "--atlas sheet.json"])
def test_an_atlas_is_scaled_beside_the_result(run, flag):
    run(f"upscale hero.ase -o sheet.png --frames sheet {SAME}")
    status, output, _ = run(f"upscale sheet.png -o big.png --scale 3 --method lanczos {flag}")
    assert (status, output) == (0, "big.png\nbig.json\n")
    assert json.loads(Path("big.json").read_bytes())["frames"][1]["frame"] == {
        "x": 18,
        "y": 0,
        "w": 18,
        "h": 15,
    }
    assert_array_equal(pixels("big.png")[:, 18:36], wdview.upscale(FRAMES[1], 3, method="lanczos"))
    Path("sheet.json").write_text('{"frames": [')
    status, _, messages = run(f"upscale sheet.png -o bad.png {flag}")
    assert (status, "Cannot use sheet.json: its JSON is damaged" in messages) == (1, True)


def test_standard_output_takes_a_sheet_without_its_atlas(run, monkeypatch):
    monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO()))
    status, _, messages = run(f"upscale hero.ase -o - --frames sheet {SAME}")
    assert (status, "atlas was left out" in messages) == (0, True)
    assert_array_equal(pixels(stream.buffer), np.hstack(FRAMES))


@pytest.mark.parametrize(
    "flags", ["--true-pixels", "--true-pixels-factor 2.5 --true-pixels-offset 1.5,0"]
)
def test_true_pixels_are_found_or_set_by_hand(run, flags):
    Image.fromarray(resized(drawing(), 2.5)[:, 1:]).save("big.png")
    assert run(f"upscale {flags} big.png -o a.png {SAME}") == (0, "a.png\n", "")
    assert_array_equal(pixels("a.png")[..., :3], drawing())


def test_the_background_of_a_jpeg_becomes_clear_once_its_true_pixels_are_back(run):
    art = np.pad(drawing(), ((8, 8), (8, 8), (0, 0)), constant_values=255)
    Image.fromarray(resized(art, 4)).save("art.jpg", quality=90)
    status, _, messages = run(f"upscale --true-pixels art.jpg -o a.png --key auto {SAME}")
    assert (status, "enlarged 4× and compressed" in messages) == (0, True)
    assert_array_equal(pixels("a.png")[..., 3] == 0, (art == 255).all(axis=2))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--tag Jump", "no tag “Jump”. Its tags are “Idle”, “Run”, “Früh”."),
        ("--row 1", "an animation already"),
        ("--row 0", "The row must be"),
        ("--frame-time 5", "needs --row"),
        ("--columns 2", "needs --frames sheet"),
        ("--frames sheet --columns 0", "at least one column"),
        ("--frames sheet --region 0,0,2,2", "whole frames"),
        ("--frames numbered -o -", "cannot take numbered frames"),
        ("--cell 4 --atlas a.json", "leave one out"),
        ("--true-pixels-offset 1,1", "needs --true-pixels-factor"),
        ("--true-pixels-factor 0.5", "from 1 to 64"),
        ("--true-pixels-factor big", "factor of the true pixels"),
    ],
)
def test_flags_that_cannot_work_are_bad_usage(run, flags, words):
    status, output, messages = run(f"upscale hero.ase -o a.png {flags}")
    assert (status, output, words in messages) == (2, "", True)


def test_info_lists_an_object_for_each_file_also_for_a_bad_one(run):
    icc = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    Image.fromarray(resized(drawing(), 2.5)).save("run (30x50).png", icc_profile=icc)
    Image.fromarray(np.uint16([[0, 1, 1, 65535]])).save("deep.png")
    status, output, messages = run("info hero.ase 'run (30x50).png' gone.png deep.png --json")
    hero, sheet, gone, deep = json.loads(output)
    assert (status, gone["file"], gone["cell"]) == (1, "gone.png", None)
    assert gone["error"] in messages
    assert (hero["size"], hero["frames"], hero["cell"], hero["profile"]) == ([6, 5], 5, None, None)
    assert hero["colours"] == len(np.unique(np.reshape(FRAMES, (-1, 4)), axis=0))
    assert hero["tags"][2] == {"name": "Früh", "from": 3, "to": 4, "direction": "reverse"}
    assert (sheet["cell"], sheet["cells"], sheet["cell_from"]) == ([30, 50], 8, "name")
    assert (sheet["true_pixels"]["size"], sheet["true_pixels"]["factor"]) == ([48, 40], [2.5, 2.5])
    assert "sRGB" in sheet["profile"]
    assert (deep["depth"], deep["channels"], deep["colours"]) == (16, 1, 3)


def test_info_in_words_keeps_control_characters_out_of_the_terminal(run):
    Path("odd.ase").write_bytes(tagged(("\x1b[2J", 1, 3, 0)))
    status, output, _ = run("info odd.ase")
    assert (status, output.splitlines()[:3]) == (
        0,
        ["odd.ase", "  size         6×5", "  depth        8-bit RGBA"],
    )
    assert "[2J: frames 2 to 4, forward\n" in output
    assert "\x1b" not in output
