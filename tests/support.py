"""Where the tests find the public images and outside programs."""

import contextlib
import os
import shutil
import subprocess
from functools import cache
from itertools import product
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
SHARED = PROJECT.parent / "shared" / "images"


# For each program: the names that it goes by, how to ask it who it is, and the right answer.
_PROGRAMS = {
    "imagemagick": (("magick", "convert", "convert-im6"), "-version", "Version: ImageMagick"),
    "ffmpeg": (("ffmpeg",), "-version", "ffmpeg version"),
    "pdftotext": (("pdftotext",), "-v", "pdftotext version"),
    "weston": (("weston",), "--version", "weston "),
    "xdotool": (("xdotool",), "--version", "xdotool version"),
    "Xvfb": (("Xvfb",), "-help", "-screen scrn"),
}


def program(name):
    """Return the path of an outside program, or skip the test."""
    path = find_program(name, os.environ.get("PATH", ""))
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path


@cache
def find_program(name, search_path):
    """The first that identifies itself. Windows, for one, has a `convert` that converts disks."""
    commands, question, answer = _PROGRAMS[name]
    for command, folder in product(commands, search_path.split(os.pathsep)):
        if path := shutil.which(command, path=folder):
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                reply = subprocess.run([path, question], input=b"", capture_output=True, timeout=30)
                if answer.encode() in reply.stdout + reply.stderr:
                    return path
    return None


def symlink(link, target):
    """Make a symbolic link, or skip the test where that needs a privilege or is only pretended."""
    with contextlib.suppress(OSError):
        link.symlink_to(target)
    if not link.is_symlink():
        pytest.skip("no symbolic links here: Wine makes none, and Windows needs a privilege")
