"""The two folders of compiled kernels. Nothing here loads numba."""

import contextlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """The folder for kernels that are compiled here. Without one they compile on each start."""
    chosen = os.environ.get("WDVIEW_CACHE_DIR")
    with contextlib.suppress(OSError, RuntimeError):
        folder = Path(chosen) if chosen else _user_cache() / "wdview"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None


def shipped_folder() -> Path:
    """The kernels that came with the app, if any did. They are only ever read."""
    chosen = os.environ.get("WDVIEW_SHIPPED_KERNELS")
    return Path(chosen) if chosen else Path(__file__).parents[2] / "compiled"


def _user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
