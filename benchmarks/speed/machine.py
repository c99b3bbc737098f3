"""How near the doubling comes to the processor's limits."""

from functools import partial

import numpy as np
from common import medians, row, tiled_photo

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fma, ring_row
from wdview.core.patch import LANES, Patch, Planes, empty_ring
from wdview.core.weno import doubling

# For a vector of RGB points at β = 2, counted in weno/passes.py: smoothness, weigh and blend.
OPERATIONS = 40 + 31 + 48
LOADS = 15 + 20 + 28
ROUNDS = 200_000


@kernel
def arithmetic(ring: Planes, rounds: int) -> None:
    """Twelve independent chains, half of them adds, as the passes have."""
    r = ring_row(ring, 0, 0)
    a, b, c, d, e, f = r[0, 0], r[0, 1], r[0, 2], r[0, 3], r[0, 4], r[0, 5]
    g, h, i, j, k, m = r[1, 0], r[1, 1], r[1, 2], r[1, 3], r[1, 4], r[1, 5]
    for _ in range(rounds):
        a, b, c = fma(a, 0.5, 1), fma(b, 0.5, 1), fma(c, 0.5, 1)
        d, e, f = fma(d, 0.5, 1), fma(e, 0.5, 1), fma(f, 0.5, 1)
        g, h, i, j, k, m = g + 1, h + 1, i + 1, j + 1, k + 1, m + 1
    r[2, 0] = a + b + c + d + e + f + g + h + i + j + k + m


@kernel
def loading(ring: Planes, rounds: int) -> None:
    """Twelve loads from the first-level cache that are not aligned, like most stencils'."""
    r = ring_row(ring, 0, 0)
    a = b = c = d = r[0, 0]
    for n in range(rounds):
        x = 1 + (n & 3) * LANES
        a = a + ((r[0, x] + r[0, x + 17]) + r[0, x + 34])
        b = b + ((r[1, x] + r[1, x + 17]) + r[1, x + 34])
        c = c + ((r[2, x] + r[2, x + 17]) + r[2, x + 34])
        d = d + ((r[3, x] + r[3, x + 17]) + r[3, x + 34])
    ring_row(ring, 1, 0)[0, 0] = a + b + c + d


def run() -> None:
    ring = empty_ring(2, np.float32)
    ring[...] = 1
    patch = Patch.of(
        np.float32(tiled_photo(600, 300).transpose(2, 0, 1) / 255), Rect(0, 0, 600, 300)
    )
    cells = Rect(10, 10, 522, 266)
    work, adds, loads = medians(
        partial(doubling.centres, patch, cells, 2.0),
        partial(arithmetic, ring, ROUNDS),
        partial(loading, ring, ROUNDS),
    )
    per_vector = work / (cells.width * cells.height / LANES)
    row("One new RGB point of phase 1, on one core", f"{1e9 * per_vector / LANES:.2f} ns")
    for what, count, seconds in ("arithmetic", OPERATIONS, adds), ("unaligned loads", LOADS, loads):
        least = count * seconds / (12 * ROUNDS)
        row(
            f"That / the core's limit for its {what} ({count})",
            f"{per_vector / least:.1f}",
        )
