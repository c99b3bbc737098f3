"""OpenEXR. Its linear light is encoded as sRGB, with 1 as white and brighter values kept."""

from __future__ import annotations

import contextlib
import io
import sys
import threading
from typing import Any, BinaryIO

import numpy as np
import OpenEXR

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel
from wdview.files import limits
from wdview.files.colour import SRGB_PRIMARIES, from_linear
from wdview.files.containers.metadata import ARTIST, DATE_TAKEN, finished, pixel_ratio
from wdview.files.errors import Refusal, printable
from wdview.files.picture import Picture, Pixels, straightened, with_alpha
from wdview.files.readers.measurements import in_working_range

_ONE_AT_A_TIME = threading.Lock()


def read(file: BinaryIO, cancel: Cancel | None) -> Picture:
    data = file.read()
    headers = [dict(part.header) for part in _parts(data, header_only=True)]
    _check(headers)
    parts = _parts(data, header_only=False)
    if len(parts) < len(headers):
        raise Refusal("its EXR data is damaged or cut short")
    header = headers[0]
    planes = {name: channel.pixels for name, channel in parts[0].channels.items()}
    colour, alpha = _chosen(list(planes))
    samples = np.dstack([planes[name] for name in colour + alpha])
    if len(colour) == 1 and colour[0].rpartition(".")[2] not in ("Y", "R", "G", "B"):
        picture = in_working_range([samples], 1, 32)  # depth, or some other quantity
    else:
        picture = _from_light(samples, len(colour), header.get("chromaticities", SRGB_PRIMARIES))
    picture = picture.but(frames=(_framed(picture.frames[0], header),))
    if others := sum(len(each["channels"]) for each in headers) - samples.shape[2]:
        read_ones = ", ".join(name[:40] for name in colour + alpha)
        picture = picture.noting(
            f"Only {printable(read_ones)} were read, and not its {others} other channels."
        )
    picture = picture.but(pixel_ratio=pixel_ratio(float(header.get("pixelAspectRatio", 1)), 1))
    return finished(picture, {ARTIST: header.get("owner"), DATE_TAKEN: header.get("capDate")})


class _Hushed:
    """Standard output, less what the thread that makes this writes to it."""

    def __init__(self) -> None:
        self.stream, self.thread = sys.stdout, threading.get_ident()

    def write(self, text: str) -> int:
        passes = self.stream is not None and threading.get_ident() != self.thread
        return self.stream.write(text) if passes else len(text)

    def flush(self) -> None:
        if self.stream is not None:
            self.stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


def _parts(data: bytes, *, header_only: bool) -> list[Any]:
    # The library prints its complaints, where they would land among a command's results.
    with _ONE_AT_A_TIME, contextlib.redirect_stdout(_Hushed()):
        return list(OpenEXR.File(io.BytesIO(data), True, header_only).parts)


def _window(header: dict[str, Any], name: str) -> Rect:
    (left, top), (right, bottom) = header[name]
    return Rect(int(left), int(top), int(right) + 1, int(bottom) + 1)


def _check(headers: list[dict[str, Any]]) -> None:
    """The library reads every channel of every part, so all of them count."""
    values = 0
    for header in headers:
        stored = _window(header, "dataWindow")
        limits.check_source(*stored.size)
        if "tiles" in header:
            limits.check_source(header["tiles"].xSize, header["tiles"].ySize)
        if header.get("type") in (OpenEXR.deepscanline, OpenEXR.deeptile):
            raise Refusal("it is a deep EXR, which has to be flattened first")
        if any((channel.xSampling, channel.ySampling) != (1, 1) for channel in header["channels"]):
            raise Refusal("it is an EXR with subsampled colour, which has to be saved as RGB first")
        values += stored.width * stored.height * len(header["channels"])
    limits.check_source(*_window(headers[0], "displayWindow").size)
    if values > 4 * limits.MAX_PIXELS:
        raise Refusal(
            f"its channels hold {values:,} values, and the limit is {4 * limits.MAX_PIXELS:,}"
        )


def _chosen(names: list[str]) -> tuple[list[str], list[str]]:
    """The colour channels and any alpha: the unnamed layer's, or else a renderer's main layer's."""
    layers = {name[: name.rfind(".") + 1] for name in names}
    for layer in sorted(
        layers, key=lambda layer: (layer != "", "combined" not in layer.lower(), layer)
    ):
        for letters in ("RGB", "Y"):
            if all(layer + letter in names for letter in letters):
                alpha = [layer + "A"] if layer + "A" in names else []
                return [layer + letter for letter in letters], alpha
    return names[:1], []


def _from_light(samples: Pixels, colours: int, primaries: tuple[float, ...]) -> Picture:
    gaps = np.isnan(samples).any(axis=2)
    pixels = np.nan_to_num(samples.astype(np.float32), posinf=65504, neginf=0).clip(-65504, 65504)
    if pixels.shape[2] > colours:
        alpha = pixels[..., -1]
        alpha[...] = np.where(alpha < 1e-6, 0, np.minimum(alpha, 1))
        pixels = straightened(pixels)
    pixels[..., :colours] = from_linear(pixels[..., :colours], tuple(primaries))
    notes = []
    if pixels.max() > 1.01:
        notes.append("Light above 1 shows as white. Only a TIFF export keeps it.")
    if gaps.any():
        notes.append("Pixels with no value (NaN) are shown as clear.")
        pixels = with_alpha(pixels)
        pixels[gaps] = 0
    return Picture((pixels,), notes=tuple(notes))


def _framed(pixels: Pixels, header: dict[str, Any]) -> Pixels:
    """Show the display window: pixels outside it are dropped, and what it lacks is clear."""
    stored, shown = _window(header, "dataWindow"), _window(header, "displayWindow")
    if stored.covers(shown):
        return np.ascontiguousarray(pixels[shown.within(stored)])
    pixels, common = with_alpha(pixels), stored.clipped(shown)
    canvas = np.zeros((shown.height, shown.width, pixels.shape[2]), pixels.dtype)
    if not common.empty:
        canvas[common.within(shown)] = pixels[common.within(stored)]
    return canvas
