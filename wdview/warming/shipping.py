"""Compiling every kernel that the window needs, for an app that ships them.

``python -m wdview.warming.shipping FOLDER [LEVEL ...]`` fills the folder, which the app then holds
as ``wdview/compiled``. It serves the system, the Python and the source that it was made with.
"""

import argparse
import importlib
import os
import pickle
import platform
import subprocess
import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import ALPHA_MODES, Settings
from wdview.core.kernels.cache import is_kernel
from wdview.core.parallel import for_each
from wdview.warming.compiler import compile_job
from wdview.warming.jobs import Job, note
from wdview.warming.warmer import python_command

X86_LEVELS = "x86-64", "x86-64-v3", "x86-64-v4"
DTYPES = "uint8", "uint16", "float32"  # those that the readers give


def all_jobs() -> list[Job]:
    """Every method on every kind of picture, with each of its switches turned, and the tools."""
    variants = []
    for method, alpha, border in product(METHODS, ALPHA_MODES, ("edge", "transparent")):
        plain = Settings.of(method=method.id, alpha=alpha, border=border)
        variants.append(plain)
        for parameter in method.parameters:
            others = (not parameter.default,) if parameter.kind == "flag" else parameter.choices
            variants += [plain.but(**{parameter.name: value}) for value in others]
    jobs = (Job(*parts) for parts in product(variants, DTYPES, (1, 2, 3, 4), (False, True)))
    return list({job.key: job for job in jobs}.values())


def ship(folder: Path, levels: Sequence[str] = (), jobs: Sequence[Job] = ()) -> list[str]:
    """Compile `jobs` (by default all) for these processor levels (by default all for this kind).

    This machine may be unable to run the code of a higher level. So the jobs run here only to
    find each kernel's argument types, and a process for each level compiles without running.
    Returns the names of the kernels that were loaded but never called, and so are not shipped.
    """
    jobs = jobs or all_jobs()
    for job in jobs:
        compile_job(job)
    found = {name: kernel.signatures for name, kernel in _loaded_kernels().items()}
    wanted = pickle.dumps({name: kinds for name, kinds in found.items() if kinds})

    def compile_level(level: str) -> None:
        environment = {k: v for k, v in os.environ.items() if k != "WDVIEW_LANES"} | {
            "NUMBA_CPU_NAME": level,
            "NUMBA_CPU_FEATURES": "",
            "WDVIEW_CACHE_DIR": str(folder.absolute() / level),
            "WDVIEW_SHIPPED_KERNELS": str(folder.absolute()),
        }
        command = python_command("wdview.warming.shipping", "compile_listed")
        subprocess.run(command, input=wanted, env=environment, check=True)

    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    for_each(compile_level, levels or (X86_LEVELS if is_x86 else ("generic",)))
    for job in jobs:
        note(job, folder / "finished")
    return [".".join(name) for name, kinds in found.items() if not kinds]


def _loaded_kernels() -> dict[tuple[str, str], Any]:
    """By module and name. One that a function makes on demand has no name to be found by."""
    return {
        (name, attribute): value
        for name, module in list(sys.modules.items())
        if name.startswith("wdview.")
        for attribute, value in vars(module).items()
        if is_kernel(value) and value.__module__ == name
    }


def compile_listed() -> None:
    """Compile the kernels that `ship` lists on the input."""
    for (module, name), signatures in pickle.load(sys.stdin.buffer).items():
        for signature in signatures:
            getattr(importlib.import_module(module), name).compile(signature)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compile the kernels that the app ships.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("levels", nargs="*", metavar="LEVEL", help=", ".join(X86_LEVELS))
    arguments = parser.parse_args()
    for name in ship(arguments.folder, arguments.levels):
        print(f"Not shipped, since no job calls it: {name}")


if __name__ == "__main__":
    main()
