"""The operators and functions of `scalar` steps, as LLVM instructions."""

import math
from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from wdview.core.kernels import simd
from wdview.core.kernels.instructions import call_llvm, emit_power, shuffle
from wdview.core.patch import LANES

INT, FLOAT, VECTOR = ir.IntType(64), ir.DoubleType(), ir.VectorType(ir.FloatType(), LANES)
FUNCTIONS: dict[Any, str] = {
    function: function.__name__ for function in (min, max, abs, bool, int, float, math.sqrt)
}
FUNCTIONS |= {simd.minimum: "min", simd.maximum: "max", simd.absolute: "abs", simd.sqrt: "sqrt"}
FUNCTIONS |= {simd.where: "where", simd.fill: "fill", simd.power: "power"}

_COMPARISONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "gt": ">", "ge": ">="}
_ON_FLOATS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_ON_INTS = {"add": "add", "sub": "sub", "mul": "mul", "lshift": "shl", "rshift": "ashr"}
_ON_INTS |= {"and": "and_", "or": "or_", "xor": "xor"}


def widened(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.IntType):
        return (builder.zext if value.type.width == 1 else builder.sext)(value, INT)
    return builder.fpext(value, FLOAT) if isinstance(value.type, ir.FloatType) else value


def converted(builder: Any, value: Any, kind: Any) -> Any:
    if value.type == kind:
        return value
    if kind == VECTOR:
        number = converted(builder, value, VECTOR.element)
        one = builder.insert_element(VECTOR(ir.Undefined), number, INT(0))
        return shuffle(builder, one, one, [0] * LANES)
    if isinstance(kind, ir.IntType):
        return (builder.fptosi if value.type == FLOAT else builder.trunc)(value, kind)
    return (builder.sitofp if value.type == INT else builder.fptrunc)(value, kind)


def alike(builder: Any, *values: Any, least: Any = INT) -> list[Any]:
    """The values in the widest of their types."""
    kind = max(least, *(value.type for value in values), key=[INT, FLOAT, VECTOR].index)
    return [converted(builder, value, kind) for value in values]


def compare(builder: Any, symbol: str, a: Any, b: Any) -> Any:
    a, b = alike(builder, a, b)
    if a.type == INT:
        return builder.icmp_signed(symbol, a, b)
    # As in Python, NaN differs from everything.
    return (builder.fcmp_unordered if symbol == "!=" else builder.fcmp_ordered)(symbol, a, b)


def select(builder: Any, condition: Any, one: Any, other: Any) -> Any:
    """Without the hint, LLVM may turn a choice back into a branch."""
    chosen = builder.select(condition, one, other)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


def _llvm(builder: Any, name: str, *values: Any) -> Any:
    floats = alike(builder, *values, least=FLOAT)
    if floats[0].type == VECTOR:
        return call_llvm(builder, name, *floats)
    kind = ir.FunctionType(FLOAT, [FLOAT] * len(floats))
    return builder.call(builder.module.declare_intrinsic(f"llvm.{name}", [FLOAT], kind), floats)


def operate(builder: Any, name: str, a: Any, b: Any) -> Any:
    """`name` is the operator's, as in Python's `operator` module."""
    if isinstance(a.type, ir.PointerType) and name == "add":
        return builder.gep(a, [b])
    if name in _COMPARISONS:
        return widened(builder, compare(builder, _COMPARISONS[name], a, b))
    if name == "pow":
        return _llvm(builder, "pow", a, b)
    if name == "truediv" or (a.type, b.type) != (INT, INT):
        return getattr(builder, _ON_FLOATS[name])(*alike(builder, a, b, least=FLOAT))
    if name == "floordiv":  # LLVM rounds towards zero, and Python down
        is_up = operate(builder, "lt", builder.mul(builder.srem(a, b), b), INT(0))
        return builder.sub(builder.sdiv(a, b), is_up)
    return getattr(builder, _ON_INTS[name])(a, b)


def apply(builder: Any, name: str, values: Sequence[Any]) -> Any:
    """Call one of `FUNCTIONS`."""
    first, *rest = values
    if name in ("min", "max"):
        best, *others = alike(builder, *values)
        for other in others:
            is_better = compare(builder, "<" if name == "min" else ">", other, best)
            best = builder.select(is_better, other, best)
        return best
    if name == "abs" and first.type == INT:
        return apply(builder, "max", [first, builder.neg(first)])
    if name in ("abs", "sqrt"):
        return _llvm(builder, "fabs" if name == "abs" else name, first)
    if name == "where":
        return builder.select(first, *alike(builder, *rest, least=VECTOR))
    if name == "fill":
        return converted(builder, rest[0], VECTOR)
    if name == "power":
        return emit_power(builder, *alike(builder, *values))
    if name == "bool":
        return operate(builder, "ne", first, INT(0))
    return converted(builder, first, INT if name == "int" else FLOAT)
