"""Peak memory and time of a 384-megapixel PNG export, and the time of one a tenth as large.
Then the peak memory of an 80-megapixel WebP and GIF.

Run ``python benchmarks/export.py``. Each export is a ``wdview upscale`` process of its own, from
a JPEG, at ×4. It exits with 1 if the large one needs 1 GB or more, or over 12 times as long as
the small one. The time that a one-pixel export takes, which is start-up, is taken off both.
It also exits with 1 if the WebP or the GIF needs over three times its pixels' own size.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PHOTO = Path(__file__).resolve().parents[2] / "shared" / "images" / "kodak" / "05.png"
SIZES = {"start-up": (1, 1), "small": (1897, 1265), "large": (6000, 4000)}
WHOLE_FRAME = 2740, 1825
MOST_BYTES = 1e9
MOST_GROWTH = 12

# In a process of its own, because a child's peak memory starts from its parent's.
TILE = """
import sys, numpy as np
from PIL import Image
photo, target, width, height = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
pixels = np.array(Image.open(photo).convert("RGB"))
tiled = np.pad(pixels, ((0, height), (0, width), (0, 0)), "symmetric")[:height, :width]
Image.fromarray(tiled).save(target, quality=92)
"""
UPSCALE = "import sys; from wdview.cli import main; sys.exit(main())"


def measure(source, method, suffix=".png"):
    """Seconds by the clock, seconds of processor time, and peak resident bytes."""
    options = ["-o", source.with_suffix(suffix), "--method", method, "--allow-loss", "--quiet"]
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, "-c", UPSCALE, "upscale", source, *options])
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        sys.exit("The export failed.")
    source.with_suffix(suffix).unlink()
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, usage.ru_utime + usage.ru_stime, peak


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--photo", type=Path, default=PHOTO, help="is tiled to each size")
    parser.add_argument("--method", default="wd-weno")
    parser.add_argument("--repeats", type=int, default=3, help="the quickest one counts")
    args = parser.parse_args()
    results = {}
    print(f"{'':<10}{'result, MP':>12}{'clock, s':>10}{'CPU, s':>10}{'peak, MB':>10}")
    with tempfile.TemporaryDirectory() as folder:
        for name, (width, height) in SIZES.items():
            source = Path(folder) / "photo.jpg"
            tile = [sys.executable, "-c", TILE, args.photo, source, str(width), str(height)]
            subprocess.run(tile, check=True)
            if not results:
                measure(source, args.method)  # compiles the kernels, if need be
            runs = [measure(source, args.method) for _ in range(args.repeats)]
            clock, cpu, peak = results[name] = (*min(runs)[:2], max(run[2] for run in runs))
            megapixels = 16 * width * height / 1e6
            print(f"{name:<10}{megapixels:>12.1f}{clock:>10.2f}{cpu:>10.2f}{peak / 1e6:>10.0f}")
        width, height = WHOLE_FRAME
        subprocess.run([*tile[:-2], str(width), str(height)], check=True)
        shares = []
        for suffix in ".webp", ".gif":
            clock, cpu, peak = measure(source, args.method, suffix)
            shares.append(peak / (16 * width * height * 3))
            line = f"{suffix:<10}{16 * width * height / 1e6:>12.1f}{clock:>10.2f}{cpu:>10.2f}"
            print(f"{line}{peak / 1e6:>10.0f}  {shares[-1]:.1f} times the pixels")
    base, small, large = results.values()
    clock, cpu = ((large[i] - base[i]) / (small[i] - base[i]) for i in (0, 1))
    print(f"Ten times the pixels take {clock:.1f} times as long ({cpu:.1f} in processor time).")
    return int(large[2] >= MOST_BYTES or clock > MOST_GROWTH or max(shares) > 3)


if __name__ == "__main__":
    sys.exit(main())
