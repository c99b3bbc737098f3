"""Starting and compiling, each in a new process."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PROJECT, SHEET, ratio, row
from PIL import Image

from wdview.core.catalog.registry import METHODS

APP = PROJECT / "dist" / "wdview" / "wdview"
EMPTY_WINDOW = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
class Window(QMainWindow):
    def paintEvent(self, event):
        print("window", flush=True)
        os._exit(0)
app = QApplication([])
window = Window()
window.resize(1280, 800)
window.show()
app.exec()
"""
IMPORTS = "import PySide6.QtWidgets, numpy, numba, os; print('result', flush=True); os._exit(0)"
# The real command. It reports its first paint, its first result, and the longest stall between.
WDVIEW = """
import gc, os, time
gc.disable()  # as the command does before these imports
from wdview.cli import main
from wdview.gui.viewer.canvas import Canvas
from PySide6.QtCore import QTimer
paint, beats, seen = Canvas.paintEvent, [], []
def painted(canvas, event):
    paint(canvas, event)
    if not beats:
        print("window", flush=True)
        beats.append(time.perf_counter())
        timer = QTimer(canvas, interval=2)
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        timer.start()
    shown = canvas.scheduler.pane_images
    if shown and not seen:
        print("source", flush=True)
        seen.append(True)
    if 1 in shown:
        canvas.scheduler.shutdown()
        print("result", flush=True)
        print("stall", max(b - a for a, b in zip(beats, beats[1:])), flush=True)
        os._exit(0)
Canvas.paintEvent = painted
main([])
"""
COMPILING = """
import time, numpy, wdview.core.render
start = time.perf_counter()
wdview.upscale(numpy.arange(1024).astype("uint8").reshape(16, 16, 4), 4, method="{}")
print("compiled", time.perf_counter() - start)
"""


def marks(code: str, **env: str) -> dict[str, float]:
    """The seconds after the start at which each word was printed, or the number after it."""
    start, found = time.perf_counter(), {}
    command = [sys.executable, "-c", code]
    with subprocess.Popen(
        command, env=os.environ | env, stdout=subprocess.PIPE, text=True
    ) as child:
        for word, *number in map(str.split, child.stdout):
            found[word] = float(number[0]) if number else time.perf_counter() - start
    return found


def seconds_of(*command: str | Path, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def limit(what: str, seconds: float, most: float) -> None:
    row(what, f"{seconds:.2f} s", f"< {most:g} s", seconds < most)


def warm() -> None:
    runs = [[marks(code) for code in (WDVIEW, EMPTY_WINDOW, IMPORTS)] for _ in range(6)][1:]

    def median(which: int, word: str) -> float:
        return statistics.median(run[which][word] for run in runs)

    ratio("Start to window / an empty PySide6 window", median(0, "window"), median(1, "window"), 2)
    times = median(0, "result"), median(2, "result")
    ratio("Start to first result / importing PySide6, numpy and numba", *times, 2.5)
    with tempfile.TemporaryDirectory() as folder:
        Image.open(SHEET).convert("RGBA").crop((0, 0, 32, 32)).save(
            sprite := Path(folder, "in.png")
        )
        pairs = [
            (
                seconds_of(
                    sys.executable,
                    "-m",
                    "wdview",
                    "upscale",
                    sprite,
                    "-o",
                    Path(folder, f"{n}.png"),
                ),
                seconds_of(sys.executable, "-c", "import numpy, numba"),
            )
            for n in range(6)
        ]
    times = map(statistics.median, zip(*pairs[1:], strict=True))
    ratio("`wdview upscale` of a sprite / importing numpy and numba", *times, 1.5)


def cold() -> None:
    with tempfile.TemporaryDirectory() as empty:
        first = marks(WDVIEW, WDVIEW_CACHE_DIR=empty)
    limit("First start ever, to the source on screen", first["source"], 2)
    limit("First start ever, to the first result", first["result"], 2)
    limit("Longest stall meanwhile", first["stall"], 0.1)
    # One method of each module, since those of a module share their kernels.
    for method in {method.module: method for method in reversed(METHODS)}.values():
        if method.module not in ("nearest", "epx", "tensor_weno"):  # these take less than others
            with tempfile.TemporaryDirectory() as empty:
                took = marks(COMPILING.format(method.id), WDVIEW_CACHE_DIR=empty)["compiled"]
            limit(f"Compiling {method.name}, with nothing cached", took, 5)


def app() -> None:
    """The whole command, from the app's start to its saved file, with nothing cached."""
    sample, times = PROJECT / "resources" / "samples" / "lighthouse.png", []
    for method in METHODS:
        with tempfile.TemporaryDirectory() as empty:
            words = "upscale", sample, "--method", method.id, "--quiet", "-o", Path(empty, "a.png")
            times.append(seconds_of(APP, *words, WDVIEW_CACHE_DIR=empty))
    limit("The app starts, enlarges and saves: the slowest of all methods", max(times), 1)


def run() -> None:
    warm()
    cold()
    if APP.exists():
        app()
