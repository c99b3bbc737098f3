"""Score the pixel-art methods, beside ffmpeg's xbr and hqx, on flat art whose truth is known.

Each drawing is made small without anti-aliasing, enlarged, and compared with the same drawing
made large. Run ``python benchmarks/flat_art.py``; it exits with 1 unless Crisp with anti-aliased
edges is ahead of both filters in both scores on every drawing.
"""

import argparse
import math
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import wdview
from wdview.analysis.scores import psnr_and_mssim
from wdview.files.readers.svg import draw_svg

TIGER = Path(__file__).resolve().parents[2] / "shared" / "images" / "tiger.svg"
SIDE = 256
PALETTE = ["#d94a38", "#f2a541", "#f4e285", "#5b8e4d", "#3a7ca5", "#6b4e9b", "#8c5e3c", "#c9d6df"]
CRISP = "WD WENO Crisp, anti-aliased"
OURS = {
    "Nearest": {"method": "nearest"},
    "WD WENO": {"method": "wd-weno"},
    "WD WENO Sharp": {"method": "wd-weno-sharp"},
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
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {SIDE} {SIDE}" stroke="#201828" '
        f'stroke-width="{outline}" stroke-linejoin="round">{"".join(parts)}</svg>'
    )


def on_white(path, side, antialias):
    rgba = draw_svg(path, (side, side), antialias=antialias)
    alpha = rgba[..., 3:] / 255
    return np.rint(rgba[..., :3] * alpha + 255 * (1 - alpha)).astype(np.uint8)


def drawings(tiger, scale):
    """Yield each drawing's name, its small picture and its truth."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {"Tiger": tiger}
        for name, seed, outline in ("Shapes", 1, 0), ("Outlined shapes", 2, 1.2):
            paths[name] = Path(folder, f"{seed}.svg")
            paths[name].write_text(shapes(seed, outline), encoding="utf-8")
        for name, path in paths.items():
            yield name, on_white(path, SIDE, False), on_white(path, SIDE * scale, True)


def ffmpeg(name, image, scale):
    rows, columns, _ = image.shape
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb24"]
    command = ["ffmpeg", "-v", "error", *raw, "-s", f"{columns}x{rows}", "-i", "-"]
    command += ["-vf", f"{name}={scale}", *raw, "-"]
    done = subprocess.run(command, input=image.tobytes(), capture_output=True, check=True)
    return np.frombuffer(done.stdout, np.uint8).reshape(rows * scale, columns * scale, 3)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiger", type=Path, default=TIGER, help="the Ghostscript Tiger's SVG")
    parser.add_argument("--scale", type=int, choices=(2, 3, 4), default=4)
    options = parser.parse_args()
    if not options.tiger.is_file():
        parser.error(f"{options.tiger} is not there; name the Tiger's SVG with --tiger")
    if not shutil.which("ffmpeg"):
        parser.error("ffmpeg is not installed")

    scores = {}
    for drawing, small, truth in drawings(options.tiger, options.scale):
        results = {name: ffmpeg(how, small, options.scale) for name, how in RIVALS.items()}
        results |= {name: wdview.upscale(small, options.scale, **how) for name, how in OURS.items()}
        scores[drawing] = {name: psnr_and_mssim(truth, result) for name, result in results.items()}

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
