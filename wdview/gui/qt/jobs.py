"""Work done off the GUI thread, with its outcome delivered on it."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal, Slot

from wdview.core.parallel import STACK_BYTES, Cancel, Cancelled, Progress

_running: set["_Thread"] = set()  # Qt aborts if a running thread is destroyed, so they live here


class _Thread(QThread):
    def __init__(self, body: Callable[[], None]) -> None:
        super().__init__()
        self._body: Callable[[], None] | None = body
        _running.difference_update([thread for thread in _running if thread.isFinished()])
        _running.add(self)
        self.setStackSize(STACK_BYTES)  # a render on ARM needs more than macOS gives a thread
        self.start()

    def run(self) -> None:
        body, self._body = self._body, None
        if body is not None:
            body()


def wait_for_all(milliseconds: int) -> bool:
    """Give the threads that were told to stop this long each; say whether all have ended."""
    return all(thread.wait(milliseconds) for thread in _running)


class Worker(QObject):
    """Carries calls from a worker to the GUI thread, until `shutdown`."""

    _arrived = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._closed = False
        self._arrived.connect(self._deliver)

    def shutdown(self) -> None:
        self._closed = True

    def _post(self, call: Callable[[], None]) -> None:
        try:
            if not self._closed:
                self._arrived.emit(call)
        except RuntimeError:  # the window went first
            self._closed = True

    @Slot(object)
    def _deliver(self, call: Callable[[], None]) -> None:
        if not self._closed:
            call()


class Latest(Worker):
    """Runs one function at a time. A new one replaces the one that waits; a running one finishes.

    So during a drag some results always arrive, and the last to arrive is the newest.
    """

    done = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._wake = threading.Condition()
        self._waiting: Callable[[], Any] | None = None
        self._serving = False
        self._submitted = self._answered = 0

    @property
    def busy(self) -> bool:
        """Whether the newest function's outcome is still to come."""
        return self._answered < self._submitted and not self._closed

    def submit(self, function: Callable[[], Any]) -> None:
        with self._wake:
            self._waiting = function
            self._submitted += 1
            self._wake.notify()
            if not self._serving and not self._closed:
                self._serving = True
                _Thread(self._serve)

    def shutdown(self) -> None:
        """Drop what waits, and deliver nothing more. Does not wait for the running function."""
        with self._wake:
            self._closed = True
            self._wake.notify()

    def _serve(self) -> None:
        while True:
            with self._wake:
                # The thread stays through a drag, and ends when there has been no work for a while.
                self._wake.wait_for(lambda: self._waiting is not None or self._closed, timeout=1)
                function, self._waiting, number = self._waiting, None, self._submitted
                if function is None or self._closed:
                    self._serving = False
                    return
            self._run(function, number)

    def _run(self, function: Callable[[], Any], number: int) -> None:
        outcome: Any = None
        signal = None
        try:
            outcome, signal = function(), self.done
        except Cancelled:
            pass
        except Exception as error:
            outcome, signal = error, self.failed

        def answer() -> None:
            self._answered = number
            if signal is not None:
                signal.emit(outcome)

        self._post(answer)


class Task(Worker):
    """One long piece of work, with progress and cancel. `ended` follows every outcome."""

    progressed = Signal(float)
    done = Signal(object)
    failed = Signal(object)
    cancelled = Signal()
    ended = Signal()

    def __init__(self, parent: QObject, work: Callable[[Progress, Cancel], Any]) -> None:
        super().__init__(parent)
        self._work = work
        self._cancel = Cancel()
        self._reported = -1.0

    def start(self) -> None:
        _Thread(self._run)

    def cancel(self) -> None:
        self._cancel.set()

    def shutdown(self) -> None:
        self._closed = True
        self._cancel.set()

    def tell(self, call: Callable[[], None]) -> None:
        """From the work: have `call` run on the GUI thread."""
        self._post(call)

    def _report(self, share: float) -> None:
        if abs(share - self._reported) >= 0.005 or share > 0.9999 > self._reported:
            self._reported = share
            self._post(lambda: self.progressed.emit(share))

    def _run(self) -> None:
        try:
            result = self._work(self._report, self._cancel)
            self._post(lambda: self.done.emit(result))
        except Cancelled:
            self._post(self.cancelled.emit)
        except Exception as error:
            failure = error
            self._post(lambda: self.failed.emit(failure))
        self._post(self.ended.emit)
