"""The kernels of ImageMagick's 30 resize filters, as one table.

Names, supports and constants are those that ``convert -define filter:verbose=1`` prints.
The registry reads this table, so it stays free of numba.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from wdview.core.lazy_numpy import NDArray, np

Floats = NDArray["np.float64"]
Curve = Callable[[Floats], Any]  # of a distance in source pixels, from 0 up to the support


class Kernel(NamedTuple):
    """A weight for each distance. It is 0 from `support` on, and need not sum to 1."""

    support: float
    curve: Curve

    @property
    def radius(self) -> int:
        """How many samples on each side of a position can have weight."""
        return math.ceil(self.support)

    def __call__(self, offsets: Floats) -> Floats:
        distance = np.abs(offsets)
        return np.where(distance < self.support, self.curve(np.minimum(distance, self.support)), 0)

    def weights(self, fractions: Floats) -> Floats:
        """For each position in [0, 1), the weights of samples ``1 − radius`` to ``radius``.

        >>> FILTERS["catrom"].kernel.weights(np.array([0.5])).tolist()
        [[-0.0625, 0.5625, 0.5625, -0.0625]]
        """
        raw = self(np.arange(1 - self.radius, self.radius + 1) - fractions[:, None])
        raw[np.abs(raw) < 1e-15] = 0  # sin(πk), so that a sample which is hit is kept exactly
        weights: Floats = raw / raw.sum(axis=1, keepdims=True)
        return weights

    def narrowed(self, factor: float) -> Kernel:
        return Kernel(self.support * factor, lambda x: self.curve(x / factor))


class Filter(NamedTuple):
    """A named kernel. Without one, each result pixel copies the source pixel that it lies in."""

    name: str
    family: str
    description: str
    kernel: Kernel | None
    common: bool = False


def cubic(b: float, c: float) -> Kernel:
    """The (B, C) family of Mitchell and Netravali (1988)."""

    def curve(x: Floats) -> Any:
        near = ((12 - 9 * b - 6 * c) * x + (12 * b + 6 * c - 18)) * x * x + (6 - 2 * b)
        far = (2 - x) ** 2 * (b * (2 - x) + 6 * c * (1 - x))
        return np.where(x < 1, near, far) / 6

    return Kernel(2 if b or c else 1, curve)


def _keys(b: float) -> Kernel:
    """The cubics with B + 2C = 1, which keep a linear ramp."""
    return cubic(b, (1 - b) / 2)


def _lagrange(x: Floats) -> Any:
    return np.where(x < 1, (x + 1) / 2, (3 - x) / 6) * (1 - x) * (2 - x)


def _quadratic(x: Floats) -> Any:
    return np.where(x < 0.5, 0.75 - x * x, (1.5 - x) ** 2 / 2)


def jinc(x: Floats) -> Any:
    """2 J₁(πx) / πx by Poisson's integral, for which 16 midpoints are exact to 1e-10 here."""
    angles = (np.arange(16) + 0.5) * np.pi / 16
    return sum(np.cos(np.pi * math.cos(a) * x) * math.sin(a) ** 2 for a in angles) / 8


def _sinc(lobes: int, window: Curve) -> Kernel:
    """The ideal low-pass filter, faded out by a window that runs from 0 to 1."""
    return Kernel(lobes, lambda x: np.sinc(x) * window(x / lobes))


def _cosines(*shares: float) -> Curve:
    return lambda t: sum(share * np.cos(k * np.pi * t) for k, share in enumerate(shares))


def _bohman(t: Floats) -> Any:
    return (1 - t) * np.cos(np.pi * t) + np.sin(np.pi * t) / np.pi


def _kaiser(t: Floats) -> Any:
    return np.i0(6.5 * np.sqrt(1 - t * t)) / np.i0(6.5)


_B_SPLINE = cubic(1, 0)
_LANCZOS2, _LANCZOS3 = (_sinc(lobes, lambda t: np.sinc(t)) for lobes in (2, 3))
_BARE_SINC = _sinc(4, lambda t: 1)
_CUBIC, _SINC, _SIMPLE = "Cubic", "Windowed sinc", "Simple"

