"""Timing two things in turn, and printing their ratio."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

PROJECT = Path(__file__).resolve().parents[2]
IMAGES = PROJECT.parent / "shared" / "images"
PHOTO = IMAGES / "kodak" / "05.png"
SHEET = IMAGES / "pixel-art" / "tileset-16px.png"


def medians(*works: Callable[[], object], seconds: float = 1.5) -> list[float]:
    """Each one's median time. They run in turn, so that a slow spell hits them all alike."""
    for work in works:
        work()
    times: list[list[float]] = [[] for _ in works]
    end = time.perf_counter() + seconds
    while time.perf_counter() < end or len(times[0]) < 5:
        for work, own in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def row(what: str, figure: str, target: str = "", met: bool = True) -> None:
    print(f"| {what} | {figure} | {target}{'' if met else ', **missed**'} |", flush=True)


def ratio(what: str, ours: float, peer: float, most: float | None = None) -> None:
    figure = f"{ours / peer:.2f} ({1000 * ours:.1f} / {1000 * peer:.1f} ms)"
    row(what, figure, f"≤ {most:g}" if most else "", not most or ours / peer <= most)


def tiled_photo(width: int, height: int) -> np.ndarray:
    pixels = np.asarray(Image.open(PHOTO).convert("RGB"))
    more = (0, max(height - len(pixels), 0)), (0, max(width - pixels.shape[1], 0)), (0, 0)
    return np.ascontiguousarray(np.pad(pixels, more, "symmetric")[:height, :width])
