"""How kernels are compiled."""

import gc
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
from numba.core.types import unliteral

from wdview.core.kernels import cache
from wdview.core.kernels.pipeline import KernelCompiler, StepCompiler
from wdview.core.parallel import on_ample_stack

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it lets a loop's vector body and its scalar tail round differently, and then a
# region would not equal the whole. The numpy error model keeps a test out of each division.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, on first use, and keep it on disk.

    One that takes a `simd.row` may not allocate: numba frees an array after its last mention,
    while a row may still point into it. Pass such a kernel its scratch.
    """
    takes_rows = not {"row", "wide_row", "ring_row"}.isdisjoint(function.__code__.co_names)
    # `_nrt` is private. Without that runtime an allocation is an error, found when compiling.
    options = {**_OPTIONS, "_nrt": not takes_rows}
    dispatcher = numba.njit(**options, pipeline_class=KernelCompiler)(function)
    cache.attach(dispatcher)
    # numba calls this private method whenever a kernel meets new types of argument.
    dispatcher._compile_for_args = partial(_compile, function, dispatcher._compile_for_args)
    return cast(Function, dispatcher)


def _compile(function: Any, compile_for: Any, *values: Any, **named: Any) -> Any:
    """LLVM needs 514 KB of stack to write ARM code, and a thread on macOS may have only 512."""
    work = partial(compile_for, *values, **named)
    # While the kernel's own module is being imported, another thread would wait for it for ever.
    is_importing = getattr(function.__globals__.get("__spec__"), "_initializing", False)
    was_collecting = gc.isenabled()
    gc.disable()  # the compiler makes many objects and little garbage: this saves a tenth
    try:
        return work() if is_importing else on_ample_stack(work)
    finally:
        if was_collecting:
            gc.enable()


def step(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate arrays."""
    # Without reference counts or a Python wrapper, a step compiles faster and is free to call.
    options = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    dispatcher = numba.njit(**options, pipeline_class=StepCompiler)(function)
    # numba would compile a copy for each constant argument; LLVM folds those anyway.
    typed = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: typed([*map(unliteral, kinds)], named)
    return cast(Function, dispatcher)
