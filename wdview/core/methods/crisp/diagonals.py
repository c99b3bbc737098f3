"""Which diagonal WD WENO follows at each pixel corner."""

from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fill, fma, minimum, power, row
from wdview.core.patch import LANES, Patch, Planes

_EPSILON = 3e-8


def lean_of(levels: Patch, beta: float) -> Planes:
    """Phase 1's weights along the falling diagonal, less those along the rising one: −1 to 1.

    Entry (0, y, x) is at the lower right corner of pixel (x, y). The outer three are not set.
    """
    si, lean = Patch.empty(4, levels.rect).planes, Patch.empty(1, levels.rect).planes
    _lean(levels.planes, levels.rect.width, beta, si, lean)
    return lean


@kernel
def _lean(levels: Planes, width: int, beta: float, si: Planes, lean: Planes) -> None:
    for y in range(1, levels.shape[1] - 2):
        target = row(si, y, 1)
        for rising in range(2):
            x0, dx = 1 + rising, 1 - 2 * rising
            before, a = row(levels, y - 1, x0 - dx), row(levels, y, x0)
            b, after = row(levels, y + 1, x0 + dx), row(levels, y + 2, x0 + 2 * dx)
            for x in range(0, width - 3, LANES):
                slopes = backs = aheads = fill(a, 0)
                for channel in range(len(levels)):
                    slope = b[channel, x] - a[channel, x]
                    back = (before[channel, x] - a[channel, x]) + slope
                    ahead = (after[channel, x] - b[channel, x]) - slope
                    slopes = fma(slope, slope, slopes)
                    backs, aheads = fma(back, back, backs), fma(ahead, ahead, aheads)
                target[2 * rising, x] = fma(backs, 13 / 12, slopes)
                target[2 * rising + 1, x] = fma(aheads, 13 / 12, slopes)

    for y in range(2, levels.shape[1] - 3):
        here, above, below = row(si, y, 2), row(si, y - 1, 2), row(si, y + 1, 2)
        target, d = row(lean, y, 2), row(si, 0, 0)  # row 0 holds no SI, and serves as scratch
        for x in range(0, width - 5, LANES):
            for k in range(4):  # ε + D
                around = (above[k, x] + below[k, x]) + (here[k, x - 1] + here[k, x + 1])
                d[k, x] = fma(around, 0.25, here[k, x] + _EPSILON)
            d0, d1, d2, d3 = d[0, x], d[1, x], d[2, x], d[3, x]
            least = minimum(minimum(d0, d1), minimum(d2, d3))
            falls = power(least / d0, beta) + power(least / d1, beta)
            rises = power(least / d2, beta) + power(least / d3, beta)
            target[0, x] = (falls - rises) / (falls + rises)
