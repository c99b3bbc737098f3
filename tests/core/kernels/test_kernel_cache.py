"""Compiled kernels on disk: reused, renewed, shipped, and never a reason to stop."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numba.core.errors import NumbaError

from tests.support import PROJECT
from wdview.core.kernels import cache
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import row
from wdview.core.patch import empty_planes

HELPER = "ANSWER = {}\n"
MAIN = """
import sys, wdview
wdview.__path__.append(".")
from wdview.core.kernels.jit import kernel
from wdview.helper import ANSWER
@kernel
def ask():
    return ANSWER
print(flush=True)
sys.stdin.read()
print(ask(), sum(ask.stats.cache_hits.values()), "numba.np.linalg" in sys.modules)
"""
COMPILED, LOADED = ["0", "True"], ["1", "False"]  # loading needs none of the compiler's modules


@pytest.fixture
def start(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    (tmp_path / "kernels.py").write_text(MAIN)

    def start():
        """A process that is about to call the kernel."""
        env = os.environ | {"WDVIEW_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(PROJECT)}
        command, pipe = [sys.executable, "-B", "-c", "import kernels"], subprocess.PIPE
        child = subprocess.Popen(command, cwd=tmp_path, env=env, text=True, stdin=pipe, stdout=pipe)
        child.stdout.readline()
        return child

    return start


def answer(child):
    with child:
        child.stdin.close()
        return child.stdout.read().split()


def test_two_processes_fill_the_cache_at_once_and_a_changed_import_renews_it(start, tmp_path):
    both = start(), start()
    for child in both:
        child.stdin.close()
    assert [answer(child)[0] for child in both] == ["1", "1"]
    assert [file.suffix for file in (tmp_path / "cache").glob("*/*")] == [".kernel"]
    assert answer(start()) == ["1", *LOADED]
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    assert answer(start()) == ["2", *COMPILED]


def tripled(number):
    return 3 * number


def was_loaded():
    """Whether a new kernel of `tripled` finds its code on disk."""
    fresh = kernel(tripled)
    assert fresh(14) == 42
    return bool(fresh.stats.cache_hits)


@pytest.mark.parametrize("place", [0, 0.5, 1])
def test_a_flipped_bit_or_a_cut_file_is_compiled_again(monkeypatch, tmp_path, place):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    assert [was_loaded(), was_loaded()] == [False, True]
    (file,) = tmp_path.glob("*/*.kernel")
    stored = bytearray(file.read_bytes())
    at = int(place * (len(stored) - 1))
    stored[at] ^= 4
    for damaged in stored, file.read_bytes()[:at]:
        file.write_bytes(damaged)
        assert [was_loaded(), was_loaded()] == [False, True]


def test_a_cache_that_is_missing_or_cannot_be_written_only_costs_time(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("WDVIEW_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert cache.cache_folder.__wrapped__() is None
    for folder in None, tmp_path / "file":
        monkeypatch.setattr(cache, "cache_folder", lambda folder=folder: folder)
        assert [was_loaded(), was_loaded()] == [False, False]


def test_a_kernel_cannot_take_a_row_of_an_array_that_it_would_free():
    @kernel
    def dangling(planes):
        line = row(np.zeros((1, 1, 64), np.float32), 0, 0)
        line[0, 0] = row(planes, 0, 0)[0, 0]

    with pytest.raises(NumbaError, match="zeros"):
        dangling(empty_planes(1, 1, 16, np.float32))
