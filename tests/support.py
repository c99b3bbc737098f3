"""Where the tests find the public images and outside programs."""

import shutil
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared" / "images"


def program(name):
    """Return the path of an outside program, or skip the test."""
    path = shutil.which(name, path="/usr/bin") or shutil.which(name)
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path
