"""Prints the quality tables of docs/fitted-weno.md. None of these pictures was fitted on."""

import argparse
import io
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from wdview import upscale
from wdview.analysis.scores import psnr
from wdview.files.readers.svg import draw_svg

IMAGES = Path(__file__).resolve().parents[2] / "shared" / "images"
KODAK = 1, 3, 5, 8, 13, 15, 19, 23
METHODS = {
    "WD WENO": "wd-weno",
    "Lanczos": "lanczos",
    "GCS": "gcs",
    "WD WENO Sharp": "wd-weno-sharp",
    "Fitted WENO": "weno-fitted",
}
Reduction = Callable[[np.ndarray], np.ndarray]


def box(truth: np.ndarray, scale: int = 2) -> np.ndarray:
    rows, columns, channels = truth.shape
    blocks = truth.reshape(rows // scale, scale, columns // scale, scale, channels)
    return np.rint(blocks.mean(axis=(1, 3))).astype(np.uint8)


def filtered(truth: np.ndarray, kind: Image.Resampling) -> np.ndarray:
    image = Image.fromarray(truth)
    return np.asarray(image.resize((image.width // 2, image.height // 2), kind))


def jpeg(truth: np.ndarray) -> np.ndarray:
    file = io.BytesIO()
    Image.fromarray(box(truth)).save(file, "JPEG", quality=85)
    return np.asarray(Image.open(file))


def noisy(truth: np.ndarray, sigma: float) -> np.ndarray:
    small = box(truth)
    noise = np.random.default_rng(0).normal(0, sigma, small.shape)
    return np.rint(small + noise).clip(0, 255).astype(np.uint8)


REDUCTIONS: dict[str, Reduction] = {
    "bicubic": partial(filtered, kind=Image.Resampling.BICUBIC),
    "Lanczos": partial(filtered, kind=Image.Resampling.LANCZOS),
    "box, then JPEG 85": jpeg,
    "box, then noise of σ = 3": partial(noisy, sigma=3),
    "σ = 8": partial(noisy, sigma=8),
}


def score(method: str, truths: list[np.ndarray], reduce: Reduction, beta: float = 2) -> float:
    scores = []
    for truth in truths:
        small = reduce(truth)
        scores.append(
            psnr(truth, upscale(small, len(truth) // len(small), method=method, beta=beta))
        )
    return float(np.mean(scores))


def on_white(path: Path, size: int) -> np.ndarray:
    drawn = Image.fromarray(draw_svg(path, (size, size)))
    return np.asarray(Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn))[..., :3]


def wobble(method: str, degrees: float) -> float:
    """The RMS distance of an edge's middle contour at ×8 from a straight line, in source pixels."""
    y, x = (np.mgrid[: 64 * 32, : 48 * 32] + 0.5) / 32
    slope = np.tan(np.radians(degrees))
    light = (y - 32 > slope * (x - 24)).reshape(64, 32, 48, 32).mean(axis=(1, 3))
    result = upscale(np.float32(0.25 + light / 2), 8, method=method)[:, 64:-64]
    column, below = np.arange(result.shape[1]), (result > 0.5).argmax(axis=0)
    lower, upper = result[below, column], result[below - 1, column]
    crossing = below - (lower - 0.5) / (lower - upper)
    return float(np.std(crossing - slope * column) / 8 * np.cos(np.radians(degrees)))


def overshoot(beta: float) -> float:
    """In levels, of a step from ¼ to ¾: the worst of 65 places in a pixel, at ×2, ×4 and ×8."""
    steps = [np.float32([[0.25] * 8 + [v] + [0.75] * 8]) for v in np.linspace(0.25, 0.75, 65)]
    results = (upscale(s, n, method="weno-fitted", beta=beta) for s in steps for n in (2, 4, 8))
    return 255 * (max(float(np.abs(result - 0.5).max()) for result in results) - 0.25)


def table(heads: Iterable[str], rows: dict[str, Iterable[float]], decimals: int = 2) -> None:
    heads = list(heads)
    print("\n|", " | ".join(heads), "|\n" + "|---" * len(heads) + "|")
    for name, values in rows.items():
        print(f"| {name} |", " | ".join(f"{v:.{decimals}f}" for v in values), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="?", type=Path, default=IMAGES, help="has kodak, tiger.svg")
    folder = parser.parse_args().images
    paths = [folder / "kodak" / f"{number:02}.png" for number in KODAK]
    if missing := [path for path in [*paths, folder / "tiger.svg"] if not path.is_file()]:
        parser.error(f"{missing[0]} is missing. Name the folder that holds the test images.")
    photos = [np.asarray(Image.open(path).convert("RGB")) for path in paths]
    tiger, small_tiger = (on_white(folder / "tiger.svg", size) for size in (1024, 256))

    cases = (photos, box), (photos, partial(box, scale=4)), ([tiger], lambda _: small_tiger)
    rows = {name: [score(id, *case) for case in cases] for name, id in METHODS.items()}
    table(["PSNR in dB", "photos ×2", "photos ×4", "Tiger ×4"], rows)
    rows = {
        name: [score(METHODS[name], photos, reduce) for reduce in REDUCTIONS.values()]
        for name in ("Lanczos", "Fitted WENO")
    }
    table(["×2, source made by", *REDUCTIONS], rows)
    angles = 5, 15, 30, 40
    rows = {name: [wobble(id, angle) for angle in angles] for name, id in METHODS.items()}
    table(["wobble at ×8", *(f"{angle}°" for angle in angles)], rows, decimals=3)
    betas = 0, 1, 2, 3, 4
    rows = {
        "PSNR of the photos at ×2, in dB": [score("weno-fitted", photos, box, b) for b in betas],
        "overshoot of a step, in levels": [overshoot(beta) for beta in betas],
    }
    table(["β", *map(str, betas)], rows)


if __name__ == "__main__":
    main()
