"""The app's way of running kernels without LLVM, each time in a process that never loads it."""

import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import wdview
from wdview.core import processor
from wdview.core.kernels import cache

PROJECT = Path(__file__).parents[2]
PICTURE = np.random.default_rng(0).integers(0, 256, (9, 11, 3), dtype=np.uint8)

pytestmark = pytest.mark.skipif(
    sys.platform == "darwin" or platform.machine().lower() not in ("x86_64", "amd64"),
    reason="on macOS and ARM the app keeps its compiler",
)

SAMPLES = """
import numpy as np
from wdview.core.kernels.jit import kernel

@kernel
def powers(values, *rest):
    exponent, out = rest
    if exponent < 0:
        raise ValueError("negative")
    for n in range(len(values)):
        out[n] = values[n] ** exponent
    return np.cumsum(out)
"""


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shipped")
    (folder / "samples.py").write_text(SAMPLES)
    (folder / "levels.json").write_text(json.dumps({"x86-64": processor.LANES}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [str(PROJECT / "packaging"), str(folder), *sys.path])
        import precompile
        import samples

        samples.powers(np.ones(1), 2.5, np.ones(1))
        np.save(folder / "picture.npy", PICTURE)
        np.save(folder / "result.npy", wdview.upscale(PICTURE, 4))
        modules = [samples, *(m for name, m in sys.modules.items() if name.startswith("wdview."))]
        kernels = {k for module in modules for k in vars(module).values() if cache.is_kernel(k)}
        precompile.link(precompile.cached_files(kernels), folder / "x86-64")
    return folder


def run(shipped, code):
    """What the code prints."""
    libraries = Path(numba.__file__).parents[1]
    start = f"import prebuilt; prebuilt.install({str(libraries)!r})\n"
    start += "import sys, numpy as np, wdview, samples\n"
    paths = os.pathsep.join(map(str, (PROJECT / "packaging", PROJECT, shipped)))
    environment = os.environ | {"PYTHONPATH": paths, "WDVIEW_SHIPPED_KERNELS": str(shipped)}
    command = [sys.executable, "-c", start + code]
    done = subprocess.run(command, env=environment, cwd=shipped, input=b"", capture_output=True)
    return (done.stdout + done.stderr).decode().strip()


def test_the_pixels_are_those_of_numba_and_llvm_stays_unloaded(shipped):
    code = """
result = wdview.upscale(np.load("picture.npy"), 4)
print(np.array_equal(result, np.load("result.npy")), "llvmlite.binding" in sys.modules)"""
    assert run(shipped, code) == "True False"


def test_every_module_with_kernels_can_be_imported(shipped):
    files = (file for file in PROJECT.glob("wdview/**/*.py") if b"@kernel" in file.read_bytes())
    names = [".".join(file.relative_to(PROJECT).with_suffix("").parts) for file in files]
    assert run(shipped, f"import {', '.join(names)}; print('done')") == "done"


def test_a_kernel_can_allocate_call_the_c_library_and_raise(shipped):
    code = """
print(samples.powers(np.array([4.0, 9.0]), 1.5, np.empty(2)).tolist())
samples.powers(np.ones(1), -1.0, np.empty(1))"""
    lines = run(shipped, code).splitlines()
    assert (lines[0], lines[-1]) == ("[8.0, 35.0]", "ValueError: negative")


def test_arrays_with_gaps_are_read_and_written_in_their_own_places(shipped):
    code = """
out = np.zeros(4)
samples.powers(np.array([2.0, 7.0, 3.0, 7.0])[::2], 2.0, out[1::2])
print(out.tolist())"""
    assert run(shipped, code) == "[0.0, 4.0, 0.0, 9.0]"


@pytest.mark.parametrize(
    "arguments",
    ["np.ones(2, 'f4'), 2.0", "np.ones(2, '>f8'), 2.0", "np.ones((2, 1)), 2.0", "np.ones(2), ()"],
)
def test_arguments_that_the_code_would_misread_are_refused(shipped, arguments):
    said = run(shipped, f"samples.powers({arguments}, np.empty(2))")
    assert "ValueError: This copy of wdview lacks the compiled code" in said


def test_damaged_code_is_never_run(shipped, tmp_path):
    copy = shutil.copytree(shipped, tmp_path / "copy")
    file = copy / "x86-64" / "samples.powers.code"
    file.write_bytes(file.read_bytes()[:-1])
    assert "Install it again" in run(copy, "samples.powers(np.ones(1), 2.0, np.empty(1))")


def test_code_for_a_newer_processor_is_never_run(shipped, tmp_path, monkeypatch):
    copy = shutil.copytree(shipped, tmp_path / "copy")
    (copy / "x86-64").rename(copy / "x86-64-v4")
    (copy / "levels.json").write_text(json.dumps({"x86-64-v4": processor.LANES}))
    monkeypatch.setenv("NPY_DISABLE_CPU_FEATURES", "X86_V4")
    assert "built for newer processors only" in run(copy, "").splitlines()[-1]
