"""Progress, cancelling, and spreading work over the cores."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Progress = Callable[[float], None]  # the share that is done, from 0 to 1
Cancel = threading.Event
Item = TypeVar("Item")

# Set while a kernel is compiled, so that a window can say why it waits.
compiling = threading.Event()

STACK_BYTES = 16 << 20  # ample for anything that a thread of ours runs
_stack_size_lock = threading.Lock()  # Python has one setting for all new threads


class Cancelled(Exception):
    """The work stopped because its `Cancel` was set."""


def check(cancel: Cancel | None) -> None:
    if cancel is not None and cancel.is_set():
        raise Cancelled


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def on_ample_stack(work: Callable[[], Item]) -> Item:
    """Run `work` on a new thread with a stack of `STACK_BYTES`, and wait for what it returns."""
    outcome: Future[Item] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    with _stack_size_lock:
        before = threading.stack_size(STACK_BYTES)
        try:
            threading.Thread(target=run, name="wdview-compiler").start()
        except RuntimeError:  # no thread can start, as when Python is shutting down
            run()
        finally:
            threading.stack_size(before)
    return outcome.result()


@cache
def _pool() -> ThreadPoolExecutor:
    # Room for several jobs at once, so that the view never queues behind an export.
    return ThreadPoolExecutor(max_workers=8 * cores(), thread_name_prefix="wdview-tiles")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def for_each(
    work: Callable[[Item], None],
    items: Sequence[Item],
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> None:
    """Run `work` on every item, on this thread and `threads` − 1 others (all cores by default).

    `progress` is called on this thread only. The first error stops the rest and is raised here.
    """
    waiting = iter(range(len(items)))  # one `next` at a time, even across threads
    failed = threading.Event()

    def drain(report: Progress | None) -> None:
        try:
            for number in waiting:
                if failed.is_set():
                    return
                check(cancel)
                work(items[number])
                if report is not None:
                    report(number / len(items))
        except BaseException:
            failed.set()
            raise

    others = min(threads or cores(), len(items)) - 1
    futures = [_pool().submit(drain, None) for _ in range(others)]
    try:
        drain(progress)
    finally:
        errors = [future.exception() for future in futures if not future.cancel()]
    for error in errors:
        if error is not None:
            raise error
    if progress is not None:
        progress(1.0)
