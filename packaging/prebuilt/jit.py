"""In place of `wdview.core.kernels.jit`: a kernel runs the shipped code for its arguments."""

import logging
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from prebuilt import machine_code
from prebuilt.processor import LEVEL
from wdview.core.kernels.folders import shipped_folder

Function = Callable[..., Any]
_NUMBERS = {bool: "|b1", int: "<i8", float: "<f8"}
_loading = threading.Lock()


def kind_of(value: Any) -> Any:
    """A number's dtype, an array's (dtype, axes, is contiguous), or a tuple of such kinds.

    Machine code does not check its arguments, so this must tell apart all that it would misread.
    """
    if (number := _NUMBERS.get(type(value))) is not None:
        return number
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.ndim, value.flags.c_contiguous
    if isinstance(value, tuple):
        return tuple(map(kind_of, value))
    return value.dtype.str if isinstance(value, np.generic) else type(value).__name__


def kernel(function: Function) -> Function:
    name = f"{function.__module__}.{function.__name__}"
    ready: dict[tuple[Any, ...], Function] = {}

    def call(*values: Any) -> Any:
        kinds = tuple(map(kind_of, values))
        if kinds not in ready:
            with _loading:
                if kinds not in ready:
                    ready[kinds] = _find(name, values)
        return ready[kinds](*values)

    return call


def step(function: Function) -> Function:
    """Its machine code is inside the kernels that call it."""
    return function


def _find(name: str, values: tuple[Any, ...]) -> Function:
    variants = machine_code.read(shipped_folder() / LEVEL / f"{name}.code")
    given = kind_of(values)
    for kinds in sorted(variants, key=given.__ne__):  # an exact match is fastest
        if _accepts(kinds, given):
            return machine_code.load(variants[kinds], name)
    # Whether a slice is contiguous depends on the picture's size, which no build can try out.
    for kinds, code in variants.items():
        if _accepts(kinds, kind_of(tuple(map(_contiguous, values)))):
            return _on_copies(machine_code.load(code, name))
    logging.getLogger(__name__).error("Not shipped: %s%s", name, given)  # for a bug report
    raise ValueError(
        "This copy of wdview lacks the compiled code for this task. Install it again. "
        "If that does not help, install wdview with pip, which compiles whatever it needs."
    )


def _accepts(kind: Any, given: Any) -> bool:
    """Code for an array with gaps also serves a contiguous one."""
    if isinstance(kind, tuple) != isinstance(given, tuple):
        return False
    if isinstance(kind, tuple):
        return len(kind) == len(given) and all(map(_accepts, kind, given))
    return kind == given or (kind is False and given is True)


def _contiguous(value: Any) -> Any:
    return np.asarray(value, order="C") if isinstance(value, np.ndarray) else value


def _on_copies(function: Function) -> Function:
    def call(*values: Any) -> Any:
        copies = [*map(_contiguous, values)]
        result = function(*copies)
        for value, copy in zip(values, copies, strict=True):
            # Only what the kernel changed, since other threads may be using the rest.
            if copy is not value and value.flags.writeable:
                np.copyto(value, copy, where=value != copy)
        return result

    return call
