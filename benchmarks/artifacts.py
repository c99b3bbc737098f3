"""Prints the table of docs/artifacts.md, and with a photo's path, what the maps cost."""

import sys
import time
from functools import partial

import numpy as np
from PIL import Image

from wdview.analysis.artifacts import ARTIFACTS, overlay
from wdview.analysis.patterns import PATTERNS, edge
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.render import render

PATTERN = {pattern.id: pattern for pattern in PATTERNS}
CASES = (
    ("ringing", PATTERN["step"]),
    ("edge-width", edge(30)),
    ("staircase", edge(3)),
    ("staircase", edge(30)),
    ("staircase", edge(45)),
    ("staircase", PATTERN["circles"]),
)
ROWS = (
    ("the truth", None),
    *((name, {"method": name}) for name in ("Nearest", "Triangle", "Catrom", "Lanczos")),
    ("Tensor WENO", {"method": "tensor-weno"}),
    *((f"WD WENO, β = {beta}", {"beta": beta}) for beta in range(4)),
)


def number_of(key, pattern, values):
    source, settings = pattern.source(), Settings.of(scale=8, **(values or {}))
    x, y = settings.axes(pattern.size)
    whole = Rect(0, 0, x.result, y.result)
    result = render(source, settings) if values else pattern.truth(x, y, whole)
    number = ARTIFACTS[key].measure(source, result, x, y, whole, settings.border).number()
    return f"{number:.{ARTIFACTS[key].decimals}f}"


def milliseconds(work):
    """The best of nine runs, on this thread."""
    times = []
    for _ in range(9):
        start = time.thread_time()
        work()
        times.append(time.thread_time() - start)
    return 1000 * min(times)


def frame(artifact, *arguments):
    return overlay(artifact, artifact.measure(*arguments).map)


def main():
    print("| ×8 |", " | ".join(f"{key}: {pattern.name}" for key, pattern in CASES), "|")
    for name, values in ROWS:
        print(f"| {name} |", " | ".join(number_of(*case, values) for case in CASES), "|")
    for path in sys.argv[1:]:
        with Image.open(path) as image:
            source = np.asarray(image.convert("RGB"))
        for scale in 2, 4, 8:
            settings = Settings.of(scale=scale)
            x, y = settings.axes(image.size)
            rect = Rect(0, 0, min(x.result, 1000), min(y.result, 1000))
            arguments = source, render(source, settings, rect), x, y, rect, settings.border
            for artifact in ARTIFACTS.values():
                cost = milliseconds(partial(frame, artifact, *arguments))
                print(f"{path} ×{scale} {artifact.name}: {cost:.1f} ms for {rect.size}")


if __name__ == "__main__":
    main()
