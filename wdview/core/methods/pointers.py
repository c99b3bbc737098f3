"""Plain pointers into arrays, for kernels that walk from pixel to pixel.

numba tests every array index for a negative value, and hands an array to a step as seven words. A
pointer does neither, so code that is mostly look-ups runs faster and compiles much faster.
"""

from typing import Any

from numba import types
from numba.core import cgutils

from wdview.core.kernels.simd import intrinsic

Pointer = Any  # exists only inside compiled code


@intrinsic
def pointer(_typing: Any, array: Any, index: Any) -> Any:
    """The start of ``array[index]``. The array must be a contiguous argument of the kernel."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = context.make_array(array)(context, builder, values[0])
        offset = builder.mul(values[1], builder.extract_value(fields.strides, 0))
        return cgutils.pointer_add(builder, fields.data, offset)

    return (types.CPointer(array.dtype)(array, types.intp), lower) if array.layout == "C" else None
