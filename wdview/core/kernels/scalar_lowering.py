"""From a `scalar` step to LLVM code.

numba reads the step's bytecode into blocks of simple statements, and each is translated as it
comes. A value here is an LLVM number or pointer, a tuple of values, or a Python object that is
known while compiling, such as a function.
"""

import math
import operator
import typing
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import bytecode, interpreter
from numba.core import ir as statements

_INT, _FLOAT = ir.IntType(64), ir.DoubleType()
_COMPARISONS = {"lt": "<", "le": "<=", "eq": "==", "ne": "!=", "gt": ">", "ge": ">="}
_ON_FLOATS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_ON_INTS = {"add": "add", "sub": "sub", "mul": "mul", "lshift": "shl", "rshift": "ashr"}
_ON_INTS |= {"and": "and_", "or": "or_", "xor": "xor"}


class Named(tuple[Any, ...]):
    """The values of a named tuple."""

    fields: Sequence[str]

    def __new__(cls, items: Sequence[Any], fields: Sequence[str]) -> "Named":
        named = super().__new__(cls, items)
        named.fields = fields
        return named


class _Loop(NamedTuple):
    counter: Any  # a pointer
    stop: Any
    step: Any
    items: tuple[Any, ...] | None  # if it is not over a range


class _TooNarrow(Exception):
    """A variable that was taken for an int is given a float."""


def widened(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.IntType):
        return (builder.zext if value.type.width == 1 else builder.sext)(value, _INT)
    return builder.fpext(value, _FLOAT) if isinstance(value.type, ir.FloatType) else value


def _as(builder: Any, value: Any, kind: Any) -> Any:
    """Convert to a number type."""
    if value.type == kind:
        return value
    if isinstance(kind, ir.IntType):
        return (builder.fptosi if value.type == _FLOAT else builder.trunc)(value, kind)
    return (builder.sitofp if value.type == _INT else builder.fptrunc)(value, kind)


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _shaped(like: Any, leaves: Iterator[Any]) -> Any:
    if not isinstance(like, tuple):
        return next(leaves)
    items = tuple(_shaped(item, leaves) for item in like)
    return Named(items, like.fields) if isinstance(like, Named) else items


def _result_type(annotation: Any) -> Any:
    if parts := typing.get_args(annotation):
        return ir.LiteralStructType([_result_type(part) for part in parts])
    return {None: ir.VoidType(), float: _FLOAT, int: _INT, bool: _INT}[annotation]


