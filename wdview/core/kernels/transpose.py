"""Swapping rows and columns, so that one kernel that works down columns serves both axes."""

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.shuffles import transpose_block
from wdview.core.kernels.simd import keep_apart, row
from wdview.core.patch import LANES, Patch, Planes


def transposed(patch: Patch, rect: Rect) -> Patch:
    """Copy `rect` with x and y swapped. Two of these cost less than gathering along rows."""
    top, left = patch.origin_of(rect)
    out = patch.like(Rect(rect.top, rect.left, rect.bottom, rect.right))
    _transpose(patch.planes, top, left, rect.height, rect.width, out.planes)
    return out


@kernel
def _transpose(planes: Planes, top: int, left: int, height: int, width: int, out: Planes) -> None:
    transpose(planes, top, left, height, width, out, 0, 0)


@step
def transpose(
    planes: Planes, top: int, left: int, height: int, width: int, out: Planes, y0: int, x0: int
) -> None:
    """Copy a rectangle of `planes` to ``out[:, y0, x0]`` onwards, with x and y swapped."""
    keep_apart()
    stride, out_stride = planes.shape[2], out.shape[2]
    for channel in range(len(planes)):
        upper, out_upper = channel * planes.shape[1] + top, channel * out.shape[1] + y0
        for y in range(0, height, LANES):
            for x in range(0, width, LANES):
                block, target = row(planes, upper + y, left + x), row(out, out_upper + x, x0 + y)
                if y + LANES <= height and x + LANES <= width:  # with constants it needs no tests
                    transpose_block(block, stride, LANES, target, out_stride, LANES)
                else:
                    transpose_block(block, stride, height - y, target, out_stride, width - x)
