"""Where compiled kernels are kept between runs."""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, event, serialize

from wdview.core.parallel import compiling
from wdview.core.processor import LANES

# Changing these changes no compiled code: kernels get their settings as arguments.
_NOT_COMPILED_IN = ("wdview.core.catalog.", "wdview.core.parallel", __name__)


def attach(dispatcher: Any) -> None:
    """Make a kernel keep its compiled code on disk."""
    if cache_folder() is not None:
        dispatcher._cache = _Cache(dispatcher.py_func)  # numba has no public way to swap its cache


@cache
def cache_folder() -> Path | None:
    """The first folder that can hold compiled kernels; without one they compile on each start."""
    chosen = os.environ.get("WDVIEW_CACHE_DIR")
    with contextlib.suppress(OSError, RuntimeError):
        folder = Path(chosen) if chosen else _user_cache() / "wdview"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None


def _user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")


@cache
def _fingerprint(module_name: str) -> str:
    """Hash a module's source, and that of every module of ours that it imports.

    numba looks at one file's date, and would keep old code after a step or a constant changed.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    try:
        source = Path(sys.modules[module_name].__file__ or "").read_bytes()
    except OSError:  # a bundled app may have no source, and changes only as a whole
        source = str(Path(sys.executable).stat().st_mtime_ns).encode()
    digest.update(source)
    for name in _imports(source.decode()):
        digest.update(_fingerprint(name).encode())
    return digest.hexdigest()[:16]


def _imports(source: str) -> list[str]:
    """The modules of ours that ``from ... import`` names at the top level, packages aside."""
    found = re.findall(r"^from (wdview[\w.]*) import (\([^)]*|.*)", source, re.MULTILINE)
    names = {module for module, _ in found}
    names |= {f"{module}.{name}" for module, listed in found for name in re.findall(r"\w+", listed)}
    names = {name for name in names if not name.startswith(_NOT_COMPILED_IN)}
    return sorted(n for n in names if n in sys.modules and not hasattr(sys.modules[n], "__path__"))


class _Cache(caching.NullCache):  # type: ignore[misc]
    """One file for each compiled kernel, in place of numba's cache.

    numba keeps an index that two processes can overwrite for each other, and hands damaged code
    to LLVM, which aborts. Here a file is named by all that decides its content, appears whole or
    not at all, and starts with a checksum. What cannot be read or written is compiled again.
    """

    def __init__(self, function: Any) -> None:
        self._function = function

    def _path(self, signature: Any, context: Any) -> Path:
        function, module = self._function, self._function.__module__
        captured = [cell.cell_contents for cell in function.__closure__ or ()]
        key = signature, context.codegen().magic_tuple(), LANES, sys.version_info[:2], captured
        name = f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.kernel"
        return Path(cache_folder() or "", f"{module}-{_fingerprint(module)}", name)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with contextlib.suppress(OSError):
            stored = self._path(signature, context).read_bytes()
            checksum, payload = stored[:32], stored[32:]
            if hashlib.sha256(payload).digest() == checksum:
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds an address of this process
            return
        payload = serialize.dumps(compiled._reduce())
        path = self._path(signature, compiled.target_context)
        draft = path.with_suffix(f".{os.getpid()}")
        try:
            path.parent.mkdir(exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()


class _Watcher(event.Listener):  # type: ignore[misc]
    """Keeps `compiling` true to life. numba compiles under one lock, and nests the steps."""

    depth = 0

    def on_start(self, _event: Any) -> None:
        self.depth += 1
        compiling.set()

    def on_end(self, _event: Any) -> None:
        self.depth -= 1
        if not self.depth:
            compiling.clear()


event.register("numba:compile", _Watcher())
