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
        seconds=3,
    )
    row("One thread / two, ×4", f"{one / two:.2f}", "≥ 1.7", one / two >= 1.7)
    row("The same for two jobs that share nothing", f"{in_turn / together:.2f}")


def program_time(with_step: tuple, without: tuple, ours: Callable[[], object]) -> list[float]:
    """Our time, and that of a program's run with a step less that of a run without it."""
    full, bare, own = medians(program(*with_step), program(*without), ours)
    return [own, full - bare]


def targets() -> None:
    """WD WENO and Crisp beside the fastest programs that do a like job."""
    photo = Image.open(PHOTO).convert("RGB")
    rgb, rgba = np.asarray(photo), np.asarray(Image.open(SHEET).convert("RGBA"))
    for scale in 2, 4, 8:
        opencv = partial(
            cv2.resize, rgb, None, fx=scale, fy=scale, interpolation=cv2.INTER_LANCZOS4
        )
        times = medians(partial(upscale, rgb, scale), opencv)
        ratio(f"WD WENO ×{scale} / OpenCV's Lanczos4", *times, 0.5)
    times = medians(partial(upscale, rgb, 3), pillow(photo, 3))
    ratio("WD WENO ×3 / Pillow's Lanczos", *times, 0.6)
    if shutil.which("ffmpeg"):
        start = "ffmpeg", "-v", "error", "-i", SHEET, "-vf"
        loop, end = f"format=rgb0,loop={FRAMES - 1}:1", ("-f", "null", "-")
        crisp = partial(upscale, rgba, 4, method="wd-weno-crisp")
        ours, peer = program_time((*start, f"{loop},xbr=4", *end), (*start, loop, *end), crisp)
        ratio("Crisp ×4 / ffmpeg's `xbr=4`, on the sprite sheet", ours, peer / FRAMES, 2)


def run() -> None:
    targets()
    photo, sheet = Image.open(PHOTO).convert("RGB"), Image.open(SHEET).convert("RGBA")
    on_photo, on_sheet = (partial(upscale, np.asarray(image), 4) for image in (photo, sheet))
    others = "lanczos", "ewa-lanczos", "wd-weno-sharp", "gcs"
    peer, ours, other_beta, lanczos, ewa, sharp, gcs = medians(
        pillow(photo, 4),
        on_photo,
        partial(on_photo, beta=1.3),
        *(partial(on_photo, method=method) for method in others),
    )
    ratio("WD WENO ×4 / Pillow's Lanczos", ours, peer, 0.5)
    ratio("β = 1.3 / β = 2, ×4", other_beta, ours, 1.3)
    ratio("Lanczos ×4 / Pillow's Lanczos", lanczos, peer, 0.5)
    ratio("EWA Lanczos ×4 / Pillow's Lanczos", ewa, peer)
    ratio("Sharp / WD WENO, ×4", sharp, ours, 2.5)
    ratio("GCS / WD WENO, ×4", gcs, ours)
    crisp = partial(on_sheet, method="wd-weno-crisp", antialias=True)
    peer, ours, soft = medians(pillow(sheet, 4), on_sheet, crisp)
    ratio("WD WENO ×4 / Pillow's Lanczos, on the sprite sheet", ours, peer, 1)
    ratio("Anti-aliased Crisp / WD WENO, on the sprite sheet", soft, ours, 2.5)
    threads(np.asarray(photo))
    small, large = (partial(upscale, tiled_photo(*size), 2) for size in ((1200, 800), (4000, 2400)))
    ratio("Ten times the pixels", *medians(large, small), 11)
