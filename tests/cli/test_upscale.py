"""``wdview upscale``, as it is typed."""

import io
import os
import shlex
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.files.making import location_in, noise, photo_with_location, sprite, twice
from wdview.cli import expand_wildcards, main
from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancelled
from wdview.core.render import render
from wdview.core.sheets import Sheet
from wdview.files.picture import Picture
from wdview.files.readers.read import decode_picture, read_picture
from wdview.files.writers.export import encode_png, save_picture


@pytest.fixture
def upscale(tmp_path, monkeypatch, capsys):
    """Run in a folder that holds a.png; return the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)
    save_picture(Picture((noise(4),)), "a.png")

    def run(line):
        return main(["upscale", *shlex.split(line)]), *capsys.readouterr()

    return run


def test_the_default_is_wd_weno_at_four_times(upscale):
    assert upscale("a.png -o b.png") == (0, "b.png\n", "")
    assert_array_equal(read_picture("b.png").frames[0], render(noise(4), Settings()))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--scale 2,5 --beta 1,5 --linear", {"scale": 2.5, "beta": 1.5, "linear": True}),
        ("--size 40x30 --align nodes", {"size": (40, 30), "align": "nodes"}),
        ("--scale 2x3 --border wrap,mirror", {"scale": (2, 3), "border": ("wrap", "mirror")}),
        ("--alpha separate --antialias", {"alpha": "separate", "antialias": True}),
        ("--cell 5x7 --margin 1 --spacing 1 --fill-gutters", {"sheet": Sheet((5, 7), 1, 1, True)}),
        ("--cell 4 --border transparent", {"sheet": Sheet((4, 4)), "border": "transparent"}),
    ],
)
def test_each_flag_reaches_the_result(upscale, flags, expected):
    assert upscale(f"a.png -o b.png --method Lanczos2Sharp --quiet {flags}") == (0, "", "")
    settings, result = Settings.of(method="lanczos2-sharp", **expected), read_picture("b.png")
    assert result.stored_settings == settings
    assert_array_equal(result.frames[0], render(noise(4), settings))


def test_a_region_is_in_result_pixels(upscale):
    upscale("a.png -o b.png --region 3,5,20,10")
    assert_array_equal(read_picture("b.png").frames[0], render(noise(4), Settings())[5:15, 3:23])


@pytest.mark.parametrize("key", ["c80000", "'#C80000'", "200,0,0"])
def test_key_true_pixels_and_pixel_ratio(upscale, key):
    large = Picture.indexed(sprite().palette, [twice(sprite().indices[0])])
    save_picture(large.but(pixel_ratio=(2, 1)), "-é &amp;.png")
    flags = f"--method nearest --scale 1 --true-pixels --pixel-ratio --key {key}"
    assert upscale(f"-o b.png {flags} -- '-é &amp;.png'")[0] == 0
    result = read_picture("b.png")
    assert_array_equal(result.indices[0], sprite().indices[0].repeat(2, axis=1))
    assert result.palette[:, 3].tolist() == [255, 0, 0, 0, 255, 255]
    assert result.pixel_ratio == (1, 1)


def test_cell_auto_finds_each_files_grid_and_says_so(upscale, shared):
    sheet = shlex.quote(str(shared / "pixel-art/boy-sheet.png"))
    status, _, messages = upscale(f"a.png {sheet} -o out --cell auto --method nearest")
    assert status == 0
    assert "Cells of 44×64" in messages
    assert "a.png: No grid is evident" in messages
    assert read_picture("out/boy-sheet.png").stored_settings.sheet == Sheet((44, 64))
    assert read_picture("out/a.png").stored_settings.sheet is None


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--scale 0", "from 1 to 64"),
        ("--scale nan", "must be a number"),
        ("--beta 9", "from 0 to 4"),
        ("--method lanczo", "lanczos"),
        ("--size 5x5", "from 13×9"),
        ("--border wrap,wrap,wrap", "pair"),
        ("--margin 1", "need --cell"),
        ("--cell 4 --spacing 1.5", "whole number"),
        ("--cell auto --margin 1", "itself"),
        ("--key nocolour", "such as magenta"),
        ("--key 300,0,0", "0 to 255"),
        ("--region 1,2,3", "X,Y,W,H"),
        ("--region 50,0,3,3", "inside the result"),
        ("--size 40x40 --pixel-ratio", "cannot go with"),
        ("--size x", "640x or x480"),
        ("--size 0x", "1 or more"),
        ("--size 5x", "from 13×9"),
        ("--quality 50", "PNG has none"),
        ("--quality 101 -o b.jpg", "from 1 to 100"),
        ("--format doc", "one of png"),
        ("--format gif", "does not match"),
        ("-o b.doc", "must end in"),
    ],
)
def test_bad_usage_gets_one_line_and_writes_nothing(upscale, flags, words):
    status, output, messages = upscale(f"a.png -o b.png {flags}")
    assert (status, output, messages.count("\n")) == (2, "", 1)
    assert words in messages
    assert [path.name for path in Path().iterdir()] == ["a.png"]


def test_a_missing_input_fails_with_its_name(upscale):
    message = "wdview: Cannot open x.png: there is no such file or folder.\n"
    assert upscale("x.png -o b.png") == (1, "", message)


def test_replacing_needs_overwrite(upscale):
    status, _, messages = upscale("a.png -o a.png")
    assert (status, read_picture("a.png").size) == (1, (13, 9))
    assert "--overwrite" in messages
    assert (upscale("a.png -o a.png --overwrite")[0], read_picture("a.png").size) == (0, (52, 36))


def test_a_loss_is_said_and_needs_allow_loss(upscale):
    status, _, messages = upscale("a.png -o b.jpg")
    assert (status, Path("b.jpg").exists()) == (1, False)
    assert "no transparency" in messages
    assert "--allow-loss" in messages
    status, _, messages = upscale("a.png -o b.jpg --allow-loss")
    assert (status, read_picture("b.jpg").channels) == (0, 3)
    assert "no transparency" in messages


def test_a_folder_goes_on_past_a_bad_file_and_says_whether_it_entered_subfolders(upscale):
    Path("sub").mkdir()
    save_picture(sprite(), "sub/b.gif")
    Path("Thumbs.db").write_bytes(b"x")
    Path(".DS_Store").write_bytes(b"x")
    status, output, messages = upscale(". -o out --format tga")
    assert (status, output.split()) == (0, [str(Path("out/a.tga"))])
    assert "Subfolders were not entered" in messages
    Path("sub/a.png").write_bytes(b"")
    status, output, messages = upscale(". -o out --recursive")
    assert (status, output.split()) == (1, [str(Path("out/a.png")), str(Path("out/sub/b.png"))])
    assert "sub: Cannot open a.png: the file is empty." in messages
    assert "Enlarged 2 of 3 files; 1 failed. Subfolders were included." in messages


def test_several_inputs_need_a_folder_and_a_folder_needs_images(upscale):
    assert upscale("a.png x.png -o b.png")[0] == 2
    Path("empty").mkdir()
    assert upscale("empty -o out") == (1, "", "wdview: There are no images in empty.\n")


def test_a_terminal_gets_a_progress_bar(upscale, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0% |" in upscale("a.png -o b.png")[2]
    assert np.any(read_picture("b.png").frames[0])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_stops_the_work_and_leaves_nothing(upscale, monkeypatch, number):
    def interrupt(*_, cancel, **__):
        signal.raise_signal(number)
        assert cancel.wait(30)
        raise Cancelled

    monkeypatch.setattr("wdview.core.render.render", interrupt)
    before = signal.getsignal(number)
    assert upscale("a.png -o b.png")[0] == 130
    assert signal.getsignal(number) == before
    assert [path.name for path in Path().iterdir()] == ["a.png"]


@pytest.mark.parametrize(
    ("flags", "size"),
    [("--size 64x", (64, 44)), ("--size x27", (39, 27)), ("--size 25x --align nodes", (25, 17))],
)
def test_a_missing_side_follows_the_pictures_shape(upscale, flags, size):
    assert upscale(f"a.png -o b.png {flags}")[0] == 0
    assert read_picture("b.png").size == size


def test_the_quality_reaches_the_file(upscale):
    for name, flags in ("usual", ""), ("same", "--quality 95"), ("low", "--quality 10"):
        assert upscale(f"a.png -o {name}.jpg --allow-loss {flags}")[0] == 0
    assert Path("same.jpg").read_bytes() == Path("usual.jpg").read_bytes()
    assert Path("low.jpg").stat().st_size < Path("usual.jpg").stat().st_size / 2


@pytest.mark.parametrize(("flags", "start"), [([], b"\x89PNG"), (["--format", "tif"], b"II*")])
def test_a_dash_is_standard_input_and_output(tmp_path, monkeypatch, capsysbinary, flags, start):
    monkeypatch.chdir(tmp_path)
    piped = io.BytesIO(encode_png(Picture((noise(4),))))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    assert main(["upscale", "-", "-o", "-", *flags]) == 0
    output, messages = capsysbinary.readouterr()
    assert output.startswith(start)
    assert_array_equal(decode_picture(output, "").frames[0], render(noise(4), Settings()))
    assert (messages, list(tmp_path.iterdir())) == (b"", [])


def test_a_dash_that_cannot_work_is_explained(upscale, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO()))
    assert upscale("- -o -") == (1, "", "wdview: Cannot open stdin: the file is empty.\n")
    assert "only once" in upscale("- - -o out")[2]
    assert "must be a folder" in upscale("a.png x.png -o -")[2]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "on the terminal" in upscale("a.png -o -")[2]


def test_wildcards_are_expanded_as_a_unix_shell_would(upscale):
    for name in "b[1].png", "-c.png", "d.gif":
        Path(name).touch()
    dashed = os.path.join(".", "-c.png")  # noqa: PTH118
    words = expand_wildcards(["*.png", "b[1].pn?", "--scale", "4*8"])
    assert words == [dashed, "a.png", "b[1].png", "b[1].png", "--scale", "4*8"]


def test_pictures_in_a_folder_that_do_not_open_are_named_or_counted(upscale):
    Path("notes.txt").write_text("not a picture")
    Path("Thumbs.db").write_bytes(b"x")
    for name in "a.xcf", *(f"photo{number}.cr2" for number in range(11)):
        Path(name).write_bytes(b"gimp xcf v011" + bytes(99))
    status, output, messages = upscale(". -o out")
    assert (status, output.split()) == (0, [str(Path("out/a.png"))])
    assert "Skipped. Cannot open a.xcf" in messages
    assert "2 more were skipped." in messages
    assert "Enlarged 1 of 13 files; 12 skipped." in messages
    assert "notes" not in messages and "Thumbs" not in messages
    Path("a.png").unlink()
    assert upscale(". -o out")[0] == 1


def test_an_svg_holds_crisps_curves_and_other_methods_are_refused(upscale):
    save_picture(sprite(), "sprite.png")
    assert upscale("sprite.png -o b.svg --scale 8") == (0, "b.svg\n", "")
    assert read_picture("b.svg").size == (104, 72)
    assert Path("b.svg").read_text().count("<path") == 3  # the sprite's opaque colours
    status, _, messages = upscale("sprite.png -o c.svg --method lanczos")
    assert (status, "holds Crisp's curves" in messages) == (2, True)


@pytest.mark.parametrize(("flag", "kept"), [("", {}), ("--keep-location", {1: "N"})])
def test_the_location_is_kept_only_with_its_flag(upscale, flag, kept):
    photo_with_location("north.jpg")
    assert upscale(f"north.jpg -o b.png {flag}")[0] == 0
    assert location_in("b.png") == kept
