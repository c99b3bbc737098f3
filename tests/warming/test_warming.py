"""Kernels that are compiled ahead are the ones that a render then uses."""

import os
import shutil
import subprocess
import sys
import time

import pytest

from tests.support import PROJECT
from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import Settings
from wdview.core.processor import LEVEL
from wdview.warming import jobs, warmer
from wdview.warming.jobs import Job
from wdview.warming.shipping import all_jobs

NEAREST = Settings("nearest")
# It prints how many times numba compiled. Without source files, it is as in the bundled app.
RENDER = """
import sys, numpy, wdview
from numba.core import event
import wdview.core.render
for name, module in sys.modules.items():
    if sys.argv[1] == "bundled" and name.startswith("wdview."):
        module.__file__ += ".missing"
with event.install_recorder("numba:compile") as record:
    result = wdview.upscale(numpy.full((5, 7, 3), 9, "uint8"), 5.5, method="nearest")
print(len(record.buffer), result.min(), result.max())
"""


def python(code, *words, **environment):
    environment = os.environ | {"PYTHONPATH": str(PROJECT)} | environment
    command = [sys.executable, "-c", code, *words]
    return subprocess.check_output(command, env=environment, text=True).split()


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("WDVIEW_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("WDVIEW_SHIPPED_KERNELS", str(tmp_path / "none"))
    # Beside other tests, a process of low priority would hardly get a turn.
    monkeypatch.setattr(os, "setpriority", lambda *_: None, raising=False)
    monkeypatch.setattr(jobs, "cache_folder", lambda: tmp_path)


def wait_until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("The warmer never finished.")


def test_a_job_that_is_ready_compiles_nothing_and_is_remembered(empty_cache):
    first = warmer.Warmer()
    assert not first.is_ready(NEAREST, "uint8", 3)
    wait_until(lambda: not first.busy)
    assert first.is_ready(NEAREST, "uint8", 3)
    assert python(RENDER, "installed") == ["0", "9", "9"]
    second = warmer.Warmer()
    assert second.is_ready(Settings("point", (2, 3)), "uint8", 3)
    assert not second.busy


def test_jobs_go_in_the_order_asked_for_and_then_the_other_methods(empty_cache, monkeypatch):
    log = jobs.cache_folder() / "log"
    echo = "import sys\nfor job in sys.stdin: open(sys.argv[1], 'a').write(job); print(flush=True)"
    monkeypatch.setattr(warmer, "python_command", lambda *_: [sys.executable, "-c", echo, log])
    mine = warmer.Warmer()
    mine.request([(Settings("xbr"), "uint8", 4), (Settings("gcs"), "uint16", 1)])
    wait_until(lambda: not mine.busy)
    done = [line.split('"')[3] for line in log.read_text().splitlines()]
    assert done[:3] == ["xbr", "gcs", "wd-weno"]
    assert all(mine.is_ready(Settings(method.id), "uint8", 4) for method in METHODS)


@pytest.mark.parametrize("command", [["no-such-program"], [sys.executable, "-c", ""]])
def test_nobody_waits_for_a_compiler_that_cannot_run(empty_cache, monkeypatch, command):
    monkeypatch.setattr(warmer, "python_command", lambda *_: command)
    mine = warmer.Warmer()
    mine.request([(NEAREST, "uint8", 3)])
    wait_until(lambda: not mine.busy)
    assert mine.is_ready(NEAREST, "uint8", 3)


def test_stopping_ends_the_process(empty_cache, monkeypatch):
    hang = [sys.executable, "-c", "import time; time.sleep(600)"]
    monkeypatch.setattr(warmer, "python_command", lambda *_: hang)
    mine = warmer.Warmer()
    mine.request([(NEAREST, "uint8", 3)])
    mine.stop()
    wait_until(lambda: not mine.busy)
    assert jobs.finished() == set()


def test_shipped_kernels_serve_an_app_without_source_or_cache(tmp_path):
    ship = (
        "import sys, pathlib; from wdview.warming.shipping import *; "
        "ship(pathlib.Path(sys.argv[1]), sys.argv[2:], [Job(Settings('nearest'), 'uint8', 3)])"
    )
    python(ship, str(tmp_path / "built"), LEVEL)
    moved = shutil.move(tmp_path / "built", tmp_path / "installed")
    (tmp_path / "file").touch()
    folders = {"WDVIEW_CACHE_DIR": str(tmp_path / "file"), "WDVIEW_SHIPPED_KERNELS": str(moved)}
    assert python(RENDER, "bundled", WDVIEW_LANES="", **folders) == ["0", "9", "9"]
    assert [file.name for file in (moved / "finished").iterdir()] == [Job(NEAREST, "uint8", 3).key]


def test_the_app_ships_every_method_and_switch():
    keys = {job.key for job in all_jobs()}
    for method in METHODS:
        for changes in {}, {"linear": True}, {"antialias": True}, {"alpha": "separate"}:
            assert Job(Settings.of(method=method.id, **changes), "uint16", 2).key in keys


def test_the_warmer_loads_neither_numpy_nor_numba():
    code = "import sys, wdview.warming.warmer as w; w.Warmer(); print('numpy' in sys.modules)"
    assert python(code) == ["False"]
