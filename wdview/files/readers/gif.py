"""GIF. Pillow unpacks each image; they are composed here, so that palette numbers survive."""

from __future__ import annotations

import io
import struct
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, check
from wdview.files.containers.gif_blocks import Gif, GifImage, parse
from wdview.files.containers.metadata import finished, pixel_ratio
from wdview.files.picture import Picture, Pixels, opaque_palette, packed
from wdview.files.readers.pillow import opened

_CLEAR = 256  # on a canvas of indices
_RAMP = bytes(level for level in range(256) for _ in range(3))
_TO_BACKGROUND, _TO_PREVIOUS = 2, 3
_HARMLESS_STRAY_BYTES = 14  # too few to have been an image


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    gif = parse(file)
    picture = None
    if len({image.table for image in gif.images}) == 1:
        picture = _indexed(gif, cancel)
    if picture is None:
        frames = _compose(gif, cancel, in_colour=True)
        picture = _in_first_palette(gif, frames)
    if picture is None:
        if all(frame[..., 3].all() for frame in frames):
            frames = [np.ascontiguousarray(frame[..., :3]) for frame in frames]
        picture = Picture(tuple(frames))
    if picture.animated:
        picture = picture.but(durations=tuple(image.duration or 0 for image in _shown(gif)))
    if gif.stray > _HARMLESS_STRAY_BYTES:
        picture = picture.noting(
            f"{gif.stray:,} damaged bytes were passed over, so a frame may be missing."
        )
    ratio = pixel_ratio(gif.aspect + 15, 64) if gif.aspect else (1, 1)
    return finished(picture.but(plays=gif.plays, icc=gif.icc, pixel_ratio=ratio), {})


def _shown(gif: Gif) -> list[GifImage]:
    """In a timed animation, an image with no control block is only a part of the next frame."""
    if not any(image.duration for image in gif.images):
        return gif.images
    return [image for image in gif.images[:-1] if image.duration is not None] + gif.images[-1:]


def _indexed(gif: Gif, cancel: Cancel | None) -> Picture | None:
    """None if no palette entry is free to stand for the clear pixels."""
    planes = _compose(gif, cancel, in_colour=False)
    used = np.zeros(_CLEAR + 1, bool)
    for plane in planes:
        used[plane] = True
    palette = opaque_palette(gif.images[0].table or _RAMP)
    free = [image.transparent for image in gif.images if image.transparent is not None]
    if used[_CLEAR]:
        free += [len(palette)] if len(palette) < 256 else []
        free += range(255, -1, -1)
    clear = next((index for index in free if not used[index]), None)
    if clear is None and used[_CLEAR]:
        return None
    if clear is not None and (clear < len(palette) or used[_CLEAR]):
        palette = _padded(palette)[: max(len(palette), clear + 1)]
        palette[clear, 3] = 0
    numbers = np.array([*range(256), clear or 0], np.uint8)
    return Picture.indexed(palette, [numbers[plane] for plane in planes])


def _in_first_palette(gif: Gif, frames: list[Pixels]) -> Picture | None:
    """Editors give each frame a palette of its own, though the first often has every colour."""
    palette, clear = opaque_palette(gif.images[0].table or _RAMP), gif.images[0].transparent
    keys = packed(palette[None])[0].copy()
    if clear is not None and clear < len(palette):
        palette[clear, 3] = keys[clear] = 0
    order, planes = np.argsort(keys, kind="stable"), []
    for colours in map(packed, frames):
        indices = order[np.searchsorted(keys[order], colours).clip(max=len(keys) - 1)]
        if (keys[indices] != colours).any():
            return None
        planes.append(indices.astype(np.uint8))
    return Picture.indexed(palette, planes)


def _compose(gif: Gif, cancel: Cancel | None, *, in_colour: bool) -> list[Pixels]:
    """Frames of RGBA, or of indices with `_CLEAR`. As in browsers, the background is clear."""
    screen = Rect.of_size(gif.size)
    clear = 0 if in_colour else _CLEAR
    shape = (screen.height, screen.width)
    canvas: Pixels = np.zeros((*shape, 4), "u1") if in_colour else np.full(shape, clear, "u2")
    shown, frames = {id(image) for image in _shown(gif)}, []
    for image in gif.images:
        check(cancel)
        rect = image.rect.clipped(screen)
        area = canvas[:0, :0] if rect.empty else canvas[rect.slices]
        before = area.copy() if image.disposal == _TO_PREVIOUS else clear
        if not rect.empty:
            indices = _unpack(image)[rect.within(image.rect)]
            drawn = indices != (-1 if image.transparent is None else image.transparent)
            if in_colour:
                colours = _padded(opaque_palette(image.table or _RAMP))
                np.copyto(area, colours[indices], where=drawn[..., None])
            else:
                np.copyto(area, indices, where=drawn)
        if id(image) in shown:
            frames.append(canvas.copy())
        if image.disposal in (_TO_BACKGROUND, _TO_PREVIOUS):
            area[...] = before
    return frames


def _padded(palette: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return np.vstack([palette, np.full((256 - len(palette), 4), (0, 0, 0, 255), np.uint8)])


def _unpack(image: GifImage) -> NDArray[np.uint8]:
    """Wrap one image as a GIF of its own, whose grey levels are the indices."""
    size = image.rect.size
    screen = b"GIF89a" + struct.pack("<HHB2x", *size, 0x87) + _RAMP
    descriptor = b"," + struct.pack("<4xHHB", *size, 0x40 * image.interlaced)
    with opened(io.BytesIO(screen + descriptor + image.data + b";"), "GIF") as alone:
        return np.asarray(alone)
