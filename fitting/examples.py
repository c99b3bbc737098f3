"""What the models are fitted on: windows of a reduced picture, with the pixels that they hid."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from PIL import Image
from torch import Tensor
from torch.nn import functional

from fitting import drawings
from fitting.network import DETAILS, Shape
from wdview.core.geometry import Rect
from wdview.core.methods.fitted.doubling import double
from wdview.core.methods.fitted.model import Model
from wdview.core.patch import Patch

BATCH = 2048


class Truth(NamedTuple):
    pixels: Tensor  # (3, rows, columns), from 0 to 1
    windows: int  # how many to take from it
    strictness: float  # how much an overshoot counts
    least_beta: float = 0
    noise: float = 0  # the standard deviation of what is added to the reduced picture


class Batch(NamedTuple):
    """Examples along the last axis. Values are differences from the window's centre."""

    window: Tensor  # (3, pixels, batch)
    details: Tensor  # (3, 3, batch), of the truth
    low: Tensor  # (3, batch): the range of the truth in and around the four new pixels
    high: Tensor
    strictness: Tensor
    beta: Tensor


def photo_truths(paths: list[Path], windows: int) -> Iterator[Truth]:
    """Each photo at four sizes and four offsets, and once with noise.

    A reduced photo has finer detail.
    """
    shares = {1: 0.34, 0.75: 0.25, 0.5: 0.25, 0.35: 0.1}
    for path in paths:
        with Image.open(path) as file:
            photo = file.convert("RGB")
        for scale, share in shares.items():
            size = round(photo.width * scale), round(photo.height * scale)
            pixels = _tensor(np.asarray(photo.resize(size, Image.Resampling.LANCZOS)) / 255)
            for y, x in ((0, 0), (0, 1), (1, 0), (1, 1)):
                yield Truth(pixels[:, y:, x:], round(windows * share / 4 / len(paths)), 0)
        noise = float(2 + 8 * torch.rand(1)) / 255
        pixels = _tensor(np.asarray(photo) / 255)
        yield Truth(pixels, round(windows * 0.06 / len(paths)), 0, noise=noise)


def drawn_truths(seeds: range, windows: int) -> Iterator[Truth]:
    for seed in seeds:
        yield Truth(_tensor(drawings.drawing(seed)), windows // len(seeds), 1)


def step_truths(seeds: range, windows: int) -> Iterator[Truth]:
    for seed in seeds:
        yield Truth(_tensor(drawings.step(seed)), windows // len(seeds), 4, least_beta=2)


def _tensor(picture: np.ndarray) -> Tensor:
    return torch.tensor(picture, dtype=torch.float32).permute(2, 0, 1).contiguous()


def _betas(count: int, least: float) -> Tensor:
    """Mostly the default, 2, but enough of the rest that the whole slider works."""
    kind, spread = torch.rand(2, count)
    if least:
        return (least + (4 - least) * (1.4 * spread - 0.2)).clamp(least, 4)
    return torch.where(kind < 0.7, 2, torch.where(kind < 0.95, 2 + 2 * spread, 2 * spread))


def _windows(picture: Tensor, shape: Shape, places: Tensor) -> Tensor:
    """The windows at these pixels, which are numbered along the rows."""
    reach, width = int(shape.radius), picture.shape[2]
    padded = functional.pad(picture, (reach,) * 4, mode="replicate").flatten(1)
    centres = places + (places // width + reach) * 2 * reach + reach * (width + 1)
    steps = torch.tensor(shape.offsets @ [width + 2 * reach, 1])
    around = padded.index_select(1, (steps[:, None] + centres).flatten())
    return around.unflatten(1, (len(steps), -1)) - padded[:, None, centres]


def _doubled(picture: Tensor, model: Model, beta: float) -> Tensor:
    _, rows, columns = picture.shape
    padded = functional.pad(picture, (model.reach,) * 4, mode="replicate").numpy()
    patch = Patch.of(padded, Rect(0, 0, columns, rows).grown(model.reach))
    return torch.tensor(double(patch, Rect(0, 0, 2 * columns, 2 * rows), model, beta).values)


def _examples(truth: Truth, shape: Shape, first: Model | None) -> Batch:
    scale = 4 if first else 2
    _, rows, columns = truth.pixels.shape
    pixels = truth.pixels[:, : rows - rows % scale, : columns - columns % scale]
    coarse = functional.avg_pool2d(pixels, scale)
    coarse = ((coarse + truth.noise * torch.randn_like(coarse)).clamp(0, 1) * 255).round() / 255
    beta = _betas(truth.windows, truth.least_beta)
    if first:
        beta = beta[:1].expand(truth.windows)
        coarse = _doubled(coarse, first, float(beta[0]))

    # Flat places teach little, and the border is not the picture's own.
    steps = functional.pad(coarse.diff(dim=1).abs().mean(0), (0, 0, 0, 1))
    steps += functional.pad(coarse.diff(dim=2).abs().mean(0), (0, 1))
    chance = functional.avg_pool2d(steps[None], 4, 1)[0, 1:-2, 1:-2].clamp(0.003, 0.08)
    chance = functional.pad(chance, (3,) * 4).flatten()
    places = torch.multinomial(chance, truth.windows, replacement=True)

    window, centre = _windows(coarse, shape, places), coarse.flatten(1)[:, places]
    quarters = functional.pixel_unshuffle(pixels[:, None], 2).flatten(2)[:, :, places]
    low = high = torch.zeros_like(centre)
    if truth.strictness:
        low, high = (
            sign * (functional.max_pool2d(sign * pixels, 4, 2, 1).flatten(1)[:, places]) - centre
            for sign in (-1, 1)
        )
    strictness = torch.full_like(beta, truth.strictness) * (beta >= 1.5)
    details = DETAILS.T @ quarters / 4
    return Batch(window, details, low.clamp(max=0), high.clamp(min=0), strictness, beta)


@torch.no_grad()
def batches(truths: list[Truth], shape: Shape, first: Model | None = None) -> list[Batch]:
    """Shuffled examples, in half precision. With `first`, its doubling is what is enlarged."""
    parts = [[field.half() for field in _examples(truth, shape, first)] for truth in truths]
    order = torch.randperm(sum(truth.windows for truth in truths))
    order = order[: len(order) - len(order) % BATCH].reshape(-1, BATCH)
    fields = []
    for pieces in zip(*parts, strict=True):
        rows = torch.cat([piece.movedim(-1, 0) for piece in pieces])
        fields.append(
            [rows.index_select(0, chosen).movedim(0, -1).contiguous() for chosen in order]
        )
    return [Batch(*batch) for batch in zip(*fields, strict=True)]
