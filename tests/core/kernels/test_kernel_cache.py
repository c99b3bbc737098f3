"""Compiled kernels on disk: reused, renewed, and never a reason to stop."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numba.core.errors import NumbaError

from tests.support import PROJECT
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import row
from wdview.core.patch import empty_planes

HELPER = "ANSWER = {}\n"
MAIN = """
import wdview
wdview.__path__.append(".")
from wdview.core.kernels.jit import kernel
from wdview.helper import ANSWER
@kernel
def ask():
    return ANSWER
print(ask(), sum(ask.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    (tmp_path / "kernels.py").write_text(MAIN)

    def run(cache=tmp_path / "cache"):
        """The kernel's answer, and whether it came from the cache."""
        env = {**os.environ, "WDVIEW_CACHE_DIR": str(cache), "PYTHONPATH": str(PROJECT)}
        command = [sys.executable, "-B", "-c", "import kernels"]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    return run


def test_a_kernel_compiles_once_and_again_when_an_import_changes_or_the_cache_is_damaged(
    run, tmp_path
):
    assert [run(), run()] == [["1", "0"], ["1", "1"]]
    (tmp_path / "helper.py").write_text(HELPER.format(2))
    assert run() == ["2", "0"]
    for file in (tmp_path / "cache").rglob("*.kernel"):
        file.write_bytes(file.read_bytes()[:30])
    assert [run(), run()] == [["2", "0"], ["2", "1"]]


def test_a_cache_folder_that_cannot_be_made_only_costs_time(run, tmp_path):
    assert run(tmp_path / "helper.py" / "cache") == ["1", "0"]


def test_a_kernel_cannot_take_a_row_of_an_array_that_it_would_free():
    @kernel
    def dangling(planes):
        line = row(np.zeros((1, 1, 64), np.float32), 0, 0)
        line[0, 0] = row(planes, 0, 0)[0, 0]

    with pytest.raises(NumbaError, match="zeros"):
        dangling(empty_planes(1, 1, 16, np.float32))
