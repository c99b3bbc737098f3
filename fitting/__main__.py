"""Fit both models of Fitted WENO, and write the file that the package ships."""

import argparse
import time
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from fitting import examples
from fitting.network import Network, Shape
from fitting.training import train
from wdview.assets import resource
from wdview.core.methods.fitted.model import FILE, Model


class Recipe(NamedTuple):
    shape: Shape
    steps: int
    windows: int


RECIPES = (
    Recipe(Shape(radius=3, probes=6, indicators=8, stencils=6), steps=28_000, windows=4_000_000),
    Recipe(Shape(radius=2.3, probes=4, indicators=4, stencils=2), steps=14_000, windows=2_000_000),
)


def fit(recipe: Recipe, photos: list[Path], first: Model | None, effort: float) -> Model:
    windows = round(recipe.windows * effort**0.5)
    truths = [
        *examples.photo_truths(photos, round(0.73 * windows)),
        *examples.drawn_truths(range(round(400 * effort**0.5)), round(0.25 * windows)),
        *examples.step_truths(range(600), round(0.02 * windows)),
    ]
    network = Network(recipe.shape)
    train(network, examples.batches(truths, recipe.shape, first), round(recipe.steps * effort))
    return network.model()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fitting", description=__doc__)
    parser.add_argument("photos", type=Path, help="a folder of sharp PNG photos")
    parser.add_argument("--output", type=Path, default=resource(FILE), help="the file to write")
    parser.add_argument("--effort", type=float, default=1, help="0.05 makes a quick trial")
    arguments = parser.parse_args()
    photos = sorted(arguments.photos.glob("*.png"))
    if not photos:
        parser.error(f"{arguments.photos} holds no PNG files. Name a folder of photos.")
    if not 0.01 <= arguments.effort <= 10:
        parser.error("The effort must be from 0.01 to 10.")

    torch.manual_seed(0)
    torch.set_num_threads(1)  # the matrices are too small to share, and sums keep one order
    torch.set_flush_denormal(True)
    arrays, model = {}, None
    for number, recipe in enumerate(RECIPES, 1):
        model = fit(recipe, photos, model, arguments.effort)
        arrays |= {f"{name}_{number}": array for name, array in asdict(model).items()}
        print(f"Model {number} is fitted, after {time.process_time():.0f} s.", flush=True)
    np.savez_compressed(arguments.output, **arrays)


if __name__ == "__main__":
    main()
