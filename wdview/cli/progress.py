"""Showing how far a long command has come, and stopping it cleanly."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator

from wdview.core.parallel import Cancel, Progress


@contextlib.contextmanager
def cancel_on_signal() -> Iterator[Cancel]:
    """Turn Ctrl+C and `kill` into a cancel, which cleans up. A second one ends the process."""
    cancel = Cancel()

    def stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        cancel.set()

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                stack.callback(signal.signal, number, signal.signal(number, stop))
        yield cancel


@contextlib.contextmanager
def progress_bar(quiet: bool) -> Iterator[Progress | None]:
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar}| {elapsed}, {remaining} left"
    with tqdm(total=1.0, bar_format=layout, leave=False) as bar:

        def advance(share: float) -> None:
            bar.update(share - bar.n)

        yield advance
