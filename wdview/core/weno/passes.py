"""The three passes of tuned WD WENO, each along one row: smoothness, weights, and the blend.

A *line* is the four known rows ``c′, a, b, c`` at −3e, −e, +e and +3e from the points of one row.
It serves two of the four directions: back and ahead. Sums are paired so that a flip or a
transpose of the source changes no bit of the result. `reference.py` has the plain formulas.
"""

from typing import Any

from wdview.core.kernels.jit import step
from wdview.core.kernels.simd import (
    Row,
    Vector,
    fill,
    fma,
    keep_apart,
    maximum,
    minimum,
    power,
    where,
)
from wdview.core.patch import LANES

Line = tuple[Row, Row, Row, Row]
Channels = tuple[int, ...]  # a tuple's length is known when compiling, so loops over it unroll


def epsilon(channels: int) -> float:
    """ε for an SI that is summed over the channels, not averaged.

    Alpha is not counted, so that an opaque picture gives one result with or without it.
    """
    return 1e-8 * min(channels, 3)


_epsilon = step(epsilon)


@step
def relative_weight(least: Vector, d: Vector, beta: float) -> Vector:
    """``(least / d) ** β``: the weight of a stencil beside the smoothest one."""
    ratio = least / d
    if beta == 2:
        return ratio * ratio
    return power(ratio, beta)


@step
def _add_differences(line: Line, channel: int, x: int, sums: Any) -> Any:
    """Add one channel's (b − a)² and its two squared second differences."""
    a, b = line[1][channel, x], line[2][channel, x]
    slope = b - a
    back = (line[0][channel, x] - a) + slope
    ahead = (line[3][channel, x] - b) - slope
    return fma(slope, slope, sums[0]), fma(back, back, sums[1]), fma(ahead, ahead, sums[2])


@step
def smoothness(first: Line, second: Line, channels: Channels, width: int, si: Row) -> None:
    """SI of one row. Its planes are the directions: back and ahead on each of the two lines."""
    keep_apart()
    zero = fill(si, 0)
    for x in range(0, width, LANES):
        one = two = (zero, zero, zero)
        for channel in range(len(channels)):
            one = _add_differences(first, channel, x, one)
            two = _add_differences(second, channel, x, two)
        si[0, x] = fma(one[1], 13 / 12, one[0])
        si[1, x] = fma(one[2], 13 / 12, one[0])
        si[2, x] = fma(two[1], 13 / 12, two[0])
        si[3, x] = fma(two[2], 13 / 12, two[0])


@step
def weigh(si: Row, near: Line, channels: Channels, width: int, beta: float, weights: Row) -> None:
    """The four directions' weights, of which the largest is 1.

    `near` holds the four neighbours' SI, opposite ones side by side.
    """
    keep_apart()
    eps = _epsilon(len(channels))
    for x in range(0, width, LANES):
        for k in range(4):  # ε + D
            around = (near[0][k, x] + near[1][k, x]) + (near[2][k, x] + near[3][k, x])
            weights[k, x] = fma(around, 0.25, si[k, x] + eps)
    for x in range(0, width, LANES):
        d0, d1, d2, d3 = weights[0, x], weights[1, x], weights[2, x], weights[3, x]
        # The smoothest direction's weight is 1, so sorting saves one of the four powers.
        low01, low23 = minimum(d0, d1), minimum(d2, d3)
        least = minimum(low01, low23)
        high01 = relative_weight(least, maximum(d0, d1), beta)
        high23 = relative_weight(least, maximum(d2, d3), beta)
        middle = relative_weight(least, maximum(low01, low23), beta)
        best01, best23 = where(low01 < low23, 1, middle), where(low01 < low23, middle, 1)
        weights[0, x], weights[1, x] = (
            where(d0 < d1, best01, high01),
            where(d0 < d1, high01, best01),
        )
        weights[2, x], weights[3, x] = (
            where(d2 < d3, best23, high23),
            where(d2 < d3, high23, best23),
        )


@step
def _along(line: Line, back: Vector, ahead: Vector, channel: int, x: int) -> Vector:
    """A line's two estimates, 3a + 6b − c, weighted and added."""
    behind = fma(fma(back, 2, ahead) * 3, line[1][channel, x], back * -1 * line[0][channel, x])
    return behind + fma(
        fma(ahead, 2, back) * 3, line[2][channel, x], ahead * -1 * line[3][channel, x]
    )


@step
def blend(
    first: Line, second: Line, weights: Row, channels: Channels, width: int, out: Row
) -> None:
    """The weighted mean of the four estimates."""
    keep_apart()
    for x in range(0, width, LANES):
        w0, w1, w2, w3 = weights[0, x], weights[1, x], weights[2, x], weights[3, x]
        eighth = 0.125 / ((w0 + w1) + (w2 + w3))
        for channel in range(len(channels)):
            total = _along(first, w0, w1, channel, x) + _along(second, w2, w3, channel, x)
            out[channel, x] = total * eighth
