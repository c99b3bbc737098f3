"""AVIF and HEIC, which share the HEIF container. HEIC needs the optional pi-heif."""

from __future__ import annotations

import io
import re
import struct
from typing import BinaryIO

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel
from wdview.files.colour import Space, in_space
from wdview.files.containers.metadata import ORIENTATION, exif_tags, finished, take
from wdview.files.errors import Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, straightened, widened
from wdview.files.readers.photos.boxes import Box, boxes, find
from wdview.files.readers.pillow import frames_of, opened
from wdview.files.readers.sniffing import NO_HEIC


def read_heic(file: BinaryIO, cancel: Cancel | None) -> Picture:
    try:
        import pi_heif
    except ImportError as error:
        raise Refusal(NO_HEIC) from error
    data = file.read()
    _check_sizes(find(data, b"meta"))
    images = pi_heif.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    check_source(*images.size)
    # libheif has cropped and turned it. Its rows may be padded.
    pixels = np.atleast_3d(np.asarray(images))[:, : images.size[0]]
    pixels = np.array(widened(pixels, 2 ** images.info["bit_depth"] - 1), order="C")
    pixels = straightened(pixels) if images.premultiplied_alpha else pixels
    picture = Picture((pixels,), icc=images.info.get("icc_profile"))
    if len(images) > 1:
        picture = picture.noting(f"Only the main one of its {len(images)} pictures was read.")
    tags = exif_tags(images.info.get("exif")) | {ORIENTATION: 1}
    return finished(_coloured(picture, _own_properties(data)), tags)


def read_avif(file: BinaryIO, cancel: Cancel | None) -> Picture:
    data = file.read()
    head = find(data, b"meta") + find(data, b"moov")
    _check_sizes(head)
    image = opened(file, "AVIF")
    # One for the colour, and perhaps others for alpha, which is always marked as grey.
    configurations = [m[1][0] for m in re.finditer(rb"av1C\x81.(.)", head, re.DOTALL)] or [0]
    flags = next((flags for flags in configurations if not flags & 0x10), configurations[0])
    picture = frames_of(image, cancel)
    frames = picture.frames
    if flags & 0x40:  # 10 or 12 bits, which Pillow cuts to 8
        from imagecodecs import avif_decode

        deep = avif_decode(data).reshape(len(frames), *frames[0].shape[:2], -1)
        frames = tuple(widened(frame, 4095 if flags & 0x20 else 1023) for frame in deep)
    if flags & 0x10 and frames[0].shape[2] > 2:
        frames = tuple(np.ascontiguousarray(frame[..., ::3]) for frame in frames)
    picture = picture.but(frames=frames, plays=_avif_plays(head))
    properties = _own_properties(data)
    picture = _coloured(_cropped(picture, properties), properties)
    return finished(picture, exif_tags(image.info.get("exif")))


def _avif_plays(head: bytes) -> int:
    """The track's length over that of its edit list, if that is marked to repeat."""
    edits, track = head.find(b"elst"), head.find(b"tkhd")
    if min(edits, track) < 0:
        return 0
    if not head[edits + 7] & 1:
        return 1
    once = int.from_bytes(head[edits + 12 :][: 8 if head[edits + 4] else 4])
    whole = head[track + 32 : track + 40] if head[track + 4] else head[track + 24 : track + 28]
    endless = not once or whole[0] >= 0x7F
    return 0 if endless else -(-int.from_bytes(whole) // once)


def _own_properties(data: bytes) -> list[Box]:
    """Those of the main picture, as against those of its alpha, its tiles or a thumbnail."""
    meta = find(data, b"meta")[4:]
    primary, listed = find(meta, b"pitm")[4:], list(boxes(find(meta, b"iprp", b"ipco")))
    links = io.BytesIO(find(meta, b"iprp", b"ipma") or bytes(8))
    version, flags, count = struct.unpack(">B2xBI", take(links, 8))
    width = 1 + (flags & 1)
    for _ in range(count):
        item = int.from_bytes(take(links, 4 if version else 2))
        numbers = [int.from_bytes(take(links, width)) for _ in range(take(links, 1)[0])]
        if item == int.from_bytes(primary):
            numbers = [number % (1 << (8 * width - 1)) for number in numbers]  # less a flag
            return [listed[number - 1] for number in numbers if 0 < number <= len(listed)]
    # A bare sequence has its colour in the description of its track.
    at = data.find(b"colrnclx", 0, 1 << 16)
    return [Box(b"colr", data[at + 4 : at + 15], at + 4)] if at > 0 else []


def _check_sizes(head: bytes) -> None:
    for extent in re.finditer(rb"\0\0\0\x14ispe\0{4}(.{8})", head, re.DOTALL):
        check_source(*struct.unpack(">II", extent[1]))


def _coloured(picture: Picture, properties: list[Box]) -> Picture:
    for kind, body, _ in properties:
        if kind == b"colr" and body[:4] == b"nclx" and len(body) >= 8:
            return in_space(picture, Space.coded(*struct.unpack_from(">HH", body, 4)))
    return picture


def _cropped(picture: Picture, properties: list[Box]) -> Picture:
    """Cut out the clean aperture, whose offset is measured between centres."""
    clap = next((box.body for box in properties if box.kind == b"clap"), b"")
    if len(clap) != 32:
        return picture
    numbers = struct.unpack(">4IiIiI", clap)
    if 0 in numbers[1::2]:
        return picture
    width, height, x, y = (a / b for a, b in zip(numbers[::2], numbers[1::2], strict=True))
    left, top = int(x + (picture.size[0] - width) / 2), int(y + (picture.size[1] - height) / 2)
    rect = Rect(left, top, left + round(width), top + round(height))
    if rect.empty or not Rect.of_size(picture.size).covers(rect):
        return picture.noting("Its crop lies outside the picture, and was not applied.")
    return picture.but(frames=tuple(frame[rect.slices].copy() for frame in picture.frames))
