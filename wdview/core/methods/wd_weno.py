"""WD WENO at any size: repeated doubling, then the last step that `plan_for` chooses."""

from wdview.core.geometry import Axis, Rect
from wdview.core.patch import Patch
from wdview.core.tiles.tile import Tile
from wdview.core.weno import doubling, tensor
from wdview.core.weno.plan import plan_for


def enlarge(tile: Tile) -> Patch:
    return interpolate(tile.read(), tile.x, tile.y, tile.rect, tile.settings.beta)


def interpolate(source: Patch, x: Axis, y: Axis, rect: Rect, beta: float) -> Patch:
    """Return a patch that covers the result pixels `rect`."""
    plan = plan_for(x, y)
    last_grid = _needed_of_last_grid(x, y, rect)
    if plan.last == "centres":
        coarse = refine(source, plan.doublings - 1, doubling.needed_to_double(last_grid), beta)
        shift = plan.fineness // 2  # pixel 0 lies half a source pixel before sample 0
        made = doubling.centres_of_double(coarse, rect.moved(-shift, -shift), beta)
        return made.moved(shift, shift)
    grid = refine(source, plan.doublings, last_grid, beta)
    if plan.last == "grid":
        return grid
    return tensor.sample(grid, x, y, rect, plan.fineness, beta)


def needed(x: Axis, y: Axis, rect: Rect) -> Rect:
    """The source samples that `interpolate` reads."""
    samples = _needed_of_last_grid(x, y, rect)
    for _ in range(plan_for(x, y).doublings):
        samples = doubling.needed_to_double(samples)
    return samples


def _needed_of_last_grid(x: Axis, y: Axis, rect: Rect) -> Rect:
    plan = plan_for(x, y)
    if plan.last == "centres":
        return doubling.needed_for_centres(rect).moved(-plan.fineness // 2, -plan.fineness // 2)
    return rect if plan.last == "grid" else tensor.needed_to_sample(x, y, rect, plan.fineness)


def refine(source: Patch, doublings: int, fine: Rect, beta: float) -> Patch:
    """Double `doublings` times, computing only what the last grid's `fine` depends on."""
    if doublings == 0:
        return source
    coarse = refine(source, doublings - 1, doubling.needed_to_double(fine), beta)
    return doubling.double(coarse, fine, beta)
