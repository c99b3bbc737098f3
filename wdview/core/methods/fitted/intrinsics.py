"""Vector operations that only Fitted WENO needs."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types

from wdview.core.kernels.simd import call_llvm, intrinsic

# Minimax fits, lowest power first: log2(1 + m) on [0, 1], and 2^f on [−½, ½].
_LOG2 = (0.0, 1.44191704, -0.70909642, 0.41560599, -0.19357562, 0.04514901)
_EXP2 = (1.0, 0.69312419, 0.24024099, 0.05590643, 0.00958285)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = x.type(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = call_llvm(builder, "fmuladd", total, x, x.type(coefficient))
    return total


@intrinsic
def log2(_typing: Any, value: Any) -> Any:
    """The logarithm of a positive vector: exact in float64, and to 2e-5 in float32."""

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        floats = values[0].type
        if floats.element == ir.DoubleType():
            return call_llvm(builder, "log2", values[0])
        # The bits of 2^e · (1 + m), read as a whole number, are 2^23 · (127 + e + m).
        ints = ir.VectorType(ir.IntType(32), floats.count)
        bits = builder.sub(builder.bitcast(values[0], ints), ints(127 << 23))
        m = builder.sitofp(builder.and_(bits, ints((1 << 23) - 1)), floats)
        scaled = [c / 2 ** (23 * n) for n, c in enumerate(_LOG2)]
        e = builder.sitofp(builder.ashr(bits, ints(23)), floats)
        return call_llvm(builder, "fmuladd", _polynomial(builder, m, scaled[1:]), m, e)

    return value(value), lower


@intrinsic
def exp2(_typing: Any, value: Any) -> Any:
    """2 to the power of a vector from −126 to 127: exact in float64, and to 4e-6 in float32."""

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        floats = values[0].type
        if floats.element == ir.DoubleType():
            return call_llvm(builder, "exp2", values[0])
        # Adding 1.5 · 2^23 rounds to a whole number and leaves that in the low bits.
        ints, magic = ir.VectorType(ir.IntType(32), floats.count), floats(1.5 * 2**23)
        shifted = builder.fadd(values[0], magic)
        fraction = builder.fsub(values[0], builder.fsub(shifted, magic))
        scale = builder.shl(builder.bitcast(shifted, ints), ints(23))
        mantissa = builder.bitcast(_polynomial(builder, fraction, _EXP2), ints)
        return builder.bitcast(builder.add(mantissa, scale), floats)

    return value(value), lower


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    """Whether a comparison holds in any lane."""

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(values[0].type.count)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), lower


@intrinsic
def item(_typing: Any, array: Any, index: Any) -> Any:
    """``array.flat[index]`` of a contiguous array, without numba's test for a negative index."""

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[0]).data
        return builder.load(builder.gep(start, [values[1]]))

    return array.dtype(array, types.intp), lower
