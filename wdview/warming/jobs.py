"""What there is to compile, and the notes on disk that say what has been. This loads no numba."""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import os
import sys
from pathlib import Path
from typing import NamedTuple

from wdview.core.catalog.registry import METHODS, find_method
from wdview.core.catalog.settings import Settings
from wdview.core.kernels.folders import cache_folder, shipped_folder

_COMPILER_SETTINGS = "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "WDVIEW_LANES"


class Job(NamedTuple):
    """The kernels that enlarge pictures of one kind with these settings, at any scale."""

    settings: Settings
    dtype: str  # as numpy names it
    channels: int
    tools: bool = False  # in their place, the kernels of the maps and scores

    @property
    def key(self) -> str:
        """A name that the jobs which run the same kernels share.

        >>> Job(Settings("catrom"), "uint8", 3).key == Job(Settings("hann"), "uint8", 3).key
        True
        """
        if self.tools:
            return f"tools-{self.dtype}-{self.channels}"
        settings, method = self.settings, find_method(self.settings.method)
        switches = [p.text(settings[p.name]) for p in method.parameters if p.kind != "number"]
        result = settings.result_channels(self.channels)
        alpha = "opaque" if result % 2 else settings.alpha
        return "-".join(
            map(str, (method.module, self.dtype, self.channels, result, alpha, *switches))
        )


def all_like(like: Job) -> list[Job]:
    """The same job for each method, with the common ones first, and then the tools."""
    methods = sorted(METHODS, key=lambda method: not method.common)
    jobs = [like._replace(settings=like.settings.but(method=method.id)) for method in methods]
    return [*jobs, like._replace(tools=True)]


def finished() -> set[str]:
    """The keys of the jobs that are compiled. If one is wrong, that only costs time."""
    keys: set[str] = set()
    for folder in filter(None, (shipped_folder() / "finished", notes_folder())):
        with contextlib.suppress(OSError):
            keys.update(path.name for path in folder.iterdir())
    return keys


def notes_folder() -> Path | None:
    """Where an empty file is left for each finished job, until the code or the compiler changes."""
    files = [Path(sys.executable), *sorted(Path(__file__).parents[1].glob("core/**/*.py"))]
    if (numba := importlib.util.find_spec("numba")) and numba.origin:
        files.append(Path(numba.origin))
    dates = [file.stat().st_mtime_ns for file in files if file.exists()]
    stamp = repr((dates, [os.environ.get(name) for name in _COMPILER_SETTINGS]))
    folder = cache_folder()
    return folder and folder / f"finished-{hashlib.sha256(stamp.encode()).hexdigest()[:16]}"


def note(job: Job, folder: Path | None) -> None:
    if folder is not None:
        with contextlib.suppress(OSError):
            folder.mkdir(exist_ok=True)
            (folder / job.key).touch()
