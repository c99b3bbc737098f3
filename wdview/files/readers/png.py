"""PNG and APNG: the chunks and the composing are done here, the pixels by libpng."""

from __future__ import annotations

import contextlib
import itertools
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, check
from wdview.files.colour import png_space
from wdview.files.containers import png_chunks
from wdview.files.containers.metadata import (
    ARTIST,
    COPYRIGHT,
    exif_tags,
    finished,
    per_metre_to_dpi,
    pixel_ratio,
    take,
)
from wdview.files.containers.png_chunks import CHANNELS_OF_TYPE, COLOUR_TAGS, SIGNATURE, chunk
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import MAX_PROFILE_BYTES, check_source, inflate, inflated
from wdview.files.picture import Picture, Pixels, opaque_palette, white_of, with_alpha

_DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}
# The interlaced passes: first column, first row, and the steps across and down.
_PASSES = ("0088", "4088", "0448", "2044", "0224", "1022", "0112")
_KEPT = (b"PLTE", b"tRNS", b"iCCP", b"pHYs", b"eXIf", b"acTL", b"IEND", *COLOUR_TAGS)
_CREDITS = {b"Author": ARTIST, b"Copyright": COPYRIGHT}
_VITAL = (b"tRNS", b"acTL", b"fcTL", b"fdAT")  # ancillary, but the picture depends on them
_TO_BACKGROUND, _TO_PREVIOUS = 1, 2


class _Header(NamedTuple):
    width: int
    height: int
    depth: int
    colour_type: int
    compression: int
    filtering: int
    interlaced: int


@dataclass
class _Frame:
    rect: Rect
    duration: int = 0
    disposal: int = 0
    blends: bool = False
    data: list[bytes] = field(default_factory=list)


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    take(file, len(SIGNATURE))
    chunks = _chunks(file)
    kind, body = next(chunks, (b"", b""))
    if kind == b"CgBI":
        raise Refusal("it is a PNG in Apple's variant for apps, which has to be converted first")
    if kind != b"IHDR" or len(body) != 13:
        raise Refusal("its PNG header is damaged")
    header = _Header(*struct.unpack(">IIBBBBB", body))
    check_source(header.width, header.height)
    if header.depth not in _DEPTHS.get(header.colour_type, ()) or header.interlaced > 1:
        raise Refusal("its PNG header is damaged")
    found, frames = _gather(header, chunks, cancel)
    try:
        picture = _picture(header, found, frames, cancel)
    except Refusal as error:
        if b"IEND" in found:
            raise
        raise Refusal("its PNG data is damaged or cut short") from error
    if len(frames) > 1:
        durations = tuple(frame.duration for frame in frames)
        picture = picture.but(durations=durations, plays=int.from_bytes(found[b"acTL"][4:8]))
    return _with_metadata(picture, found)


