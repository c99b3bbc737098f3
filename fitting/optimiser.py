"""Adam in the eigenbasis of each matrix's gradients: SOAP, by Vyas and others (2024).

A window's pixels are strongly correlated, which plain Adam is slow to undo.
"""

import torch
from torch import Tensor

_MOMENTUM, _MEMORY = 0.95, 0.99
_STEPS_PER_BASIS = 20


class Soap:
    """The optimiser of one matrix."""

    def __init__(self, matrix: Tensor, rate: float) -> None:
        self._matrix, self._rate, self._steps = matrix, rate, 0
        self._mean, self._square = torch.zeros_like(matrix), torch.zeros_like(matrix)
        self._spreads = [torch.zeros(side, side) for side in matrix.shape]
        self._bases = [torch.eye(side) for side in matrix.shape]

    @torch.no_grad()
    def step(self, share: float) -> None:
        """Follow the gradient at this share of the full rate, and clear it."""
        gradient, self._matrix.grad = self._matrix.grad, None
        assert gradient is not None
        self._spreads[0].lerp_(gradient @ gradient.T, 1 - _MEMORY)
        self._spreads[1].lerp_(gradient.T @ gradient, 1 - _MEMORY)
        if self._steps % _STEPS_PER_BASIS == 0:
            bases = [torch.linalg.eigh(s.double()).eigenvectors.float() for s in self._spreads]
            rows, columns = ((a.T @ b).square() for a, b in zip(bases, self._bases, strict=True))
            self._square, self._bases = rows @ self._square @ columns.T, bases
        self._steps += 1
        left, right = self._bases
        self._mean.lerp_(gradient, 1 - _MOMENTUM)
        self._square.lerp_((left.T @ gradient @ right).square(), 1 - _MEMORY)
        size = (self._square / (1 - _MEMORY**self._steps)).sqrt() + 1e-12
        change = left @ (left.T @ self._mean @ right / size) @ right.T
        self._matrix.sub_(change, alpha=self._rate * share)
