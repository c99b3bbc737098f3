"""The loss, and the loop that lowers it."""

import torch
from torch import Tensor

from fitting.examples import Batch
from fitting.network import DETAILS, Coefficients, Network, details_of, weights_of
from fitting.optimiser import Soap

RATES = {
    "probes": 0.02,
    "log_pooling": 0.08,
    "log_floors": 0.03,
    "powers": 0.015,
    "biases": 0.02,
    "stencils": 0.01,
}
OVERSHOOT = 0.5
BALANCE = 2e-3


def loss_of(model: Coefficients, stored: Batch, balance: float) -> Tensor:
    batch = Batch(*(field.float() for field in stored))
    weights = weights_of(model, batch.window, batch.beta)
    details = details_of(model, batch.window, weights)
    # The root keeps a few hopeless windows from outweighing the many that can be got right.
    error = ((details - batch.details).square().sum((0, 1)) / 3 + 3e-4).sqrt()
    new = DETAILS @ details
    beyond = (new - new.detach().clamp(batch.low[:, None], batch.high[:, None])).abs()
    overshoot = beyond.mean((0, 1)) * batch.strictness
    # A family of stencils that loses its weight early stops learning, and never comes back.
    idleness = -(weights.mean(1).unflatten(0, (-1, 8)).sum(1) + 1e-6).log().mean()
    return (error + OVERSHOOT * overshoot).mean() + balance * idleness


def train(network: Network, examples: list[Batch], steps: int) -> None:
    optimisers = [Soap(matrix, RATES[name]) for name, matrix in network.named_parameters()]
    for step, chosen in enumerate(torch.randperm(steps) % len(examples)):
        left = 1 - step / steps
        loss_of(network.coefficients(), examples[chosen], BALANCE * left**3).backward()
        for optimiser in optimisers:
            optimiser.step(min((step + 1) / 100, left))
