"""Handing a picture to another program, and reading back its enlargement."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from wdview.core.catalog.settings import Settings
from wdview.core.parallel import Cancel, Progress, check
from wdview.files.errors import FileError, Refusal, failure, printable
from wdview.files.picture import Pixels
from wdview.files.programs.commands import TIME_LIMIT, Program
from wdview.files.programs.processes import started
from wdview.files.readers.read import read_picture
from wdview.files.writers.plain_png import png_of

_TAIL = 4096  # bytes of what it printed, from the end
_PERCENT = re.compile(r"(\d{1,3}(?:\.\d+)?) ?%")
_TERMINAL_CODE = re.compile(r"\x1b\[[\d;?]*[A-Za-z]")


def enlarge_with(
    program: Program,
    pixels: Pixels,
    settings: Settings,
    *,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Pixels:
    """Its result, which has the size that `settings` ask for. Raises `FileError` or `Cancelled`.

    It gets a PNG in a temporary folder. `progress` follows any percentage that it prints.
    """
    source_size = pixels.shape[1], pixels.shape[0]
    size = settings.result_size(source_size)
    try:
        with tempfile.TemporaryDirectory(prefix="wdview-", ignore_cleanup_errors=True) as folder:
            given, made, log = (Path(folder, name) for name in ("in.png", "out.png", "log.txt"))
            values = {
                "in": str(given),
                "out": str(made),
                "width": str(size[0]),
                "height": str(size[1]),
            }
            if "{scale}" in program.command:
                values["scale"] = _scale(settings, source_size)
            given.write_bytes(png_of(pixels))
            _run(program.words(values), log, time_limit, progress, cancel)
            if not made.exists():
                raise Refusal(f"it wrote nothing to {{out}}{_its_words(log)}")
            try:
                result = read_picture(made, cancel=cancel).frames[0]
            except FileError as error:
                raise Refusal(f"what it wrote is no picture ({str(error).rstrip('.')})") from error
        if result.shape[:2] != size[::-1]:
            hint = ". The nodes alignment asks for that size" if settings.align == "nodes" else ""
            raise Refusal(
                f"it made {result.shape[1]}×{result.shape[0]} pixels, and {size[0]}×{size[1]} "
                f"were asked for{hint}. Check its scale, or give it {{width}} and {{height}}"
            )
    except (Refusal, OSError) as error:
        raise failure("run", program.name, error) from error
    return result


def _scale(settings: Settings, source_size: tuple[int, int]) -> str:
    scale = settings.scale
    if settings.size is not None:
        x, y = settings.axes(source_size)
        scale = x.scale, y.scale
    if abs(scale[0] - scale[1]) * source_size[1] > 1:
        raise Refusal("the two axes have different scales. Use {width} and {height} for {scale}")
    return f"{scale[0]:g}"


def _run(
    words: list[str], log: Path, time_limit: float, progress: Progress | None, cancel: Cancel | None
) -> None:
    executable = shutil.which(words[0])
    if executable is None:
        raise Refusal(f"there is no program “{printable(words[0])}”. Give its full path")
    # What it prints goes to a file, since a pipe that nobody empties would stall it.
    with log.open("wb") as output, started([executable, *words[1:]], output) as process:
        deadline = time.monotonic() + time_limit
        while process.poll() is None:
            check(cancel)
            if time.monotonic() > deadline:
                raise Refusal(f"it did not finish within {time_limit:g} s{_its_words(log)}")
            if progress is not None and (shares := _PERCENT.findall(_tail(log))):
                progress(min(float(shares[-1]) / 100, 1))
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
    if process.returncode:
        raise Refusal(f"it ended with status {process.returncode}{_its_words(log)}")


def _tail(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - _TAIL, 0))
        return _TERMINAL_CODE.sub("", file.read().decode(errors="replace"))


def _its_words(log: Path) -> str:
    """The end of what it printed, as a clause."""
    words = " ".join(" ".join(_tail(log).strip().splitlines()[-4:]).split())
    shortened = words if len(words) <= 400 else f"…{words[-400:]}"
    return f", and said “{printable(shortened)}”" if words else ""
