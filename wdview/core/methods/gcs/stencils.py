"""The 57 stencils of Geometric Contour Stencils, and the local fit that goes with each.

Lengths are in source pixels and, as in Getreuer's paper, y points up.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Shape = Callable[[Floats, Floats], Any]

SIGMA_ALONG, SIGMA_ACROSS = 1.2, 0.6  # widths of the Gaussians that lie on a contour
DIRECTIONS = 64
# The lower left corners of the 12 cells round a pixel, and its 3×3 neighbours in reading order.
CELLS = np.array([(p, q) for q in range(-2, 2) for p in range(-2, 2) if {p, q} - {-2, 1}])
NEIGHBOURS = np.array([(x, y) for y in (1, 0, -1) for x in (-1, 0, 1)])
CENTRE = 4

_STEPS = 8  # samples of a shape in each pixel


class Stencils(NamedTuple):
    """The first axis of each array runs over the stencils; the first is the circle."""

    directions: NDArray[np.int64]  # b of each cell, in steps of π/64
    weights: Floats  # ω of each cell
    exponents: Floats  # (9, 3): log₂ ρ_n is these times x², xy and y²
    matrices: Floats  # (9, 9): A
    solvers: Floats  # (9, 9): A⁻¹, which takes v(k + m) − v(k) to c


@cache
def stencils(blur: float) -> Stencils:
    """Build the stencils for a point spread function of width `blur`; 0 is point samples."""
    radius = math.ceil(32 * blur)
    spread = np.arange(-radius, radius + 1) / _STEPS
    psf = np.ones(1)
    if blur:
        psf = np.exp(-(spread**2) / (2 * blur**2)) / (_STEPS * blur * math.sqrt(2 * math.pi))

    line = np.arange(-2 * _STEPS - radius, 2 * _STEPS + radius + 1) / _STEPS
    wide = np.stack([shape(*np.meshgrid(line, line)) for shape in _shapes()])  # [stencil, y, x]
    blurred = wide
    for axis in 1, 2:
        blurred = np.lib.stride_tricks.sliding_window_view(blurred, len(psf), axis) @ psf
    sharp = wide[:, radius : len(line) - radius, radius : len(line) - radius]

    g_x, g_y = _gradients(blurred, CELLS, np.ones(_STEPS + 1))
    directions = np.rint(DIRECTIONS / np.pi * np.arctan2(-g_x, g_y)).astype(np.int64) % DIRECTIONS
    lengths = np.hypot(g_x, g_y)

    exponents = _exponents(sharp)
    offsets = NEIGHBOURS[:, None] - NEIGHBOURS  # [m, n]
    x = offsets[..., 0, None, None] - spread
    y = offsets[..., 1, None, None] - spread[:, None]
    matrices = np.stack([_rho(each[:, None, None], x, y) @ psf @ psf for each in exponents])
    weights = lengths / lengths.sum(axis=1, keepdims=True)
    solvers = np.linalg.inv(matrices).astype(np.float64)
    return Stencils(directions, weights, exponents, matrices, solvers)


def b_spline_window(fractions: Floats) -> Floats:
    """The weights of the four pixels round each position, whose offsets are −1, 0, 1 and 2."""
    t = np.abs(fractions[:, None] - np.arange(-1, 3))
    rest = 2 - t
    weights: Floats = np.where(t < 1, 2 / 3 - t * t * rest / 2, rest * rest * rest / 6)
    return weights


def windowed_fits(blur: float, fraction_x: float, fraction_y: float) -> Floats:
    """What a pixel's nine samples add to one position in each of the 4×4 cells round it.

    The axes are (stencil, sample, j, i), where the pixel is in row j and column i of the 4×4
    pixels round the position.
    """
    table = stencils(blur)
    offsets = np.arange(-1, 3)
    x = (fraction_x - offsets)[None, :, None] - NEIGHBOURS[:, 0]
    y = (offsets - fraction_y)[:, None, None] - NEIGHBOURS[:, 1]
    fits = _rho(table.exponents[:, None, None], x, y) @ table.solvers[:, None]
    fits[..., CENTRE] += 1 - fits.sum(axis=-1)  # from differences to the samples themselves
    window = np.outer(*b_spline_window(np.array([fraction_y, fraction_x])))
    windowed: Floats = np.moveaxis(fits, -1, 1) * window
    return windowed


def _shapes() -> list[Shape]:
    """For each stencil, a function whose level curves are its contours."""

    def turned(shape: Shape, angle: float) -> Shape:
        c, s = math.cos(angle), math.sin(angle)
        return lambda x, y: shape(x * c + y * s, y * c - x * s)

    bent = (_parabola(math.sqrt(0.5)), _parabola(1), np.minimum)
    lines = [turned(lambda _, y: y, j * math.pi / 32) for j in range(32)]
    return [np.hypot, *lines, *(turned(shape, j * math.pi / 4) for shape in bent for j in range(8))]


def _parabola(a: float) -> Shape:
    """The signed distance to y = a x² / 2."""

    def distance(x: Floats, y: Floats) -> Any:
        # Bisect for the nearest point: Newton's method fails at the cubic's triple root.
        t, half = np.zeros_like(x), 4.0
        for _ in range(52):
            trial = t + half
            t = np.where((a * a / 2 * trial * trial + 1 - a * y) * trial < np.abs(x), trial, t)
            half /= 2
        return (a * t * t / 2 - y) * np.sqrt(1 + (a * t) ** 2)

    return distance


def _gradients(samples: Floats, corners: NDArray[Any], rule: Floats) -> tuple[Floats, Floats]:
    """The change across unit squares, summed along their sides. `samples` span −2 to 2."""
    starts = np.rint((corners + 2) * _STEPS).astype(int)
    squares = np.stack([samples[:, y : y + _STEPS + 1, x : x + _STEPS + 1] for x, y in starts], 1)
    across = squares[..., -1] - squares[..., 0]
    upwards = squares[..., -1, :] - squares[..., 0, :]
    return across @ rule, upwards @ rule


def _exponents(samples: Floats) -> Floats:
    """Stretch a Gaussian along the contour at each neighbour, the more the straighter it is."""
    trapezoid = np.array([0.5, *[1] * (_STEPS - 1), 0.5]) / _STEPS
    g_x, g_y = _gradients(samples, NEIGHBOURS - 0.5, trapezoid)
    theta = np.arctan2(g_x, -g_y)
    mu = np.hypot(g_x, g_y).min(axis=1, keepdims=True) ** 4
    along, across = SIGMA_ALONG**-2, (mu * SIGMA_ACROSS + (1 - mu) * SIGMA_ALONG) ** -2
    c, s = np.cos(theta), np.sin(theta)
    xx, yy = along * c * c + across * s * s, along * s * s + across * c * c
    form: Floats = np.stack([xx, 2 * (along - across) * c * s, yy], axis=-1)
    return form / (-2 * math.log(2))


def _rho(exponents: Floats, x: Floats, y: Floats) -> Floats:
    xx, xy, yy = np.moveaxis(exponents, -1, 0)
    rho: Floats = np.exp2(xx * (x * x) + xy * (x * y) + yy * (y * y))
    return rho
