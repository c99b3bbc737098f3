"""Why one result pixel has its value: the step that made it, with its stencils and weights.

The samples are the ones that the renderer itself makes on a small window. Every estimate, SI, D
and weight comes from `wdview.core.weno.reference`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from wdview.core.catalog.registry import find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect
from wdview.core.methods.wd_weno import refine
from wdview.core.patch import Patch
from wdview.core.render import render
from wdview.core.sheets import cells_in
from wdview.core.tiles import convert
from wdview.core.tiles.convert import ChannelGroup, Image
from wdview.core.tiles.tile import Tile
from wdview.core.weno import reference
from wdview.core.weno.plan import Plan, plan_for
from wdview.core.weno.reference import Blend, Floats, Offset

Point = tuple[float, float]  # in source pixels, with 0 at the centre of the first

EXPLAINED = ("wd-weno", "tensor-weno")
_NAMES = {
    (1, 1): "down right",
    (-1, -1): "up left",
    (-1, 1): "down left",
    (1, -1): "up right",
    (1, 0): "right",
    (-1, 0): "left",
    (0, 1): "down",
    (0, -1): "up",
}


@dataclass(frozen=True, eq=False)
class Stencil:
    """Three samples and the parabola through them. Values are in the working form."""

    direction: Offset  # the side on which it has two of its samples
    positions: tuple[Point, ...]
    samples: Floats  # 3×planes
    estimate: Floats
    si: float
    d: float
    weight: float

    @property
    def name(self) -> str:
        return _NAMES[self.direction]


@dataclass(frozen=True, eq=False)
class Explanation:
    """The making of one pixel.

    `kind` is ``doubling`` or ``tensor`` for a blend of `stencils`, ``source`` for a source sample
    that was kept, and ``gutter`` for a copied pixel between the cells of a sheet.

    The working form runs from 0 to 1. It has one plane, three, or four with alpha last and the
    colour premultiplied, and is in linear light if `linear` says so.
    """

    result: tuple[int, int]
    position: Point
    kind: Literal["doubling", "tensor", "source", "gutter"]
    value: Floats  # the weighted sum, in the working form
    doublings: int = 0  # full doublings before the result's pixels are taken
    doubling: int = 0  # which one made it, from 1; `doublings` + 1 is the phase 1 of one more
    phase: int = 0
    stencils: tuple[Stencil, ...] = ()
    rows: tuple[Explanation, ...] = ()  # the steps along four rows that fed a step down a column
    linear: bool = False
    alpha: Explanation | None = None  # alpha's own making, where it is enlarged on its own
    stored: tuple[float, ...] = ()  # the sum in the image's own channels and range, not rounded
    pixel: tuple[float, ...] = ()  # what the renderer gives
    white: int = 1  # the top of that range

    @property
    def kept(self) -> bool:
        """Whether later doublings only carried the value along."""
        return self.kind == "source" or 0 < self.doubling < self.doublings

    @property
    def summary(self) -> str:
        """What made the pixel, in a sentence or two."""
        if self.kind == "gutter":
            return "It lies between the sheet's cells, and is a copy of the source pixel there."
        if self.kind == "source":
            return "It is a source sample, kept as it is."
        if self.kind == "tensor":
            way = "along four rows, then down this column" if self.rows else "along this row"
            after = f", after {self.doublings} doubling{'s' if self.doublings > 1 else ''}"
            return f"Tensor WENO made it {way}{after if self.doublings else ''}."
        if self.doubling > self.doublings:
            return (
                f"Phase 1 of doubling {self.doubling} made it. The result's pixels lie on that "
                "phase's points, so it is the last step."
            )
        made = f"Phase {self.phase} of doubling {self.doubling} made it"
        return f"{made}, and later doublings kept it." if self.kept else f"{made}."


def explain(source: Image, settings: Settings, result_x: int, result_y: int) -> Explanation:
    """Explain a pixel of the enlarged H×W×C `source`. `ValueError` if that cannot be done."""
    if settings.method not in EXPLAINED:
        name = find_method(settings.method).name
        raise ValueError(f"Only WD WENO and Tensor WENO can explain a pixel, and this is {name}.")
    x, y = settings.axes((source.shape[1], source.shape[0]))
    if not (0 <= result_x < x.result and 0 <= result_y < y.result):
        raise ValueError(f"The pixel must lie within the result, {x.result}×{y.result}.")
    rect = Rect(result_x, result_y, result_x + 1, result_y + 1)
    pixel = render(source, settings, rect, threads=1)[0, 0]
    white = convert.full_scale(source)
    facts: dict[str, Any] = {"result": rect[:2], "pixel": tuple(pixel.tolist()), "white": white}

    origin = (0, 0)
    if settings.sheet is not None:
        cell = next(cells_in(rect, x, y, settings.sheet), None)
        if cell is None or not (settings.sheet.fill_gutters or cell.result.covers(rect)):
            position = _position(x, y, rect, origin)
            return Explanation(
                position=position,
                kind="gutter",
                value=pixel / white,
                stored=facts["pixel"],
                **facts,
            )
        x = Axis(cell.source.width, cell.result.width)
        y = Axis(cell.source.height, cell.result.height)
        left = min(max(result_x - cell.result.left, 0), x.result - 1)
        top = min(max(result_y - cell.result.top, 0), y.result - 1)
        origin, rect = cell.source[:2], Rect(left, top, left + 1, top + 1)

    image = convert.frozen(source)
    left, top = x.span(rect.left, rect.right)[0], y.span(rect.top, rect.bottom)[0]
    window = Rect(left, top, left + 2, top + 2).grown(reference.MARGIN)
    stored = np.zeros((1, 1, len(pixel)), convert.precision(image))
    steps = []
    for group in convert.channel_groups(image.shape[2], settings, settings.linear):
        patch = Tile(settings, x, y, rect, window, image, origin, group).read()
        step = _Making(patch, settings, x, y, rect, origin).last_step()
        steps.append(replace(step, linear=group.linear, **facts))
        _store(step.value, group, stored)
        if len(group.planes) == 4 and pixel[-1] == 0:
            stored[..., :-1] = 0  # a pixel too faint to be stored is clear black
    values = tuple((stored[0, 0].astype(float) * white).tolist())
    return replace(steps[0], stored=values, alpha=steps[1] if len(steps) > 1 else None)


def _store(value: Floats, group: ChannelGroup, out: Image) -> None:
    """Take a value from the working form back to straight, stored channels."""
    one = Rect(0, 0, 1, 1)
    convert.write(Patch.of(value.astype(out.dtype)[:, None, None], one), one, group, out, 0, 0)


def _position(x: Axis, y: Axis, rect: Rect, origin: tuple[int, int]) -> Point:
    return (
        float(x.positions(rect.left, rect.right)[0]) + origin[0],
        float(y.positions(rect.top, rect.bottom)[0]) + origin[1],
    )


@dataclass(frozen=True)
class _Making:
    """The one pixel `rect`, from a window of the source, whose own first pixel is at `origin`."""

    source: Patch
    settings: Settings
    x: Axis
    y: Axis
    rect: Rect
    origin: tuple[int, int]

    def last_step(self) -> Explanation:
        wd = self.settings.method == "wd-weno"
        plan = plan_for(self.x, self.y) if wd else Plan(0, "tensor")
        level = plan.doublings + (plan.last == "centres")
        (i,), (s,) = self.x.locate(self.rect.left, self.rect.right, 1 << level)
        (j,), (t,) = self.y.locate(self.rect.top, self.rect.bottom, 1 << level)
        if s or t:
            step = self._tensor(level, int(i), int(j), float(s), float(t))
        else:
            step = self._sample(level, int(i), int(j))
        return replace(step, doublings=plan.doublings)

    def _grid(self, level: int, rect: Rect) -> Floats:
        """Rows × columns × planes of the grid after `level` doublings."""
        part = refine(self.source, level, rect, self.settings.beta).part(rect)
        return np.moveaxis(part, 0, -1).astype(np.float64)

    def _point(self, level: int, i: float, j: float) -> Point:
        return i / (1 << level) + self.origin[0], j / (1 << level) + self.origin[1]

    def _sample(self, level: int, i: int, j: int) -> Explanation:
        """Sample (i, j) of a grid, followed back to the doubling that made it."""
        while level and i % 2 == j % 2 == 0:
            level, i, j = level - 1, i // 2, j // 2
        fine = self._grid(level, Rect(i, j, i + 1, j + 1).grown(5))
        position = self._point(level, i, j)
        if level == 0:
            return Explanation(self.rect[:2], position, "source", fine[5, 5])
        phase = 1 if i % 2 and j % 2 else 2
        blend = reference.wd_weno_at(fine, 5, 5, phase, self.settings.beta)
        stencils = []
        for n, (dx, dy) in enumerate(reference.DIRECTIONS[phase]):
            offsets = [(k * dx, k * dy) for k in reference.STENCIL]
            points = [self._point(level, i + u, j + v) for u, v in offsets]
            samples = np.stack([fine[5 + v, 5 + u] for u, v in offsets])
            stencils.append(_stencil(blend, n, (dx, dy), points, samples))
        step = Explanation(self.rect[:2], position, "doubling", blend.value)
        return replace(step, doubling=level, phase=phase, stencils=tuple(stencils))

    def _tensor(self, level: int, i: int, j: int, s: float, t: float) -> Explanation:
        """The point that lies (s, t) past sample (i, j) of a grid."""
        grid = self._grid(level, Rect(i - 1, j - 1, i + 3, j + 3))
        rows = []
        for row, samples in enumerate(grid, j - 1):
            points = [self._point(level, i + k, row) for k in (-1, 0, 1, 2)]
            rows.append(self._line(samples, points, s, (1, 0), self._point(level, i + s, row)))
        if t == 0:
            return rows[1]
        samples, points = np.stack([row.value for row in rows]), [row.position for row in rows]
        column = self._line(samples, points, t, (0, 1), self._point(level, i + s, j + t))
        return replace(column, rows=tuple(rows))

    def _line(
        self, samples: Floats, points: list[Point], t: float, ahead: Offset, position: Point
    ) -> Explanation:
        a, b, c, d = samples
        blend = reference.weno_1d(a, b, c, d, t, self.settings.beta)
        stencils = (
            _stencil(blend, 0, (-ahead[0], -ahead[1]), points[2::-1], samples[2::-1]),
            _stencil(blend, 1, ahead, points[1:], samples[1:]),
        )
        return Explanation(self.rect[:2], position, "tensor", blend.value, stencils=stencils)


def _stencil(
    blend: Blend, n: int, direction: Offset, points: list[Point], samples: NDArray[np.float64]
) -> Stencil:
    si, d, weight = (float(values[n]) for values in (blend.si, blend.d, blend.weights))
    return Stencil(direction, tuple(points), samples, blend.estimates[n], si, d, weight)
