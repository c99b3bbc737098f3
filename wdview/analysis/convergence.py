"""The paper's convergence tests: one doubling of a known function, on finer and finer grids.

The function is 1 / (x² + y² + 1) on [−1, 1]², and with a `jump` it is 1 higher where x < 0. At
`level` k the doubled grid has the spacing h = 2⁻ᵏ, and the samples are 2h apart. Samples beyond
the square are exact, so that no border rule enters. All of it is the float64 reference.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wdview.core.parallel import Cancel, check
from wdview.core.weno import reference
from wdview.core.weno.reference import Floats

SMOOTH_LEVELS, JUMP_LEVELS = 11, 9  # the rows of the paper's Tables 1 and 2

# Separable filters to compare with: the weights of the samples around a midpoint.
BASELINES = {"line": (1 / 2, 1 / 2), "cubic": (-1 / 16, 9 / 16, 9 / 16, -1 / 16)}

_MARGIN = 10  # doubled samples on each side that the stencils need; even, to start on a sample
_STRIP = 128  # doubled rows in the work at one time


class Case(NamedTuple):
    """A column of the paper's tables."""

    beta: float
    jump: bool = False
    smooth_side: bool = False  # measure only where x ≥ 0
    baseline: str = ""  # one of `BASELINES`, to be used in place of WD WENO


TABLE_1 = Case(beta=1)
TABLE_2 = (Case(2, jump=True), *(Case(beta, jump=True, smooth_side=True) for beta in (0, 1, 2)))


class Errors(NamedTuple):
    h: float
    linf: float  # the largest error
    l2: float  # the root mean square, over all points of the doubled grid


class GridErrors(NamedTuple):
    """Errors, and log₂ of how much smaller they are than in the row before, if there is one."""

    h: float
    linf: float
    linf_order: float | None
    l2: float
    l2_order: float | None


def function(x: Floats, y: Floats, jump: bool) -> Floats:
    return 1 / (x * x + y * y + 1) + (jump & (x < 0))


def _halved(grid: Floats, baseline: str) -> Floats:
    """Put a row between each two. Those near the ends, which the margin hides, are not right."""
    weights = BASELINES[baseline]
    out = grid.repeat(2, axis=0)[:-1]
    shifted = (np.roll(grid, len(weights) // 2 - 1 - k, axis=0) for k in range(len(weights)))
    out[1::2] = np.tensordot(weights, np.stack(list(shifted)), 1)[:-1]
    return out


def error_picture(
    level: int, beta: float, *, jump: bool = True, baseline: str = "", cancel: Cancel | None = None
) -> Floats:
    """The doubled grid less the function: (2n + 1)² values for n = 2^level, with x along a row.

    The jump lies just left of the middle column. Level 6 is quick enough to follow a slider.
    """
    n, h = 2**level, 2.0**-level
    line = np.arange(-n - _MARGIN, n + _MARGIN + 1) * h
    strips = []
    for top in range(0, 2 * n + 1, _STRIP):
        check(cancel)
        exact = function(line, line[top : top + _STRIP + 2 * _MARGIN + 1, None], jump)
        if baseline:
            doubled = _halved(_halved(exact[::2, ::2], baseline).T, baseline).T
        else:  # the h of the method's formulas is the spacing of its samples
            doubled = reference.double(exact[::2, ::2, None], beta, 2 * h)[..., 0]
        strips.append((doubled - exact)[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN][:_STRIP])
    return np.vstack(strips)


def errors(level: int, case: Case, cancel: Cancel | None = None) -> Errors:
    """One row's errors. Each level takes four times as long as the one before."""
    picture = error_picture(level, case.beta, jump=case.jump, baseline=case.baseline, cancel=cancel)
    if case.smooth_side:
        picture = picture[:, 2**level :]
    return Errors(2.0**-level, float(np.abs(picture).max()), math.sqrt(np.mean(picture**2)))


def table(case: Case, levels: int, cancel: Cancel | None = None) -> Iterator[GridErrors]:
    """The rows from h = 1 on, each as soon as it is known."""
    before = None
    for level in range(levels):
        now = errors(level, case, cancel)
        yield GridErrors(
            h=now.h,
            linf=now.linf,
            linf_order=math.log2(before.linf / now.linf) if before else None,
            l2=now.l2,
            l2_order=math.log2(before.l2 / now.l2) if before else None,
        )
        before = now
