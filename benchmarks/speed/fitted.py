"""Fitted WENO beside Pillow: whole pictures, a move of the slider, and compiling."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np
from common import PHOTO, medians, ratio, row
from PIL import Image

from wdview import upscale

METHOD = "weno-fitted"
COMPILING = f"""
import time, numpy, wdview
source = numpy.zeros((8, 8, 3), "uint8")
wdview.upscale(source, 2)
start = time.process_time()
wdview.upscale(source, 4, method="{METHOD}")
print(time.process_time() - start)
"""


def run() -> None:
    photo = Image.open(PHOTO).convert("RGB")
    for scale, most in (2, 1.5), (3, None), (4, 2), (8, None):
        ours = partial(upscale, np.asarray(photo), scale, method=METHOD)
        peer = partial(photo.resize, (photo.width * scale, photo.height * scale), Image.LANCZOS)
        ratio(f"Fitted WENO ×{scale} / Pillow's Lanczos", *medians(ours, peer), most)
    with tempfile.TemporaryDirectory() as folder:
        cold = os.environ | {"WDVIEW_CACHE_DIR": folder}
        seconds = float(subprocess.check_output([sys.executable, "-c", COMPILING], env=cold))
    row("Compiling Fitted WENO, after WD WENO", f"{seconds:.1f} s", "< 5 s", seconds < 5)
    subprocess.run([sys.executable, __file__], check=True)  # the window needs its own process


def slider() -> None:
    from window import Bench

    from wdview.gui.model import edits

    bench = Bench()
    edits.show_method(bench.document, METHOD)
    bench.document.change_settings("", scale=4)
    edits.zoom_to(bench.document, 1)
    width, height = bench.document.view.pane
    quarter = Image.open(PHOTO).crop((0, 0, width // 4, height // 4))
    times = bench.slider(partial(quarter.resize, (width, height), Image.BICUBIC))
    ratio(f"Fitted WENO, slider to frame / Pillow's bicubic, a {width}×{height} pane", *times, 3)


if __name__ == "__main__":
    slider()
    os._exit(0)
