"""Swapping rows and columns, so that one kernel that works down columns serves both axes."""

from wdview.core.geometry import Rect
from wdview.core.kernels.jit import kernel
from wdview.core.kernels.shuffles import transpose_block
from wdview.core.kernels.simd import row
from wdview.core.patch import LANES, Patch, Planes


def transposed(patch: Patch, rect: Rect) -> Patch:
    """Copy `rect` with x and y swapped. Two of these cost less than gathering along rows."""
    top, left = patch.origin_of(rect)
    out = patch.like(Rect(rect.top, rect.left, rect.bottom, rect.right))
    _transpose(patch.planes, top, left, rect.height, out.planes)
    return out


@kernel
def _transpose(planes: Planes, top: int, left: int, height: int, out: Planes) -> None:
    channels, width, out_stride = out.shape
    for channel in range(channels):
        upper, out_upper = channel * planes.shape[1] + top, channel * width
        for x in range(0, width, LANES):
            for y in range(0, height, LANES):
                block, target = row(planes, upper + y, left + x), row(out, out_upper + x, y)
                transpose_block(block, planes.shape[2], height - y, target, out_stride, width - x)
