"""Replace many small pieces of curve by a few lines and cubic Bézier curves."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.scalar import Pointer, scalar

# A place on the curve: its point, the unit directions in which the curve arrives and leaves, and
# whether a segment may end there.
Sample = tuple[complex, complex, complex, bool]
# From the previous segment's end: two control points, or none for a line, and the end.
Segment = tuple[complex, ...]

_X, _Y, _IN, _OUT, _IS_KNOT, _FIELDS = 0, 1, 2, 4, 6, 8
_STRAIGHT = 0.004  # a line is held this close, so that an upright side is not tilted
_LONG_LINE = 2.0  # a line this long is kept, even where a curve would reach further
_MOST_SAMPLES = 128  # under one curve, which bounds the search
_PATIENCE = 12  # samples to try past the last one that fitted


def fitted(samples: Sequence[Sample], tolerance: float) -> list[Segment]:
    """Segments that pass within `tolerance` of every sample, and keep the knots' directions."""
    table = np.array(samples, complex)
    ends, arms = np.empty(len(table), np.int64), np.empty((len(table), 2))
    count = _fit(table.view(float), len(table), tolerance, np.empty(len(table)), ends, arms)
    segments: list[Segment] = []
    start = samples[0]
    for end, (out, back) in zip(ends[:count].tolist(), arms[:count].tolist(), strict=True):
        stop = samples[end]
        controls = (start[0] + out * start[2], stop[0] - back * stop[1]) if out else ()
        segments.append((*controls, stop[0]))
        start = stop
    return segments


@scalar
def _distance(a: Pointer, b: Pointer) -> float:
    return math.sqrt((a[_X] - b[_X]) * (a[_X] - b[_X]) + (a[_Y] - b[_Y]) * (a[_Y] - b[_Y]))


@scalar
def _is_line(first: Pointer, count: int) -> bool:
    last = first + _FIELDS * count
    dx, dy, length = last[_X] - first[_X], last[_Y] - first[_Y], _distance(first, last)
    for n in range(1, count):
        x, y = first[_FIELDS * n + _X] - first[_X], first[_FIELDS * n + _Y] - first[_Y]
        if abs(x * dy - y * dx) > _STRAIGHT * length or not 0 < x * dx + y * dy < length * length:
            return False
    return True


@scalar
def _cubic(
    first: Pointer, last: Pointer, out: float, back: float, t: float, axis: int
) -> tuple[float, float]:
    """One coordinate of the curve at t, and its rate of change."""
    a, d = first[axis], last[axis]
    b, c, u = a + out * first[_OUT + axis], d - back * last[_IN + axis], 1 - t
    value = u * u * (u * a + 3 * t * b) + t * t * (3 * u * c + t * d)
    return value, 3 * (u * u * (b - a) + 2 * u * t * (c - b) + t * t * (d - c))


@scalar
def _arms(first: Pointer, count: int, times: Pointer) -> tuple[float, float, float]:
    """The lengths of the control arms that fit best, and the largest distance that is left.

    As in Schneider's method, least squares for the arms takes turns with finding each sample's t.
    """
    last, total = first + _FIELDS * count, 0.0
    for n in range(1, count + 1):
        total += _distance(first + _FIELDS * (n - 1), first + _FIELDS * n)
        times[n] = total
    for n in range(1, count):
        times[n] /= total
    out, back, worst = total / 3, total / 3, 0.0
    for turn in range(7):
        # Only distances across the curve count. The small weight holds the arms where none does.
        aa, ab, bb, ra, rb, worst = 1e-4, 0.0, 1e-4, 0.0, 0.0, 0.0
        for n in range(1, count):
            t = times[n]
            (x, dx), (y, dy) = (
                _cubic(first, last, out, back, t, 0),
                _cubic(first, last, out, back, t, 1),
            )
            ex, ey, speed = (
                first[_FIELDS * n + _X] - x,
                first[_FIELDS * n + _Y] - y,
                dx * dx + dy * dy + 1e-12,
            )
            times[n] = min(max(t + (ex * dx + ey * dy) / speed, 0.0), 1.0)
            worst = max(worst, ex * ex + ey * ey)
            a = 3 * t * (1 - t) * (1 - t) * (first[_OUT] * dy - first[_OUT + 1] * dx)
            b = -3 * t * t * (1 - t) * (last[_IN] * dy - last[_IN + 1] * dx)
            gap = (ex * dy - ey * dx) / speed
            aa, ab, bb = aa + a * a / speed, ab + a * b / speed, bb + b * b / speed
            ra, rb = ra + a * gap, rb + b * gap
        if turn < 5:  # the last two turns only settle each t, and measure
            out = min(max(out + (ra * bb - rb * ab) / (aa * bb - ab * ab), total / 50), total * 0.7)
            back = min(
                max(back + (rb * aa - ra * ab) / (aa * bb - ab * ab), total / 50), total * 0.7
            )
    return out, back, math.sqrt(worst)


@scalar
def _fit_all(
    samples: Pointer, count: int, tolerance: float, times: Pointer, ends: Pointer, arms: Pointer
) -> int:
    """From each knot, take the segment that reaches furthest. A line has arms of length 0."""
    start, found = 0, 0
    while start < count - 1:
        first, reach, out, back = samples + _FIELDS * start, 0, 0.0, 0.0
        for n in range(1, count - start):
            if first[_FIELDS * n + _IS_KNOT]:
                if not _is_line(first, n):
                    break
                reach = n
        if _distance(first, first + _FIELDS * reach) < _LONG_LINE:
            for n in range(reach + 1, min(count - start, _MOST_SAMPLES)):
                if reach and n > reach + _PATIENCE:
                    break
                if first[_FIELDS * n + _IS_KNOT]:
                    one, other, error = _arms(first, n, times)
                    if error <= tolerance or reach == 0:
                        reach, out, back = n, one, other
        start += reach
        ends[found], arms[2 * found], arms[2 * found + 1] = start, out, back
        found += 1
    return found


@kernel
def _fit(*arguments: Any) -> int:
    return _fit_all(*arguments)
