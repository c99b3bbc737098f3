"""The linear filters of today's video players and emulators, which ImageMagick's list lacks.

The registry reads these tables, so they stay free of numba.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

from wdview.core.catalog.filters import FILTERS, Filter, Floats, Kernel, cubic, jinc
from wdview.core.lazy_numpy import np

_JINC_ZEROS = 1.2196698912665045, 3.2383154841662362  # the first and the third


@lru_cache(maxsize=16)  # the tables of weights are kept by kernel, so equal ones must be the same
def bicubic(b: float, c: float) -> Kernel:
    return Kernel(2, cubic(b, c).curve)


@lru_cache(maxsize=16)
def sharp_bilinear(scale: float) -> Kernel:
    """The share of a result pixel that a source pixel's square covers.

    >>> sharp_bilinear(2.5).weights(np.array([0.2, 0.5])).tolist()
    [[1.0, 0.0], [0.5, 0.5]]
    """
    return Kernel(1, lambda x: np.clip(0.5 + (0.5 - x) * scale, 0, 1))


@cache
def _bends(count: int) -> Floats:
    """Column k has the second derivatives of the natural spline that is 1 at sample k alone."""
    before, at, after = (np.eye(count - 2, count, k) for k in range(3))
    inner = np.linalg.solve((before + 4 * at + after)[:, 1:-1], 6 * (before - 2 * at + after))
    return np.pad(inner, ((1, 1), (0, 0)))


def _spline(radius: int) -> Kernel:
    """Helmut Dersch's: the middle piece of the natural cubic spline through the nearest samples."""

    def curve(x: Floats) -> Any:
        whole = np.minimum(x.astype(int), radius - 1)
        t, s = x - whole, 1 - (x - whole)
        # The position lies t past sample `radius − 1`, and the weighed one `whole` before that.
        left, right = _bends(2 * radius)[radius - 1 : radius + 1, radius - 1 - whole]
        return np.where(whole == 0, s, 0) + (left * (s**3 - s) + right * (t**3 - t)) / 6

    return Kernel(radius, curve)


def _magic(*sharpening: int) -> Kernel:
    """John Costella's: a sharpening of the source, and then the quadratic B-spline."""
    half, bell = len(sharpening) // 2, FILTERS["quadratic"].kernel
    assert bell is not None
    return Kernel(
        half + bell.support, lambda x: sum(w * bell(x - k) for k, w in enumerate(sharpening, -half))
    )


_EWA_LANCZOS = Kernel(_JINC_ZEROS[1], lambda r: jinc(r) * jinc(r * _JINC_ZEROS[0] / _JINC_ZEROS[1]))
_SPLINE, _RADIAL = "Spline", "Radial"

# fmt: off
SEPARABLE: dict[str, Filter] = {
    "spline16": Filter("Spline16", _SPLINE, "A spline through four samples: close to Catrom",
                       _spline(2)),
    "spline36": Filter("Spline36", _SPLINE, "A spline through six samples: close to Lanczos",
                       _spline(3)),
    "spline64": Filter("Spline64", _SPLINE, "A spline through eight samples: close to Spline36",
                       _spline(4)),
    "magic-kernel-sharp-2013": Filter("Magic Kernel Sharp 2013", _SPLINE,
                                      "Sharpens, then smooths with a B-spline: adds some contrast",
                                      _magic(-1, 6, -1)),
    "magic-kernel-sharp-2021": Filter("Magic Kernel Sharp 2021", _SPLINE,
                                      "The later Magic Kernel, which adds no contrast",
                                      _magic(-1, 6, -35, 204, -35, 6, -1)),
}
# These weigh a sample by its distance in the plane, not along each axis in turn.
RADIAL: dict[str, Filter] = {
    "ewa-lanczos": Filter("EWA Lanczos", _RADIAL,
                          "A round Lanczos: smoother slanted edges, a little softer, and it rings",
                          _EWA_LANCZOS),
    "ewa-lanczos-sharp": Filter("EWA LanczosSharp", _RADIAL, "EWA Lanczos, made 2 % narrower",
                                _EWA_LANCZOS.narrowed(0.9812505644269356)),
}
# fmt: on
