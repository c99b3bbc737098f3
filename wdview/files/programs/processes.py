"""Starting a process so that it can be ended together with all that it starts.

A command is often a script around the real program, which would otherwise outlive a cancel.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from typing import BinaryIO


@contextlib.contextmanager
def started(words: list[str], output: BinaryIO) -> Iterator["subprocess.Popen[bytes]"]:
    """Run without a shell or a console window. If it still runs after the block, it is ended."""
    process = subprocess.Popen(
        words,
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        env=_environment(),
        start_new_session=sys.platform != "win32",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    try:
        with _with_its_children(process):
            yield process
    finally:
        process.kill()
        process.wait()


if sys.platform == "win32":
    import ctypes

    _SET_QUOTA_AND_TERMINATE = 0x0101  # the rights that a job needs over its process

    @contextlib.contextmanager
    def _with_its_children(process: "subprocess.Popen[bytes]") -> Iterator[None]:
        system = ctypes.WinDLL("kernel32")
        system.CreateJobObjectW.restype = system.OpenProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
        handle = ctypes.c_void_p(system.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, process.pid))
        system.AssignProcessToJobObject(job, handle)
        try:
            yield
        finally:
            if process.poll() is None:
                system.TerminateJobObject(job, 1)
            system.CloseHandle(handle)
            system.CloseHandle(job)

else:

    @contextlib.contextmanager
    def _with_its_children(process: "subprocess.Popen[bytes]") -> Iterator[None]:
        try:
            yield
        finally:
            if process.poll() is None:
                with contextlib.suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)


def _environment() -> dict[str, str]:
    """A bundled app points the loader at its own libraries, which would break other programs."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        environment.pop("LD_LIBRARY_PATH", None)
        if "LD_LIBRARY_PATH_ORIG" in environment:
            environment["LD_LIBRARY_PATH"] = environment["LD_LIBRARY_PATH_ORIG"]
    return environment
