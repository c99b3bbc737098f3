"""Compile the kernels that the app ships. bundle.py runs this in a process of its own."""

import argparse
import importlib.util
import json
import pkgutil
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from linking import linked
from prebuilt import machine_code
from trials import trial

import wdview
from wdview.analysis.artifacts import ARTIFACTS
from wdview.assets import resource
from wdview.core import processor
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.kernels import cache
from wdview.core.render import render
from wdview.files.readers.read import read_picture
from wdview.files.writers import webp_large
from wdview.files.writers.svg import svg_bytes
from wdview.warming import shipping
from wdview.warming.compiler import compile_job, sample
from wdview.warming.jobs import Job, all_like, note

TRIALS = 1500


def load_every_module() -> None:
    """So that a kernel which nothing here calls is noticed."""
    for module in pkgutil.walk_packages(wdview.__path__, "wdview."):
        source = Path(importlib.util.find_spec(module.name).origin).read_text(encoding="utf-8")
        if "@kernel" in source:
            importlib.import_module(module.name)


def call_what_no_job_does() -> None:
    # A job turns one switch at a time, so settings are also tried in combination.
    for seed in range(TRIALS):
        source, settings, carry = trial(seed)
        render(source, settings, carry=carry, threads=1)
    # Another program's result need not have the source's channels.
    settings = Settings.of(scale=2)
    for dtype, channels, other in product(shipping.DTYPES, (1, 2, 3, 4), (1, 2, 3, 4)):
        source, result = sample(dtype, channels)[::2, ::2], sample(dtype, other)
        axes, whole = settings.axes(source.shape[:2]), Rect.of_size(result.shape[:2])
        for artifact, truth in product(ARTIFACTS.values(), (None, sample(dtype, channels))):
            artifact.measure(source, result, *axes, whole, "edge", truth).samples()
    svg_bytes(read_picture(resource("samples/sprite.png")), Settings("wd-weno-crisp"))
    for channels in 3, 4:
        list(webp_large.encoded(np.zeros((4, 4, channels), np.uint8), lambda: None))


def compile_all(store: Path, levels: list[str]) -> dict[str, list[Path]]:
    """The files of each level. `store` keeps them for the next build."""
    load_every_module()
    call_what_no_job_does()
    shutil.rmtree(store / "finished", ignore_errors=True)
    uncalled = shipping.ship(store, levels)
    modules = {module for module, _ in shipping._loaded_kernels()}
    current = {f"{module}-{cache._fingerprint(module)}" for module in modules}
    for folder in store.glob("*/wdview.*"):
        if folder.name not in current:
            shutil.rmtree(folder)
    # One that only other kernels call has a file too, from when those were compiled.
    for module, _, name in (kernel.rpartition(".") for kernel in uncalled):
        if not any((store / levels[0]).glob(f"{module}-*/{name}-*.kernel")):
            sys.exit(f"Nothing calls the kernel {module}.{name}. Add a call to {__file__}.")
    return {level: sorted((store / level).glob("*/*.kernel")) for level in levels}


def compile_few(store: Path) -> dict[str, list[Path]]:
    """Only what check.py uses, for this processor, and from the usual cache where it has them."""
    shutil.rmtree(store / "finished", ignore_errors=True)
    jobs = [Job(Settings("nearest"), *kind) for kind in product(shipping.DTYPES, (1, 2, 3, 4))]
    for job in {job.key: job for job in jobs + all_like(Job(Settings(), "uint8", 3))}.values():
        compile_job(job)
        note(job, store / "finished")
    return {processor.LEVEL: cached_files(shipping._loaded_kernels().values())}


def cached_files(kernels: Iterable[Any]) -> list[Path]:
    """All that this process has compiled or loaded of these kernels."""
    return [k._cache._own_path(kinds, k.targetctx) for k in kernels for kinds in k.signatures]


def link(files: Iterable[Path], folder: Path) -> None:
    kernels: dict[str, machine_code.Variants] = defaultdict(dict)
    for file in files:
        name, kinds, code = linked(cache._read(file))
        kernels[name][kinds] = code
    folder.mkdir()
    for name, variants in kernels.items():
        machine_code.write(folder / f"{name}.code", variants)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path, help="where numba's files are kept between builds")
    parser.add_argument("output", type=Path, help="the folder to ship as wdview/compiled")
    parser.add_argument("levels", nargs="*", help="with none, only the kernels for a quick build")
    parser.add_argument("--with-compiler", action="store_true")
    arguments = parser.parse_args()
    store, output = arguments.store, arguments.output
    store.mkdir(parents=True, exist_ok=True)
    files = compile_all(store, arguments.levels) if arguments.levels else compile_few(store)

    shutil.rmtree(output, ignore_errors=True)
    shutil.copytree(store / "finished", output / "finished")
    if arguments.with_compiler:
        for level in files:
            shutil.copytree(store / level, output / level)
        return
    for level in files:
        link(files[level], output / level)
    lanes = {level: processor.lanes_for(llvm.get_process_triple(), level, "") for level in files}
    (output / "levels.json").write_text(json.dumps(lanes))


if __name__ == "__main__":
    main()
