"""What a release offered to programs, and stored in its exports, still works."""

from pathlib import Path

import numpy as np
import pytest

import wdview
from tests.surface import surface
from wdview.cli import main
from wdview.core.catalog.registry import METHODS
from wdview.files.readers.read import read_picture

RELEASED = Path(__file__).with_name("released")


@pytest.mark.parametrize("record", sorted(RELEASED.glob("surface-*.txt")), ids=lambda p: p.stem)
def test_nothing_of_a_released_surface_has_gone(record):
    released = set(record.read_text("utf-8").splitlines())
    assert len(released) > 200
    assert sorted(released - surface()) == []


@pytest.mark.parametrize("method", [method.id for method in METHODS])
def test_every_method_accepts_the_released_keywords_and_flags(method, tmp_path):
    pixels = read_picture(RELEASED / "export-1.png").frames[0]
    result = wdview.upscale(pixels, 2, method=method, beta=1, linear=True, antialias=True)
    words = [str(RELEASED / "export-1.png"), "-o", str(tmp_path / "a.png"), "--method", method]
    assert main(["upscale", *words, "--scale", "2", "--beta", "1", "--linear", "--antialias"]) == 0
    np.testing.assert_array_equal(read_picture(tmp_path / "a.png").frames[0], result)


def test_the_settings_in_a_released_export_open_whole():
    picture = read_picture(RELEASED / "export-1.png")
    settings = picture.stored_settings
    assert (settings.method, settings.scale, settings.beta) == ("wd-weno-crisp", (2, 3), 1.5)
    assert (settings.border, settings.alpha) == (("wrap", "mirror"), "separate")
    assert (settings.linear, settings.antialias, picture.notes) == (True, True, ())
    assert (settings.sheet.cell, settings.sheet.margin, settings.sheet.fill_gutters) == (
        (2, 2),
        1,
        True,
    )
