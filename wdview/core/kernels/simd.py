"""Vectors of `LANES` floats for numba kernels, with the usual operators.

A kernel asks for ``row(planes, y, x)`` and then reads and writes ``r[channel, x]``, one vector
at a time. Python numbers take the vector's precision. Unlike an auto-vectorized loop there is no
scalar tail and no reordering, so a sample's value cannot depend on where its tile starts, nor on
the vector's width. Nothing here checks bounds: use it on the buffers of a `Patch`, which leave
room at the end of each row.

numba has no vector types, so these are added through its extension API: each operation has a
*typer*, which names the result's type, and a *lowering*, which emits LLVM instructions.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from wdview.core.kernels.instructions import (
    I32,
    call_llvm,
    emit_exp2,
    emit_log2,
    emit_power,
    shuffle,
    zipped,
)
from wdview.core.patch import LANES, PITCH, WIDE

Vector = Any  # these two exist only inside compiled code
Row = Any

INTS = ir.VectorType(I32, LANES)


class _Typed(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, lanes: int = LANES) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"{type(self).__name__}({dtype}, {lanes})")  # numba compares the names


class VectorType(_Typed):
    """A float in each lane."""


class MaskType(_Typed):
    """True or false in each lane."""


class RowType(_Typed):
    """A place in the first plane of a buffer, and the distance to the next plane."""


class RingRowType(RowType):
    """A row of a ring. Its planes lie `PITCH` apart, which the compiler folds into each load."""


def _vector_model(manager: Any, kind: _Typed) -> Any:
    element = ir.IntType(1) if isinstance(kind, MaskType) else manager[kind.dtype].get_value_type()
    return models.PrimitiveModel(manager, kind, ir.VectorType(element, kind.lanes))


def _row_model(manager: Any, kind: RowType) -> Any:
    members = [("start", types.CPointer(kind.dtype)), ("plane", types.intp)]
    return models.StructModel(manager, kind, members)


register_model(VectorType)(_vector_model)
register_model(MaskType)(_vector_model)
register_model(RowType)(_row_model)
register_model(RingRowType)(_row_model)


def _as_vectors(context: Any, builder: Any, kinds: Sequence[Any], values: Sequence[Any]) -> Any:
    """Spread any plain numbers among `values` over all lanes."""
    vector = _vector_among(kinds)

    def spread(kind: Any, value: Any) -> Any:
        if isinstance(kind, _Typed):
            return value
        number = context.cast(builder, value, kind, vector.dtype)
        one = builder.insert_element(context.get_value_type(vector)(ir.Undefined), number, I32(0))
        return shuffle(builder, one, one, [0] * vector.lanes)

    return [spread(kind, value) for kind, value in zip(kinds, values, strict=True)]


def _vector_among(kinds: Sequence[Any]) -> Any:
    typed = (VectorType(kind.dtype, kind.lanes) for kind in kinds if isinstance(kind, _Typed))
    return next(typed, None)


def _operator(symbols: Sequence[Any], emit: Callable[..., Any], result: type = VectorType) -> None:
    def typer(a: Any, b: Any) -> Any:
        if isinstance(a, VectorType) or isinstance(b, VectorType):
            vector = _vector_among((a, b))
            return result(vector.dtype, vector.lanes)
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_as_vectors(context, builder, signature.args, values))

    for symbol in symbols:
        type_callable(symbol)(lambda _context: typer)
        for kinds in (
            (VectorType, VectorType),
            (VectorType, types.Number),
            (types.Number, VectorType),
        ):
            lower_builtin(symbol, *kinds)(lower)


_operator([operator.add, operator.iadd], ir.IRBuilder.fadd)
_operator([operator.sub, operator.isub], ir.IRBuilder.fsub)
_operator([operator.mul, operator.imul], ir.IRBuilder.fmul)
_operator([operator.truediv, operator.itruediv], ir.IRBuilder.fdiv)
_operator([operator.lt], lambda builder, a, b: builder.fcmp_ordered("<", a, b), MaskType)
_operator([operator.gt], lambda builder, a, b: builder.fcmp_ordered(">", a, b), MaskType)


def _lanewise(emit: Callable[..., Any], *kinds: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_as_vectors(context, builder, signature.args, values))

    return _vector_among(kinds)(*kinds), lower


def intrinsic(function: Callable[..., Any]) -> Callable[..., Any]:
    compiled: Callable[..., Any] = extending.intrinsic(function)
    return compiled


@intrinsic
def keep_apart(_typing: Any) -> Any:
    """Keep the calling step from being inlined, so that its loop has the registers to itself."""

    def lower(_context: Any, builder: Any, _signature: Any, _values: Any) -> None:
        builder.function.attributes.discard("alwaysinline")
        builder.function.attributes.add("noinline")

    return types.none(), lower


@intrinsic
def fill(_typing: Any, like: Any, number: Any) -> Any:
    """A vector of `number`, with the precision of the row or vector `like`."""
    return _lanewise(lambda _builder, _like, vector: vector, like, number)


@intrinsic
def fma(_typing: Any, a: Any, b: Any, c: Any) -> Any:
    """``a * b + c``, in one instruction where the processor has it."""
    return _lanewise(lambda builder, *values: call_llvm(builder, "fmuladd", *values), a, b, c)


@intrinsic
def where(_typing: Any, mask: Any, a: Any, b: Any) -> Any:
    return _lanewise(ir.IRBuilder.select, mask, a, b)


# A comparison and a choice become one instruction on x86; LLVM's own minimum takes three, for NaN.
@intrinsic
def minimum(_typing: Any, a: Any, b: Any) -> Any:
    return _lanewise(lambda ops, a, b: ops.select(ops.fcmp_ordered("<", a, b), a, b), a, b)


@intrinsic
def maximum(_typing: Any, a: Any, b: Any) -> Any:
    return _lanewise(lambda ops, a, b: ops.select(ops.fcmp_ordered(">", a, b), a, b), a, b)


@intrinsic
def absolute(_typing: Any, a: Any) -> Any:
    return _lanewise(lambda builder, a: call_llvm(builder, "fabs", a), a)


@intrinsic
def sqrt(_typing: Any, a: Any) -> Any:
    return _lanewise(lambda builder, a: call_llvm(builder, "sqrt", a), a)


@intrinsic
def log2(_typing: Any, a: Any) -> Any:
    return _lanewise(emit_log2, a)


@intrinsic
def exp2(_typing: Any, a: Any) -> Any:
    return _lanewise(emit_exp2, a)


@intrinsic
def power(_typing: Any, base: Any, exponent: Any) -> Any:
    """``base ** exponent`` for a positive base: exact in float64, to 5e-5 in float32.

    libm's `pow` takes one value at a time, and would cost ten times a whole WENO blend.
    """
    return _lanewise(emit_power, base, exponent)


@intrinsic
def interleave(_typing: Any, even: Any, odd: Any) -> Any:
    """``even[0], odd[0], even[1], odd[1]`` and so on, as two vectors."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_tuple(builder, signature.return_type, zipped(builder, *values))

    return types.UniTuple(even, 2)(even, odd), lower


