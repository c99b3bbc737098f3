"""One result pixel of any method: what the renderer gave, and for WENO how it came about."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wdview.analysis.explain.blends import Grid, Making, Point
from wdview.analysis.explain.walk import RADIUS, Stop, walk_back
from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.patch import Patch
from wdview.core.render import render
from wdview.core.sheets import cells_in
from wdview.core.tiles import convert
from wdview.core.tiles.convert import ChannelGroup, Image
from wdview.core.tiles.tile import Tile
from wdview.core.weno.plan import plan_for
from wdview.core.weno.reference import Floats

EXPLAINED = ("wd-weno", "weno-fitted", "wd-weno-sharp", "tensor-weno")


@dataclass(frozen=True, eq=False)
class Explanation:
    """`kind` is ``weno`` where there are `stops`, and ``gutter`` between the cells of a sheet."""

    result: tuple[int, int]
    position: Point
    kind: Literal["weno", "gutter", "other"]
    summary: str  # what made the pixel, in a sentence or two
    pixel: tuple[float, ...]  # what the renderer gives
    white: int  # the top of that range
    source: Grid  # the pixels around it, in the working form
    making: Making  # the point on show, which at first is the pixel itself
    stops: tuple[Stop, ...] = ()  # from the pass that made it, back to the source
    stored: tuple[float, ...] = ()  # the sum in the image's own channels and range, not rounded
    linear: bool = False  # whether the working form is in linear light
    alpha: Explanation | None = None  # alpha's own making, where it is enlarged on its own


def explain(source: Image, settings: Settings, result_x: int, result_y: int) -> Explanation:
    """Explain a pixel of the enlarged H×W×C `source`. `ValueError` if there is no such pixel."""
    x, y = settings.axes((source.shape[1], source.shape[0]))
    if not (0 <= result_x < x.result and 0 <= result_y < y.result):
        raise ValueError(f"The pixel must lie within the result, {x.result}×{y.result}.")
    rect = Rect(result_x, result_y, result_x + 1, result_y + 1)
    pixel = render(source, settings, rect, threads=1)[0, 0]
    kind: Literal["weno", "gutter", "other"] = "weno" if settings.method in EXPLAINED else "other"

    origin = (0, 0)
    if settings.sheet is not None:
        cell = next(cells_in(rect, x, y, settings.sheet), None)
        if cell is None or not (settings.sheet.fill_gutters or cell.result.covers(rect)):
            kind = "gutter"
        else:
            x = Axis(cell.source.width, cell.result.width)
            y = Axis(cell.source.height, cell.result.height)
            left = min(max(result_x - cell.result.left, 0), x.result - 1)
            top = min(max(result_y - cell.result.top, 0), y.result - 1)
            origin, rect = cell.source[:2], Rect(left, top, left + 1, top + 1)
    across, down = x.positions(rect.left, rect.right)[0], y.positions(rect.top, rect.bottom)[0]
    position = float(across) + origin[0], float(down) + origin[1]
    window = Rect(int(across), int(down), int(across) + 1, int(down) + 1).grown(RADIUS + 2)
    corner = window.left + origin[0], window.top + origin[1]

    image, white = convert.frozen(source), convert.full_scale(source)
    stored = np.zeros((1, 1, len(pixel)), convert.precision(image))
    linear, found = settings.linear and kind == "weno", []
    for group in convert.channel_groups(image.shape[2], settings, linear):
        patch = Tile(settings, x, y, rect, window, image, origin, group).read()
        grid = Grid(np.moveaxis(patch.values, 0, -1).astype(np.float64), corner)
        if kind == "weno":
            stops = walk_back(grid, settings, x, y, rect, origin)
            making, summary = stops[0].making(stops[0].point(0)), _made_by(stops[0])
            _store(making.value, group, stored)
            if len(group.planes) == 4 and pixel[-1] == 0:
                stored[..., :-1] = 0  # a pixel too faint to be stored is clear black
        else:
            stops, making = (), Making(position, _working(pixel / white, len(group.planes)))
            summary = _GUTTER if kind == "gutter" else _compared(source, settings, pixel, position)
            stored[0, 0] = pixel / white
        facts = (result_x, result_y), position, kind, summary, tuple(pixel.tolist()), white
        found.append(Explanation(*facts, grid, making, stops, linear=group.linear))
    values = tuple((stored[0, 0].astype(float) * white).tolist())
    if (
        settings.method == "wd-weno-sharp"
        and np.abs(np.subtract(values, pixel)).max() > white / 400
    ):
        found[0] = replace(found[0], summary=f"{found[0].summary} {_CLAMPED}")
    if (
        kind == "weno"
        and found[0].summary.startswith("Phase 1")
        and plan_for(x, y).last == "centres"
    ):
        found[0] = replace(found[0], summary=f"{found[0].summary} {_ONE_MORE}")
    return replace(found[0], stored=values, alpha=found[1] if len(found) > 1 else None)


_ONE_MORE = "That is one phase more than the scale needs, as pixel centres lie between the samples."
_CLAMPED = "It was then clamped to the range of the source pixels around it."
_GUTTER = "It lies between the sheet's cells, and is a copy of the source pixel there."


def _made_by(stop: Stop) -> str:
    return f"{stop.name} made it." if stop.name else "It is a source pixel, kept as it is."


def _working(pixel: Floats, planes: int) -> Floats:
    colour = pixel[: 3 if len(pixel) > 2 else 1]
    return np.append(np.resize(colour, 3) * pixel[-1], pixel[-1]) if planes == 4 else colour


def _compared(source: Image, settings: Settings, pixel: Image, position: Point) -> str:
    """What can be said of any method's pixel: how it stands to the four source pixels around."""
    height, width = source.shape[:2]
    columns, rows = (
        sorted({min(max(int(np.floor(at)) + k, 0), size - 1) for k in (0, 1)})
        for at, size in zip(position, (width, height), strict=True)
    )
    around = sorted(
        ((i, j) for j in rows for i in columns),
        key=lambda at: np.hypot(at[0] - position[0], at[1] - position[1]),
    )
    name, values = find_method(settings.method).name, np.array([source[j, i] for i, j in around])
    same = (values == pixel).all(axis=1)
    if len(pixel) in (2, 4) and pixel[-1] == 0:
        return f"{name} left it clear."
    if same.any():
        i, j = around[int(same.argmax())]
        which = "the nearest" if same[0] else "although that is not the nearest"
        return f"{name} gave it exactly the colour of source pixel {i}, {j}, {which}."
    if ((values.min(axis=0) <= pixel) & (pixel <= values.max(axis=0))).all():
        return f"{name} gave it a colour between those of the source pixels around it."
    return f"{name} gave it a colour beyond the range of the source pixels around it."


def _store(value: Floats, group: ChannelGroup, out: Image) -> None:
    """Take a value from the working form back to straight, stored channels."""
    one = Rect(0, 0, 1, 1)
    convert.write(Patch.of(value.astype(out.dtype)[:, None, None], one), one, group, out, 0, 0)
