"""The loss, and the loop that lowers it."""

import torch
from torch import Tensor

from fitting.examples import Batch
from fitting.network import DETAILS, Coefficients, Network, predict
from fitting.optimiser import Soap

RATES = {
    "probes": 0.01,
    "log_pooling": 0.06,
    "log_floors": 0.03,
    "powers": 0.01,
    "biases": 0.02,
    "stencils": 0.006,
}
OVERSHOOT = 0.5


def losses(model: Coefficients, stored: Batch) -> tuple[Tensor, Tensor]:
    """Each example's mean squared error, and how far it leaves the range of the truth."""
    batch = Batch(*(field.float() for field in stored))
    details = predict(model, batch.window, batch.shade, batch.beta)
    new = DETAILS @ details
    beyond = (new - new.detach().clamp(batch.low[:, None], batch.high[:, None])).abs()
    return (details - batch.details).square().sum((0, 1)) / 3, beyond.mean(
        (0, 1)
    ) * batch.strictness


def train(network: Network, examples: list[Batch], steps: int) -> None:
    optimisers = [Soap(matrix, RATES[name]) for name, matrix in network.named_parameters()]
    for step, chosen in enumerate(torch.randperm(steps) % len(examples)):
        error, overshoot = losses(network.coefficients(), examples[chosen])
        # The root keeps a few hopeless windows from outweighing the many that can be got right.
        ((error + 4e-4).sqrt() + OVERSHOOT * overshoot).mean().backward()
        for optimiser in optimisers:
            optimiser.step(min((step + 1) / 100, 1 - step / steps))