def call_step(builder: Any, function: Any, values: Sequence[Any]) -> Any:
    """Call a step, which is added to the builder's module once for each mix of pointers."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    values = tuple(
        _as(builder, value, _FLOAT) if function.__annotations__[name] is float else value
        for name, value in zip(names, values, strict=True)
    )
    kinds = [leaf.type for leaf in _leaves(values)]
    pointees = (str(getattr(kind, "pointee", kind)) for kind in kinds)
    name = ".".join([function.__module__, function.__name__, *pointees])
    result = _result_type(function.__annotations__["return"])
    if (target := builder.module.globals.get(name)) is None:
        target = ir.Function(builder.module, ir.FunctionType(result, kinds), name)
        target.linkage = "internal"
        _Translation(function, target, _shaped(values, iter(target.args))).run()
    found = builder.call(target, list(_leaves(values)))
    if isinstance(result, ir.LiteralStructType):
        return tuple(builder.extract_value(found, n) for n in range(len(result)))
    return None if isinstance(result, ir.VoidType) else found


class _Translation:
    def __init__(self, function: Any, target: Any, arguments: Sequence[Any]) -> None:
        identity = bytecode.FunctionIdentity.from_function(function)
        self._code = interpreter.Interpreter(identity).interpret(bytecode.ByteCode(identity)).blocks
        self._target, self._arguments = target, arguments
        self._floats: set[tuple[str, int]] = set()  # variables that begin as ints, by name and leaf
        self._assignments = Counter(
            found.target.name
            for block in self._code.values()
            for found in block.find_insts(statements.Assign)
        )

    def run(self) -> None:
        while True:
            try:
                return self._translate()
            except _TooNarrow:
                self._target.blocks.clear()

    def _translate(self) -> None:
        self._values: dict[str, Any] = {}
        self._cells: dict[str, Any] = {}  # of the variables that are assigned more than once
        self._entry = ir.IRBuilder(self._target.append_basic_block())
        self._blocks = {label: self._target.append_basic_block() for label in self._code}
        # A block comes after one that leads to it, so a variable's type is known when it is read.
        order = [min(self._code)]
        for label in order:
            self._builder = ir.IRBuilder(self._blocks[label])
            for statement in self._code[label].body:
                try:
                    self._statement(statement)
                except (TypeError, KeyError, AttributeError) as error:
                    raise TypeError(f"Not a scalar step's code, at {statement.loc}") from error
            order += [n for n in self._code[label].terminator.get_targets() if n not in order]
        self._entry.branch(self._blocks[order[0]])

    def _statement(self, statement: Any) -> None:
        builder, read = self._builder, self._read
        if isinstance(statement, statements.Assign):
            self._assign(statement.target.name, self._evaluate(statement.value))
        elif isinstance(statement, statements.SetItem):
            place = builder.gep(read(statement.target), [read(statement.index)])
            builder.store(_as(builder, read(statement.value), place.type.pointee), place)
        elif isinstance(statement, statements.Jump):
            builder.branch(self._blocks[statement.target])
        elif isinstance(statement, statements.Branch):
            targets = self._blocks[statement.truebr], self._blocks[statement.falsebr]
            builder.cbranch(self._compare("!=", read(statement.cond), _INT(0)), *targets)
        elif isinstance(kind := self._target.ftype.return_type, ir.VoidType):
            builder.ret_void()
        elif isinstance(kind, ir.LiteralStructType):
            result = kind(ir.Undefined)
            for n, item in enumerate(read(statement.value)):
                result = builder.insert_value(result, _as(builder, item, kind.elements[n]), n)
            builder.ret(result)
        else:
            builder.ret(_as(builder, read(statement.value), kind))

    def _assign(self, name: str, value: Any) -> None:
        leaves = list(_leaves(value))
        is_known = not all(isinstance(leaf, ir.Value) for leaf in leaves)
        if self._assignments[name] == 1 or is_known:
            self._values[name] = value
            return
        if name not in self._cells:
            kinds = (_FLOAT if (name, n) in self._floats else v.type for n, v in enumerate(leaves))
            self._cells[name] = _shaped(value, map(self._entry.alloca, kinds))
        for n, (leaf, cell) in enumerate(zip(leaves, _leaves(self._cells[name]), strict=True)):
            if (leaf.type, cell.allocated_type) == (_FLOAT, _INT):
                self._floats.add((name, n))
                raise _TooNarrow
            self._builder.store(_as(self._builder, leaf, cell.allocated_type), cell)

    def _read(self, variable: Any) -> Any:
        if (cells := self._cells.get(variable.name)) is None:
            return self._values[variable.name]
        return _shaped(cells, map(self._builder.load, _leaves(cells)))

    def _evaluate(self, source: Any) -> Any:
        if isinstance(source, statements.Var):
            return self._read(source)
        if isinstance(source, statements.Arg):
            return self._arguments[source.index]
        if isinstance(source, statements.Expr):
            return self._expression(source)
        return _constant(source.value)

    def _expression(self, expression: Any) -> Any:
        kind, read = expression.op, self._read
        if kind in ("binop", "inplace_binop"):
            function = expression.fn if kind == "binop" else expression.immutable_fn
            return self._operate(
                function.__name__.strip("_"), *map(read, (expression.lhs, expression.rhs))
            )
        if kind == "call":
            return self._call(read(expression.func), [read(value) for value in expression.args])
        if kind == "build_tuple":
            return tuple(map(read, expression.items))
        value = read(expression.value)
        if kind in ("getitem", "static_getitem"):
            index = read(expression.index) if kind == "getitem" else _INT(expression.index)
            return self._item(value, index)
        if kind == "getattr":
            is_named, name = isinstance(value, Named), expression.attr
            return value[value.fields.index(name)] if is_named else _constant(getattr(value, name))
        if kind == "unary":
            if expression.fn is operator.not_:
                return self._operate("eq", value, _INT(0))
            return self._operate(
                {operator.neg: "mul", operator.invert: "xor"}[expression.fn], value, _INT(-1)
            )
        if kind == "getiter":
            return (
                value
                if isinstance(value, _Loop)
                else self._loop(_INT(0), _INT(len(value)), _INT(1), value)
            )
        if kind == "iternext":
            return self._next(value)
        if kind in ("pair_first", "pair_second"):
            return value[kind == "pair_second"]
        return {"cast": value, "exhaust_iter": value}[kind]

    def _item(self, value: Any, index: Any) -> Any:
        builder = self._builder
        if not isinstance(value, tuple):
            return widened(builder, builder.load(builder.gep(value, [index])))
        if isinstance(index, ir.Constant):
            return value[index.constant]
        found = value[0]
        for n, item in enumerate(value[1:], 1):
            is_it, pairs = (
                self._compare("==", index, _INT(n)),
                zip(_leaves(item), _leaves(found), strict=True),
            )
            found = _shaped(item, (self._select(is_it, *self._alike(*pair)) for pair in pairs))
        return found

    def _select(self, condition: Any, one: Any, other: Any) -> Any:
        """Without the hint, LLVM may turn a choice back into a branch."""
        chosen = self._builder.select(condition, one, other)
        chosen.set_metadata("unpredictable", self._builder.module.add_metadata([]))
        return chosen

    def _loop(self, start: Any, stop: Any, step: Any, items: Any = None) -> _Loop:
        counter = self._entry.alloca(_INT)
        self._builder.store(start, counter)
        return _Loop(counter, stop, step, items)

    def _next(self, loop: _Loop) -> tuple[Any, Any]:
        builder, count = self._builder, self._builder.load(loop.counter)
        builder.store(builder.add(count, loop.step, flags=["nsw"]), loop.counter)
        rising, falling = (self._compare(symbol, count, loop.stop) for symbol in "<>")
        goes_on = builder.select(self._compare(">", loop.step, _INT(0)), rising, falling)
        return self._item(loop.items, count) if loop.items else count, widened(builder, goes_on)

    def _alike(self, *values: Any) -> list[Any]:
        kind = _FLOAT if any(value.type == _FLOAT for value in values) else _INT
        return [_as(self._builder, value, kind) for value in values]

    def _compare(self, symbol: str, a: Any, b: Any) -> Any:
        a, b = self._alike(a, b)
        if a.type == _INT:
            return self._builder.icmp_signed(symbol, a, b)
        # As in Python, NaN differs from everything.
        return (self._builder.fcmp_unordered if symbol == "!=" else self._builder.fcmp_ordered)(
            symbol, a, b
        )

    def _llvm(self, name: str, *values: Any) -> Any:
        kind = ir.FunctionType(_FLOAT, [_FLOAT] * len(values))
        function = self._builder.module.declare_intrinsic(f"llvm.{name}", [_FLOAT], kind)
        return self._builder.call(function, [_as(self._builder, v, _FLOAT) for v in values])

    def _operate(self, name: str, a: Any, b: Any) -> Any:
        builder = self._builder
        if isinstance(a.type, ir.PointerType) and name == "add":
            return builder.gep(a, [b])
        if name in _COMPARISONS:
            return widened(builder, self._compare(_COMPARISONS[name], a, b))
        if name == "pow":
            return self._llvm("pow", a, b)
        if name == "truediv" or _FLOAT in (a.type, b.type):
            return getattr(builder, _ON_FLOATS[name])(
                _as(builder, a, _FLOAT), _as(builder, b, _FLOAT)
            )
        if name == "floordiv":  # LLVM rounds towards zero, and Python down
            rest = builder.srem(a, b)
            is_up = self._operate("lt", builder.mul(rest, b), _INT(0))
            return builder.sub(builder.sdiv(a, b), is_up)
        return getattr(builder, _ON_INTS[name])(a, b)

    def _call(self, function: Any, values: list[Any]) -> Any:
        builder, first = self._builder, values[0]
        if function is range:
            start, stop, step = ([_INT(0)] if len(values) == 1 else [], values, [_INT(1)])
            return self._loop(*[*start, *stop, *step][:3])
        if function is min or function is max:
            best, *others = self._alike(*values)
            for other in others:
                best = builder.select(
                    self._compare("<" if function is min else ">", other, best), other, best
                )
            return best
        if function is abs:
            return (
                self._llvm("fabs", first)
                if first.type == _FLOAT
                else self._call(max, [first, builder.neg(first)])
            )
        if function is bool:
            return self._operate("ne", first, _INT(0))
        if function is int:
            return _as(builder, first, _INT)
        if function is float:
            return _as(builder, first, _FLOAT)
        if function is math.sqrt:
            return self._llvm("sqrt", first)
        return call_step(builder, function.scalar_function, values)


def _constant(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_constant, value))
    if isinstance(value, float):
        return _FLOAT(value)
    return _INT(int(value)) if isinstance(value, int) else value
