"""A scalar step gives what Python gives for the same function."""

import itertools
import math
from typing import NamedTuple

import numba
import numpy as np
import pytest

from wdview.core.kernels.scalar import Pointer, scalar
from wdview.core.kernels.simd import Row, absolute, power, row, sqrt, where
from wdview.core.patch import LANES, empty_planes


class Pair(NamedTuple):
    count: int
    share: float


def compiled(function):
    step = scalar(function)
    return numba.njit(lambda *arguments: step(*arguments))


def arithmetic(a: int, b: int) -> tuple[int, int, int, float, float, bool]:
    bits = (a & b | ~a ^ b << 2) >> 1
    mixed = max(a, b / 2, -1) + min(a, b) * abs(a - 0.5) + math.sqrt(abs(b)) + 2.0**a
    return a // b, bits, int(a / b) - abs(a), a / b, mixed, not a or -2 < a <= b


def branches(a: int, b: int) -> float:
    total, pair = 0, (a, b)  # an int at first, and a float later
    for n in range(a, -4, -2):
        if n == b:
            continue
        for weight, shift in (0.5, 1), (2, -n):
            total += weight * pair[n & 1] + shift
        pair = pair[1], pair[0] and n
    while True:
        total /= 2
        if abs(total) < 3:
            break
    return total if a != b else 7


@pytest.mark.parametrize("function", [arithmetic, branches])
def test_it_computes_as_python_does(function):
    kernel = compiled(function)
    for a, b in itertools.product(range(-5, 6), (-3, -1, 2, 5)):
        np.testing.assert_allclose(kernel(a, b), function(a, b), rtol=1e-14)


@scalar
def second_last(values: Pointer, count: int) -> float:
    return (values + count)[-2]


def store(source: Pointer, pair: Pair, small: Pointer, real: Pointer) -> None:
    small[0] = source[0] * 1000 // 2000  # far past 8 bits on the way
    real[1] = second_last(source, pair.count) * pair.share + second_last(real, 2)


def test_loads_widen_and_stores_narrow():
    small, real = np.zeros(1, np.int8), np.float32([0.25, 0])
    compiled(store)(np.int8([-100, 6, 1]), Pair(3, 0.5), small, real)
    assert (small[0], real[1]) == (-50, 3.25)


def shade(p: Row, count: int) -> None:
    for x in range(0, count, LANES):
        p[1, x] = where(p[0, x] > 0, power(p[0, x], 1.5), sqrt(absolute(p[0, x])) + 1)


def test_a_row_gives_vectors():
    planes, step = empty_planes(2, 1, 21, np.float32), scalar(shade)
    planes[0] = values = np.linspace(-2, 5, planes.shape[2])
    numba.njit(lambda planes: step(row(planes, 0, 0), 21))(planes)
    expected = np.where(values > 0, abs(values) ** 1.5, np.sqrt(abs(values)) + 1)
    np.testing.assert_allclose(planes[1, 0, :21], expected[:21], rtol=1e-4)  # `power`'s own error


def unsupported(a: int) -> int:
    return len([a])


def test_other_code_is_refused_with_its_line():
    with pytest.raises(TypeError, match=r"Not a scalar step's code, at .*test_scalar\.py"):
        compiled(unsupported)(1)


def test_an_array_with_gaps_is_refused():
    with pytest.raises(TypeError, match="contiguous"):
        compiled(second_last.scalar_function)(np.arange(9.0)[::2], 3)
