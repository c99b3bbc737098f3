"""The passes of the tuned doubling, over one run of pixels. `reference.py` has the formulas.

Passes hand each other rows of `RUN` samples in a small scratch, as ``place[0, n * RUN + lane]``.
Whatever has four parities is kept sorted by them, a quarter of the rows for each.
"""

from typing import Any

from numpy.typing import NDArray

from wdview.core.kernels.jit import step
from wdview.core.kernels.simd import (
    Row,
    Vector,
    absolute,
    exp2,
    fill,
    fma,
    interleave,
    keep_apart,
    log2,
    maximum,
    minimum,
    where,
)
from wdview.core.methods.fitted.intrinsics import any_lane, item
from wdview.core.methods.fitted.parities import ROWS
from wdview.core.methods.fitted.reference import FAINTEST
from wdview.core.patch import LANES

RUN = 2 * LANES  # with `ROWS`, eight sums: enough to hide the latency of a multiply-add
Four = tuple[Vector, Vector, Vector, Vector]
Table = NDArray[Any]


@step
def _parities(a: Vector, b: Vector, c: Vector, d: Vector) -> Four:
    """From four mirror images to their parities, or back again times 4."""
    even, odd, other_even, other_odd = a + b, a - b, c + d, c - d
    return even + other_even, odd + other_odd, even - other_even, odd - other_odd


@step
def _get(place: Row, at: int, apart: int) -> Four:
    return place[0, at], place[0, at + apart], place[0, at + 2 * apart], place[0, at + 3 * apart]


@step
def _put(place: Row, at: int, apart: int, four: Four) -> None:
    place[0, at], place[0, at + apart], place[0, at + 2 * apart], place[0, at + 3 * apart] = four


@step
def _plus(four: Four, other: Four, factor: Vector) -> Four:
    a, b = fma(other[0], factor, four[0]), fma(other[1], factor, four[1])
    return a, b, fma(other[2], factor, four[2]), fma(other[3], factor, four[3])


@step
def split(source: Row, stride: int, planes: int, fours: Table, on_axes: int, parts: Row) -> None:
    """Take each plane's window to its parts. Plane c of part n goes to row ``c * N + n``."""
    keep_apart()
    for n in range(len(fours)):
        i, j = item(fours, 12 * n) * stride, item(fours, 12 * n + 1)
        to = fours[n, 8] * RUN, fours[n, 9] * RUN, fours[n, 10] * RUN, fours[n, 11] * RUN
        first, second = (j, j * stride) if n < on_axes else (i + j, i - j)
        for plane in range(planes):
            for lane in range(0, RUN, LANES):
                at, twice = plane * 4 * len(fours) * RUN + lane, source[plane, lane] * 2
                a, b = source[plane, lane + first], source[plane, lane - first]
                c, d = source[plane, lane + second], source[plane, lane - second]
                even, odd, other_even, other_odd = a + b - twice, a - b, c + d - twice, c - d
                if n < on_axes:
                    parts[0, at + to[0]], parts[0, at + to[1]] = even * 2**0.5, odd * 2**0.5
                    parts[0, at + to[2]] = other_even * 2**0.5
                    parts[0, at + to[3]] = other_odd * 2**0.5
                else:
                    parts[0, at + to[0]], parts[0, at + to[1]] = even + other_even, odd - other_odd
                    parts[0, at + to[2]], parts[0, at + to[3]] = odd + other_odd, even - other_even


@step
def varies(parts: Row, count: int) -> bool:
    """Whether any window of the run is not flat. In a photo, the first part settles it."""
    at = 0
    while at < count * RUN and not any_lane(absolute(parts[0, at]) > 0):
        at += LANES
    return at < count * RUN


