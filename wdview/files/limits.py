"""How large a source may be, and unpacking that stops at the declared size."""

import zlib
from collections.abc import Iterator
from types import ModuleType

from wdview.files.errors import Refusal

MAX_PIXELS = 300_000_000  # of all frames together, since all are held in memory
MAX_SIDE = 1_000_000
MAX_FRAMES = 10_000
MAX_RESULT_PIXELS = 20_000_000_000  # of all frames together
MAX_PROFILE_BYTES = 32 << 20

_PIECE = 1 << 20


def check_source(width: int, height: int, frames: int = 1) -> None:
    """Refuse a size from a header, before anything is allocated for it."""
    if width < 1 or height < 1 or frames < 1:
        raise Refusal("it has no pixels")
    if frames > MAX_FRAMES:
        raise Refusal(f"it has {frames:,} frames, and the limit is {MAX_FRAMES:,}")
    if width * height * frames > MAX_PIXELS:
        raise Refusal(f"it has {describe(width, height, frames)}, and the limit is {MAX_PIXELS:,}")
    if max(width, height) > MAX_SIDE:
        raise Refusal(f"it is {width}×{height}, and the limit is {MAX_SIDE:,} pixels a side")


def describe(width: int, height: int, frames: int) -> str:
    times = f" in {frames:,} frames" if frames > 1 else ""
    return f"{width * height * frames:,} pixels ({width}×{height}{times})"


def fast_zlib() -> ModuleType:
    """isal where it has a wheel, else zlib. The two share their interface and level 1."""
    try:
        from isal import isal_zlib
    except ImportError:
        return zlib
    module: ModuleType = isal_zlib
    return module


def inflated(data: bytes, size: int, *, exact: bool = True) -> Iterator[bytes]:
    """Unpack a zlib stream in pieces, refusing it as soon as it passes `size` bytes."""
    codec = fast_zlib()
    stream, total, view = codec.decompressobj(), 0, memoryview(data)
    for start in range(0, len(data), _PIECE // 16):
        waiting = view[start : start + _PIECE // 16]
        while not stream.eof:
            try:
                piece = stream.decompress(waiting, _PIECE)
            except codec.error as error:
                raise Refusal("its compressed data is damaged") from error
            waiting = stream.unconsumed_tail
            total += len(piece)
            if total > size:
                raise Refusal(f"its compressed data unpacks past the limit of {size:,} bytes")
            if not piece and not waiting:
                break
            yield piece
    if total < size if exact else not stream.eof:
        raise Refusal("its compressed data ends too early")


def inflate(data: bytes, size: int, *, exact: bool = True) -> bytes:
    return b"".join(inflated(data, size, exact=exact))
