"""An outside program is trusted only after it has identified itself."""

import os

import pytest

from tests.support import find_program


def pretend(folder, name, answer):
    folder.mkdir(exist_ok=True)
    path = folder / (f"{name}.bat" if os.name == "nt" else name)
    path.write_text(f"@echo {answer}" if os.name == "nt" else f"#!/bin/sh\necho {answer}\n")
    path.chmod(0o755)
    return str(path)


def test_another_program_called_convert_is_not_imagemagick(tmp_path):
    pretend(tmp_path, "convert", "Invalid drive specification.")
    assert find_program("imagemagick", str(tmp_path)) is None


@pytest.mark.parametrize("name", ["magick", "convert", "convert-im6"])
def test_imagemagick_is_found_behind_it_under_any_of_its_names(tmp_path, name):
    pretend(tmp_path / "first", "convert", "Invalid drive specification.")
    real = pretend(tmp_path / "second", name, "Version: ImageMagick 7")
    found = find_program("imagemagick", f"{tmp_path / 'first'}{os.pathsep}{tmp_path / 'second'}")
    assert os.path.normcase(found) == os.path.normcase(real)
