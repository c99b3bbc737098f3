"""One doubling of Fitted WENO in PyTorch, built so that its promises hold whatever is fitted.

Only one probe, indicator and stencil of each family is free. The other seven are its images under
the symmetries of the square. The batch is the last axis of every tensor.
"""

from copy import deepcopy
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from wdview.core.methods.fitted.model import Model

# Number 4t + 2y + x swaps the axes if t, and then mirrors y and x. The kernel relies on this order.
SYMMETRIES = [
    np.diag([y, x]) @ swap
    for swap in (np.eye(2, dtype=int), np.eye(2, dtype=int)[::-1])
    for y in (1, -1)
    for x in (1, -1)
]
QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])  # (y, x) of the four new pixels
# Four values with a mean of 0 are three details: their parts that are odd in x, in y and in both.
DETAILS = torch.tensor(np.c_[QUARTERS[:, ::-1], QUARTERS.prod(1)], dtype=torch.float32)
# Indicators are counted in this unit, so that their logarithms lie around 0.
_TYPICAL = 1e-3


class Shape(NamedTuple):
    """A model's size. The counts are of families of eight."""

    radius: float  # of the round window
    probes: int
    indicators: int
    stencils: int

    @property
    def offsets(self) -> np.ndarray:
        """(y, x) of the window's pixels, without the centre."""
        span = range(-int(self.radius), int(self.radius) + 1)
        return np.array([(y, x) for y in span for x in span if 0 < np.hypot(y, x) <= self.radius])


class Coefficients(NamedTuple):
    """Every copy written out, as `wdview.core.methods.fitted.model` describes them."""

    probes: Tensor
    pooling: Tensor
    floors: Tensor
    powers: Tensor
    biases: Tensor
    stencils: Tensor


def _origins(points: np.ndarray) -> Tensor:
    """For each symmetry and point, the number of the point that is moved onto it."""
    listed = points.tolist()
    return torch.tensor([[listed.index((g.T @ p).tolist()) for p in points] for g in SYMMETRIES])


_RELATIVE = torch.tensor(
    [
        [[s.tolist() for s in SYMMETRIES].index((g.T @ h).tolist()) for h in SYMMETRIES]
        for g in SYMMETRIES
    ]
)


class Network(torch.nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        offsets = torch.tensor(shape.offsets, dtype=torch.float64)
        near = torch.exp(-offsets.square().sum(1) / 3).float()
        _, probes, indicators, stencils = shape
        parameter = torch.nn.Parameter
        self.probes = parameter(torch.randn(probes, len(near)) * near * 0.3)
        self.log_pooling = parameter(torch.randn(indicators, 8 * probes) * 1.5 - 7)
        self.log_floors = parameter(torch.full((indicators, 1), -11.0))
        self.powers = parameter(torch.randn(stencils, 8 * indicators) * 0.01)
        self.biases = parameter(torch.zeros(stencils, 1))
        self.stencils = parameter(torch.randn(4 * stencils, len(near)) * near * 0.01)
        with torch.no_grad():  # as in classical WENO, a stencil starts with one indicator
            for k in range(stencils):
                self.powers[k, 8 * (k % indicators)] += 0.7

        self._pixels = _origins(shape.offsets)
        self._outputs = _origins(QUARTERS)[:, :, None] * len(near) + self._pixels[:, None]
        repair = torch.linalg.pinv(offsets * near[:, None] ** 0.5) * near**0.5
        self._ramps = offsets, torch.tensor(QUARTERS / 4), repair

    def coefficients(self) -> Coefficients:
        def related(matrix: Tensor) -> Tensor:
            copies = matrix.unflatten(1, (-1, 8))[:, :, _RELATIVE]
            return copies.transpose(1, 2).reshape(8 * len(matrix), -1)

        offsets, ramps, repair = (matrix.to(self.stencils.dtype) for matrix in self._ramps)
        stencils = self.stencils.unflatten(0, (-1, 4))
        stencils = stencils - stencils.mean(1, keepdim=True)  # means are kept
        stencils = stencils + (ramps - stencils @ offsets) @ repair  # and ramps
        return Coefficients(
            self.probes[:, self._pixels].flatten(0, 1),
            related(self.log_pooling.exp()) / _TYPICAL,
            (self.log_floors.exp().repeat_interleave(8, 0) + 1e-6) / _TYPICAL,
            related(self.powers),
            self.biases.repeat_interleave(8, 0),
            stencils.flatten(1)[:, self._outputs].flatten(0, 1),
        )

    @torch.no_grad()
    def model(self) -> Model:
        """The coefficients in float64, in which means and ramps are exact to the last digits."""
        *matrices, stencils = (part.numpy() for part in deepcopy(self).double().coefficients())
        probes, pooling, floors, powers, biases = matrices
        return Model(
            self.shape.offsets, probes, pooling, floors.ravel(), powers, biases.ravel(), stencils
        )


def weights_of(model: Coefficients, window: Tensor, beta: Tensor) -> Tensor:
    """The weights (stencils, batch) for windows (channels, pixels, batch)."""
    energies = sum((model.probes @ channel).square() for channel in window)
    indicators = torch.addmm(model.floors, model.pooling / len(window), energies)
    return torch.addcmul(model.biases, model.powers @ indicators.log(), -beta).softmax(0)


def details_of(model: Coefficients, window: Tensor, weights: Tensor) -> Tensor:
    """The details (channels, 3, batch) of each window's centre."""
    stencils = (DETAILS.T @ model.stencils / 4).flatten(1)
    blended = (stencils.T @ weights).unflatten(0, (3, -1))
    return torch.stack([(blended * channel).sum(1) for channel in window])
