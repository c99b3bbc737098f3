"""``wdview rank``."""

import csv
import json
import re
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

from tests.inspecting import check_ringing_and_staircase, program_command, slanted_edge, table_in
from wdview.cli import main
from wdview.core.catalog.registry import METHODS

DISC = '<svg viewBox="0 0 40 20"><circle cx="13" cy="9" r="7" fill="teal"/></svg>'


@pytest.fixture
def picture(tmp_path, monkeypatch):
    """Smooth waves, saved as waves.png in the working folder."""
    monkeypatch.chdir(tmp_path)
    y, x = np.mgrid[:64, :72]
    waves = np.dstack([np.sin(x / 3 + y / 5), np.cos(y / 4), np.sin(x / 6)])
    pixels = (128 + 100 * waves).astype(np.uint8)
    Image.fromarray(pixels).save("waves.png")
    return pixels


@pytest.fixture
def rank(picture, capsys):
    def run(words, *more):
        status = main(["rank", *words.split(), *more])
        return status, *capsys.readouterr()

    return run


def parsed(out):
    return json.loads(out, parse_constant=pytest.fail)


def test_every_method_is_ranked_both_ways_under_a_line_that_says_how(rank):
    status, out, err = rank("waves.png --scale 2 --reduction decimate")
    assert (status, err) == (0, "")
    heading, table = out.split("\n\n")
    assert heading.startswith("1 image, decimated; scale 2, nodes alignment, edge border, β = 2.")
    rows = [line.split() for line in table.splitlines()[1:]]
    for name, value in (1, 2), (5, 6):
        assert {row[name] for row in rows} == {method.id for method in METHODS}
        values = [float(row[value]) for row in rows]
        assert values == sorted(values, reverse=True)


def test_a_score_is_what_other_programs_give(rank, picture):
    small = np.rint(picture.reshape(32, 2, 36, 2, 3).mean(axis=(1, 3))).astype(np.uint8)
    expected = peak_signal_noise_ratio(picture, small.repeat(2, axis=0).repeat(2, axis=1))
    _, out, _ = rank("waves.png --methods Point,lanczos,point --csv")
    lanczos, point = csv.DictReader(out.splitlines())
    assert float(point["psnr"]) == pytest.approx(expected, abs=1e-4)
    assert (lanczos["psnr_rank"], point["reduction"], point["align"]) == ("1", "box", "pixels")


def test_beta_changes_only_the_weno_methods(rank):
    def scores(beta):
        out = rank(f"waves.png --methods wd-weno,catrom --beta {beta} --json")[1]
        return [one["psnr"] for one in parsed(out)["images"][0]["scores"]]

    (weno_0, catrom_0), (weno_3, catrom_3) = scores(0), scores(3)
    assert weno_0 != weno_3
    assert catrom_0 == catrom_3


def test_bad_files_are_named_and_skipped(rank, tmp_path):
    (tmp_path / "broken.png").write_bytes(b"not a picture")
    (tmp_path / "notes.txt").write_text("not a failure")
    (tmp_path / "empty").mkdir()
    Image.new("RGB", (8, 8)).save("tiny.png")
    status, out, err = rank(". missing.png empty waves.png --methods catrom")
    assert status == 1
    assert out.startswith("1 image (4 skipped)")
    names = ["empty", "broken.png", "tiny.png", "missing.png"]
    assert [line.split()[3].rstrip(":") for line in err.splitlines()] == names
    assert "8×8, too small" in err


def test_nothing_to_score_prints_no_ranking(rank):
    assert rank("missing.png")[:2] == (1, "")
    assert parsed(rank("missing.png --json")[1])["ranking"] == []


def test_an_exact_result_is_valid_json(rank, picture):
    Image.fromarray(picture.repeat(3, axis=0).repeat(3, axis=1)).save("big.png")
    status, out, _ = rank("waves.png --truth big.png --methods lanczos,nearest --json")
    best = parsed(out)["ranking"][0]
    assert (status, best["method"], best["psnr"], best["exact"]) == (0, "nearest", None, 1)


def test_a_truth_can_be_lined_up_by_nodes(rank, picture):
    Image.fromarray(picture[::2, ::2]).save("small.png")
    given = parsed(rank("small.png --truth waves.png --align nodes --methods catrom --json")[1])
    made = parsed(rank("waves.png --reduction decimate --methods catrom --json")[1])
    assert given["ranking"][0]["psnr"] == made["ranking"][0]["psnr"]


def test_a_truth_of_another_shape_is_refused(rank):
    Image.new("RGB", (200, 90)).save("wide.png")
    status, out, err = rank("waves.png --truth wide.png")
    assert (status, out) == (1, "")
    assert "same shape" in err


def test_an_svg_is_drawn_at_both_sizes(rank, tmp_path):
    (tmp_path / "disc.svg").write_text(DISC)
    words = "disc.svg --scale 4 --svg-size 32 --methods point"
    (smooth,) = parsed(rank(f"{words} --json")[1])["images"]
    (aliased,) = parsed(rank(f"{words} --svg-aliased --json")[1])["images"]
    assert (smooth["small_size"], smooth["truth_size"]) == ([32, 16], [128, 64])
    assert smooth["scores"][0]["psnr"] > aliased["scores"][0]["psnr"] + 1
    assert "Transparency is scored on black and on white" in rank(words)[1]


