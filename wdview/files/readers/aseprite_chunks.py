"""An Aseprite file's layers, cels, tilesets and palettes, after its published specification."""

from __future__ import annotations

import io
import struct
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from wdview.core.geometry import Size
from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import take
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Tag
from wdview.files.readers.blending import MODES

DAMAGED = "its Aseprite data is damaged"
RAW, LINKED, COMPRESSED, TILEMAP = range(4)
_LAYERS_HAVE_OPACITY, _GROUPS_ARE_COMPOSED = 1, 2
_VISIBLE, _BACKGROUND, _REFERENCE = 1, 8, 64
_MOST_COLOURS = 1 << 16
_MOST_LEVELS = 200
_MOST_TAGS = 1000


@dataclass
class Layer:
    shown: bool  # it and all the groups above it
    background: bool
    mode: str
    opacity: int
    composed: bool  # a group that is drawn on its own first
    parent: int | None  # the nearest such group above it
    tileset: int | None


@dataclass
class Cel:
    """`data` is still compressed. For a tilemap, `size` is in tiles."""

    left: int
    top: int
    opacity: int
    z_index: int
    kind: int
    size: Size
    data: bytes
    tile_bytes: int = 4
    masks: tuple[int, ...] = ()  # of a tile's number, and its flips in x, y and the diagonal


@dataclass
class Tileset:
    count: int
    tile: Size
    data: bytes | None  # None if the tiles are in another file


@dataclass
class Frame:
    duration: int
    palette: NDArray[np.uint8]
    cels: dict[int, Cel] = field(default_factory=dict)  # by layer


@dataclass
class Sprite:
    size: Size
    channels: int  # 1 is indexed, 2 grey and 4 RGBA
    flags: int
    clear_index: int
    pixel_ratio: tuple[int, int]
    grid: Size
    layers: list[Layer] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    tilesets: dict[int, Tileset] = field(default_factory=dict)
    tags: list[Tag] = field(default_factory=list)
    icc: bytes | None = None


def parse(file: BinaryIO, cancel: Cancel | None) -> Sprite:
    count, width, height, depth, flags, speed, clear, *shape = _fields(file, "6x4HIH8xB5x2B4x2H84x")
    check_source(width, height, count)
    sprite = Sprite(
        (width, height), depth // 8, flags, clear, (shape[0], shape[1]), (shape[2], shape[3])
    )
    palette = np.zeros((0, 4), np.uint8)
    ancestors: list[int] = []
    has_new_palette = False
    for _ in range(count):
        length, magic, old_chunks, duration, chunks = _fields(file, "I3H2xI")
        if magic != 0xF1FA or length < 16:
            raise Refusal(DAMAGED)
        data, frame = io.BytesIO(take(file, length - 16)), Frame(duration or speed, palette)
        try:
            for _ in range(chunks or old_chunks):
                check(cancel)
                length, kind = _fields(data, "IH")
                body = io.BytesIO(take(data, length - 6))
                if kind == 0x2004:
                    _add_layer(sprite, body, ancestors)
                elif kind == 0x2005:
                    _add_cel(sprite, frame, body)
                elif kind == 0x2018:
                    _add_tags(sprite, body, count)
                elif kind == 0x2023:
                    _add_tileset(sprite, body)
                elif kind == 0x2007 and _fields(body, "H14x") == (2,):
                    sprite.icc = take(body, *_fields(body, "I"))
                elif kind == 0x2019 and sprite.channels == 1:
                    palette, has_new_palette = _new_palette(palette, body), True
                elif kind in (0x0004, 0x0011) and sprite.channels == 1 and not has_new_palette:
                    palette = _old_palette(palette, body, 255 if kind == 0x0004 else 63)
        except Refusal as error:
            # The frame was all there, so what ends early inside it is damaged.
            raise Refusal(DAMAGED if str(error) == CUT_SHORT else str(error)) from error
        frame.palette = palette
        sprite.frames.append(frame)
    return sprite


