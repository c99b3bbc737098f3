"""A decoded image or animation, with all that an export has to carry along."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Axis, Rect, Size
from wdview.core.lazy_numpy import NDArray, np

Pixels = NDArray[Any]
Dpi = tuple[float, float]

DEFAULT_DURATION = 100  # ms, for frames whose file gives them no time


class Tag(NamedTuple):
    name: str
    frames: tuple[int, ...]  # in the order in which they play


class Credits(NamedTuple):
    """What an export keeps of a photo's EXIF data."""

    author: str = ""
    copyright: str = ""
    date: str = ""  # when it was taken, as EXIF writes it: 2001:12:31 23:59:59
    location: tuple[tuple[int, Any], ...] = ()  # the GPS tags, kept only on request


class Measurements(NamedTuple):
    """How the colour channels of a picture of measurements map back to the file's values."""

    low: float  # the value that is shown as 0
    high: float  # the value that is shown as 1
    dtype: str = "float32"  # the file's kind of number, by numpy's name
    gaps: bool = False  # whether the alpha channel only marks where the file has no value

    def values(self, pixels: Pixels) -> Pixels:
        """Turn H×W×C pixels of the picture, or of its result, into the file's values, as float64.

        With `gaps` the alpha channel is dropped, and a pixel that is less than half opaque
        becomes NaN. Any other alpha channel stays, from 0 to 1.
        """
        values: Pixels = pixels.astype(np.float64) / white_of(pixels.dtype)
        colours = 3 if values.shape[2] > 2 else 1
        values[..., :colours] = self.low + values[..., :colours] * (self.high - self.low)
        if self.gaps and values.shape[2] > colours:
            return np.where(values[..., colours:] < 0.5, np.nan, values[..., :colours])
        return values


class Drawing(Protocol):
    """Shapes that can be drawn at any size, on any thread. Both methods raise `FileError`."""

    def draw(self, size: Size, *, antialias: bool = True) -> Pixels:
        """H×W×4 uint8, stretched to fill `size` so that any two sizes line up exactly."""

    def truth(self, x: Axis, y: Axis, rect: Rect) -> Pixels:
        """What a perfect enlargement has in the result rectangle `rect`, H×W×4 uint8."""


@dataclass(frozen=True, eq=False)
class Picture:
    """Frames of one size and type, upright and composed. Treat the arrays as read-only.

    Attributes
    ----------
    frames
        Each H×W×C and C-contiguous: grey, grey and alpha, RGB or RGBA, with straight alpha.
        uint8 or uint16; float32, with white at 1, from a file of floating-point numbers or of
        measurements.
    name
        The file's name, with its suffix.
    durations
        Milliseconds for each frame of an animation, as stored: a GIF may say 0.
    plays
        How often an animation is played; 0 is for ever.
    palette, indices
        N×4 RGBA, and an H×W plane for each frame, if the source is indexed. `frames` holds the
        same pixels in full colour.
    icc
        A profile that fits the frames' colour space.
    pixel_ratio
        Width to height of one pixel.
    grid
        The cell size, if the file states one.
    png_tags
        The (type, body) of a PNG's colour chunks other than its profile.
    tags
        The named runs of frames of an animation.
    credits
        Who made it, and when.
    measurements
        Set if the file holds measurements, which `frames` shows from 0 to 1.
    drawing
        Set if the file is a drawing, of which `frames` is only one size. It is the picture's truth.
    stored_settings
        What an earlier export was made with.
    notes
        A sentence for each part of the file that was left out, such as further pages.
    """

    frames: tuple[Pixels, ...]
    name: str = ""
    durations: tuple[int, ...] = ()
    plays: int = 0
    palette: NDArray[np.uint8] | None = None
    indices: tuple[NDArray[np.uint8], ...] | None = None
    icc: bytes | None = None
    dpi: Dpi | None = None
    pixel_ratio: tuple[int, int] = (1, 1)
    grid: Size | None = None
    png_tags: tuple[tuple[bytes, bytes], ...] = ()
    tags: tuple[Tag, ...] = ()
    credits: Credits | None = None
    measurements: Measurements | None = None
    drawing: Drawing | None = None
    stored_settings: Settings | None = None
    notes: tuple[str, ...] = ()

    @staticmethod
    def indexed(palette: NDArray[np.uint8], indices: Sequence[NDArray[np.uint8]]) -> Picture:
        """Look the frames up. An index past the palette's end adds opaque black entries."""
        missing = max(int(plane.max()) for plane in indices) + 1 - len(palette)
        if missing > 0:
            palette = np.vstack([palette, np.full((missing, 4), (0, 0, 0, 255), np.uint8)])
        colours = palette if (palette[:, 3] < 255).any() else palette[:, :3]
        planes = tuple(np.ascontiguousarray(plane) for plane in indices)
        return Picture(tuple(colours[plane] for plane in planes), palette=palette, indices=planes)

    def but(self, **changes: Any) -> Picture:
        return dataclasses.replace(self, **changes)

    def noting(self, *notes: str) -> Picture:
        return self.but(notes=(*self.notes, *notes))

    @property
    def size(self) -> Size:
        height, width = self.frames[0].shape[:2]
        return width, height

    @property
    def channels(self) -> int:
        return int(self.frames[0].shape[2])

    @property
    def animated(self) -> bool:
        return len(self.frames) > 1


