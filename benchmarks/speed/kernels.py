"""The methods beside Pillow, OpenCV, ImageMagick and ffmpeg."""

import shutil
import subprocess
from collections.abc import Callable
from functools import partial

import cv2
import numpy as np
from common import PHOTO, SHEET, medians, ratio, row, tiled_photo
from PIL import Image

from wdview import upscale
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.core.parallel import for_each
from wdview.core.patch import Patch
from wdview.core.render import render
from wdview.core.weno import doubling

FRAMES = 20  # that ffmpeg enlarges in one run


def pillow(image: Image.Image, scale: int) -> Callable[[], object]:
    return partial(image.resize, (image.width * scale, image.height * scale), Image.LANCZOS)


def program(*words: object) -> Callable[[], object]:
    return partial(subprocess.run, [str(word) for word in words], check=True)


def threads(rgb: np.ndarray) -> None:
    """Beside two halves of the same work that share nothing, which show what the cores can give."""
    patch = Patch.of(np.float32(rgb.transpose(2, 0, 1) / 255), Rect(0, 0, 768, 512))

    def half(_number: int) -> None:
        for _ in range(48):
            doubling.centres(patch, Rect(4, 4, 764, 164), 2.0)

    one, two, in_turn, together = medians(
        *(partial(render, rgb, Settings(), threads=n) for n in (1, 2)),
        *(partial(for_each, half, range(2), threads=n) for n in (1, 2)),
        seconds=8,
    )
    row("One thread / two, ×4", f"{one / two:.2f}", "≥ 1.7", one / two >= 1.7)
    row("The same for the bare kernel", f"{in_turn / together:.2f}")


def run() -> None:
    photo, sheet = Image.open(PHOTO).convert("RGB"), Image.open(SHEET).convert("RGBA")
    rgb, rgba = np.asarray(photo), np.asarray(sheet)
    for scale in 2, 4, 8:
        opencv = partial(
            cv2.resize, rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_LANCZOS4
        )
        ours, other, lanczos, peer, rival = medians(
            partial(upscale, rgb, scale),
            partial(upscale, rgb, scale, beta=1.3),
            partial(upscale, rgb, scale, method="lanczos"),
            pillow(photo, scale),
            opencv,
        )
        ratio(f"WD WENO ×{scale} / Pillow's Lanczos", ours, peer, 0.5)
        ratio(f"WD WENO ×{scale} / OpenCV's Lanczos4 (the aim)", ours, rival, 1)
        ratio(f"β = 1.3 / β = 2, ×{scale}", other, ours, 1.3)
        ratio(f"Our Lanczos ×{scale} / Pillow's", lanczos, peer, 0.5)
    ratio("WD WENO ×3 / Pillow's Lanczos", *medians(partial(upscale, rgb, 3), pillow(photo, 3)), 1)
    on_sheet = partial(upscale, rgba, 4)
    ratio("WD WENO ×4, RGBA sheet / Pillow's Lanczos", *medians(on_sheet, pillow(sheet, 4)), 1)
    threads(rgb)

    on_photo = partial(upscale, rgb, 4)
    ratio("Sharp / WD WENO, ×4", *medians(partial(on_photo, method="wd-weno-sharp"), on_photo), 2.5)
    crisp = partial(on_sheet, method="wd-weno-crisp")
    hard, soft, plain = medians(crisp, partial(crisp, antialias=True), on_sheet)
    ratio("Crisp / WD WENO, ×4, RGBA sheet", hard, plain, 2.5)
    ratio("Anti-aliased Crisp / WD WENO, the same", soft, plain, 2.5)
    ratio("GCS / WD WENO, ×4", *medians(partial(on_photo, method="gcs"), on_photo))
    small, large = (partial(upscale, tiled_photo(*size), 2) for size in ((1200, 800), (4000, 2400)))
    ratio("Ten times the pixels", *medians(large, small), 11)

    # A program's time is that of a run with the step, less that of a run without it.
    if shutil.which("ffmpeg"):
        start = "ffmpeg", "-v", "error", "-i", SHEET, "-vf"
        loop, end = f"format=rgb0,loop={FRAMES - 1}:1", ("-f", "null", "-")
        full, bare, ours = medians(
            program(*start, f"{loop},xbr=4", *end), program(*start, loop, *end), crisp
        )
        ratio("Crisp / ffmpeg's `xbr=4`, the sheet", ours, (full - bare) / FRAMES)
    if convert := shutil.which("convert", path="/usr/bin") or shutil.which("convert"):
        resize = program(convert, PHOTO, "-filter", "Lanczos", "-resize", "400%", "null:")
        full, bare, ours = medians(resize, program(convert, PHOTO, "null:"), on_photo)
        ratio("WD WENO ×4 / ImageMagick's Lanczos", ours, full - bare)
