"""The LLVM instructions behind the vector operations that take more than one."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

I32 = ir.IntType(32)


def shuffle(builder: Any, first: Any, second: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(I32, len(order))(list(order)))


def zipped(builder: Any, first: Any, second: Any) -> list[Any]:
    """The lanes of two vectors in turn, as two vectors."""
    lanes = first.type.count
    order = [lane // 2 + lane % 2 * lanes for lane in range(2 * lanes)]
    return [shuffle(builder, first, second, half) for half in (order[:lanes], order[lanes:])]


def call_llvm(builder: Any, name: str, *values: Any) -> Any:
    kind = values[0].type
    signature = ir.FunctionType(kind, [kind] * len(values))
    full_name = f"llvm.{name}.v{kind.count}{kind.element.intrinsic_name}"
    return builder.call(
        cgutils.get_or_insert_function(builder.module, signature, full_name), values
    )


# Minimax fits, lowest power first: log2(1 + m) / m on [√½ − 1, √2 − 1], and 2^f on [−½, ½].
_LOG2 = (1.44257801, -0.72024180, 0.48668614, -0.39457539, 0.25266039)
_EXP2 = (1.00000000, 0.69312419, 0.24024099, 0.05590643, 0.00958285)


def _polynomial(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = x.type(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = call_llvm(builder, "fmuladd", total, x, x.type(coefficient))
    return total


def emit_log2(builder: Any, value: Any) -> Any:
    floats, ints = value.type, ir.VectorType(I32, value.type.count)
    if floats.element == ir.DoubleType():
        return call_llvm(builder, "log2", value)
    # value = 2^e · (1 + m). Counting from the bits of √½ centres m on 0.
    bits = builder.bitcast(value, ints)
    e = builder.ashr(builder.sub(bits, ints(0x3F3504F3)), ints(23))
    m = builder.bitcast(builder.sub(bits, builder.shl(e, ints(23))), floats)
    m = builder.fsub(m, floats(1.0))
    return call_llvm(
        builder, "fmuladd", _polynomial(builder, m, _LOG2), m, builder.sitofp(e, floats)
    )


def emit_exp2(builder: Any, y: Any) -> Any:
    floats, ints = y.type, ir.VectorType(I32, y.type.count)
    if floats.element == ir.DoubleType():
        return call_llvm(builder, "exp2", y)
    # 2^−100 counts for nothing beside 1, and keeps clear of the subnormals, which are slow.
    y = builder.select(builder.fcmp_ordered(">", y, floats(-100.0)), y, floats(-100.0))
    # Adding 1.5 · 2^23 rounds y to a whole number and leaves that in the low bits.
    shifted = builder.fadd(y, floats(12582912.0))
    fraction = builder.fsub(y, builder.fsub(shifted, floats(12582912.0)))
    scale = builder.shl(builder.bitcast(shifted, ints), ints(23))
    mantissa = builder.bitcast(_polynomial(builder, fraction, _EXP2), ints)
    return builder.bitcast(builder.add(mantissa, scale), floats)


def emit_power(builder: Any, base: Any, exponent: Any) -> Any:
    if base.type.element == ir.DoubleType():
        return call_llvm(builder, "pow", base, exponent)
    return emit_exp2(builder, builder.fmul(emit_log2(builder, base), exponent))
