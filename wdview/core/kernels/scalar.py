"""Steps that only work with numbers and pointers, and compile several times as fast for it.

numba weighs every overload of every operator, once to find the types and again to emit the code.
For branchy code such as Crisp's that is most of the wait. A `scalar` step has few kinds of value,
so its types are plain, and `scalar_lowering` writes its LLVM code in one pass.

- An `int` or a `bool` is 64 bits wide, and so is a `float`. Loads widen, and stores narrow.
- An array arrives as a `Pointer` to its first element. It can be indexed, also backwards, and
  ``pointer + n`` lies n elements on. Nothing checks bounds, and the array must be contiguous.
- There are tuples, `if`, `while`, `for` over a `range` or a tuple, `min`, `max`, `abs`, `int`,
  `float`, `bool`, `math.sqrt`, and calls of other scalar steps. Results need annotations.
- ``(a, b)[is_b]`` chooses without a branch, which is faster where the choice is hard to guess.
- A `simd.row` of float32 may be passed in. Its vectors work with the operators and with `where`,
  `fill`, `minimum`, `maximum`, `absolute`, `sqrt` and `power`, but cannot be returned to a kernel.
"""

import typing
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import extending, types
from numba.core import cgutils

from wdview.core.kernels.scalar_lowering import Named, call_step
from wdview.core.kernels.scalar_operations import VECTOR, widened
from wdview.core.kernels.simd import RowType

Pointer = Any  # exists only inside compiled code
Function = TypeVar("Function", bound=Callable[..., Any])


def scalar(function: Function) -> Function:
    """Make a step that kernels, steps and other scalar steps can call."""

    def typer(_typing: Any, *kinds: Any) -> Any:
        result = _numba_type(function.__annotations__["return"])
        given = types.StarArgTuple.from_types([types.unliteral(kind) for kind in kinds])

        def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            found = call_step(builder, function, _unpacked(context, builder, given, values[0]))
            return _packed(context, builder, result, found)

        return result(given), lower

    typer.__name__ = function.__name__
    compiled = extending.intrinsic(typer)
    compiled.scalar_function = function
    return cast(Function, compiled)


def _numba_type(annotation: Any) -> Any:
    if parts := typing.get_args(annotation):
        return types.Tuple([_numba_type(part) for part in parts])
    return {None: types.none, float: types.float64, int: types.int64, bool: types.int64}[annotation]


def _unpacked(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        if kind.layout != "C":
            raise TypeError("A scalar step needs contiguous arrays.")
        if isinstance(kind.dtype, types.Integer) and not kind.dtype.signed:
            raise TypeError("A scalar step takes whole numbers as signed.")
        return context.make_array(kind)(context, builder, value).data
    if isinstance(kind, RowType):
        if (kind.dtype, kind.lanes) != (types.float32, VECTOR.count):
            raise TypeError("A scalar step takes only the usual rows of float32.")
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    if isinstance(kind, types.BaseTuple):
        parts = zip(kind, cgutils.unpack_tuple(builder, value, len(kind)), strict=True)
        items = tuple(_unpacked(context, builder, *part) for part in parts)
        return Named(items, kind.fields) if isinstance(kind, types.BaseNamedTuple) else items
    return widened(builder, value)


def _packed(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        return context.make_tuple(builder, kind, value)
    return context.get_dummy_value() if value is None else value
