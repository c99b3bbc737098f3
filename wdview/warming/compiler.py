"""The process that compiles kernels, by running them on a small picture."""

import contextlib
import importlib
import json
import os

import numpy as np

from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.render import render
from wdview.core.tiles.convert import Image, full_scale
from wdview.warming.jobs import Job, note, notes_folder

# Methods have kernels for a doubling, for a power of two, for a whole scale and for any other.
_SCALES = 4, 2, 3, 2.5


def serve() -> None:
    """Read one job from each line of the input, and answer it with a line when it is done."""
    notes = notes_folder()
    # By number, since a program without a console has no `sys.stdin` on Windows.
    with open(0, "rb", closefd=False) as lines:
        for line in lines:
            settings, *rest = json.loads(line)
            job = Job(Settings.from_dict(settings), *rest)
            compile_job(job)
            note(job, notes)
            with contextlib.suppress(OSError):  # the window has closed
                os.write(1, b"\n")


def compile_job(job: Job) -> None:
    picture = sample(job.dtype, job.channels)
    if job.tools:
        # By name, since the window imports this package, and only this process imports it back.
        importlib.import_module("wdview.gui.rendering.exercise").exercise(picture)
        return
    for scale in _SCALES:
        for align in "pixels", "nodes":
            settings = job.settings.but(scale=scale, size=None, sheet=None, align=align)
            render(picture, settings, threads=1)
    # A number can switch a kernel on, as anti-ringing does.
    numbers = [p for p in find_method(settings.method).parameters if p.kind == "number"]
    render(picture, settings.but(**{p.name: p.range[1] for p in numbers}), threads=1)


def sample(dtype: str, channels: int) -> Image:
    """A few flat colours with slanted edges and some transparency, so that no step is skipped."""
    y, x, channel = np.mgrid[:24, :24, :channels]
    levels = ((x + 2 * y) // 7 + channel) % 3 / 2
    return np.array(levels * full_scale(np.empty(0, dtype)), dtype)