def white_of(dtype: np.dtype[Any]) -> int:
    """The value of full white and of full opacity."""
    return 1 if dtype.kind == "f" else int(np.iinfo(dtype).max)


def to_depth(pixels: Pixels, dtype: np.dtype[Any]) -> Pixels:
    """Rescale to an integer type, rounding to nearest."""
    if pixels.dtype == dtype:
        return pixels
    white = white_of(dtype)
    scaled = np.nan_to_num(pixels * np.float32(white / white_of(pixels.dtype)), copy=False)
    result: Pixels = np.rint(scaled.clip(0, white)).astype(dtype)
    return result


def with_alpha(pixels: Pixels) -> Pixels:
    """Add an opaque alpha channel, unless there is one."""
    if pixels.shape[2] in (2, 4):
        return pixels
    return np.dstack([pixels, np.full(pixels.shape[:2], white_of(pixels.dtype), pixels.dtype)])


def as_colour(pixels: Pixels) -> Pixels:
    """Spread grey over three channels, keeping any alpha."""
    channels = pixels.shape[2]
    return pixels if channels > 2 else pixels.take([0, 0, 0, 1][: channels + 2], axis=2)


def packed(pixels: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """One number for each pixel, whose bytes are its RGBA."""
    return np.ascontiguousarray(with_alpha(as_colour(pixels))).view(np.uint32)[..., 0]


def opaque_palette(rgb: bytes | Sequence[int]) -> NDArray[np.uint8]:
    """Turn a run of R, G, B values into N×4."""
    colours = np.frombuffer(bytes(rgb), np.uint8, len(rgb) // 3 * 3)
    return with_alpha(colours.reshape(1, -1, 3))[0, :256]


def without_unused_alpha(picture: Picture) -> Picture:
    """Drop a fourth byte that is 0 all over a still with something in it, as in a screenshot."""
    pixels = picture.frames[0]
    if picture.channels != 4 or picture.animated or picture.palette is not None:
        return picture
    if pixels[..., 3].any() or not pixels.any():
        return picture
    return picture.but(frames=(np.ascontiguousarray(pixels[..., :3]),))


def straightened(pixels: Pixels) -> Pixels:
    """Divide premultiplied colour by the alpha in the last channel."""
    white, alpha = white_of(pixels.dtype), pixels[..., -1:]
    colour = pixels[..., :-1] * (np.float32(white) / np.where(alpha > 0, alpha, white))
    if pixels.dtype.kind == "u":
        colour = np.rint(colour.clip(0, white))
    return np.dstack([colour.astype(pixels.dtype), alpha])


def widened(values: Pixels, top: int) -> Pixels:
    """Stretch whole numbers from 0..`top` over 8 bits, or over 16 if they need more."""
    dtype = np.dtype(np.uint8 if top < 256 else np.uint16)
    if top == white_of(dtype):
        return values.astype(dtype, copy=False)
    table = np.rint(np.arange(top + 1) * (white_of(dtype) / top)).astype(dtype)
    stretched: Pixels = table[np.minimum(values, top)]
    return stretched