@intrinsic
def row(_typing: Any, planes: Any, y: Any, x: Any) -> Any:
    """The row that starts at ``planes[:, y, x]``, of a patch's planes."""
    return _row_of(planes, LANES)


@intrinsic
def wide_row(_typing: Any, planes: Any, y: Any, x: Any) -> Any:
    """As `row`, but with vectors of 16 on every processor, for lanes that stand for a 4×4 block."""
    return _row_of(planes, WIDE)


def _row_of(planes: Any, lanes: int) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(planes)(context, builder, values[0])
        _, rows, stride = cgutils.unpack_tuple(builder, array.shape)
        result = cgutils.create_struct_proxy(signature.return_type)(context, builder)
        offset = builder.add(builder.mul(values[1], stride), values[2])
        result.start = builder.gep(array.data, [offset])
        result.plane = builder.mul(rows, stride)
        return result._getvalue()

    if planes.ndim != 3 or planes.layout != "C":
        return None
    return RowType(planes.dtype, lanes)(planes, types.intp, types.intp), lower


@intrinsic
def ring_row(_typing: Any, ring: Any, y: Any, x: Any) -> Any:
    """The row that starts at ``ring[y, :, x]``, of an array from `empty_ring`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(ring)(context, builder, values[0])
        result = cgutils.create_struct_proxy(signature.return_type)(context, builder)
        offset = builder.add(builder.mul(values[1], values[1].type(4 * PITCH)), values[2])
        result.start, result.plane = builder.gep(array.data, [offset]), offset.type(PITCH)
        return result._getvalue()

    return RingRowType(ring.dtype)(ring, types.intp, types.intp), lower


@intrinsic
def plain(_typing: Any, place: Any) -> Any:
    """A ring's row with the type of a patch's, so that a step which serves both compiles once."""
    return RowType(place.dtype)(place), lambda _context, _builder, _signature, values: values[0]


@intrinsic
def prefetch(_typing: Any, place: Any, index: Any) -> Any:
    """Ask for the cache line of ``place[index]``. It is only a hint, so any index is safe."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        line = builder.bitcast(_indexed(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [line.type, I32, I32, I32])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [line, I32(0), I32(3), I32(1)])  # to read, to keep, as data

    return types.none(place, index), lower


def address(context: Any, builder: Any, kind: RowType, place: Any, offset: Any) -> Any:
    start = builder.gep(builder.extract_value(place, 0), [offset])
    return builder.bitcast(start, context.get_value_type(_vector_among([kind])).as_pointer())


def _indexed(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    index = context.cast(builder, values[1], signature.args[1], types.UniTuple(types.intp, 2))
    channel, x = cgutils.unpack_tuple(builder, index)
    in_ring = isinstance(signature.args[0], RingRowType)
    plane = x.type(PITCH) if in_ring else builder.extract_value(values[0], 1)
    offset = builder.add(builder.mul(channel, plane), x)
    return address(context, builder, signature.args[0], values[0], offset)


def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_indexed(context, builder, signature, values), align=4)


def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _indexed(context, builder, signature, values), align=4)
    return context.get_dummy_value()


type_callable(operator.getitem)(
    lambda _: lambda place, index: _vector_among([place]) if isinstance(place, RowType) else None
)
type_callable(operator.setitem)(
    lambda _: lambda place, index, value: types.none if isinstance(place, RowType) else None
)
lower_builtin(operator.getitem, RowType, types.BaseTuple)(_load)
lower_builtin(operator.setitem, RowType, types.BaseTuple, VectorType)(_store)
