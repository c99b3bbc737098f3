"""Keeping compiled kernels on disk between runs."""

import contextlib
import hashlib
import os
import pickle
import re
import sys
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, compiler, dispatcher, event, serialize
from numba.core.runtime import rtsys

from wdview.core.kernels.folders import cache_folder, shipped_folder
from wdview.core.parallel import compiling
from wdview.core.processor import LANES, LEVEL

# Changing these changes no compiled code: kernels get their settings as arguments.
_NOT_COMPILED_IN = ("wdview.core.catalog.", "wdview.core.parallel", __name__)
_CHECKSUM = 32  # bytes of SHA-256 at the start of each file


def attach(kernel: Any) -> None:
    """Make a kernel keep its compiled code on disk."""
    kernel._cache = _Cache(kernel.py_func)  # numba has no public way to swap its cache


def is_kernel(value: object) -> bool:
    return isinstance(value, dispatcher.Dispatcher) and isinstance(value._cache, _Cache)


@cache
def _fingerprint(module_name: str) -> str:
    """Hash a module's source, and that of every module of ours that it imports.

    numba looks at one file's date, and would keep old code after a step or a constant changed.
    """
    try:
        source = Path(sys.modules[module_name].__file__ or "").read_bytes()
    except OSError:
        # A bundled app has no source. It changes only as a whole, along with the kernels it ships.
        for folder in (shipped_folder() / LEVEL).glob(f"{module_name}-*"):
            return folder.name.rpartition("-")[2]
        source = str(Path(sys.executable).stat().st_mtime_ns).encode()
    digest = hashlib.sha256(numba.__version__.encode() + source)
    for name in _imports(source.decode()):
        digest.update(_fingerprint(name).encode())
    return digest.hexdigest()[:16]


def _imports(source: str) -> list[str]:
    """The modules of ours that ``from ... import`` names at the top level, packages aside."""
    found = re.findall(r"\nfrom (wdview[\w.]*) import (\([^)]*|.*)", "\n" + source)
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

    def _path(self, folder: Path, signature: Any, processor: tuple[str, str]) -> Path:
        """`processor` is LLVM's name for it, and its features."""
        function, module = self._function, self._function.__module__
        captured = [cell.cell_contents for cell in function.__closure__ or ()]
        key = signature, sys.platform, processor, LANES, sys.version_info[:2], captured
        name = f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.kernel"
        return folder / f"{module}-{_fingerprint(module)}" / name

    def _own_path(self, signature: Any, context: Any) -> Path | None:
        folder = cache_folder()
        return folder and self._path(folder, signature, context.codegen().magic_tuple()[1:])

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own cache calls `context.refresh()` here. That loads all that the compiler knows,
        # which takes as long as importing numba, and finished code needs none of it.
        shipped = self._path(shipped_folder() / LEVEL, signature, (LEVEL, ""))
        payload = _read(self._own_path(signature, context)) or _read(shipped)
        if payload is None:
            return None
        if b"NRT_" in payload:  # it calls numba's allocator
            rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._own_path(signature, compiled.target_context)
        if path is None or compiled.library.has_dynamic_globals:  # addresses in this process
            return
        # The annotation is a listing of the source, which only a debugger reads.
        _write(path, serialize.dumps(compiled._replace(type_annotation="")._reduce()))


def _read(path: Path | None) -> bytes | None:
    with contextlib.suppress(OSError):
        stored = path.read_bytes() if path else b""
        if hashlib.sha256(stored[_CHECKSUM:]).digest() == stored[:_CHECKSUM]:
            return zlib.decompress(stored[_CHECKSUM:])
    return None


def _write(path: Path, payload: bytes) -> None:
    packed, draft = zlib.compress(payload), path.with_suffix(f".{os.getpid()}")
    try:
        path.parent.mkdir(exist_ok=True)
        draft.write_bytes(hashlib.sha256(packed).digest() + packed)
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
