"""Rendering any region of an enlargement, in tiles on all cores."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.linear_methods import SIGMOID
from wdview.core.catalog.method import Method
from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.parallel import Cancel, Progress, cores, for_each
from wdview.core.sheets import Cell, Sheet, cells_in
from wdview.core.tiles import convert
from wdview.core.tiles.convert import ChannelGroup, Image
from wdview.core.tiles.picking import copy_picked, window_of
from wdview.core.tiles.tile import Tile
from wdview.core.weno.plan import plan_for


class Carry(NamedTuple):
    """A palette index for each source pixel, to be copied in place of its colour."""

    indices: NDArray[np.uint8]  # (rows, columns)
    clear: int = 0  # the index of a transparent border


def render(
    source: Image,
    settings: Settings,
    region: Rect | None = None,
    *,
    carry: Carry | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    threads: int | None = None,
) -> Image:
    """Return `region` of the enlarged `source`, or all of it. Any thread may call this.

    `source` is (rows, columns, 1 to 4) of uint8, uint16, float32 or float64, with straight alpha.
    The result has its dtype and `Settings.result_channels`. With `carry`, which needs
    `Settings.keeps_colours`, it is (rows, columns) of palette indices.
    """
    height, width, channels = source.shape
    x, y = settings.axes((width, height))
    whole = Rect(0, 0, x.result, y.result)
    region = whole if region is None else region
    if region.empty or not whole.covers(region):
        raise ValueError(f"The region must lie within the result, {x.result}×{y.result}.")
    if carry is not None and not settings.keeps_colours:
        raise ValueError("Only a method that copies source pixels can keep their indices.")

    image = convert.frozen(source)
    if carry is None:
        out = np.empty(
            (region.height, region.width, settings.result_channels(channels)), image.dtype
        )
    else:
        out = np.empty((region.height, region.width, 1), np.uint8)
    rendering = _Rendering.start(image, settings, carry)

    if settings.sheet is None:
        tiles = _split(region, rendering.method, x, y, threads or cores())
        for_each(
            lambda rect: rendering.fill(x, y, (0, 0), rect, out, region),
            tiles,
            threads=threads,
            progress=progress,
            cancel=cancel,
        )
    else:
        sheet = settings.sheet
        cells = list(cells_in(region, x, y, sheet))
        if not cells or (sheet.has_gutters and not sheet.fill_gutters):
            blocks = replace(settings, method="nearest", sheet=None)
            out[...] = render(source, blocks, region, carry=carry, cancel=cancel).reshape(out.shape)
        parts = [
            (cell, part)
            for cell in cells
            if not (wanted := _extent(cell, sheet).clipped(region)).empty
            for part in _split(wanted, rendering.method, x, y, 1)
        ]
        for_each(
            lambda item: rendering.fill_cell(*item, out, region),
            parts,
            threads=threads,
            progress=progress,
            cancel=cancel,
        )
    return out if carry is None else out[..., 0]


def source_window(reach: int, x: Axis, y: Axis, rect: Rect) -> Rect:
    """The source rectangle that a result rectangle may depend on."""
    left, right = x.span(rect.left, rect.right)
    top, bottom = y.span(rect.top, rect.bottom)
    return Rect(left, top, right, bottom).grown(reach)


def _extent(cell: Cell, sheet: Sheet) -> Rect:
    return cell.owned if sheet.fill_gutters else cell.result


def _split(region: Rect, method: Method, x: Axis, y: Axis, threads: int) -> list[Rect]:
    """Cut a region into nearly equal tiles, with enough of them for every thread."""
    # Doubling is as fine on both axes, so an axis that grows less costs more for each pixel.
    finest = max(x.scale, y.scale)
    width, height = method.tile[0] * x.scale / finest, method.tile[1] * y.scale / finest
    if method.module == "wd_weno":
        # Between powers of two its grid is finer than the result, and has to fit the cache too.
        height *= (finest / plan_for(x, y).fineness) ** 2
    columns = math.ceil(region.width / max(width, 8))
    rows = math.ceil(region.height / max(height, 8))
    # With few tiles, an odd one leaves cores idle. Under 64 rows, margins cost more than that.
    while columns * rows < 4 * threads and columns * rows % threads and region.height > 64 * rows:
        rows += 1
    xs = [region.left + region.width * i // columns for i in range(columns + 1)]
    ys = [region.top + region.height * i // rows for i in range(rows + 1)]
    return [Rect(x0, y0, x1, y1) for y0, y1 in pairwise(ys) for x0, x1 in pairwise(xs)]


@dataclass(frozen=True)
class _Rendering:
    """What all tiles of one render share."""

    image: Image
    settings: Settings
    method: Method
    groups: list[ChannelGroup]
    carry: Carry | None

    @staticmethod
    def start(image: Image, settings: Settings, carry: Carry | None) -> "_Rendering":
        method = find_method(settings.method)
        linear = settings.linear and method.has("linear")
        sigmoid = settings[SIGMOID.name] and method.has(SIGMOID.name)
        together = replace(settings, alpha="premultiplied") if settings.keeps_colours else settings
        groups = convert.channel_groups(image.shape[2], together, linear, sigmoid)
        return _Rendering(image, settings, method, groups, carry)

    def fill(
        self, x: Axis, y: Axis, origin: tuple[int, int], rect: Rect, out: Image, region: Rect
    ) -> None:
        """Render `rect` into `out`, which holds `region`. The source starts at `origin`."""
        window = source_window(self.method.reach_under(self.settings), x, y, rect)
        for group in self.groups:
            tile = Tile(self.settings, x, y, rect, window, self.image, origin, group)
            if self.method.copies(self.settings):
                self._copy(tile, group, out, region)
            else:
                patch = self.method.load().enlarge(tile)
                convert.write(
                    patch, rect, group, out, rect.top - region.top, rect.left - region.left
                )

    def _copy(self, tile: Tile, group: ChannelGroup, out: Image, region: Rect) -> None:
        module, rect = self.method.load(), tile.rect
        image, clear = self.image, 0
        if self.carry is not None:
            image, clear = self.carry.indices[..., None], self.carry.clear
        window = window_of(image, *tile.indices(), out.shape[2], clear)
        is_one_word = len(self.groups) == 1 and window[0, 0].nbytes == 4
        if is_one_word and hasattr(module, "paint") and not tile.unscaled:
            # The method can move such a pixel itself, and need not name it first.
            words = (part.view(np.int32)[..., 0] for part in (window, out))
            module.paint(tile, *words, rect.moved(-region.left, -region.top))
            return
        picks = module.pick(tile)
        if len(self.groups) == 1:
            copy_picked(window, picks, out, rect.top - region.top, rect.left - region.left)
        else:
            picked = np.empty_like(out[rect.within(region)], order="C")
            copy_picked(window, picks, picked, 0, 0)
            out[(*rect.within(region), group.result)] = picked[..., group.result]

    def fill_cell(self, cell: Cell, part: Rect, out: Image, region: Rect) -> None:
        """Render `part` of a sheet from one cell alone; past the cell, its edge pixels repeat."""
        x = Axis(cell.source.width, cell.result.width)
        y = Axis(cell.source.height, cell.result.height)
        origin, shift = cell.source[:2], (-cell.result.left, -cell.result.top)
        if cell.result.covers(part):
            self.fill(x, y, origin, part.moved(*shift), out, region.moved(*shift))
            return
        left, top, right, bottom = part.moved(*shift)
        columns = np.arange(left, right).clip(0, x.result - 1)
        rows = np.arange(top, bottom).clip(0, y.result - 1)
        inner = Rect(int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1)
        pixels = np.empty((inner.height, inner.width, out.shape[2]), out.dtype)
        self.fill(x, y, origin, inner, pixels, inner)
        out[part.within(region)] = pixels[rows[:, None] - inner.top, columns - inner.left]