def _fields(file: BinaryIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack("<" + layout, take(file, struct.calcsize("<" + layout)))


def _skip_name(file: BinaryIO) -> None:
    take(file, *_fields(file, "H"))


def _add_layer(sprite: Sprite, body: BinaryIO, ancestors: list[int]) -> None:
    flags, kind, level, mode, opacity = _fields(body, "3H4xHB3x")
    _skip_name(body)
    if level > min(len(ancestors), _MOST_LEVELS):
        raise Refusal(DAMAGED)
    if mode >= len(MODES) or kind > 2:
        raise Refusal("it has a kind of layer or a blend mode that wdview does not know")
    del ancestors[level:]
    background = bool(flags & _BACKGROUND)
    layer = Layer(
        shown=flags & (_VISIBLE | _REFERENCE) == _VISIBLE
        and all(sprite.layers[group].shown for group in ancestors),
        background=background,
        mode="normal" if background else list(MODES)[mode],
        opacity=opacity if sprite.flags & _LAYERS_HAVE_OPACITY and not background else 255,
        composed=kind == 1 and bool(sprite.flags & _GROUPS_ARE_COMPOSED),
        parent=next((group for group in ancestors[::-1] if sprite.layers[group].composed), None),
        tileset=_fields(body, "I")[0] if kind == 2 else None,
    )
    ancestors.append(len(sprite.layers))
    sprite.layers.append(layer)


def _add_cel(sprite: Sprite, frame: Frame, body: BinaryIO) -> None:
    layer, left, top, opacity, kind, z_index = _fields(body, "HhhBHh5x")
    if layer >= len(sprite.layers) or kind > TILEMAP:
        raise Refusal(DAMAGED)
    if kind == LINKED:
        (number,) = _fields(body, "H")
        if number >= len(sprite.frames) or layer not in sprite.frames[number].cels:
            raise Refusal(DAMAGED)
        linked = sprite.frames[number].cels[layer]
        cel = Cel(left, top, opacity, z_index, linked.kind, linked.size, linked.data)
        cel.tile_bytes, cel.masks = linked.tile_bytes, linked.masks
    else:
        width, height = _fields(body, "HH")
        check_source(max(width, 1), max(height, 1))
        bits, *masks = _fields(body, "H4I10x") if kind == TILEMAP else (32,)
        if bits not in (8, 16, 32):
            raise Refusal(DAMAGED)
        cel = Cel(left, top, opacity, z_index, kind, (width, height), body.read())
        cel.tile_bytes, cel.masks = bits // 8, tuple(masks)
    frame.cels[layer] = cel


def _add_tags(sprite: Sprite, body: BinaryIO, frame_count: int) -> None:
    """Each tag gets the frames of one loop. One that lies past the last frame is left out."""
    for _ in range(*_fields(body, "H8x")):
        first, last, direction = _fields(body, "HHB12x")
        name = take(body, *_fields(body, "H")).decode(errors="replace")
        if len(sprite.tags) == _MOST_TAGS:
            raise Refusal(f"it has more tags than the limit of {_MOST_TAGS:,}")
        frames = tuple(range(first, min(last + 1, frame_count)))
        if direction in (1, 3):
            frames = frames[::-1]
        if direction in (2, 3):  # there and back, without showing either end twice
            frames += frames[-2:0:-1]
        if frames:
            sprite.tags.append(Tag(name, frames))


def _add_tileset(sprite: Sprite, body: BinaryIO) -> None:
    number, flags, count, width, height = _fields(body, "3I2H16x")
    _skip_name(body)
    take(body, 8 if flags & 1 else 0)
    data = take(body, *_fields(body, "I")) if flags & 2 else None
    sprite.tilesets[number] = Tileset(count, (width, height), data)


def _resized(palette: NDArray[np.uint8], size: int) -> NDArray[np.uint8]:
    resized = np.full((size, 4), (0, 0, 0, 255), np.uint8)
    resized[: len(palette)] = palette[:size]
    return resized


def _new_palette(palette: NDArray[np.uint8], body: BinaryIO) -> NDArray[np.uint8]:
    size, first, last = _fields(body, "3I8x")
    if not first <= last < size <= _MOST_COLOURS:
        raise Refusal(DAMAGED)
    palette = _resized(palette, min(size, 256))  # an index is one byte
    for index in range(first, min(last + 1, 256)):
        flags, *colour = _fields(body, "H4B")
        palette[index] = colour
        if flags & 1:
            _skip_name(body)
    return palette


def _old_palette(palette: NDArray[np.uint8], body: BinaryIO, top: int) -> NDArray[np.uint8]:
    index = 0
    for _ in range(*_fields(body, "H")):
        skipped, count = _fields(body, "BB")
        start, index = index + skipped, index + skipped + (count or 256)
        if index > 256:
            raise Refusal(DAMAGED)
        colours = np.frombuffer(take(body, 3 * (index - start)), np.uint8).reshape(-1, 3)
        palette = _resized(palette, max(len(palette), index))
        palette[start:index, :3] = np.rint(np.minimum(colours, top) * (255 / top))
    return palette
