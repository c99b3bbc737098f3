"""The curves between stored values and those that are blended: linear and sigmoidal light."""

import math

from wdview.core.kernels.jit import kernel, step
from wdview.core.kernels.simd import Vector, fill, fma, maximum, minimum, power, row, sqrt, where
from wdview.core.patch import LANES, Planes

_CENTRE, _SLOPE = 0.75, 6.5  # of the logistic curve, as in mpv
_AT_0, _AT_1 = (1 / (1 + math.exp(_SLOPE * (_CENTRE - end))) for end in (0, 1))
_LOG2_E = math.log2(math.e)


@step
def _linear_of(v: Vector) -> Vector:
    """Both sides of a `where` are computed, so `maximum` keeps the power's base positive."""
    return where(v > 0.04045, power((maximum(v, 0.04) + 0.055) / 1.055, 2.4), v / 12.92)


@step
def _stored_of(v: Vector) -> Vector:
    return where(
        v > 0.04045 / 12.92, fma(power(maximum(v, 0.003), 1 / 2.4), 1.055, -0.055), v * 12.92
    )


@kernel
def convert_light(planes: Planes, width: int, to_linear: bool) -> None:
    """Take the colour planes through the sRGB curve, one way or the other."""
    for y in range(planes.shape[1]):
        line = row(planes, y, 0)
        for channel in range(min(len(planes), 3)):
            for x in range(0, width, LANES):
                v = line[channel, x]
                line[channel, x] = _linear_of(v) if to_linear else _stored_of(v)


@step
def _log(v: Vector) -> Vector:
    """For v from 1/200 to 200. Four roots bring it near 1, where artanh's series is short."""
    root = sqrt(sqrt(sqrt(sqrt(v))))
    z, total = (root - 1) / (root + 1), fill(v, 0)
    for odd in range(13, 0, -2):
        total = fma(total, z * z, 32 / odd)
    return total * z


@kernel
def convert_sigmoid(planes: Planes, width: int, to_sigmoidal: bool) -> None:
    """Take linear light through the inverse of the logistic curve, or back.

    The curve serves 0 to 1. What a float picture holds beyond that is carried along unbent.
    """
    for y in range(planes.shape[1]):
        line = row(planes, y, 0)
        for channel in range(min(len(planes), 3)):
            for x in range(0, width, LANES):
                v = minimum(maximum(line[channel, x], 0), 1)
                if to_sigmoidal:
                    bent = _CENTRE - _log(1 / fma(v, _AT_1 - _AT_0, _AT_0) - 1) / _SLOPE
                else:
                    rise = power(fill(v, 2), (_CENTRE - v) * (_SLOPE * _LOG2_E))
                    bent = (1 / (1 + rise) - _AT_0) / (_AT_1 - _AT_0)
                line[channel, x] = bent + (line[channel, x] - v)