# fmt: off
FILTERS: dict[str, Filter] = {
    "catrom": Filter("Catrom", _CUBIC, "Catmull-Rom, the usual bicubic: sharp, with a slight halo",
                     _keys(0), common=True),
    "mitchell": Filter("Mitchell", _CUBIC, "A bicubic that trades a little blur for less halo",
                       _keys(1 / 3), common=True),
    "cubic": Filter("Cubic", _CUBIC, "The cubic B-spline: very soft, with no halo",
                    _B_SPLINE),
    "hermite": Filter("Hermite", _CUBIC, "Eases from pixel to pixel: no halo, but blocky",
                      cubic(0, 0)),
    "lagrange": Filter("Lagrange", _CUBIC, "The cubic through four samples: a softer Catrom",
                       Kernel(2, _lagrange)),
    "robidoux": Filter("Robidoux", _CUBIC, "A bicubic a little softer than Mitchell",
                       _keys(12 / (19 + 9 * math.sqrt(2)))),
    "robidoux-sharp": Filter("RobidouxSharp", _CUBIC, "A bicubic a little sharper than Mitchell",
                             _keys(6 / (13 + 7 * math.sqrt(2)))),
    "spline": Filter("Spline", _CUBIC, "The cubic B-spline: the same pixels as Cubic",
                     _B_SPLINE),

    "lanczos": Filter("Lanczos", _SINC, "The usual choice for photos: sharp, but edges ring",
                      _LANCZOS3, common=True),
    "lanczos-sharp": Filter("LanczosSharp", _SINC, "Lanczos, made 2 % narrower",
                            _LANCZOS3.narrowed(0.981251)),
    "lanczos-radius": Filter("LanczosRadius", _SINC, "The same pixels as Lanczos when resizing",
                             _LANCZOS3),
    "lanczos2": Filter("Lanczos2", _SINC, "Lanczos with two lobes: close to Catrom",
                       _LANCZOS2),
    "lanczos2-sharp": Filter("Lanczos2Sharp", _SINC, "Lanczos2, made 4.5 % narrower",
                             _LANCZOS2.narrowed(0.954996)),
    "bartlett": Filter("Bartlett", _SINC, "Four lobes under a triangle: sharp, with a fine ripple",
                       _sinc(4, lambda t: 1 - t)),
    "blackman": Filter("Blackman", _SINC, "Four lobes that fade fast: rings less than Hann",
                       _sinc(4, _cosines(0.42, 0.5, 0.08))),
    "bohman": Filter("Bohman", _SINC, "Four lobes that fade fast: close to Blackman",
                     _sinc(4, _bohman)),
    "cosine": Filter("Cosine", _SINC, "Three lobes under a cosine: rings more than Lanczos",
                     _sinc(3, lambda t: np.cos(np.pi / 2 * t))),
    "hamming": Filter("Hamming", _SINC, "Four lobes under a lifted Hann window: sharp, and rings",
                      _sinc(4, _cosines(0.54, 0.46))),
    "hann": Filter("Hann", _SINC, "Four lobes under a raised cosine: sharp, and rings",
                   _sinc(4, _cosines(0.5, 0.5))),
    "kaiser": Filter("Kaiser", _SINC, "Four lobes under a Bessel window: between Hann and Blackman",
                     _sinc(4, _kaiser)),
    "parzen": Filter("Parzen", _SINC, "Four lobes under a B-spline: rings less than Bohman",
                     _sinc(4, lambda t: 1.5 * _B_SPLINE.curve(2 * t))),
    "welch": Filter("Welch", _SINC, "Three lobes under a parabola: rings more than Cosine",
                    _sinc(3, lambda t: 1 - t * t)),
    "sinc": Filter("Sinc", _SINC, "Four lobes, cut off with no window: rings strongly",
                   _BARE_SINC),
    "sinc-fast": Filter("SincFast", _SINC, "The same pixels as Sinc",
                        _BARE_SINC),
    "jinc": Filter("Jinc", _SINC, "Sinc's round cousin, along each axis: soft, yet it rings",
                   Kernel(3.23832, jinc)),

    "triangle": Filter("Triangle", _SIMPLE, "Bilinear: soft, with no halo",
                       Kernel(1, lambda x: 1 - x), common=True),
    "quadratic": Filter("Quadratic", _SIMPLE, "The quadratic B-spline: softer than Triangle",
                        Kernel(1.5, _quadratic)),
    "gaussian": Filter("Gaussian", _SIMPLE, "A bell with σ of half a pixel: soft, with no halo",
                       Kernel(2, lambda x: np.exp(-2 * x * x))),
    "point": Filter("Point", _SIMPLE, "Square blocks: the same pixels as Nearest",
                    None),
    "box": Filter("Box", _SIMPLE, "Square blocks: the same pixels as Nearest when enlarging",
                  None),
}
# fmt: on
