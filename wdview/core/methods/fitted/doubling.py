"""The tuned doubling of Fitted WENO: each run of pixels goes through all the passes in turn."""

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.simd import fill, row
from wdview.core.methods.fitted import passes
from wdview.core.methods.fitted.model import Model
from wdview.core.methods.fitted.parities import tables_for
from wdview.core.methods.fitted.passes import RUN, Table
from wdview.core.patch import LANES, Patch, Planes, empty_planes
from wdview.core.weno.doubling import cells_of

_DETAILS = 13  # rows: three details of four planes, and the sum of the weights


def needed_to_double(fine: Rect, model: Model) -> Rect:
    """The coarse pixels that `double` reads."""
    return cells_of(fine).grown(model.reach)


def double(coarse: Patch, fine: Rect, model: Model, beta: float) -> Patch:
    """Make 2×2 pixels of each pixel, and return a patch that covers `fine`."""
    cells, grid = cells_of(fine), coarse.planes
    top, left = (start + model.reach for start in coarse.origin_of(needed_to_double(fine, model)))
    out = coarse.like(Rect(2 * cells.left, 2 * cells.top, 2 * cells.right, 2 * cells.bottom))
    tables = tables_for(model, grid.dtype)
    # The details, the parts, and two places that the products go back and forth between.
    # The first of those also holds the probes of all four planes.
    first = (_DETAILS + 4 * len(model.offsets)) * RUN
    second = first + (tables.widest + 3 * len(model.probes)) * RUN
    scratch = empty_planes(1, 1, second + tables.widest * RUN, grid.dtype)
    scratch[...] = 0  # the planes that a picture lacks stay so
    place = top, left, cells.width, first, second
    _double(grid, place, *tables[:5], float(beta), scratch, out.planes)
    return out


@kernel
def _double(
    grid: Planes,
    place: tuple[int, int, int, int, int],
    fours: Table,
    blocks: Table,
    taps: Table,
    numbers: Table,
    on_axes: int,
    beta: float,
    scratch: Planes,
    out: Planes,
) -> None:
    top, left, width, first, second = place
    planes, _, stride = grid.shape
    details, totals = row(scratch, 0, 0), row(scratch, 0, (_DETAILS - 1) * RUN)
    parts = row(scratch, 0, _DETAILS * RUN)
    one, two = row(scratch, 0, first), row(scratch, 0, second)
    probes, indicators, stencils = blocks[0, 0, 3], blocks[1, 0, 3], blocks[2, 0, 3]
    for y in range(out.shape[1] // 2):
        for x in range(0, width, RUN):
            source = row(grid, top + y, left + x)
            passes.split(source, stride, planes, fours, on_axes, parts)
            if passes.varies(parts, planes * len(taps)):
                for plane in range(planes):
                    own = row(scratch, 0, (_DETAILS + plane * len(taps)) * RUN)
                    probed = row(scratch, 0, first + plane * 4 * probes * RUN)
                    passes.multiply(blocks, 0, numbers, own, probed)
                passes.square(one, probes, planes, two)
                passes.multiply(blocks, 1, numbers, two, one)
                passes.take_logarithms(one, indicators, numbers)
                passes.multiply(blocks, 2, numbers, one, two)
                passes.weigh(two, stencils, numbers, indicators, beta, totals)
                passes.multiply(blocks, 3, numbers, two, one)
                passes.apply(one, taps, parts, planes, details)
            else:  # a flat run has no details
                for at in range(0, _DETAILS * RUN, LANES):
                    details[0, at] = fill(details, at >= (_DETAILS - 1) * RUN)
            target, lanes = row(out, 2 * y, 2 * x), min(RUN, width - x)
            passes.emit(source, stride, planes, details, lanes, target, out.shape[2])
