"""resvg, run in a process of its own.

In ours it would hold the interpreter's lock, and so freeze the window, for as long as it draws. It
could not be stopped either, and a drawing that asks for too much memory would end the program.

This file is also that process's script, so it imports nothing of wdview at its top.
"""

from __future__ import annotations

import atexit
import contextlib
import faulthandler
import json
import os
import signal
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

FLAG = "--draw-svg"  # a frozen program that is started with only this must call `serve`
_MOST_MEMORY = 6 << 30  # the largest picture, a layer of its size, and its PNG

_idle: list[subprocess.Popen[bytes]] = []


class Stopped(Exception):
    """The process ran out of time or memory, or was cancelled."""


def render(options: dict[str, Any], seconds: float, cancelled: Callable[[], bool]) -> bytes:
    """Call `resvg_py.svg_to_bytes`, from any thread. Raises `ValueError` or `Stopped`."""
    process, done, killed = _process(), threading.Event(), threading.Event()
    assert process.stdin and process.stdout

    def watch() -> None:
        deadline = time.monotonic() + seconds
        while not done.wait(0.05):
            if cancelled() or time.monotonic() > deadline:
                killed.set()
                process.kill()

    watcher = threading.Thread(target=watch, name="SVG watch", daemon=True)
    watcher.start()
    answer = None
    try:
        with contextlib.suppress(OSError):
            _send(process.stdin, json.dumps([options, seconds]).encode())
            answer = _receive(process.stdout)
    finally:
        done.set()
        watcher.join()
        if answer is None or killed.is_set():
            _end(process)
        else:
            _idle.append(process)
    if answer is None:
        raise Stopped
    if not answer.startswith(b"\x89PNG"):
        raise ValueError(answer.decode())
    return answer


def serve() -> None:
    """Answer requests until the program that started this one closes the pipe."""
    from resvg_py import svg_to_bytes

    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # what Ctrl+C means is the program's to decide
    nowhere = os.open(os.devnull, os.O_WRONLY)
    while (request := _receive(sys.stdin.buffer)) is not None:
        options, seconds = json.loads(request)
        # If the program has died meanwhile, nobody else ends this. It needs no interpreter's lock.
        faulthandler.dump_traceback_later(seconds + 5, file=nowhere, exit=True)
        try:
            # No folder at all, in case a link should ever get this far.
            answer = bytes(svg_to_bytes(**options, resources_dir=os.devnull))
        except ValueError as error:
            answer = str(error).encode()
        faulthandler.cancel_dump_traceback_later()
        _send(sys.stdout.buffer, answer)


def _process() -> subprocess.Popen[bytes]:
    with contextlib.suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            _end(process)
        return process
    arguments = [FLAG] if getattr(sys, "frozen", False) else ["-P", __file__]
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # It stays for the next drawing, and Windows cannot remove a folder that a process is in.
        cwd=Path(sys.executable).parent,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError), process:
        process.kill()
    process.wait()


@atexit.register
def _end_idle() -> None:
    while _idle:
        _end(_idle.pop())


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(struct.pack(">Q", len(message)))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes | None:
    if len(head := pipe.read(8)) < 8:
        return None
    message = pipe.read(int.from_bytes(head))
    return message if len(message) == int.from_bytes(head) else None


if __name__ == "__main__":
    serve()
