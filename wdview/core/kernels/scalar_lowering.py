"""From a `scalar` step to LLVM code.

numba reads the step's bytecode into blocks of simple statements, and each is translated as it
comes. A value here is an LLVM number, vector or pointer, a tuple of values, or a Python object
that is known while compiling, such as a function.
"""

import operator
import typing
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import bytecode, interpreter
from numba.core import ir as statements

from wdview.core.kernels.scalar_operations import (
    FLOAT,
    FUNCTIONS,
    INT,
    VECTOR,
    alike,
    apply,
    compare,
    converted,
    operate,
    select,
    widened,
)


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
    return {None: ir.VoidType(), float: FLOAT, int: INT, bool: INT, Any: VECTOR}[annotation]


def call_step(builder: Any, function: Any, values: Sequence[Any]) -> Any:
    """Call a step, which is added to the builder's module once for each mix of pointers."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    values = tuple(
        converted(builder, value, FLOAT) if function.__annotations__[name] is float else value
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
            place = self._place(read(statement.target), read(statement.index))
            builder.store(
                converted(builder, read(statement.value), place.type.pointee), place, align=1
            )
        elif isinstance(statement, statements.Jump):
            builder.branch(self._blocks[statement.target])
        elif isinstance(statement, statements.Branch):
            targets = self._blocks[statement.truebr], self._blocks[statement.falsebr]
            builder.cbranch(compare(self._builder, "!=", read(statement.cond), INT(0)), *targets)
        elif isinstance(kind := self._target.ftype.return_type, ir.VoidType):
            builder.ret_void()
        elif isinstance(kind, ir.LiteralStructType):
            result = kind(ir.Undefined)
            for n, item in enumerate(read(statement.value)):
                result = builder.insert_value(result, converted(builder, item, kind.elements[n]), n)
            builder.ret(result)
        else:
            builder.ret(converted(builder, read(statement.value), kind))

    def _assign(self, name: str, value: Any) -> None:
        leaves = list(_leaves(value))
        is_known = not all(isinstance(leaf, ir.Value) for leaf in leaves)
        if self._assignments[name] == 1 or is_known:
            self._values[name] = value
            return
        if name not in self._cells:
            kinds = (FLOAT if (name, n) in self._floats else v.type for n, v in enumerate(leaves))
            self._cells[name] = _shaped(value, map(self._entry.alloca, kinds))
        for n, (leaf, cell) in enumerate(zip(leaves, _leaves(self._cells[name]), strict=True)):
            if (leaf.type, cell.allocated_type) == (FLOAT, INT):
                self._floats.add((name, n))
                raise _TooNarrow
            self._builder.store(converted(self._builder, leaf, cell.allocated_type), cell)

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
            return operate(
                self._builder,
                function.__name__.strip("_"),
                *map(read, (expression.lhs, expression.rhs)),
            )
        if kind == "call":
            return self._call(read(expression.func), [read(value) for value in expression.args])
        if kind == "build_tuple":
            return tuple(map(read, expression.items))
        value = read(expression.value)
        if kind in ("getitem", "static_getitem"):
            index = read(expression.index) if kind == "getitem" else INT(expression.index)
            return self._item(value, index)
        if kind == "getattr":
            is_named, name = isinstance(value, Named), expression.attr
            return value[value.fields.index(name)] if is_named else _constant(getattr(value, name))
        if kind == "unary":
            if expression.fn is operator.not_:
                return operate(self._builder, "eq", value, INT(0))
            return operate(
                self._builder,
                {operator.neg: "mul", operator.invert: "xor"}[expression.fn],
                value,
                INT(-1),
            )
        if kind == "getiter":
            return (
                value
                if isinstance(value, _Loop)
                else self._loop(INT(0), INT(len(value)), INT(1), value)
            )
        if kind == "iternext":
            return self._next(value)
        if kind in ("pair_first", "pair_second"):
            return value[kind == "pair_second"]
        return {"cast": value, "exhaust_iter": value}[kind]

    def _place(self, base: Any, index: Any) -> Any:
        """Of ``pointer[index]``, or of the vector ``row[plane, x]``."""
        builder = self._builder
        if not isinstance(index, tuple):
            return builder.gep(base, [index])
        offset = builder.add(builder.mul(index[0], base[1]), index[1])
        return builder.bitcast(builder.gep(base[0], [offset]), VECTOR.as_pointer())

    def _item(self, value: Any, index: Any) -> Any:
        builder = self._builder
        if isinstance(index, tuple) or not isinstance(value, tuple):
            return widened(builder, builder.load(self._place(value, index), align=1))
        if isinstance(index, ir.Constant):
            return value[index.constant]
        found = value[0]
        for n, item in enumerate(value[1:], 1):
            is_it, pairs = (
                compare(self._builder, "==", index, INT(n)),
                zip(_leaves(item), _leaves(found), strict=True),
            )
            found = _shaped(
                item, (select(self._builder, is_it, *alike(self._builder, *pair)) for pair in pairs)
            )
        return found

    def _loop(self, start: Any, stop: Any, step: Any, items: Any = None) -> _Loop:
        counter = self._entry.alloca(INT)
        self._builder.store(start, counter)
        return _Loop(counter, stop, step, items)

    def _next(self, loop: _Loop) -> tuple[Any, Any]:
        builder, count = self._builder, self._builder.load(loop.counter)
        builder.store(builder.add(count, loop.step, flags=["nsw"]), loop.counter)
        rising, falling = (compare(self._builder, symbol, count, loop.stop) for symbol in "<>")
        goes_on = builder.select(compare(self._builder, ">", loop.step, INT(0)), rising, falling)
        return self._item(loop.items, count) if loop.items else count, widened(builder, goes_on)

    def _call(self, function: Any, values: list[Any]) -> Any:
        builder = self._builder
        if function is range:
            start, stop, step = ([INT(0)] if len(values) == 1 else [], values, [INT(1)])
            return self._loop(*[*start, *stop, *step][:3])
        if (name := FUNCTIONS.get(function)) is not None:
            return apply(builder, name, values)
        return call_step(builder, function.scalar_function, values)


def _constant(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_constant, value))
    if isinstance(value, float):
        return FLOAT(value)
    return INT(int(value)) if isinstance(value, int) else value
