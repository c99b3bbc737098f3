"""Moving vectors between layouts: transposed blocks, and an image's interleaved pixels."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from wdview.core.kernels.instructions import call_llvm, shuffle
from wdview.core.kernels.simd import (
    INTS,
    VectorType,
    address,
    intrinsic,
)
from wdview.core.patch import LANES


@intrinsic
def transpose_block(
    _typing: Any, source: Any, stride: Any, rows: Any, out: Any, out_stride: Any, out_rows: Any
) -> Any:
    """Transpose a square of one vector a side, reading no more than `rows` rows and
    writing only `out_rows`.
    """
    lanes = source.lanes

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def line(number: int, place: Any, step: Any, count: Any) -> Any:
            wanted, last = count.type(number), builder.sub(count, count.type(1))
            y = builder.select(builder.icmp_signed("<", wanted, last), wanted, last)
            return address(context, builder, source, place, builder.mul(y, step))

        block = [builder.load(line(y, *values[:3]), align=4) for y in range(lanes)]
        # x86 shuffles cheaply within four lanes. So transpose each 4×4 block, then the blocks.
        block = [v for y in range(0, lanes, 4) for v in _turned(builder, block[y : y + 4], 1)]
        for y in range(4):
            block[y::4] = _turned(builder, block[y::4], 4)
        for y in reversed(range(lanes)):  # surplus rows land on the last one, which then wins
            builder.store(block[y], line(y, *values[3:]), align=4)

    return types.none(source, types.intp, types.intp, out, types.intp, types.intp), lower


def _turned(builder: Any, vectors: list[Any], unit: int) -> list[Any]:
    """Transpose each square of n × n units that n vectors hold side by side; a unit is some lanes.

    A perfect shuffle rotates the bits of (row, column) by one, so log₂ n of them swap the two.
    """
    count, lanes = len(vectors), vectors[0].type.count
    for _ in range(count.bit_length() - 1):
        # The lanes of two vectors, by vector, square, half of the square, unit and lane.
        numbers = np.arange(2 * lanes).reshape(2, -1, 2, count // 2, unit)
        orders = numbers.transpose(2, 1, 3, 0, 4).reshape(2, lanes).tolist()
        pairs = zip(vectors[: count // 2], vectors[count // 2 :], strict=True)
        vectors = [shuffle(builder, *pair, order) for pair in pairs for order in orders]
    return vectors


@intrinsic
def get_samples(_typing: Any, lines: Any, y: Any, first: Any, one_pixel: Any, like: Any) -> Any:
    """One channel of the pixels from ``lines[y, first]`` on, in the precision of the row `like`."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(lines)(context, builder, values[0])
        start = cgutils.get_item_pointer(context, builder, lines, array, values[1:3])
        run = ir.VectorType(context.get_value_type(lines.dtype), LANES * len(one_pixel))
        pixels = builder.load(builder.bitcast(start, run.as_pointer()), align=1)
        samples = shuffle(builder, pixels, pixels, range(0, run.count, len(one_pixel)))
        floats = context.get_value_type(signature.return_type)
        if isinstance(lines.dtype, types.Integer):
            return builder.sitofp(builder.zext(samples, INTS), floats)
        return samples if samples.type == floats else builder.fptrunc(samples, floats)

    return VectorType(like.dtype)(lines, types.intp, types.intp, one_pixel, like), lower


@intrinsic
def put_pixels(_typing: Any, image: Any, y: Any, x: Any, channels: Any, count: Any) -> Any:
    """Write `count` pixels (`LANES` at most) at ``image[y, x]`` from one vector for each channel.

    For an image of integers, 0 to 1 is clipped, spread over their range and rounded.
    """

    def lower(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        element = context.get_value_type(image.dtype)
        vectors = cgutils.unpack_tuple(builder, values[3])
        if isinstance(image.dtype, types.Integer):
            vectors = [_quantize(builder, vector, image.dtype.maxval) for vector in vectors]
        if image.dtype == types.uint8 and len(vectors) > 1:
            # Through one 32-bit word for each pixel, which is cheaper than shuffling bytes.
            word = vectors[0]
            for number, vector in enumerate(vectors[1:], 1):
                word = builder.or_(word, builder.shl(vector, INTS(8 * number)))
            first = second = builder.bitcast(word, ir.VectorType(element, 4 * LANES))
            order = [4 * lane + c for lane in range(LANES) for c in range(len(vectors))]
        else:
            if isinstance(image.dtype, types.Integer):
                vectors = [builder.trunc(v, ir.VectorType(element, LANES)) for v in vectors]
            a, b, c, d = (vectors * 4)[:4]
            first = shuffle(builder, a, b, range(2 * LANES))
            second = shuffle(builder, c, d, range(2 * LANES))
            order = [c * LANES + lane for lane in range(LANES) for c in range(len(vectors))]
        pixels = shuffle(builder, first, second, order)

        array = context.make_array(image)(context, builder, values[0])
        index = [values[1], values[2], values[2].type(0)]
        target = cgutils.get_item_pointer(context, builder, image, array, index)
        is_whole = builder.icmp_signed(">=", values[4], values[4].type(LANES))
        with builder.if_else(is_whole, likely=True) as (whole, part):
            with whole:
                builder.store(pixels, builder.bitcast(target, pixels.type.as_pointer()), align=1)
            with part:
                spare = cgutils.alloca_once_value(builder, pixels)
                pixel_bytes = len(vectors) * image.dtype.bitwidth // 8
                cgutils.raw_memcpy(builder, target, spare, values[4], pixel_bytes)

    return types.none(image, types.intp, types.intp, channels, types.intp), lower


@intrinsic
def move_pixel(_typing: Any, lines: Any, at: Any, out: Any, out_at: Any, one_pixel: Any) -> Any:
    """Copy ``len(one_pixel)`` bytes from ``lines[at]`` on to ``out[out_at]`` on."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def place(n: int) -> Any:
            kind, index = signature.args[n], cgutils.unpack_tuple(builder, values[n + 1])
            array = context.make_array(kind)(context, builder, values[n])
            start = cgutils.get_item_pointer(context, builder, kind, array, index)
            return builder.bitcast(start, ir.IntType(8 * len(one_pixel)).as_pointer())

        builder.store(builder.load(place(0), align=1), place(2), align=1)

    index = types.UniTuple(types.intp, 2)
    return types.none(lines, index, out, index, one_pixel), lower


def _quantize(builder: Any, vector: Any, top: int) -> Any:
    floats = vector.type
    level = call_llvm(builder, "fmuladd", vector, floats(float(top)), floats(0.5))
    level = builder.select(builder.fcmp_ordered(">", level, floats(0.0)), level, floats(0.0))
    most = floats(float(top))
    level = builder.select(builder.fcmp_ordered("<", level, most), level, most)
    return builder.fptosi(level, INTS)
