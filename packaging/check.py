"""Use an installed or bundled wdview as a user would, and compare its files with the checkout's.

The window is driven by xdotool, so on Linux: ``xvfb-run python packaging/check.py PROGRAM``.
"""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir, redirect_stderr, redirect_stdout
from itertools import product
from pathlib import Path
from typing import TypeVar

import numpy as np
import tifffile
from PIL import Image

import wdview
from wdview import cli
from wdview.core.catalog.registry import METHODS
from wdview.files.writers.formats import FORMATS
from wdview.warming.compiler import sample
from wdview.warming.shipping import DTYPES

PROJECT = Path(__file__).resolve().parent.parent
sys.path.append(str(PROJECT))
from tests.files.specimens import specimens  # noqa: E402

Found = TypeVar("Found")
PICTURE = np.random.default_rng(0).integers(0, 256, (24, 32, 3), dtype=np.uint8)
PASSED_ON = "DISPLAY", "XAUTHORITY", "SYSTEMROOT"
HOMES = "HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_RUNTIME_DIR", "TMP", "PATH"


def expect(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


class Program:
    """Runs the program under test with an empty home, and no Python on its path."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder, self.log = path, folder, folder / "messages.txt"
        top = path.parents[path.parent.name in ("bin", "Scripts", "MacOS")]
        self.package = next(top.rglob("wdview/resources")).parent
        self.ships_kernels = (self.package / "compiled").is_dir()
        # What must compile for itself may use what an earlier step has compiled.
        shared = None if self.ships_kernels else os.environ.get("WDVIEW_CACHE_DIR")
        self.environment = {
            **dict.fromkeys(HOMES, str(folder)),
            **{name: os.environ[name] for name in PASSED_ON if name in os.environ},
            "LANG": "C.UTF-8",
            "WDVIEW_CACHE_DIR": shared or str(folder / "kernels"),
        }

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder))

    def run(self, *words: str | Path) -> tuple[Path, bytes]:
        """The new folder that it ran in, and its output."""
        folder = self.new_folder()
        done = subprocess.run(
            [self.path, *words], cwd=folder, env=self.environment, input=b"", capture_output=True
        )
        if done.returncode:
            print(done.stderr.decode(errors="replace"), file=sys.stderr)
            sys.exit(f"FAILED: wdview {' '.join(map(str, words))}: status {done.returncode}")
        return folder, done.stdout

    def run_checkout(self, *words: str | Path) -> tuple[Path, str]:
        folder, output, messages = self.new_folder(), io.StringIO(), io.StringIO()
        with chdir(folder), redirect_stdout(output), redirect_stderr(messages):
            if cli.main([*map(str, words)]):
                sys.exit(f"FAILED: the checkout itself says {messages.getvalue()}")
        return folder, output.getvalue()

    def kernels(self) -> dict[Path, int]:
        files = Path(self.environment["WDVIEW_CACHE_DIR"]).rglob("*.kernel")
        return {file: file.stat().st_mtime_ns for file in files}


def expect_same_files(program: Program, claim: str, *words: str | Path) -> None:
    theirs, ours = (
        {file.name: file.read_bytes() for file in folder.rglob("*") if file.is_file()}
        for folder, _ in (program.run(*words), program.run_checkout(*words))
    )
    wrong = sorted(name for name in theirs | ours if theirs.get(name) != ours.get(name))
    expect(ours and not wrong, f"{claim} as in the checkout ({len(ours)}) {' '.join(wrong)}")


def check_resources(program: Program) -> None:
    # The checkout's own manual may be absent, or half built by another job.
    parts = [part for part in (PROJECT / "resources").iterdir() if part.name != "manual"]
    files = [file for part in parts for file in (part.rglob("*.*") if part.is_dir() else [part])]
    wanted = {*(file.relative_to(PROJECT) for file in files), Path("resources/manual/index.html")}
    missing = sorted(str(file) for file in wanted if not (program.package / file).is_file())
    expect(not missing, f"all resources are there, with the manual {' '.join(missing)}")


def check_formats(program: Program, source: Path) -> None:
    inputs, plain = program.new_folder(), ("--method", "nearest", "--allow-loss", "--quiet", "-o")
    for number, (name, data) in enumerate(specimens().items()):
        (inputs / f"{number}-{name}").write_bytes(data)
    expect_same_files(program, "every kind of file opens", "upscale", inputs, *plain, "results")
    for to in FORMATS:
        name = f"result{to.suffixes[0]}"
        expect_same_files(program, f"{to.name} is written", "upscale", source, *plain, name)


def check_methods(program: Program, sources: Path, methods: list[str]) -> None:
    for method in methods:
        words = "upscale", sources, "--method", method, "--allow-loss", "--quiet", "-o", "results"
        expect_same_files(program, f"{method} enlarges", *words)


def write_each_kind(folder: Path) -> Path:
    """A picture of every depth and number of channels."""
    for dtype, channels in product(DTYPES, (1, 2, 3, 4)):
        tifffile.imwrite(
            folder / f"{dtype}-{channels}.tif",
            sample(dtype, channels).squeeze(),
            photometric="rgb" if channels > 2 else "minisblack",
            extrasamples=() if channels % 2 else ("unassalpha",),
        )
    return folder


def without_times(value: object) -> object:
    if isinstance(value, dict):
        return {k: without_times(v) for k, v in value.items() if k not in ("ms", "seconds")}
    return [*map(without_times, value)] if isinstance(value, list) else value


def check_ranking(program: Program, sources: Path) -> None:
    words = "rank", sources, "--scale", "2", "--json"
    theirs, ours = (json.loads(run(*words)[1]) for run in (program.run, program.run_checkout))
    expect(ours and without_times(theirs) == without_times(ours), "it ranks as the checkout does")


def check_drawings(program: Program) -> None:
    sprite = PROJECT / "resources" / "samples" / "sprite.png"
    words = "upscale", sprite, "--method", "wd-weno-crisp", "--quiet", "-o", "result.svg"
    expect_same_files(program, "SVG is written", *words)
    folder, _ = program.run("lessons", "-o", "handout.pdf")
    expect((folder / "handout.pdf").read_bytes()[:4] == b"%PDF", "every lesson is drawn")


def xdotool(*words: str) -> str:
    return subprocess.run(["xdotool", *words], capture_output=True, text=True).stdout


def wait_for(what: str, look: Callable[[], Found]) -> Found:
    deadline = time.monotonic() + 60
    while not (found := look()) and time.monotonic() < deadline:
        time.sleep(0.1)
    expect(found, what)
    return found


def focus(title: str) -> None:
    search = "search", "--onlyvisible", "--name", title
    windows = wait_for(f"a window shows '{title}'", lambda: xdotool(*search).split())
    xdotool("windowfocus", "--sync", windows[0])
    time.sleep(1)  # Qt takes keys only once it has seen the focus, and nothing tells us when


def check_window(program: Program, source: Path) -> None:
    result = program.folder / "exported.png"
    with program.log.open("wb") as log:
        process = subprocess.Popen(
            [program.path, source], cwd=program.new_folder(), env=program.environment, stderr=log
        )
    try:
        focus(source.name)
        xdotool("key", *["ctrl+Down"] * 5, "ctrl+e")
        focus("^Export$")
        xdotool("key", "Return")
        focus("^Save the result")
        xdotool("key", "ctrl+a")
        xdotool("type", str(result))
        xdotool("key", "Return")
        wait_for("the window exports", result.exists)
        exported, method = np.asarray(Image.open(result)), "weno-fitted"
        scale = len(exported) / len(PICTURE)
        expected = wdview.upscale(PICTURE, scale, method=method, beta=1.5)
        expect(np.array_equal(exported, expected), "the export has the β that the keys chose")
        focus(source.name)
        if program.ships_kernels:
            xdotool("key", "--delay", "700", "ctrl+r", *"rtho")  # the ranking, and each map
        xdotool("key", "ctrl+q")
        expect(process.wait(30) == 0, "the window quits cleanly")
        messages = program.log.read_text(errors="replace")
        faults = "Traceback" in messages or "Not shipped" in messages
        expect(not faults, f"the window reports no fault {messages}")
    finally:
        process.kill()


def check_compiling(program: Program, source: Path) -> None:
    if program.ships_kernels:
        expect(not program.kernels(), "nothing was compiled")
        return
    before = program.kernels()
    program.run("upscale", source, "--quiet", "-o", "result.png")
    expect(before and program.kernels() == before, "a second start compiles nothing")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the wdview executable")
    parser.add_argument(
        "--everything", action="store_true", help="every method, on every kind of picture"
    )
    parser.add_argument("--no-window", action="store_true", help="check only the command line")
    parser.add_argument("--only-window", action="store_true", help="leave out the command line")
    arguments = parser.parse_args()
    if not (arguments.no_window or shutil.which("xdotool")):
        parser.error("Driving the window needs xdotool. Install it, or add --no-window.")
    with tempfile.TemporaryDirectory() as folder:
        program = Program(arguments.program.resolve(), Path(folder))
        source = program.new_folder() / "noise.png"
        Image.fromarray(PICTURE).save(source)
        check_resources(program)
        check_methods(program, source.parent, ["wd-weno"])
        if not arguments.only_window:
            check_formats(program, source)
        if arguments.everything:
            sources = write_each_kind(program.new_folder())
            # Methods that share a module share their kernels.
            check_methods(program, sources, [*{m.module: m.id for m in METHODS}.values()])
            check_ranking(program, sources)
            check_drawings(program)
        elif program.ships_kernels:
            check_ranking(program, source)
        if not arguments.no_window:
            check_window(program, source)
        check_compiling(program, source)


if __name__ == "__main__":
    main()
