"""The fitted coefficients. ``python -m fitting`` makes the file that holds them."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np
from numpy.typing import NDArray

from wdview.assets import resource

Floats = NDArray[np.float64]

FILE = "fitted-weno.npz"
FITTED_DOUBLINGS = 2  # WD WENO makes any further ones


@dataclass(frozen=True, eq=False)
class Model:
    """One doubling, with N window pixels, J probes, I indicators and K stencils.

    Probes, indicators and stencils come in families of eight: member 4t + 2y + x is the first
    with its axes swapped if t, and then mirrored in y and in x. Probes and stencils apply to the
    window's differences from its centre, so the centre itself is not among the N pixels.
    """

    offsets: NDArray[np.int64]  # (N, 2): each pixel's (y, x) from the centre
    probes: Floats  # (J, N)
    pooling: Floats  # (I, J), positive: how much of each squared probe an indicator holds
    floors: Floats  # (I,), positive: the ε of each indicator
    powers: Floats  # (K, I): a stencil's roughness is the product of the indicators to these
    biases: Floats  # (K,): the logarithm of each stencil's weight at β = 0, but for a constant
    stencils: Floats  # (K, 4, N): the upper left, upper right, lower left and lower right pixel

    @property
    def reach(self) -> int:
        return int(self.offsets.max())

    @property
    def fitted_numbers(self) -> int:
        """How many coefficients are free, once the symmetric copies are set aside."""
        return sum(getattr(self, field.name).size for field in fields(self)[1:]) // 8

    @property
    def taps(self) -> Floats:
        """The stencils as weights of a square of pixels, centre included: (K, 2, 2, side, side)."""
        side = 2 * self.reach + 1
        taps = np.zeros((len(self.stencils), 4, side, side))
        y, x = (self.offsets + self.reach).T
        taps[:, :, y, x] = self.stencils
        taps[:, :, self.reach, self.reach] = 1 - self.stencils.sum(axis=2)
        return taps.reshape(-1, 2, 2, side, side)


@cache
def model_for(doubling: int) -> Model:
    """The model of the first doubling (1) or of the second (2)."""
    with np.load(resource(FILE)) as stored:
        return Model(*(stored[f"{field.name}_{doubling}"] for field in fields(Model)))
