"""Kernels on other machines: other vector widths, and threads with small stacks."""

import os
import platform
import subprocess
import sys

import pytest

from tests.support import PROJECT
from wdview.core.processor import LANES, lanes_for, level_for

LINUX = "x86_64-unknown-linux-gnu"
# Between them these use every operation that moves values from one lane to another.
RENDERS = """
import hashlib, numpy, wdview
from wdview.core.patch import LANES
source = numpy.random.default_rng(0).integers(0, 256, (21, 171, 3), "uint8")
results = [wdview.upscale(source, scale, beta=1.3) for scale in (4, 2.5)]
print(LANES, *(hashlib.sha256(result.tobytes()).hexdigest() for result in results))
"""
SMALL_STACK = """
import threading, numpy, wdview.core.render
threading.stack_size(64 << 10)
enlarge = lambda: print(wdview.upscale(numpy.ones((3, 3), "uint8"), 2, method="nearest").sum())
threading.Thread(target=enlarge).start()
"""


def python(code, **environment):
    environment = os.environ | {"PYTHONPATH": str(PROJECT)} | environment
    return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True).split()


@pytest.mark.parametrize("lanes", [n for n in (4, 8, 16) if n != LANES])
def test_every_vector_width_gives_the_same_pixels(lanes, capsys):
    exec(RENDERS, {})
    _, *expected = capsys.readouterr().out.split()
    assert python(RENDERS, WDVIEW_LANES=str(lanes)) == [str(lanes), *expected]


@pytest.mark.parametrize(
    ("triple", "features", "lanes", "level"),
    [
        (LINUX, "+avx,-avx2,-avx512f", 4, "x86-64"),
        (LINUX, "+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,-avx512f", 8, "x86-64-v3"),
        # Knights Landing has AVX-512, but not all the parts that the fourth level needs.
        (LINUX, "+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+avx512f,-avx512vl", 16, "x86-64-v3"),
        ("arm64-apple-darwin23.0.0", "", 8, "generic"),
    ],
)
def test_the_width_and_the_level_follow_the_features(triple, features, lanes, level):
    assert (lanes_for(triple, "generic", features), level_for(triple, features)) == (lanes, level)


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="needs x86")
def test_a_processor_that_numba_is_told_of_decides_the_width():
    assert [lanes_for(LINUX, name, "") for name in ("x86-64", "haswell", "znver4")] == [4, 8, 16]
    code = "from wdview.core.processor import *; print(LANES, LEVEL)"
    told = {"NUMBA_CPU_NAME": "x86-64-v4", "NUMBA_CPU_FEATURES": "", "WDVIEW_LANES": ""}
    assert python(code, **told) == ["16", "x86-64-v4"]


def test_a_thread_with_a_small_stack_can_compile_and_render(tmp_path):
    assert python(SMALL_STACK, WDVIEW_CACHE_DIR=str(tmp_path)) == ["36"]
