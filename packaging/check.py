"""Use an installed or bundled wdview as a user would, and compare its files with the checkout's.

The window is driven by xdotool, so on Linux: ``xvfb-run python packaging/check.py PROGRAM``.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import imagecodecs
import numpy as np
import tifffile
from PIL import Image

import wdview
from wdview.core.catalog.registry import METHODS

Found = TypeVar("Found")
PICTURE = np.random.default_rng(0).integers(0, 256, (24, 32, 3), dtype=np.uint8)
PASSED_ON = ("DISPLAY", "XAUTHORITY", "SYSTEMROOT", "WDVIEW_CACHE_DIR")


def expect(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def pixels(path: Path) -> np.ndarray:
    with Image.open(path) as image:
        return np.asarray(image)


class Program:
    """Runs the program under test with an empty home, and no Python on its path."""

    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder
        self.environment = {
            **dict.fromkeys(("HOME", "USERPROFILE", "XDG_RUNTIME_DIR", "TMP", "PATH"), str(folder)),
            "LANG": "C.UTF-8",
            "WDVIEW_CACHE_DIR": str(folder / "kernels"),
            **{name: os.environ[name] for name in PASSED_ON if name in os.environ},
        }

    def start(self, *words: str | Path) -> "subprocess.Popen[bytes]":
        elsewhere = tempfile.mkdtemp(dir=self.folder)
        return subprocess.Popen([self.path, *words], cwd=elsewhere, env=self.environment)

    def run(self, *words: str | Path) -> None:
        if status := self.start(*words).wait():
            sys.exit(f"FAILED: wdview {' '.join(map(str, words))} ended with status {status}")

    def kernels(self) -> dict[Path, int]:
        files = Path(self.environment["WDVIEW_CACHE_DIR"]).rglob("*.nbc")
        return {file: file.stat().st_mtime_ns for file in files}


def write_each_format(folder: Path) -> None:
    folder.mkdir()
    image, deep = Image.fromarray(PICTURE), PICTURE.astype(np.uint16) * 251
    for suffix in "png", "gif", "jpg", "webp", "bmp", "tga", "ico", "qoi", "ppm":
        image.save(folder / f"{suffix}.{suffix}")
    image.convert("CMYK").save(folder / "cmyk.jpg")
    image.convert("1").save(folder / "fax.tif", compression="group4")
    (folder / "deep.png").write_bytes(imagecodecs.png_encode(deep))
    (folder / "avif.avif").write_bytes(imagecodecs.avif_encode(deep >> 6, bitspersample=10))
    for compression in "lzw", "zlib", "packbits", "jpeg", "lzma", "zstd":
        tifffile.imwrite(folder / f"{compression}.tif", PICTURE, compression=compression)


def check_formats(program: Program) -> None:
    inputs, theirs, ours = (program.folder / name for name in ("inputs", "theirs", "ours"))
    write_each_format(inputs)
    words = ["upscale", str(inputs), "--method", "nearest", "--quiet", "-o"]
    program.run(*words, theirs)
    subprocess.run([sys.executable, "-m", "wdview", *words, ours], check=True)
    names = [f"{file.stem}.png" for file in inputs.iterdir()]
    wrong = [n for n in names if not np.array_equal(pixels(theirs / n), pixels(ours / n))]
    expect(not wrong, f"{len(names)} kinds of file open as in the checkout {' '.join(wrong)}")


def check_methods(program: Program, source: Path, methods: list[str]) -> None:
    for method in methods:
        result = program.folder / f"{method}.png"
        program.run("upscale", source, "--method", method, "--scale", "4", "--quiet", "-o", result)
        expected = wdview.upscale(PICTURE, 4, method=method)
        expect(np.array_equal(pixels(result), expected), f"{method} enlarges as in the checkout")


def check_second_start(program: Program, source: Path) -> None:
    program.run("upscale", source, "--quiet", "-o", program.folder / "first.png")
    before = program.kernels()
    program.run("upscale", source, "--quiet", "-o", program.folder / "second.png")
    expect(before and program.kernels() == before, "a second start compiles nothing")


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
    process = program.start(source)
    try:
        focus(source.name)
        xdotool("key", *["ctrl+Down"] * 5, "ctrl+e")
        focus("^Export")
        xdotool("key", "ctrl+a")
        xdotool("type", str(result))
        xdotool("key", "Return")
        wait_for("the window exports", result.exists)
        exported = pixels(result)
        expected = wdview.upscale(PICTURE, len(exported) / len(PICTURE), beta=1.5)
        expect(np.array_equal(exported, expected), "the export has the β that the keys chose")
        focus(source.name)
        xdotool("key", "ctrl+q")
        expect(process.wait(30) == 0, "the window quits cleanly")
    finally:
        process.kill()


def check_resources(program_files: Path) -> None:
    project = Path(__file__).resolve().parent.parent
    files = [file for file in (project / "resources").rglob("*") if file.is_file()]
    shipped = next(program_files.rglob("wdview/resources")).parent
    missing = [file.name for file in files if not (shipped / file.relative_to(project)).is_file()]
    expect(not missing, f"all {len(files)} resources are there {' '.join(missing)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the wdview executable")
    parser.add_argument("--every-method", action="store_true", help="not only WD WENO")
    parser.add_argument("--no-window", action="store_true", help="check only the command line")
    arguments = parser.parse_args()
    if not (arguments.no_window or shutil.which("xdotool")):
        parser.error("Driving the window needs xdotool. Install it, or add --no-window.")
    path = arguments.program.resolve()
    check_resources(path.parents[path.parent.name in ("bin", "Scripts", "MacOS")])
    with tempfile.TemporaryDirectory() as folder:
        program, source = Program(path, Path(folder)), Path(folder, "noise.png")
        Image.fromarray(PICTURE).save(source)
        check_second_start(program, source)
        check_formats(program)
        every = [method.id for method in METHODS]
        check_methods(program, source, every if arguments.every_method else ["wd-weno"])
        if not arguments.no_window:
            check_window(program, source)


if __name__ == "__main__":
    main()
