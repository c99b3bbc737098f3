"""In place of `wdview.core.kernels.jit`: a kernel runs the shipped code for its arguments."""

import inspect
import logging
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from prebuilt import machine_code
from prebuilt.processor import LEVEL
from wdview.core.kernels.folders import shipped_folder

Function = Callable[..., Any]
_loading = threading.Lock()


def kinds_of(values: tuple[Any, ...]) -> tuple[Any, ...]:
    """An array's (dtype, axes, is contiguous), a tuple's kinds, and the type of anything else.

    Machine code does not check its arguments, so this must tell apart all that it would misread.
    It runs for every call, and holds up the other threads meanwhile.
    """
    kinds: list[Any] = []
    for value in values:
        if (kind := type(value)) is int:
            kinds.append(kind)
        elif isinstance(value, np.ndarray):
            kinds.append((value.dtype, value.ndim, value.flags.c_contiguous))
        else:
            kinds.append(kinds_of(value) if isinstance(value, tuple) else kind)
    return tuple(kinds)


def kernel(function: Function) -> Function:
    name = f"{function.__module__}.{function.__name__}"
    ready: dict[tuple[Any, ...], Function] = {}
    signature, count = inspect.signature(function), function.__code__.co_argcount
    has_star = function.__code__.co_flags & inspect.CO_VARARGS

    def call(*values: Any, **named: Any) -> Any:
        if named:
            values = signature.bind(*values, **named).args
        if has_star:  # the code takes the starred ones as one tuple
            values = (*values[:count], values[count:])
        kinds = kinds_of(values)
        if (loaded := ready.get(kinds)) is None:
            with _loading:
                loaded = ready[kinds] = ready.get(kinds) or _find(name, values)
        return loaded(*values)

    return call


def step(function: Function) -> Function:
    """Its machine code is inside the kernels that call it."""
    return function


def _find(name: str, values: tuple[Any, ...]) -> Function:
    variants = machine_code.read(shipped_folder() / LEVEL / f"{name}.code")
    given = kinds_of(values)
    for kinds, code in variants.items():
        if _accepts(kinds, given):
            return machine_code.load(code, name)
    # Whether a slice is contiguous depends on the picture's size, which no build can try out.
    for kinds, code in variants.items():
        if _accepts(kinds, kinds_of(_contiguous(values))):
            return _on_copies(machine_code.load(code, name))
    logging.getLogger(__name__).error("Not shipped: %s%s", name, given)  # for a bug report
    raise ValueError(
        "This copy of wdview lacks the compiled code for this task. Install it again. "
        "If that does not help, install wdview with pip, which compiles whatever it needs."
    )


def _accepts(kind: Any, given: Any) -> bool:
    """`kind` names dtypes as text. Code for an array with gaps also serves a contiguous one."""
    if isinstance(kind, tuple) != isinstance(given, tuple):
        return False
    if isinstance(kind, tuple):
        return len(kind) == len(given) and all(map(_accepts, kind, given))
    if isinstance(kind, str):
        return not isinstance(given, int) and np.dtype(given).str == kind
    return isinstance(given, int) and (kind == given or (kind is False and given is True))


def _contiguous(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_contiguous, value))
    return np.asarray(value, order="C") if isinstance(value, np.ndarray) else value


def _on_copies(function: Function) -> Function:
    def call(*values: Any) -> Any:
        copies = _contiguous(values)
        result = function(*copies)
        _copy_back(copies, values)
        return result

    return call


def _copy_back(copy: Any, value: Any) -> None:
    """Only what the kernel changed, since other threads may be using the rest."""
    if isinstance(value, tuple):
        for pair in zip(copy, value, strict=True):
            _copy_back(*pair)
    elif copy is not value and value.flags.writeable:
        np.copyto(value, copy, where=value != copy)
