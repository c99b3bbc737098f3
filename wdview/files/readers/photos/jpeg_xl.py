"""JPEG XL. imagecodecs gives only the pixels, so the header is read here, after ISO 18181-1."""

from __future__ import annotations

import contextlib
import io
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from wdview.core.geometry import Size
from wdview.core.parallel import Cancel
from wdview.files.colour import D65, Curve, Space, from_linear, in_space
from wdview.files.containers.metadata import ORIENTATION, exif_tags, finished
from wdview.files.errors import CUT_SHORT, Refusal
from wdview.files.limits import check_source
from wdview.files.picture import Picture, straightened, to_depth, widened
from wdview.files.readers.photos import jpeg
from wdview.files.readers.photos.boxes import boxes, find

_CODESTREAM = b"\xff\x0a"
_HEADER_BYTES = 1 << 14
_MOST_EXTRA_CHANNELS = 12
_MOST_EXIF_BYTES = 1 << 20
_RATIOS = ((1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1))
_ALPHA, _SPOT, _BLACK, _MOSAIC = 0, 2, 4, 5
_GREY, _XYB, _CUSTOM = 1, 2, 2
_WHITES = {10: (1 / 3, 1 / 3), 11: (0.314, 0.351)}


@dataclass
class _Header:
    size: Size
    orientation: int = 1
    animated: bool = False
    bits: int = 8
    bits_at: int = 0  # where that field is, in bits from the start of the codestream
    extra: list[int] = field(default_factory=list)  # the kind of each further channel
    premultiplied: bool = False
    lossy: bool = True  # stored in the codec's own colour space
    grey: bool = False
    space: Space | None = field(default_factory=Space)  # None if it has an ICC profile instead


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    from imagecodecs import jpegxl_decode, jpegxl_decode_jpeg

    data = file.read()
    header = _header(data)
    boxed = not data.startswith(_CODESTREAM)
    if boxed and find(data, b"jbrd"):  # a repacked JPEG, which brings its own profile
        with contextlib.suppress(RuntimeError, ValueError):
            return jpeg.read(io.BytesIO(jpegxl_decode_jpeg(data)), cancel)
    if _BLACK in header.extra:
        raise Refusal("it is a CMYK JPEG XL picture, which has to be converted to RGB first")
    if 0 < header.extra.count(_ALPHA) < len(header.extra) and header.extra[0] != _ALPHA:
        raise Refusal("its alpha lies behind other channels, so it has to be converted first")
    stream = _deepened(data, header) if header.lossy and header.space is None else data
    samples = np.atleast_3d(jpegxl_decode(stream, index=0, keeporientation=True))
    colours, has_alpha = 1 if header.grey else 3, _ALPHA in header.extra
    if samples.shape != (*header.size[::-1], samples.shape[2]):  # further channels come as planes
        samples = np.moveaxis(samples, 0, 2)
    samples = samples[..., : colours + has_alpha]
    if samples.dtype.kind == "f":
        pixels = np.nan_to_num(samples, posinf=1, neginf=0).astype(np.float32)
    else:
        pixels = widened(samples, (1 << min(header.bits, 16)) - 1)
    pixels = np.ascontiguousarray(straightened(pixels) if header.premultiplied else pixels)
    picture = _coloured(Picture((pixels,)), header)
    if others := len(header.extra) - has_alpha:
        picture = picture.noting(
            f"Channels that are neither colour nor alpha were left out ({others})."
        )
    if header.animated:
        picture = picture.noting("Only the first frame of its animation was read.")
    tags = exif_tags(_exif(data)) if boxed else {}
    return finished(picture, tags | {ORIENTATION: header.orientation})


def size_of(data: bytes) -> Size:
    return _header(data).size