@step
def multiply(blocks: Table, product: int, numbers: Table, values: Row, out: Row) -> None:
    """One of the four matrix products, a block for each parity."""
    keep_apart()
    for block in range(20 * product, 20 * product + 20, 5):
        first, inputs = item(blocks, block) * RUN, item(blocks, block + 1)
        to, n = item(blocks, block + 2) * RUN, item(blocks, block + 4)
        for _ in range((item(blocks, block + 3) + ROWS - 1) // ROWS):
            a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = fill(out, 0)
            for i in range(inputs):
                a, b = values[0, first + i * RUN], values[0, first + i * RUN + LANES]
                k0, k1 = item(numbers, n), item(numbers, n + 1)
                k2, k3 = item(numbers, n + 2), item(numbers, n + 3)
                a0, b0, a1, b1 = fma(a, k0, a0), fma(b, k0, b0), fma(a, k1, a1), fma(b, k1, b1)
                a2, b2, a3, b3 = fma(a, k2, a2), fma(b, k2, b2), fma(a, k3, a3), fma(b, k3, b3)
                n += ROWS
            _put(out, to, RUN, (a0, a1, a2, a3))
            _put(out, to + LANES, RUN, (b0, b1, b2, b3))
            to += ROWS * RUN


@step
def square(values: Row, fours: int, planes: int, energies: Row) -> None:
    """Each probe's mean square over the planes, whose probes follow each other in `values`."""
    keep_apart()
    size, share = fours * RUN, fill(values, 1 / min(planes, 3))
    for at in range(0, size, LANES):
        e = f = g = h = fill(values, 0)
        for plane in range(planes):
            a, b, c, d = _parities(*_get(values, 4 * plane * size + at, size))
            e, f, g, h = fma(a, a, e), fma(b, b, f), fma(c, c, g), fma(d, d, h)
        _put(energies, at, size, _parities(e * share, f * share, g * share, h * share))


@step
def take_logarithms(values: Row, fours: int, floors: Table) -> None:
    """Three short loops beat one long one, as the processor overlaps more of their turns."""
    keep_apart()
    size = fours * RUN
    for at in range(0, size, LANES):
        floor = item(floors, at // RUN)
        a, b, c, d = _get(values, at, size)
        a, b, c, d = _parities(a + floor, b, c, d)
        # A sum of squares that went through differences can come out just below 0.
        held = maximum(a, floor), maximum(b, floor), maximum(c, floor), maximum(d, floor)
        _put(values, at, size, held)
    for at in range(0, 4 * size, LANES):
        values[0, at] = log2(values[0, at])
    for at in range(0, size, LANES):
        _put(values, at, size, _parities(*_get(values, at, size)))


@step
def weigh(values: Row, fours: int, numbers: Table, biases: int, beta: float, totals: Row) -> None:
    """From the logarithms of roughness to weights, of which the largest is 1, and their sum."""
    keep_apart()
    size = fours * RUN
    for lane in range(0, RUN, LANES):
        most, total = fill(values, -1e30), fill(values, 0)
        for at in range(lane, size, RUN):
            bias = item(numbers, biases + at // RUN)
            a, b, c, d = _parities(*_get(values, at, size))
            a, b = fma(a, -beta, bias), fma(b, -beta, bias)
            c, d = fma(c, -beta, bias), fma(d, -beta, bias)
            most = maximum(most, maximum(maximum(a, b), maximum(c, d)))
            _put(values, at, size, (a, b, c, d))
        for at in range(lane, 4 * size, RUN):
            values[0, at] = exp2(values[0, at] - most)
        for at in range(lane, size, RUN):
            weights = _parities(*_get(values, at, size))
            total += weights[0]
            _put(values, at, size, weights)
        totals[0, lane] = total


@step
def apply(taps: Row, order: Table, parts: Row, planes: int, details: Row) -> None:
    """The blended stencil times each plane's parts. Plane c of detail d goes to row 4d + c."""
    keep_apart()
    size = len(order) * RUN
    for lane in range(0, RUN, LANES):
        r0 = r1 = r2 = g0 = g1 = g2 = b0 = b1 = b2 = a0 = a1 = a2 = fill(taps, 0)
        for n in range(len(order)):
            t0 = taps[0, item(order, 3 * n) * RUN + lane]
            t1 = taps[0, item(order, 3 * n + 1) * RUN + lane]
            t2 = taps[0, item(order, 3 * n + 2) * RUN + lane]
            r, g, b, a = _get(parts, n * RUN + lane, size)
            r0, r1, r2 = fma(r, t0, r0), fma(r, t1, r1), fma(r, t2, r2)
            g0, g1, g2 = fma(g, t0, g0), fma(g, t1, g1), fma(g, t2, g2)
            b0, b1, b2 = fma(b, t0, b0), fma(b, t1, b1), fma(b, t2, b2)
            if planes == 4:
                a0, a1, a2 = fma(a, t0, a0), fma(a, t1, a1), fma(a, t2, a2)
        _put(details, lane, RUN, (r0, g0, b0, a0))
        _put(details, 4 * RUN + lane, RUN, (r1, g1, b1, a1))
        _put(details, 8 * RUN + lane, RUN, (r2, g2, b2, a2))


@step
def _limit(change: Four, low: Vector, high: Vector, room: Four) -> Four:
    a = minimum(maximum(change[0], low * room[0]), high * room[0])
    b = minimum(maximum(change[1], low * room[1]), high * room[1])
    c = minimum(maximum(change[2], low * room[2]), high * room[2])
    d = minimum(maximum(change[3], low * room[3]), high * room[3])
    # With s the sum and t the sum of sizes, the rises are (t + s) / 2 and the falls (t − s) / 2.
    total = (a + d) + (b + c)
    size = (absolute(a) + absolute(d)) + (absolute(b) + absolute(c))
    shrink = -2 * absolute(total) / (size + absolute(total) + 1e-30)
    return (
        where(a * total > 0, fma(a, shrink, a), a),
        where(b * total > 0, fma(b, shrink, b), b),
        where(c * total > 0, fma(c, shrink, c), c),
        where(d * total > 0, fma(d, shrink, d), d),
    )


@step
def emit(
    source: Row, stride: int, planes: int, details: Row, lanes: int, out: Row, out_stride: int
) -> None:
    """Divide the details by their row 12, limit them, add the centre, and write two rows."""
    keep_apart()
    zero, one = fill(source, 0), fill(source, 1)
    for lane in range(0, lanes, LANES):
        scale, room = 1 / details[0, 12 * RUN + lane], (one, one, one, one)
        wanted = granted = zero, zero, zero, zero  # the changes of alpha, which goes first
        for plane in range(planes - 1, -1, -1):
            centre, at = source[plane, lane], plane * RUN + lane
            x, y, xy = details[0, at], details[0, at + 4 * RUN], details[0, at + 8 * RUN]
            change = _parities(zero, x * scale, y * scale, xy * scale)
            left, right = source[plane, lane - 1], source[plane, lane + 1]
            above, below = source[plane, lane - stride], source[plane, lane + stride]
            colour = centre
            if planes == 4 and plane < 3:
                colour = centre / maximum(source[3, lane], FAINTEST)
            low = minimum(minimum(minimum(left, right), minimum(above, below)), minimum(centre, 0))
            high = maximum(maximum(maximum(left, right), maximum(above, below)), maximum(centre, 1))
            low, high = minimum(low - colour, 0), maximum(high - colour, 0)
            new = _plus(_limit(_plus(change, wanted, 0 - colour), low, high, room), granted, colour)
            a, b, c, d = centre + new[0], centre + new[1], centre + new[2], centre + new[3]
            if plane == 3:
                wanted, granted = change, new
                room = maximum(a, 0), maximum(b, 0), maximum(c, 0), maximum(d, 0)
            at = 2 * lane
            out[plane, at], out[plane, at + LANES] = interleave(a, b)
            out[plane, at + out_stride], out[plane, at + out_stride + LANES] = interleave(c, d)
