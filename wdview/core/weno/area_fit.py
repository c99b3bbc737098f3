"""The area fit: samples whose enlargement, averaged over each source pixel, gives that pixel."""

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.patch import Patch, Planes
from wdview.core.weno import doubling


def fit(source: Patch, rect: Rect, passes: int, beta: float) -> Patch:
    """Repeat ``w ← w + (v − box(WD₂(w)))`` from ``w = v``, and return a patch that covers `rect`.

    Each pass reads six more source pixels on every side.
    """
    if passes == 0:
        return source
    # The four pixels that source pixel x becomes are the centres of cells 2x − 1 and 2x.
    quarters = Rect(2 * rect.left, 2 * rect.top, 2 * rect.right, 2 * rect.bottom).moved(-1, -1)
    fine = doubling.needed_for_centres(quarters)
    before = fit(source, doubling.needed_to_double(fine), passes - 1, beta)
    enlarged = doubling.centres(doubling.double(before, fine, beta), quarters, beta)
    out = source.like(rect)
    _correct(
        (source.planes, *source.origin_of(rect)),
        (before.planes, *before.origin_of(rect)),
        (enlarged.planes, *enlarged.origin_of(quarters)),
        rect.width,
        out.planes,
    )
    return out


Placed = tuple[Planes, int, int]  # planes, and the row and column to start at


@kernel
def _correct(source: Placed, before: Placed, enlarged: Placed, width: int, out: Planes) -> None:
    quarter = out.dtype.type(0.25)
    for channel in range(len(out)):
        for y in range(out.shape[1]):
            v = source[0][channel, source[1] + y, source[2] :]
            w = before[0][channel, before[1] + y, before[2] :]
            upper = enlarged[0][channel, enlarged[1] + 2 * y, enlarged[2] :]
            lower = enlarged[0][channel, enlarged[1] + 2 * y + 1, enlarged[2] :]
            target = out[channel, y]
            for x in range(width):
                box = (upper[2 * x] + lower[2 * x + 1]) + (upper[2 * x + 1] + lower[2 * x])
                target[x] = w[x] + (v[x] - box * quarter)