def _chunks(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    """Up to the end chunk, which is included, or to where the chunks give out after some pixels."""
    has_pixels = False
    while True:
        try:
            length, kind = struct.unpack(">I4s", take(file, 8))
            if not kind.isalpha():
                raise Refusal("its PNG data is damaged")
            body = b"" if kind == b"IEND" else take(file, length)
        except Refusal:
            if has_pixels:
                return
            raise
        checksum = file.read(4)
        if kind == b"IEND":
            yield kind, body
            return
        has_pixels |= kind == b"IDAT"
        if zlib.crc32(body, zlib.crc32(kind)).to_bytes(4).startswith(checksum):
            yield kind, body
        elif kind[:1].isupper() or kind in _VITAL:
            raise Refusal(f"its {kind.decode()} chunk is damaged")


def _gather(
    header: _Header, chunks: Iterator[tuple[bytes, bytes]], cancel: Cancel | None
) -> tuple[dict[bytes, bytes], list[_Frame]]:
    """Sort the chunks into metadata and frames. An APNG's stand-in still is not a frame."""
    found: dict[bytes, bytes] = {}
    still = _Frame(Rect(0, 0, header.width, header.height))
    frames: list[_Frame] = []
    declared = 0
    for kind, body in chunks:
        check(cancel)
        if kind == b"IDAT":
            (frames[0] if frames else still).data.append(body)
        elif kind == b"fdAT" and frames:
            frames[-1].data.append(body[4:])
        elif kind == b"fcTL" and declared:
            frames.append(_frame(body, still.rect))
            check_source(header.width, header.height, len(frames))
        elif kind == b"tEXt" and body.startswith(png_chunks.SETTINGS_KEYWORD):
            found[kind] = body
        elif kind in (b"tEXt", b"iTXt"):
            keyword, _, text = body.partition(b"\0")
            if keyword in _CREDITS and (kind == b"tEXt" or text[:1] == b"\0"):  # not compressed
                found[keyword] = text.rpartition(b"\0")[2]
        elif kind in _KEPT:
            found.setdefault(kind, body)
            if kind == b"acTL":
                declared = int.from_bytes(body[:4])
                check_source(header.width, header.height, max(declared, 1))
    if len(frames) < declared and (frames or b"IEND" not in found):
        raise Refusal(CUT_SHORT)
    return found, frames or [still]


def _frame(body: bytes, canvas: Rect) -> _Frame:
    width, height, left, top, ticks, rate, disposal, blends = struct.unpack(">4x4I2H2B", body)
    rect = Rect(left, top, left + width, top + height)
    if rect.empty or not canvas.covers(rect):
        raise Refusal("one of its frames lies outside the picture")
    return _Frame(rect, round(1000 * ticks / (rate or 100)), disposal, bool(blends))


def _picture(
    header: _Header, found: dict[bytes, bytes], frames: list[_Frame], cancel: Cancel | None
) -> Picture:
    canvas = Rect(0, 0, header.width, header.height)
    key = found.get(b"tRNS", b"")
    parts = []
    for frame in frames:
        check(cancel)
        parts.append(_decode(header, frame, key))
    # Whether the clear canvas, on which an animation starts, can ever be seen.
    bare = frames[0].rect != canvas or any(
        after.rect != canvas
        and (frame.disposal == _TO_BACKGROUND or (frame.disposal and frame is frames[0]))
        for frame, after in itertools.pairwise(frames)
    )
    if header.colour_type == 3:
        if len(found.get(b"PLTE", b"")) < 3:
            raise Refusal("its palette is missing")
        palette = opaque_palette(found[b"PLTE"])
        palette[: len(key), 3] = np.frombuffer(key[: len(palette)], np.uint8)
        whole = Picture.indexed(palette, [part[..., 0] for part in parts])
        if len(frames) == 1 and not bare:
            return whole
        assert whole.palette is not None
        alpha = whole.palette[:, 3]
        mixes = any(frame.blends for frame in frames[1:]) and ((alpha > 0) & (alpha < 255)).any()
        if not mixes and (alpha.min() == 0 or not bare):
            planes = _compose(
                canvas,
                frames,
                parts,
                int(alpha.argmin()),
                lambda under, over: np.where(alpha[over] == 0, under, over),
            )
            return Picture.indexed(whole.palette, [plane[..., 0] for plane in planes])
        parts = list(whole.frames)
    if bare:
        parts = [with_alpha(part) for part in parts]
    return Picture(tuple(_compose(canvas, frames, parts, 0, _over)))


def _decode(header: _Header, frame: _Frame, key: bytes) -> Pixels:
    """One frame's own pixels, H×W×C; indices if there is a palette."""
    from imagecodecs import png_decode

    header = header._replace(width=frame.rect.width, height=frame.rect.height)
    data = b"".join(frame.data)
    frame.data.clear()
    # libpng would let surplus data pass, however much of it there is.
    for _ in inflated(data, _stream_length(header)):
        pass
    indexed = header.colour_type == 3
    if indexed:  # read as grey, to get at the indices
        header = header._replace(colour_type=0)
    keyed = not indexed and (header.colour_type, len(key)) in ((0, 2), (2, 6))
    view = memoryview(data)
    data = b"".join(
        [
            SIGNATURE,
            chunk(b"IHDR", struct.pack(">IIBBBBB", *header)),
            chunk(b"tRNS", key) if keyed else b"",
            *(chunk(b"IDAT", bytes(view[i : i + (1 << 20)])) for i in range(0, len(view), 1 << 20)),
            chunk(b"IEND"),
        ]
    )
    view.release()
    pixels: Pixels = png_decode(data).reshape(header.height, header.width, -1)
    if indexed and header.depth < 8:
        pixels //= 255 // (2**header.depth - 1)
    return pixels


def _stream_length(header: _Header) -> int:
    bits = header.depth * CHANNELS_OF_TYPE[header.colour_type]
    total = 0
    for digits in _PASSES if header.interlaced else ("0011",):
        left, top, across, down = map(int, digits)
        if columns := len(range(left, header.width, across)):
            total += len(range(top, header.height, down)) * (1 + (columns * bits + 7) // 8)
    return total


def _compose(
    canvas: Rect,
    frames: list[_Frame],
    parts: list[Pixels],
    clear: int,
    over: Callable[[Pixels, Pixels], Pixels],
) -> list[Pixels]:
    if len(frames) == 1 and frames[0].rect == canvas:
        return parts
    ground = np.full((canvas.height, canvas.width, parts[0].shape[2]), clear, parts[0].dtype)
    composed: list[Pixels] = []
    for frame, part in zip(frames, parts, strict=True):
        shown, where = ground.copy(), frame.rect.slices
        shown[where] = over(ground[where], part) if frame.blends and composed else part
        composed.append(shown)
        if frame.disposal != _TO_PREVIOUS:
            ground[where] = clear if frame.disposal == _TO_BACKGROUND else shown[where]
    return composed


def _over(under: Pixels, over: Pixels) -> Pixels:
    if over.shape[2] in (1, 3):
        return over
    white = white_of(over.dtype)
    top = over[..., -1:] / white
    below = under[..., -1:] / white * (1 - top)
    mixed = (over * top + under * below) / np.maximum(top + below, 1e-12)
    mixed[..., -1:] = (top + below) * white
    return np.where(top == 0, under, np.rint(mixed).astype(over.dtype))


def _with_metadata(picture: Picture, found: dict[bytes, bytes]) -> Picture:
    picture = picture.but(png_tags=tuple((tag, found[tag]) for tag in COLOUR_TAGS if tag in found))
    if b"iCCP" in found:
        with contextlib.suppress(Refusal):
            packed = found[b"iCCP"].partition(b"\0")[2][1:]
            picture = picture.but(icc=inflate(packed, MAX_PROFILE_BYTES, exact=False))
        if picture.icc is None:
            picture = picture.but(notes=("Its colour profile is damaged, and was left out.",))
    if len(found.get(b"pHYs", b"")) == 9:
        x, y, unit = struct.unpack(">IIB", found[b"pHYs"])
        dpi = per_metre_to_dpi(x, y) if unit == 1 else None
        picture = picture.but(dpi=dpi, pixel_ratio=pixel_ratio(y, x))
    if b"tEXt" in found:
        settings, notes = png_chunks.stored_settings(found[b"tEXt"])
        picture = picture.but(stored_settings=settings).noting(*notes)
    if png_space(picture).hdr:
        picture = picture.noting(
            "It is HDR, and is tone-mapped on the screen. Only a PNG export keeps its colours."
        )
    texts = {tag: found[keyword] for keyword, tag in _CREDITS.items() if keyword in found}
    return finished(picture, texts | exif_tags(found.get(b"eXIf")))
