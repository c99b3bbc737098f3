"""Spreading work over threads."""

import threading

import pytest

from wdview.core.parallel import Cancel, Cancelled, for_each


def test_every_item_is_done_once_on_several_threads_with_rising_progress():
    done, shares, both = [], [], threading.Barrier(2, timeout=30)

    def work(item):
        if item < 2:
            both.wait()
        done.append(item)

    for_each(work, range(50), threads=2, progress=shares.append)
    assert sorted(done) == list(range(50))
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_a_cancel_stops_the_rest():
    cancel, done = Cancel(), []
    with pytest.raises(Cancelled):
        for_each(
            lambda item: (done.append(item), cancel.set()), range(50), threads=1, cancel=cancel
        )
    assert done == [0]


def test_an_error_on_another_thread_is_raised_here():
    here, both = threading.current_thread(), threading.Barrier(2, timeout=30)

    def work(_item):
        both.wait()
        if threading.current_thread() is not here:
            raise KeyError("there")

    with pytest.raises(KeyError, match="there"):
        for_each(work, range(2), threads=2)
