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
    exp2,
    fill,
    fma,
    keep_apart,
    log2,
    minimum,
)
from wdview.core.patch import LANES

Line = tuple[Row, Row, Row, Row]
Channels = tuple[int, ...]  # a tuple's length is known when compiling, so loops over it unroll


@step
def epsilon(channels: int) -> float:
    """ε for an SI that is summed over the channels, not averaged.

    Alpha is not counted, so that an opaque picture gives one result with or without it.
    """
    return 1e-8 * (3 if channels == 4 else channels)


@step
def _add_squares(back: Vector, ahead: Vector, sums: Any) -> Any:
    """Add the squares of one channel's two differences from a sample, and of their sum."""
    bend = back + ahead
    return fma(back, back, sums[0]), fma(ahead, ahead, sums[1]), fma(bend, bend, sums[2])


@step
def smoothness_around(here: Row, around: Line, channels: Channels, width: int, si: Line) -> None:
    """SI of the four stencils whose middle sample is `here`.

    `around` has its neighbours: before and after it on one line, then on the other. The points on
    either side of a sample share its second difference, so this takes 5 loads where going point
    by point takes 8. Direction k is written to plane k of ``si[k]``: back from the point after
    the sample, and ahead from the point before it.
    """
    keep_apart()
    zero = fill(here, 0)
    for x in range(0, width, LANES):
        one = two = (zero, zero, zero)
        for c in range(len(channels)):
            sample = here[c, x]
            one = _add_squares(around[0][c, x] - sample, around[1][c, x] - sample, one)
            two = _add_squares(around[2][c, x] - sample, around[3][c, x] - sample, two)
        si[0][0, x], si[1][1, x] = fma(one[2], 13 / 12, one[1]), fma(one[2], 13 / 12, one[0])
        si[2][2, x], si[3][3, x] = fma(two[2], 13 / 12, two[1]), fma(two[2], 13 / 12, two[0])


@step
def _roughness(si: Row, near: Line, k: int, x: int, eps: float) -> Vector:
    """ε + D of direction k."""
    around = (near[0][k, x] + near[1][k, x]) + (near[2][k, x] + near[3][k, x])
    return fma(around, 0.25, si[k, x] + eps)


@step
def weigh(si: Row, near: Line, channels: Channels, width: int, beta: float, weights: Row) -> None:
    """The four directions' weights, of which the largest is 1, so that none can overflow.

    `near` holds the four neighbours' SI, opposite ones side by side.
    """
    keep_apart()
    eps = epsilon(len(channels))
    for x in range(0, width, LANES):
        d0, d1 = _roughness(si, near, 0, x, eps), _roughness(si, near, 1, x, eps)
        d2, d3 = _roughness(si, near, 2, x, eps), _roughness(si, near, 3, x, eps)
        least = minimum(minimum(d0, d1), minimum(d2, d3))
        w0, w1, w2, w3 = least / d0, least / d1, least / d2, least / d3
        if beta == 2:
            w0, w1, w2, w3 = w0 * w0, w1 * w1, w2 * w2, w3 * w3
        weights[0, x], weights[1, x], weights[2, x], weights[3, x] = w0, w1, w2, w3
    if beta != 2:
        raise_to(beta, weights, 4, width)


@step
def raise_to(beta: float, ratios: Row, planes: int, width: int) -> None:
    """Take the power in place. In one loop its chain is too long to overlap with the next."""
    for x in range(0, width, LANES):
        for k in range(planes):
            ratios[k, x] = log2(ratios[k, x]) * beta
    for x in range(0, width, LANES):
        for k in range(planes):
            ratios[k, x] = exp2(ratios[k, x])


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