def _deepened(data: bytes, header: _Header) -> bytes:
    """Ask for 12 bits in place of 8, which are too coarse for the linear light that will come.

    A lossy picture is stored as floats, so its stated depth only decides how they are rounded.
    """
    stream, at = bytearray(_codestream(data)), header.bits_at
    if int.from_bytes(stream[at // 8 : at // 8 + 2], "little") >> at % 8 & 7:
        return data
    stream[(at + 2) // 8] |= 1 << (at + 2) % 8
    header.bits = 12
    return bytes(stream)


def _coloured(picture: Picture, header: _Header) -> Picture:
    if header.space is None and not header.lossy:
        return picture.noting("Its colour profile could not be read, so it is taken as sRGB.")
    # A lossy picture that had a profile is decoded to linear light in sRGB's primaries.
    space, pixels = header.space or Space(curve=1.0), picture.frames[0]
    if space.curve != 1.0 or (header.space and pixels.dtype.kind != "f"):
        return in_space(picture, space)
    colours = 1 if header.grey else 3
    values = pixels / np.float32(1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max)
    values[..., :colours] = from_linear(values[..., :colours], space.primaries)
    return Picture((values if pixels.dtype.kind == "f" else to_depth(values, pixels.dtype),))


def _exif(data: bytes) -> bytes | None:
    for kind, body, _ in boxes(data):
        if kind == b"brob" and body.startswith(b"Exif"):
            from imagecodecs import brotli_decode

            with contextlib.suppress(RuntimeError, ValueError):
                kind, body = b"Exif", bytes(brotli_decode(body[4:], out=_MOST_EXIF_BYTES))
        if kind == b"Exif":
            return body[4 + int.from_bytes(body[:4]) :]
    return None


class _Bits:
    """Reads fields, the lowest bit first."""

    def __init__(self, data: bytes) -> None:
        self.rest, self.left = int.from_bytes(data, "little"), 8 * len(data)

    def take(self, count: int = 1) -> int:
        if count > self.left:
            raise Refusal(CUT_SHORT)
        value = self.rest & ((1 << count) - 1)
        self.rest, self.left = self.rest >> count, self.left - count
        return value

    def choice(self, *forms: int | tuple[int, int]) -> int:
        """Two bits choose a constant, or a (base, number of bits to add)."""
        form = forms[self.take(2)]
        return form if isinstance(form, int) else form[0] + self.take(form[1])

    def code(self) -> int:
        return self.choice(0, 1, (2, 4), (18, 6))

    def size(self) -> Size:
        small = self.take()

        def side() -> int:
            return 8 + 8 * self.take(5) if small else self.choice((1, 9), (1, 13), (1, 18), (1, 30))

        height, ratio = side(), self.take(3)
        return height * _RATIOS[ratio - 1][0] // _RATIOS[ratio - 1][1] if ratio else side(), height

    def depth(self) -> int:
        if not self.take():
            return self.choice(8, 10, 12, (1, 6))
        bits = self.choice(32, 16, 24, (1, 6))
        self.take(4)  # of the exponent
        return bits

    def chromaticity(self) -> tuple[float, ...]:
        forms = ((0, 19), (1 << 19, 19), (1 << 20, 20), (1 << 21, 21))
        numbers = self.choice(*forms), self.choice(*forms)
        return tuple((-(n + 1) // 2 if n % 2 else n // 2) / 1e6 for n in numbers)


def _codestream(data: bytes) -> bytes:
    if data.startswith(_CODESTREAM):
        return data
    return find(data, b"jxlc") or b"".join(b.body[4:] for b in boxes(data) if b.kind == b"jxlp")


def _header(data: bytes) -> _Header:
    data = _codestream(data)[:_HEADER_BYTES]
    bits = _Bits(data[2:])
    header = _Header(bits.size())
    check_source(*header.size)
    if bits.take():  # everything else has its default
        return header
    if bits.take():
        _presentation(bits, header)
    header.bits_at = 8 * len(data) - bits.left
    header.bits = bits.depth()
    bits.take()
    count = bits.choice(0, 1, (2, 4), (1, 12))
    if count > _MOST_EXTRA_CHANNELS:
        raise Refusal(f"it has {count} extra channels, and the limit is {_MOST_EXTRA_CHANNELS}")
    for _ in range(count):
        _extra_channel(bits, header)
    header.lossy = bool(bits.take())
    if not bits.take():
        _colour(bits, header)
    return header


def _presentation(bits: _Bits, header: _Header) -> None:
    header.orientation = 1 + bits.take(3)
    if bits.take():  # a size to show it at
        bits.size()
    if bits.take():  # a preview's size
        eighths = (16, 32, (1, 5), (33, 9))
        forms = eighths if bits.take() else ((1, 6), (65, 8), (321, 10), (1345, 12))
        bits.choice(*forms)
        if not bits.take(3):
            bits.choice(*forms)
    header.animated = bool(bits.take())
    if header.animated:  # its rate, its number of plays, and whether it has time codes
        bits.choice(100, 1001, (1, 10), (1, 30))
        bits.choice(1, 1001, (1, 8), (1, 10))
        bits.choice(0, (0, 3), (0, 16), (0, 32))
        bits.take()


def _extra_channel(bits: _Bits, header: _Header) -> None:
    kind = _ALPHA
    if not bits.take():
        kind = bits.code()
        bits.depth()
        bits.choice(0, 3, 4, (1, 3))  # how much smaller it is stored
        bits.take(8 * bits.choice(0, (0, 4), (16, 5), (48, 10)))  # its name
        if kind == _ALPHA:
            header.premultiplied |= bool(bits.take()) and _ALPHA not in header.extra
        elif kind == _SPOT:
            bits.take(64)
        elif kind == _MOSAIC:
            bits.choice(1, (0, 2), (3, 4), (19, 8))
    header.extra.append(kind)


def _colour(bits: _Bits, header: _Header) -> None:
    has_profile, model = bits.take(), bits.code()
    header.grey = model == _GREY
    if has_profile or model == _XYB:
        header.space = None
        return
    code = bits.code()
    white = bits.chromaticity() if code == _CUSTOM else _WHITES.get(code, D65)
    code = 1 if header.grey else bits.code()
    corners = Space.coded(code, 0).primaries[:6]
    if code == _CUSTOM:
        corners = (*bits.chromaticity(), *bits.chromaticity(), *bits.chromaticity())
    curve: Curve = (
        1e7 / max(bits.take(24), 1e6) if bits.take() else Space.coded(0, bits.code()).curve
    )
    header.space = Space((*corners, *white), curve)
