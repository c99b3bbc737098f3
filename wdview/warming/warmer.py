"""Compiling in the background, without holding up the window.

numba compiles under one lock, and mostly in Python. On a thread it would slow the window and make
the view wait its turn, so the work is done by another process, which fills the cache on disk.
"""

import contextlib
import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from pathlib import Path

from wdview.core.catalog.settings import Settings
from wdview.core.kernels.folders import cache_folder
from wdview.warming.jobs import Job, all_like, finished

FLAG = "--compile-kernels"  # the bundled app hands this to `wdview.warming.compiler.serve`


class Warmer:
    """Works through a list of jobs. Every method returns at once, on any thread."""

    def __init__(self) -> None:
        self._ready = finished()
        self._waiting: dict[str, Job] = {}
        self._lock = threading.Lock()
        self._working = False
        self._child: subprocess.Popen[bytes] | None = None
        # With no cache, or no second process, whoever needs a kernel has to compile it.
        self._given_up = cache_folder() is None

    def request(self, wanted: Iterable[tuple[Settings, str, int]]) -> None:
        """Compile these (settings, dtype, channels) next, in order, and then all the rest."""
        jobs = [Job(*job) for job in wanted]
        jobs += all_like(jobs[0]) if jobs else []
        waiting = {job.key: job for job in jobs}
        with self._lock:
            self._waiting = {key: job for key, job in waiting.items() if key not in self._ready}
            self._start()

    def is_ready(self, settings: Settings, dtype: str, channels: int) -> bool:
        """Whether there is nothing to gain by waiting. A job that is not ready joins the list."""
        job = Job(settings, dtype, channels)
        with self._lock:
            if self._given_up or job.key in self._ready:
                return True
            self._waiting.setdefault(job.key, job)
            self._start()
        return False

    @property
    def busy(self) -> bool:
        return self._working

    def stop(self) -> None:
        with self._lock:
            self._given_up = True
            if self._child is not None:
                self._child.kill()  # a kernel's file appears whole or not at all

    def _start(self) -> None:
        if self._waiting and not (self._working or self._given_up):
            self._working = True
            threading.Thread(target=self._work, name="wdview-warmer", daemon=True).start()

    def _work(self) -> None:
        try:
            with _started() as child:
                try:
                    self._feed(child)
                finally:
                    child.kill()
        except OSError:
            self._given_up = True
        with self._lock:
            self._working, self._child = False, None
            self._start()  # more may have been asked for while the process was ending

    def _feed(self, child: "subprocess.Popen[bytes]") -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        while True:
            with self._lock:
                self._child = child
                if self._given_up or not self._waiting:
                    return
                job = next(iter(self._waiting.values()))
            line = json.dumps([job.settings.to_dict(), *job[1:]])
            child.stdin.write(line.encode() + b"\n")
            child.stdin.flush()
            if not child.stdout.readline():
                raise BrokenPipeError("The compiling process has ended.")
            with self._lock:
                self._ready.add(job.key)
                self._waiting.pop(job.key, None)


def python_command(module: str, function: str) -> list[str]:
    """The words that call a function of this copy of wdview in a new process."""
    # Not `-m`, which would import from the current folder, among the user's own files.
    code = f"import sys; sys.path[0] = sys.argv[1]; import {module}; {module}.{function}()"
    return [sys.executable, "-c", code, str(Path(__file__).parents[2])]


def _started() -> "subprocess.Popen[bytes]":
    """Start the compiler at a low priority, and on Windows without a console."""
    is_bundled, flags = getattr(sys, "frozen", False), 0
    command = (
        [sys.executable, FLAG] if is_bundled else python_command("wdview.warming.compiler", "serve")
    )
    if sys.platform == "win32":
        flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere, creationflags=flags)
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, 10)
    return child
