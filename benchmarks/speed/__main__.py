"""Every speed target, as a ratio to its peer in the same run: ``python benchmarks/speed``.

It needs the ``bench`` extra, the public test images, and Xvfb for the window. Name parts to run
only those. Run it with nothing else on the machine.
"""

import argparse
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import psutil
from common import PHOTO, PROJECT

from wdview.core.parallel import cores
from wdview.core.processor import LANES, LEVEL

PAGE = PROJECT / "docs" / "speed.md"
PARTS = {
    "kernels": "Methods",
    "fitted": "Fitted WENO",
    "window": "The window",
    "launching": "Starting and compiling",
    "machine": "The processor's limits",
}
# What is run again without AVX-512, which most laptops lack.
WITH_AVX2 = {"kernels": "targets", "fitted": "run", "window": "sliders"}
AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}


def rows_of(part: str, function: str, environment: dict[str, str]) -> list[str]:
    """Run a function in a process of its own, so that no part inherits another's memory."""
    child = subprocess.run(
        [sys.executable, "-c", f"import {part}; {part}.{function}()"],
        cwd=Path(__file__).parent,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )
    if child.returncode:
        sys.exit(f"The part {part} failed.")
    return child.stdout.splitlines()


def measured(row: str) -> float:
    return float(row.split("|")[2].split()[0])


def table(title: str, part: str, function: str, runs: int, **environment: str) -> Iterator[str]:
    """Each row comes whole from its median run, so that its times and its verdict agree."""
    yield from ("", f"### {title}", "", "| What | Measured | Target |", "|---|---|---|")
    before = psutil.cpu_times()
    for rows in zip(*(rows_of(part, function, environment) for _ in range(runs)), strict=True):
        yield sorted(rows, key=measured)[runs // 2]
    if hasattr(now := psutil.cpu_times(), "steal"):
        spent = type(now)(*(b - a for a, b in zip(before, now, strict=True)))
        if (share := spent.steal / (spent.user + spent.system + spent.steal)) > 0.03:
            yield f"| *Time that other virtual machines took away* | {100 * share:.0f} % | |"


def report(parts: list[str], runs: int) -> Iterator[str]:
    packages = "numba", "PySide6-Essentials", "Pillow", "opencv-python-headless"
    yield (
        f"Measured on {cores()} cores of level {LEVEL}, with vectors of {LANES} samples, "
        f"under {platform.system()}, with Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in packages)}. "
        f"Runs of each part: {runs}."
    )
    for part in parts:
        yield from table(PARTS[part], part, "run", runs)
        if LANES == 16 and part in WITH_AVX2:
            title = f"{PARTS[part]}, with AVX2 alone"
            yield from table(title, part, WITH_AVX2[part], runs, **AVX2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--write", action="store_true", help="put the tables into docs/speed.md")
    parser.add_argument(
        "--runs", type=int, choices=range(1, 10, 2), default=1, help="report the median of these"
    )
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if arguments.write and arguments.parts:
        parser.error("--write needs a run of all the parts")
    if not PHOTO.exists() or not shutil.which("Xvfb"):
        sys.exit(f"This needs Xvfb and {PHOTO}.")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1920x1080x24", "-nolisten", "tcp"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    lines = []
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([*command, "-noreset"], **pipes) as server,
    ):
        os.environ |= {"DISPLAY": f":{int(server.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
        os.environ |= {"WDVIEW_CONFIG_DIR": folder, "PYTHONIOENCODING": "utf-8"}
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is byte-compiled
        try:
            for line in report(arguments.parts or list(PARTS), arguments.runs):
                print(line, flush=True)
                lines.append(line)
        finally:
            server.terminate()
    if arguments.write:
        old, new = r"(?s)(?<=<!-- measured -->\n).*(?=<!-- end -->)", "\n".join([*lines, "", ""])
        PAGE.write_text(re.sub(old, lambda _: new, PAGE.read_text("utf-8")), "utf-8")


main()
