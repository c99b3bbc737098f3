"""``wdview measure``."""

import json

import numpy as np
import pytest
from PIL import Image
from skimage.metrics import peak_signal_noise_ratio

from tests.inspecting import check_ringing_and_staircase, slanted_edge
from wdview import cli

MEASURES = "ringing_worst", "ringing_mean", "staircase", "edge_width"


@pytest.fixture
def measure(tmp_path, monkeypatch, capsys):
    """Pillow has made the truth's small copy, and enlarged that in three ways."""
    monkeypatch.chdir(tmp_path)
    Image.fromarray(slanted_edge(192)).save("truth.png")
    small = Image.fromarray(slanted_edge(192)).reduce(4)
    small.save("small.png")
    for name in "NEAREST", "BILINEAR", "LANCZOS":
        small.resize((192, 192), Image.Resampling[name]).save(f"{name.lower()}.png")

    def run(words):
        status, (out, err) = cli.main(["measure", *words.split()]), capsys.readouterr()
        return status, json.loads(out, parse_constant=pytest.fail) if "json" in words else out, err

    return run


def test_each_of_another_programs_faults_shows_in_its_own_measure(measure):
    nearest, bilinear, lanczos = (
        measure(f"small.png {name}.png --json")[1] for name in ("nearest", "bilinear", "lanczos")
    )
    check_ringing_and_staircase(
        *((one["ringing_mean"], one["staircase"]) for one in (nearest, lanczos))
    )
    pixels = np.asarray(Image.open("lanczos.png")).astype(int)
    assert lanczos["ringing_worst"] == pytest.approx(
        max(pixels.max() - 192, 64 - pixels.min()), abs=0.01
    )
    assert bilinear["edge_width"] > 1.15 * lanczos["edge_width"]
    assert (lanczos["psnr"], lanczos["against_truth"]) == (None, False)
    assert "No truth is known" in lanczos["note"]


def test_the_truth_measures_0_and_a_result_gets_its_score(measure):
    own = measure("small.png truth.png --truth truth.png --json")[1]
    assert [own[key] for key in MEASURES] == [0, 0, 0, 0]
    status, out, err = measure("small.png lanczos.png --truth truth.png")
    psnr = peak_signal_noise_ratio(slanted_edge(192), np.asarray(Image.open("lanczos.png")))
    assert (status, err) == (0, "")
    assert f"{psnr:.2f} dB" in out


def test_what_cannot_be_told_is_null_and_says_why(measure):
    for name, side in ("flat.png", 1), ("large.png", 4):
        Image.new("RGB", (side, side), "teal").save(name)
    found = measure("flat.png large.png --json")[1]
    assert [found[key] for key in MEASURES] == [0, None, None, None]
    assert "cannot be told: there is no long edge" in measure("flat.png large.png")[1]


def test_the_maps_are_grey_but_for_what_they_mark(measure):
    ringing, *others = measure("small.png nearest.png --maps new/maps --json")[1]["maps"]
    assert len(others) == 2
    for path in ringing, *others:
        pixels = np.asarray(Image.open(path)).astype(int)
        coloured = np.ptp(pixels, axis=2) > 0
        assert coloured.shape == (192, 192)
        assert not coloured[:40].any()
        assert coloured.any() == (path != ringing)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("lanczos.png small.png", "Name the source first"),
        ("small.png missing.png", "missing.png"),
        ("small.png lanczos.png --truth small.png", "must have one size"),
        ("small.png lanczos.png --maps small.png/maps", "Cannot make the folder"),
    ],
)
def test_a_bad_file_gets_one_sentence(measure, words, cause):
    status, out, err = measure(words)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert cause in err


def test_a_result_of_another_picture_gets_a_warning(measure):
    Image.fromarray(255 - slanted_edge(192)).save("other.png")
    assert "does not look like an enlargement" in measure("small.png other.png")[2]
