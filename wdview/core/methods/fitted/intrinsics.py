"""Vector operations that only Fitted WENO needs."""

from typing import Any

from llvmlite import ir
from numba import types

from wdview.core.kernels.simd import intrinsic


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    """Whether a comparison holds in any lane."""

    def lower(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = ir.IntType(values[0].type.count)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), lower


@intrinsic
def item(_typing: Any, array: Any, index: Any) -> Any:
    """``array.flat[index]`` of a contiguous array, without numba's test for a negative index."""

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        start = context.make_array(array)(context, builder, values[0]).data
        return builder.load(builder.gep(start, [values[1]]))

    return array.dtype(array, types.intp), lower
