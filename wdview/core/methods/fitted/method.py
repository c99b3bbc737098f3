"""Fitted WENO at any size: up to two fitted doublings, and WD WENO from there."""

from typing import NamedTuple

from wdview.core.geometry import Axis, Rect
from wdview.core.methods import wd_weno
from wdview.core.methods.fitted.doubling import double, needed_to_double
from wdview.core.methods.fitted.model import FITTED_DOUBLINGS, model_for
from wdview.core.patch import Patch
from wdview.core.tiles.tile import Tile
from wdview.core.weno.doubling import centres, needed_for_centres
from wdview.core.weno.plan import plan_for


class Route(NamedTuple):
    """Make this many fitted doublings. WD WENO then enlarges their grid along `x` and `y`.

    With ``nodes``, a source pixel's centre has become a corner between four pixels. So WD WENO
    first makes those corners (its phase 1), and `first_node` is the one at the source's origin.
    """

    doublings: int
    x: Axis
    y: Axis
    first_node: int | None = None


def route_for(x: Axis, y: Axis, most: int = FITTED_DOUBLINGS) -> Route:
    """Double until the grid is as fine as the result, but at most `most` times.

    >>> route_for(Axis(10, 80), Axis(5, 40)).x
    Axis(source=40, result=80, align='pixels')
    """
    if x.unchanged and y.unchanged:
        return Route(0, x, y)
    doublings = min(max(plan_for(x, y).doublings, 1), most)
    parts, ends = 1 << doublings, int(x.align == "nodes")
    x, y = (axis._replace(source=(axis.source - ends) * parts + ends) for axis in (x, y))
    return Route(doublings, x, y, parts // 2 - 1 if ends else None)


def enlarge(tile: Tile) -> Patch:
    return follow(route_for(tile.x, tile.y), tile.read(), tile.rect, tile.settings.beta)


def follow(route: Route, source: Patch, rect: Rect, beta: float) -> Patch:
    """Return a patch that covers the result pixels `rect`."""
    doublings, x, y, first = route
    needed = wd_weno.needed(x, y, rect)
    if first is None:
        grid = _refine(source, doublings, needed, beta)
    else:
        corners = needed.moved(first, first)
        grid = _refine(source, doublings, needed_for_centres(corners), beta)
        grid = centres(grid, corners, beta).moved(-first, -first)
    return wd_weno.interpolate(grid, x, y, rect, beta)


def _refine(source: Patch, doublings: int, fine: Rect, beta: float) -> Patch:
    if doublings == 0:
        return source
    model = model_for(doublings)
    coarse = _refine(source, doublings - 1, needed_to_double(fine, model), beta)
    return double(coarse, fine, model, beta)
