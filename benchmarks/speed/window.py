"""The real window at 1920×1080: the slider, stalls of the GUI thread, and memory."""

import contextlib
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path

import psutil
from common import PHOTO, medians, ratio, row, tiled_photo
from PIL import Image
from PySide6.QtCore import QEventLoop, Qt, QTimer

from wdview.core.catalog.settings import Settings
from wdview.gui.app import start
from wdview.gui.model import edits
from wdview.gui.qt.jobs import Latest
from wdview.warming.compiler import compile_job
from wdview.warming.jobs import Job, all_like, note, notes_folder

CHANGES = 500
METHODS = "wd-weno", "wd-weno-sharp", "wd-weno-crisp", "lanczos", "gcs", "nearest", "tensor-weno"


def run() -> None:
    """Each window has a process of its own, so that the memory is the window's alone."""
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "large.jpg")
        Image.fromarray(tiled_photo(6000, 4000)).save(large, quality=92)
        subprocess.run([sys.executable, __file__, "compile"], check=True)
        subprocess.run([sys.executable, __file__, large], check=True)


def sliders() -> None:
    Bench().small_photo()
    os._exit(0)


class Bench:
    def __init__(self) -> None:
        self.app, self.window = start([PHOTO])
        sys.excepthook = sys.__excepthook__
        self.document, self.scheduler = self.window.document, self.window.canvas.scheduler
        self.window.setGeometry(0, 0, 1920, 1080)
        self.wait(lambda: self.document.source is not None)
        edits.show_method(self.document, "wd-weno")
        self.document.change_settings("", scale=4)
        assert self.window.strip.isVisible()
        # Waiting for an event must also end when only the background compiler has finished.
        QTimer(self.window, interval=100).start()
        self.settle()

    def wait(self, done: Callable[[], bool]) -> None:
        while not done():
            self.app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        self.app.processEvents()  # the paint, and its flush to the X server

    def settle(self) -> None:
        def idle() -> bool:
            busy = any(worker.busy for worker in self.window.findChildren(Latest))
            busy = busy or self.scheduler.warmer.busy or not self.window.strip.maker.settled
            return not busy and not self.window.reporter.tasks and self.scheduler.settled

        self.wait(idle)
        self.wait(idle)

    def slider(self, *peers: Callable[[], object]) -> list[float]:
        """The median time from a move of the slider to its frame on screen, and the peers'."""
        self.settle()
        slider, ticks = self.window.canvas.headers[1].main_control.slider, cycle(range(3, 400, 3))

        def move() -> None:
            slider.setValue(next(ticks))
            beta = f"β = {slider.value() / 100:g}"
            self.wait(lambda: beta in self.scheduler.pane_images[1].label.split(", "))

        slider.setSliderDown(True)
        times = medians(move, *peers, seconds=2)
        slider.setSliderDown(False)
        return times

    @contextlib.contextmanager
    def stalls(self, doing: str) -> Iterator[None]:
        beats, timer = (
            [time.perf_counter()],
            QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer),
        )
        timer.timeout.connect(lambda: beats.append(time.perf_counter()))
        timer.start()
        yield
        self.settle()
        timer.stop()
        longest = max(b - a for a, b in pairwise([*beats, time.perf_counter()]))
        row(f"Longest stall while {doing}", f"{1000 * longest:.0f} ms", "< 50 ms", longest < 0.05)

    def small_photo(self) -> float:
        document = self.document
        edits.zoom_to(document, 1)
        width, height = document.view.pane
        quarter = Image.open(PHOTO).crop((0, 0, width // 4, height // 4))
        frame, bicubic = self.slider(partial(quarter.resize, (width, height), Image.BICUBIC))
        ratio(f"Slider to frame / Pillow's bicubic, a {width}×{height} pane", frame, bicubic, 1)
        edits.fit(document)
        ratio("The same photo at Fit / at 100 %", *self.slider(), frame, 1.2)
        edits.zoom_to(document, 1)
        document.change("", layout="grid", panes=(document.comparison.panes[1],) * 4)
        for overlay in "ringing", "staircase":
            edits.toggle_overlay(document, overlay)
            ratio(f"Four panes with the {overlay} map / one plain pane", *self.slider(), frame)
        while document.undo_steps:
            document.undo()
        return frame

    def large_photo(self, path: Path, small_frame: float) -> None:
        document = self.document
        with self.stalls("loading 24 megapixels"):
            self.window.opener.open([path])
        edits.show_method(document, "wd-weno")
        document.change_settings("", scale=4)
        edits.fit(document)
        ratio(
            "Slider on 24 megapixels at Fit / on the small photo", *self.slider(), small_frame, 1.5
        )
        edits.zoom_to(document, 1)
        ratio("The same at 100 %", *self.slider(), small_frame, 1.5)
        for method in METHODS:  # so that each is loaded
            edits.show_method(document, method)
            self.settle()

    def memory(self, count: int) -> None:
        document, rng, used = self.document, random.Random(0), []
        document.change_settings("", scale=16)
        changes = (
            lambda: document.change_pane("", 1, beta=rng.randrange(401) / 100),
            lambda: edits.zoom_to(
                document, rng.choice((1 / 128, 1 / 32, 1 / 8, 1 / 3, 1, 1, 2, 8))
            ),
            lambda: edits.show_method(document, rng.choice(METHODS)),
        )
        with self.stalls("rendering those changes"):
            for _ in range(count):
                rng.choice(changes)()
                self.wait(lambda: not self.scheduler.busy)
                used.append(psutil.Process().memory_info().rss / 1e6)
            early, late = max(used[: count // 2]), max(used[count // 2 :])
            figure = f"{early:.0f} MB in the first half, {late:.0f} MB in the second"
            met = max(used) < 700 and late < 1.05 * early
            row(
                f"Peak memory, 24 megapixels at ×16, {count:,} random changes",
                figure,
                "< 700 MB, flat",
                met,
            )

    def long_jobs(self, folder: Path) -> None:
        document = self.document
        edits.show_method(document, "wd-weno")
        document.change_settings("", scale=2)
        self.settle()
        with self.stalls("exporting 96 megapixels"):
            self.window.exporter.export(folder / "result.png")
        self.window.opener.open([PHOTO])
        self.settle()
        with self.stalls("opening the ranking and ranking"):
            edits.toggle_panel(document, "ranking")


if __name__ == "__main__":
    if sys.argv[1] == "compile":  # beforehand, as compiling takes memory and stalls the window
        for job in {job.key: job for job in all_like(Job(Settings(), "uint8", 3))}.values():
            compile_job(job)
            note(job, notes_folder())
    else:
        bench, large = Bench(), Path(sys.argv[1])
        bench.large_photo(large, bench.small_photo())
        bench.memory(CHANGES)
        bench.long_jobs(large.parent)
    os._exit(0)
