"""Start-up times, each from outside the process."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from common import ratio, row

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
paint, beats = Canvas.paintEvent, []
def painted(canvas, event):
    paint(canvas, event)
    if not beats:
        print("window", flush=True)
        beats.append(time.perf_counter())
        timer = QTimer(canvas, interval=2)
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        timer.start()
    if 1 in canvas.scheduler.pane_images:
        print("result", flush=True)
        print("stall", max(b - a for a, b in zip(beats, beats[1:])), flush=True)
        os._exit(0)
Canvas.paintEvent = painted
main([])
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


def run() -> None:
    runs = [[marks(code) for code in (WDVIEW, EMPTY_WINDOW, IMPORTS)] for _ in range(10)][1:]

    def median(which: int, word: str) -> float:
        return statistics.median(run[which][word] for run in runs)

    ratio("Start to window / an empty PySide6 window", median(0, "window"), median(1, "window"), 2)
    ratio(
        "Start to first result / importing PySide6, numpy and numba",
        median(0, "result"),
        median(2, "result"),
        2.5,
    )
    with tempfile.TemporaryDirectory() as empty:
        first = marks(WDVIEW, WDVIEW_CACHE_DIR=empty)
    row(
        "First run ever, to first result",
        f"{first['result']:.1f} s",
        "< 10 s",
        first["result"] < 10,
    )
    row(
        "Longest stall during the first compile",
        f"{1000 * first['stall']:.0f} ms",
        "< 100 ms",
        first["stall"] < 0.1,
    )
