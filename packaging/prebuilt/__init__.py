"""Running the shipped kernels in an app that holds no compiler.

LLVM would be two fifths of the app, and finished machine code needs nothing from it. So the app
leaves out llvmlite and all of numba but three small C modules, which the machine code calls.
`install` puts the modules of this package in place of those that would need the rest.
"""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

REPLACED = {
    "wdview.core.processor": "prebuilt.processor",
    "wdview.core.kernels.jit": "prebuilt.jit",
    "numba.core.serialize": "prebuilt.constants",
    "wdview.core.kernels.scalar_lowering": "prebuilt.inert",
    # Only what describes vector operations. `numba.njit` must stay an error, not do nothing.
    **dict.fromkeys(
        ("numba.types", "numba.extending", "numba.core.cgutils", "llvmlite.ir"), "prebuilt.inert"
    ),
}
EMPTIED = "llvmlite", "numba", "numba.core", "numba.core.runtime"
C_MODULES = "numba._dynfunc", "numba._helperlib", "numba.core.runtime._nrt_python"


def install(libraries: str) -> None:
    """`libraries` holds the folder ``numba``. Nothing is loaded before wdview asks for it."""
    sys.meta_path.insert(0, _Importer(libraries))


class _Importer:
    def __init__(self, libraries: str) -> None:
        self._libraries = libraries

    def find_spec(self, name: str, _path: Sequence[str] | None, _target: object = None) -> object:
        if name not in REPLACED and name not in EMPTIED:
            return None
        spec = ModuleSpec(name, self)
        if name in EMPTIED:
            spec.submodule_search_locations = ["/".join((self._libraries, *name.split(".")))]
        return spec

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if replacement := REPLACED.get(module.__name__):
            sys.modules[module.__name__] = importlib.import_module(replacement)
