"""Score the pixel-art methods, beside ffmpeg's xbr and hqx, on flat art whose truth is known.

Each drawing is made small without anti-aliasing, enlarged, and compared with the same drawing
made large. Run ``python benchmarks/flat_art.py``; it exits with 1 unless Crisp with anti-aliased
edges is ahead of both filters in both scores on every kind of drawing.

The default seeds played no part in choosing Crisp's constants. To keep that so, try changes with
``--seed 1``, and use the default only to report the outcome.
"""

import argparse
import math
import random
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import wdview
from wdview.analysis.scores import psnr_and_mssim
from wdview.files.readers.svg import draw_svg

FIRST_SEED, SEEDS = 1001, 3
SIDE = 256
PALETTE = ["#d94a38", "#f2a541", "#f4e285", "#5b8e4d", "#3a7ca5", "#6b4e9b", "#8c5e3c", "#c9d6df"]
CRISP = "WD WENO Crisp, anti-aliased"
OURS = {
    "Nearest": {"method": "nearest"},
    "WD WENO": {"method": "wd-weno"},
    "Scale2x (EPX)": {"method": "epx"},
    "xBR": {"method": "xbr"},
    "WD WENO Crisp": {"method": "wd-weno-crisp"},
    CRISP: {"method": "wd-weno-crisp", "antialias": True},
}
RIVALS = {"ffmpeg's hqx": "hqx", "ffmpeg's xbr": "xbr"}


def shapes(seed, outline):
    """An SVG of overlapping ellipses, boxes, triangles and blobs, turned every way."""
    rng = random.Random(seed)
    parts = []
    for number in range(120):
        a, b = rng.uniform(4, 22), rng.uniform(4, 22)
        bend = [f"{rng.uniform(-30, 30):.2f}" for _ in range(4)]
        shape = (
            f'ellipse rx="{a}" ry="{b}"',
            f'rect width="{1.5 * a}" height="{1.5 * b}"',
            f'path d="M0 0H{2 * a}L{bend[0]} {1.5 * b}Z"',
            f'path d="M{-a} 0Q{" ".join(bend[:2])} {a} 0Q{bend[2]} {2 * b} {-a} 0Z"',
        )[number % 4]
        place = f"translate({rng.uniform(0, SIDE)} {rng.uniform(0, SIDE)})"
        turn = f"rotate({math.degrees(rng.uniform(0, math.tau))})"
        parts.append(f'<{shape} fill="{rng.choice(PALETTE)}" transform="{place} {turn}"/>')
    return svg(parts, outline)


def buildings(seed):
    """Upright boxes, boxes with round corners, isometric tiles and octagons, all outlined."""
    rng = random.Random(seed)
    parts = []
    for number in range(120):
        a, b = rng.randint(4, 16), rng.randint(4, 16)
        shape = (
            f'rect width="{2 * a}" height="{2 * b}"',
            f'rect width="{2 * a}" height="{2 * b}" rx="{rng.uniform(1.5, 4)}"',
            f'path d="M0 0l{2 * a} {a}l{-2 * b} {b}l{-2 * a} {-a}Z"',
            f'path d="M0 0h{a}l{b} {b}v{a}l{-b} {b}h{-a}l{-b} {-b}v{-a}Z"',
        )[number % 4]
        # Half a pixel off the grid, so that an upright outline fills whole pixels.
        place = f"translate({rng.randrange(SIDE) + 0.5} {rng.randrange(SIDE) + 0.5})"
        parts.append(f'<{shape} fill="{rng.choice(PALETTE)}" transform="{place}"/>')
    return svg(parts, 1)


def strokes(seed):
    """Curved lines from one to three pixels wide."""
    rng = random.Random(seed)
    parts = []
    for _ in range(90):
        start = f"M{rng.uniform(0, SIDE)} {rng.uniform(0, SIDE)}"
        bends = " ".join(f"{rng.uniform(-50, 50):.2f}" for _ in range(6))
        pen = f'stroke="{rng.choice(PALETTE)}" stroke-width="{rng.uniform(1.1, 3)}"'
        parts.append(f'<path d="{start}c{bends}" fill="none" stroke-linecap="round" {pen}/>')
    return svg(parts, 1)


def svg(parts, outline):
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}" stroke="#201828" '
        f'stroke-width="{outline}" stroke-linejoin="round">{"".join(parts)}</svg>'
    )


KINDS = {
    "Shapes": partial(shapes, outline=0),
    "Outlined shapes": partial(shapes, outline=1.2),
    "Boxes and tiles": buildings,
    "Strokes": strokes,
}


def on_white(path, side, antialias):
    rgba = draw_svg(path, (side, side), antialias=antialias)
    alpha = rgba[..., 3:] / 255
    return np.rint(rgba[..., :3] * alpha + 255 * (1 - alpha)).astype(np.uint8)


def drawings(make, first_seed, scale):
    """Yield the small picture and the truth for each seed."""
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first_seed, first_seed + SEEDS):
            path = Path(folder, f"{seed}.svg")
            path.write_text(make(seed), encoding="utf-8")
            yield on_white(path, SIDE, False), on_white(path, SIDE * scale, True)


def ffmpeg(name, image, scale):
    rows, columns, _ = image.shape
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb24"]
    command = ["ffmpeg", "-v", "error", *raw, "-s", f"{columns}x{rows}", "-i", "-"]
    command += ["-vf", f"{name}={scale}", *raw, "-"]
    done = subprocess.run(command, input=image.tobytes(), capture_output=True, check=True)
    return np.frombuffer(done.stdout, np.uint8).reshape(rows * scale, columns * scale, 3)


def scores_on(small, truth, scale):
    results = [ffmpeg(how, small, scale) for how in RIVALS.values()]
    results += [wdview.upscale(small, scale, **how) for how in OURS.values()]
    return [psnr_and_mssim(truth, result) for result in results]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=FIRST_SEED, help="the first of three")
    parser.add_argument("--scale", type=int, choices=(2, 3, 4), default=4)
    options = parser.parse_args()
    if not shutil.which("ffmpeg"):
        parser.error("ffmpeg is not installed")

    scores = {}
    for kind, make in KINDS.items():
        pairs = drawings(make, options.seed, options.scale)
        means = np.mean([scores_on(*pair, options.scale) for pair in pairs], axis=0)
        scores[kind] = dict(zip(RIVALS | OURS, means, strict=True))

    print(f"| ×{options.scale}, PSNR (dB) / MSSIM | {' | '.join(scores)} |")
    print("|---" * (len(scores) + 1) + "|")
    for name in RIVALS | OURS:
        cells = (f"{column[name][0]:.2f} / {column[name][1]:.4f}" for column in scores.values())
        print(f"| {name} | {' | '.join(cells)} |")
    behind = [
        f"Crisp is not ahead of {rival} on {drawing}."
        for drawing, column in scores.items()
        for rival in RIVALS
        if not np.greater(column[CRISP], column[rival]).all()
    ]
    sys.exit("\n".join(behind) or 0)


if __name__ == "__main__":
    main()
