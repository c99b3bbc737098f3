"""Aseprite files: each frame's visible layers, drawn as the editor shows them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel, check
from wdview.files.containers.metadata import finished, pixel_ratio
from wdview.files.errors import Refusal
from wdview.files.limits import MAX_PIXELS, inflate
from wdview.files.picture import Picture, Pixels
from wdview.files.readers.aseprite_chunks import (
    DAMAGED,
    RAW,
    TILEMAP,
    Cel,
    Frame,
    Layer,
    Sprite,
    parse,
)
from wdview.files.readers.blending import blend_onto


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    sprite = parse(file, cancel)
    painter = _Painter(sprite, cancel)
    picture = painter.indexed() if sprite.channels == 1 else None
    if picture is None:
        picture = Picture(tuple(painter.in_colour(frame, None) for frame in sprite.frames))
    picture = picture.but(
        durations=tuple(frame.duration for frame in sprite.frames) if picture.animated else (),
        tags=tuple(sprite.tags),
        icc=sprite.icc,
        pixel_ratio=pixel_ratio(*sprite.pixel_ratio),
        grid=sprite.grid if min(sprite.grid) > 0 else None,
    )
    return finished(picture, {})


class _Painter:
    """Draws frames. Cels and tilesets are unpacked only when they are seen."""

    def __init__(self, sprite: Sprite, cancel: Cancel | None) -> None:
        self.sprite, self.cancel = sprite, cancel
        self.canvas = Rect.of_size(sprite.size)
        self.tiles: dict[int, Pixels] = {}
        self.clear = sprite.clear_index if sprite.channels == 1 else 0

    def indexed(self) -> Picture | None:
        """Draw in palette numbers; None if the frames need colours that the palette lacks."""
        sprite = self.sprite
        palette = sprite.frames[0].palette.copy()
        shown = [layer for layer in sprite.layers if layer.shown]
        if self.clear >= len(palette) or any(
            layer.composed and (layer.mode != "normal" or layer.opacity < 255) for layer in shown
        ):
            return None
        if not any(layer.background for layer in shown):
            palette[self.clear, 3] = 0
        alpha = np.pad(palette[:, 3], (0, 256 - len(palette)), constant_values=255)
        planes = []
        for frame in sprite.frames:
            if not np.array_equal(frame.palette, sprite.frames[0].palette):
                return None
            plane = np.full((self.canvas.height, self.canvas.width), self.clear, np.uint8)
            for layer, cel in self._cels_within(frame, None):
                if layer.mode != "normal" or min(layer.opacity, cel.opacity) < 255:
                    return None
                rect, pixels = self._pixels(layer, cel)
                over, under = pixels[..., 0], plane[rect.slices]
                drawn = (over != self.clear) & ((alpha[over] > 0) | (alpha[under] == 0))
                if (drawn & (alpha[over] < 255) & (alpha[under] > 0)).any():
                    return None
                np.copyto(under, over, where=drawn)
            planes.append(plane)
        return Picture.indexed(palette, planes)

    def in_colour(self, frame: Frame, group: int | None) -> Pixels:
        """Draw a composed group, or with None the whole frame."""
        channels = 2 if self.sprite.channels == 2 else 4
        ground = np.zeros((self.canvas.height, self.canvas.width, channels), np.uint8)
        for number, layer, cel in self._members(frame, group):
            if cel is None:
                blend_onto(ground, self.in_colour(frame, number), layer.mode, layer.opacity)
                continue
            rect, pixels = self._pixels(layer, cel)
            if self.sprite.channels == 1:
                colours = np.full((256, 4), (0, 0, 0, 255), np.uint8)
                colours[: len(frame.palette)] = frame.palette
                if not layer.background:
                    colours[self.clear] = 0
                pixels = colours[pixels[..., 0]]
            if not rect.empty:
                opacity = round(layer.opacity * cel.opacity / 255)
                blend_onto(ground[rect.slices], pixels, layer.mode, opacity)
        return ground

    def _members(self, frame: Frame, group: int | None) -> list[tuple[int, Layer, Cel | None]]:
        """The cels and composed groups (which have no cel) in a group, from back to front."""
        members = [
            (number, layer, None if layer.composed else frame.cels[number])
            for number, layer in enumerate(self.sprite.layers)
            if layer.shown and layer.parent == group and (layer.composed or number in frame.cels)
        ]

        def order(member: tuple[int, Layer, Cel | None]) -> tuple[bool, int, int]:
            number, layer, cel = member
            z_index = cel.z_index if cel else 0
            return not layer.background, number + z_index, z_index

        check(self.cancel)
        return sorted(members, key=order)

    def _cels_within(self, frame: Frame, group: int | None) -> Iterator[tuple[Layer, Cel]]:
        for number, layer, cel in self._members(frame, group):
            yield from [(layer, cel)] if cel else self._cels_within(frame, number)

    def _pixels(self, layer: Layer, cel: Cel) -> tuple[Rect, Pixels]:
        """The part of a cel that is on the canvas, and where."""
        check(self.cancel)
        (width, height), channels = cel.size, self.sprite.channels
        tiles = self._tileset(layer) if cel.kind == TILEMAP else None
        tile_height, tile_width = (1, 1) if tiles is None else tiles.shape[1:3]
        whole = Rect(0, 0, width * tile_width, height * tile_height).moved(cel.left, cel.top)
        rect = whole.clipped(self.canvas)
        if rect.empty:
            return Rect(0, 0, 0, 0), np.zeros((0, 0, channels), np.uint8)
        if tiles is not None:
            return rect, _tiled(cel, tiles, rect.moved(-cel.left, -cel.top))
        length = width * height * channels
        data = cel.data if cel.kind == RAW else inflate(cel.data, length)
        if len(data) < length:
            raise Refusal(DAMAGED)
        pixels = np.frombuffer(data, np.uint8, length).reshape(height, width, channels)
        return rect, pixels[rect.within(whole)]

    def _tileset(self, layer: Layer) -> Pixels:
        """Tiles × H × W × C, with an empty tile added at the end."""
        if layer.tileset is None or layer.tileset not in self.sprite.tilesets:
            raise Refusal(DAMAGED)
        if layer.tileset not in self.tiles:
            tileset, channels = self.sprite.tilesets[layer.tileset], self.sprite.channels
            if tileset.data is None:
                raise Refusal("its tiles are kept in another file")
            width, height = tileset.tile
            held = sum(tiles.size for tiles in self.tiles.values()) // channels
            if (total := held + (tileset.count + 1) * width * height) > MAX_PIXELS:
                raise Refusal(f"its tiles have {total:,} pixels, and the limit is {MAX_PIXELS:,}")
            tile_bytes = width * height * channels
            data = inflate(tileset.data, tileset.count * tile_bytes)
            tiles = np.frombuffer(data + bytes([self.clear]) * tile_bytes, np.uint8)
            self.tiles[layer.tileset] = tiles.reshape(tileset.count + 1, height, width, channels)
        return self.tiles[layer.tileset]


def _tiled(cel: Cel, tiles: Pixels, part: Rect) -> Pixels:
    """Look up the pixels of `part`, which is in the tilemap's own coordinates."""
    (columns, rows), (height, width) = cel.size, tiles.shape[1:3]
    data = inflate(cel.data, columns * rows * cel.tile_bytes)
    entries = np.frombuffer(data, f"<u{cel.tile_bytes}").reshape(rows, columns)
    column, across = np.divmod(np.arange(part.left, part.right), width)
    pixels = np.empty((part.height, part.width, tiles.shape[3]), np.uint8)
    step = max(1, (1 << 18) // part.width)
    for top in range(0, part.height, step):
        row, down = np.divmod(np.arange(part.top, part.bottom)[top : top + step, None], height)
        number, flip_x, flip_y, turned = (entries[row, column] & np.uint32(m) for m in cel.masks)
        x = np.where(flip_x, width - 1 - across, across)
        y = np.where(flip_y, height - 1 - down, down)
        x, y = np.where(turned, y, x), np.where(turned, x, y)
        empty = (number >= len(tiles)) | (x >= width) | (y >= height)
        pixels[top : top + step] = tiles[
            np.where(empty, len(tiles) - 1, number), y % height, x % width
        ]
    return pixels
