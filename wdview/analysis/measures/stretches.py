"""How much of an edge is judged at once, and the smooth line that it is held to.

A shallow edge has long steps, and a stretch must hold several of them to see them at all. So it
grows until it holds three, but only as far as the source's own edge is one arc.
"""

import math

import numpy as np
from numpy.typing import NDArray

from wdview.core.kernels.jit import kernel, step

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

SHORTEST, LONGEST = 3, 48  # links on each side of a stretch's middle
SHARED_BY = 4  # so many neighbouring links share one long stretch, which saves most of the fits
_STEPS = 3
_STRAIGHT = 0.01  # source pixels from a line, as a root mean square


@step
def stray(u: Floats, v: Floats, count: int, slope: float, out: Floats) -> float:
    """Write each point's distance from a smooth line into `out`, and return their mean square.

    The line has the given `slope`. If that is NaN, it is the best arc ``t = a + b·s + c·(s² + t²)``
    where s runs along the chord.
    """
    du, dv = (u[count - 1] - u[0], v[count - 1] - v[0]) if np.isnan(slope) else (1.0, slope)
    length = math.sqrt(du * du + dv * dv)
    du, dv = du / length, dv / length
    ms = mt = mz = ss = sz = st = zz = zt = 0.0
    for i in range(count):
        p, q = u[i] - u[0], v[i] - v[0]
        s, t, z = p * du + q * dv, q * du - p * dv, p * p + q * q
        ms, mt, mz = ms + s, mt + t, mz + z
        ss, sz, st, zz, zt = ss + s * s, sz + s * z, st + s * t, zz + z * z, zt + z * t
    ms, mt, mz = ms / count, mt / count, mz / count
    b = c = total = 0.0
    if np.isnan(slope):
        ss, sz, st = ss - ms * ms * count, sz - ms * mz * count, st - ms * mt * count
        zz, zt = zz - mz * mz * count, zt - mz * mt * count
        b, c = (st * zz - zt * sz) / (ss * zz - sz * sz), (zt * ss - st * sz) / (ss * zz - sz * sz)
    for i in range(count):
        p, q = u[i] - u[0], v[i] - v[0]
        out[i] = q * du - p * dv - mt - b * (p * du + q * dv - ms) - c * (p * p + q * q - mz)
        total += out[i] * out[i]
    return total / count


@step
def _reach_for_steps(v: Floats, n: int, first: int, last: int, longest: int) -> int:
    """The reach that holds `_STEPS` of the edge's longest steps.

    Steps are long close to every slope that the grid can follow evenly: 0, ±½ and ±1.
    """
    longest, reach = min(longest, max(n - first, last - n)), SHORTEST
    for halves in range(-2, 3):
        wanted, low, high, own = _STEPS / (1 + halves % 2), 0.0, 0.0, 0
        while high - low < wanted and own < longest:
            own += 1
            for k in max(n - own, first), min(n + own, last):
                rise = v[k] - v[n] - halves / 2 * (k - n)
                low, high = min(low, rise), max(high, rise)
        reach = max(reach, own)
    return reach


@step
def _is_one_arc(u: Floats, v: Floats, scratch: Floats) -> bool:
    """An edge drawn without anti-aliasing jumps by whole pixels, and may stray accordingly."""
    jump = 0.0
    for i in range(1, len(v) - 1):
        jump = max(jump, abs(v[i + 1] - 2 * v[i] + v[i - 1]))
    return stray(u, v, len(v), np.nan, scratch) <= (0.03 + 0.3 * min(jump, 1.0)) ** 2


@step
def _slope_if_straight(u: Floats, v: Floats, scratch: Floats) -> float:
    """A line that the source fixes cannot bend to follow a step, as a fitted arc would."""
    middle, uu, uv = (len(v) - 1) / 2, 0.0, 0.0
    for i in range(len(v)):
        uu, uv = uu + (i - middle) ** 2, uv + (i - middle) * (v[i] - v[0])
    return uv / uu if stray(u, v, len(v), uv / uu, scratch) < _STRAIGHT**2 else np.nan


@kernel
def grow(u: Floats, v: Floats, middles: Ints, longest: int) -> tuple[Ints, Floats]:
    """For each middle link, its stretch's first link and the one after its last, and its slope.

    `u` and `v` place the links, in the order of their chains. The slope is NaN unless the stretch
    is long and straight.
    """
    spans, slopes = np.empty((len(middles), 2), np.int32), np.empty(len(middles))
    scratch, opening, closing = np.empty(2 * longest + 1), 0, -1
    for m in range(len(middles)):
        n = middles[m]
        if m > closing:  # a new run of middles, with no corner between them
            opening = closing = m
            while closing + 1 < len(middles) and middles[closing + 1] == middles[closing] + 1:
                closing += 1
        elif u[n] % SHARED_BY and spans[m - 1, 1] - spans[m - 1, 0] > 6 * SHARED_BY:
            spans[m, 0], spans[m, 1], slopes[m] = spans[m - 1, 0], spans[m - 1, 1], slopes[m - 1]
            continue
        first, last = middles[opening] - SHORTEST, middles[closing] + SHORTEST
        reach = _reach_for_steps(v, n, first, last, longest)
        while True:
            start, stop = max(n - reach, first), min(n + reach, last) + 1
            if reach == SHORTEST or _is_one_arc(u[start:stop], v[start:stop], scratch):
                break
            reach = max(2 * reach // 3, SHORTEST)
        spans[m, 0], spans[m, 1], slopes[m] = start, stop, np.nan
        if stop - start > 15:
            slopes[m] = _slope_if_straight(u[start:stop], v[start:stop], scratch)
    return spans, slopes
