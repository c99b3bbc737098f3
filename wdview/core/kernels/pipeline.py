"""numba's compiler, without the work that kernels have no use for.

numba optimizes every function and turns it into machine code, and then does both again inside each
caller. Here a step stays as LLVM's intermediate form, and only the finished kernel is optimized.
numba has no option for this, so these classes override private methods of its code library.
"""

from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _StepLibrary(_KernelLibrary):
    @property
    def codegen(self) -> Any:
        """numba would write an address into the step's machine code, of which there is none."""
        return SimpleNamespace(set_env=lambda _name, _environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    library_class: Any = _KernelLibrary

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(KernelCompiler):
    library_class = _StepLibrary
