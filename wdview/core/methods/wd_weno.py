"""WD WENO at any size: repeated doubling, then the last step that `plan_for` chooses."""

from wdview.core import doubling, tensor
from wdview.core.geometry import Axis, Rect
from wdview.core.patch import Patch
from wdview.core.plan import plan_for
from wdview.core.tile import Tile


def enlarge(tile: Tile) -> Patch:
    return interpolate(tile.read(), tile.x, tile.y, tile.rect, tile.settings.beta)


def interpolate(source: Patch, x: Axis, y: Axis, rect: Rect, beta: float) -> Patch:
    """Return a patch that covers the result pixels `rect`."""
    plan = plan_for(x, y)
    if plan.last == "grid":
        return refine(source, plan.doublings, rect, beta)
    if plan.last == "centres":
        shift = plan.fineness // 2  # pixel 0 lies half a source pixel before sample 0
        cells = rect.moved(-shift, -shift)
        grid = refine(source, plan.doublings, doubling.needed_for_centres(cells), beta)
        return doubling.centres(grid, cells, beta).moved(shift, shift)
    grid = refine(source, plan.doublings, tensor.needed_to_sample(x, y, rect, plan.fineness), beta)
    return tensor.sample(grid, x, y, rect, plan.fineness, beta)


def refine(source: Patch, doublings: int, fine: Rect, beta: float) -> Patch:
    """Double `doublings` times, computing only what the last grid's `fine` depends on."""
    if doublings == 0:
        return source
    coarse = refine(source, doublings - 1, doubling.needed_to_double(fine), beta)
    return doubling.double(coarse, fine, beta)