def test_an_svg_can_be_the_truth(rank, tmp_path):
    (tmp_path / "disc.svg").write_text(DISC)
    Image.new("RGBA", (20, 10)).save("clear.png")
    out = rank("clear.png --truth disc.svg --scale 3 --methods point --json")[1]
    assert parsed(out)["images"][0]["truth_size"] == [60, 30]


def test_a_small_picture_gets_a_warning_and_still_its_order(rank):
    status, out, err = rank("waves.png --scale 4 --methods point,lanczos --json")
    assert status == 0
    assert "Only 18×16 pixels" in err
    assert "Only 18×16 pixels" in parsed(out)["warnings"][0]
    assert [(one["method"], one["psnr_rank"]) for one in parsed(out)["ranking"]] == [
        ("lanczos", 1),
        ("point", 2),
    ]


def test_pixel_art_gets_a_warning_and_a_count_of_new_colours(rank):
    Image.fromarray(np.uint8(slanted_edge() > 128) * 200).save("art.png")
    _, out, err = rank("art.png --reduction decimate --methods nearest,triangle --json")
    assert "PSNR and MSSIM do not see" in err
    counts = {one["method"]: one["new_colours"] for one in parsed(out)["ranking"]}
    assert counts == {"nearest": 0, "triangle": 3}  # a quarter, a half and three quarters


def test_ringing_and_staircase_stand_in_their_own_columns(rank, tmp_path):
    Image.fromarray(slanted_edge()).save("edge.png")
    words = "edge.png --methods nearest,lanczos"
    in_json = parsed(rank(f"{words} --json --report page.html")[1])["ranking"]
    for lanczos, nearest in in_json, csv.DictReader(rank(f"{words} --csv")[1].splitlines()):
        check_ringing_and_staircase(
            *((r["ringing_mean"], r["staircase"]) for r in (nearest, lanczos))
        )
    *_, titles, nearest, lanczos = (line.split() for line in rank(words)[1].splitlines())
    assert titles[-3:] == ["levels", "stairs", "width"]
    check_ringing_and_staircase(nearest[-3:], lanczos[-3:])
    table = table_in((tmp_path / "page.html").read_text("utf-8"))
    check_ringing_and_staircase(
        *((table[name]["Ringing"], table[name]["Staircase"]) for name in ("Nearest", "Lanczos"))
    )


def test_another_program_is_ranked_like_a_method_and_the_report_stands_alone(rank, tmp_path):
    Image.fromarray(slanted_edge()).save("edge.png")
    words = "edge.png --methods nearest,wd-weno --json --report page.html --program"
    status, out, _ = rank(words, f"<b>&={program_command(tmp_path)}")
    weno, nearest, program = parsed(out)["ranking"]
    assert (status, program["method"], program["kind"]) == (0, "<b>&", "program")
    assert (program["psnr"], program["staircase"]) == (nearest["psnr"], nearest["staircase"])
    assert (program["psnr_ties"], weno["psnr_ties"]) == (["nearest"], [])
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<b>" not in page
    assert (table_in(page)["<b>&"]["Place"], table_in(page)["WD WENO"]["β"]) == ("≈ 2", "2")
    assert re.findall(r'(?:src|href)="(.{14})', page) == ["data:image/png"] * 4
    assert len(re.search(r'<polyline points="(.*?)"', page)[1].split()) == 17


def test_a_program_that_fails_is_left_out_with_its_own_words(rank, tmp_path):
    command = program_command(tmp_path, "raise SystemExit('out of ink')")
    status, out, err = rank("waves.png --methods catrom --json --program", f"Up={command}")
    assert (status, [one["method"] for one in parsed(out)["ranking"]]) == (1, ["catrom"])
    assert "Cannot run Up" in err
    assert "out of ink" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--scale 1", "above 1"),
        ("--scale 100", "from 1 to 64"),
        ("--scale 2.5 --reduction decimate", "whole scale"),
        ("--methods lanczoz", "did you mean lanczos"),
        ("--methods ,", "names no method"),
        ("--beta 7", "from 0 to 4"),
        ("--align nodes", "its own alignment"),
        ("--truth waves.png --scale 2", "leave out --scale"),
        ("--truth waves.png --reduction box", "leave out --reduction"),
        ("waves.png --truth waves.png", "exactly one"),
        ("--svg-aliased", "need an SVG"),
        ("--report waves.png", "must end in .html"),
        ("--time-limit 5", "needs a --program"),
        ("--program up={in}", "lacks {out}"),
        ("--program lanczos=up,{in},{out}", "Two rows"),
    ],
)
def test_bad_usage_gets_one_sentence(rank, words, cause):
    status, out, err = rank(f"waves.png {words}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("command", ["rank", "convergence"])
def test_help_does_not_load_numba(command):
    code = (
        "import atexit, sys; from wdview.cli import main;"
        f"atexit.register(lambda: print('numba' in sys.modules)); main(['{command}', '--help'])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert done.stdout.split()[-1] == b"False"
