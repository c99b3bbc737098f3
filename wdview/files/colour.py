"""Colour spaces: to sRGB for the screen, tags to profiles, HDR to the ordinary range, and CMYK."""

from __future__ import annotations

import io
import struct
from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

from wdview.core.lazy_numpy import NDArray, np
from wdview.files.picture import Picture, Pixels, as_colour, to_depth, white_of

if TYPE_CHECKING:
    from PIL import Image

Transform = Callable[[NDArray["np.uint8"]], NDArray["np.uint8"]]
Primaries = tuple[float, ...]  # x and y of red, green, blue and white
Curve = Literal["srgb", "pq", "hlg"] | float  # a number is the power that gives linear light

D65 = (0.3127, 0.3290)
SRGB_PRIMARIES = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *D65)
_P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
# By their code points in ITU-T H.273. As in browsers, the curves of video count as sRGB's.
_PRIMARIES: dict[int, Primaries] = {
    4: (0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316),
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *D65),
    **dict.fromkeys((6, 7), (0.630, 0.340, 0.310, 0.595, 0.155, 0.070, *D65)),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *D65),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *D65),
    22: (0.630, 0.340, 0.295, 0.605, 0.155, 0.077, *D65),
}
_CURVES: dict[int, Curve] = {4: 2.2, 5: 2.8, 8: 1.0, 16: "pq", 17: 2.6, 18: "hlg"}
_BRADFORD = ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296))
_HDR_WHITE = 203  # cd/m², after ITU-R BT.2408
_KNEE = 0.8  # of white: light below this passes the tone mapping unchanged
_STRIP_PIXELS = 1 << 18


class Space(NamedTuple):
    """An RGB or grey colour space, as a file's tags describe it."""

    primaries: Primaries = SRGB_PRIMARIES
    curve: Curve = "srgb"

    @staticmethod
    def coded(primaries: int, transfer: int) -> Space:
        """From H.273's code points. One that is unspecified or unknown stands for sRGB's."""
        return Space(_PRIMARIES.get(primaries, SRGB_PRIMARIES), _CURVES.get(transfer, "srgb"))

    @property
    def hdr(self) -> bool:
        return self.curve in ("pq", "hlg")


def in_space(picture: Picture, space: Space) -> Picture:
    """Give a freshly decoded picture the profile of its tags, or tone-map it if it is HDR."""
    if not space.hdr:
        return picture.but(icc=picture.icc or _profile(space, grey=picture.channels < 3))
    peak = _peak(picture, space)
    frames = tuple(_tone_mapped(frame, space, peak) for frame in picture.frames)
    return picture.but(frames=frames, icc=None).noting(
        f"It is HDR ({str(space.curve).upper()}), and was tone-mapped to sRGB "
        f"with white near {_HDR_WHITE} cd/m²."
    )


def png_space(picture: Picture) -> Space:
    """What a PNG's colour chunks say, in the order of precedence that browsers give them."""
    tags = dict(picture.png_tags)
    if len(tags.get(b"cICP", b"")) == 4:
        return Space.coded(*tags[b"cICP"][:2])
    stored = int.from_bytes(tags.get(b"gAMA", b"")[:4])
    if b"sRGB" in tags or not 10_000 <= stored <= 1_000_000:
        return Space()
    # A gamma of 1/2.2 is how a file says sRGB to programs that know nothing finer.
    curve: Curve = "srgb" if abs(stored / 45455 - 1) < 0.02 else 100_000 / stored
    if len(tags.get(b"cHRM", b"")) != 32:
        return Space(curve=curve)
    white_first = [number / 100_000 for number in struct.unpack(">8I", tags[b"cHRM"])]
    return Space((*white_first[2:], *white_first[:2]), curve)


def profile_of(picture: Picture) -> bytes | None:
    """The picture's own profile, or one made from its PNG chunks. None means sRGB or HDR."""
    space = png_space(picture)
    return picture.icc or (None if space.hdr else _profile(space, grey=picture.channels < 3))


def display_transform(picture: Picture) -> Transform | None:
    """Build a function from H×W×C 8-bit pixels in the picture's colour space to sRGB.

    It leaves alpha and its argument alone, may return RGB for grey, and can run on any thread.
    None if there is no usable profile, or if it is sRGB to within one level.
    """
    if (space := png_space(picture)).hdr:
        peak = _peak(picture, space)
        return lambda pixels: to_depth(_tone_mapped(pixels, space, peak), pixels.dtype)
    icc = profile_of(picture)
    if icc is None:
        return None
    grey = icc[16:20] == b"GRAY"
    convert = _to_srgb(icc, "L" if grey else "RGB")
    if convert is None:
        return None
    if grey:
        probe = np.arange(256, dtype=np.uint8).reshape(1, 256, 1)
    else:
        probe = np.mgrid[0:256:15, 0:256:15, 0:256:15].reshape(3, 1, -1).T.astype(np.uint8)
    table = convert(probe)
    if np.abs(table.astype(int) - probe).max() <= 1:
        return None

    def transform(pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        if not pixels.size:
            return pixels
        colour = pixels[..., : 3 if pixels.shape[2] > 2 else 1]
        shown = table[0, :, 1][colour] if grey else convert(as_colour(colour))
        return np.dstack([shown, pixels[..., -1]]) if pixels.shape[2] in (2, 4) else shown

    return transform


def cmyk_to_rgb(inks: Pixels, icc: bytes | None) -> Pixels:
    """Convert H×W×4 (0 is no ink) to sRGB at the same depth; naively if no profile fits."""
    if icc and inks.dtype.kind == "u" and (convert := _to_srgb(icc, "CMYK")):
        if inks.dtype == np.uint8:
            return convert(inks)
        from imagecodecs import cms_profile, cms_transform  # Pillow stops at 8 bits

        deep: Pixels = cms_transform(
            np.ascontiguousarray(inks),
            icc,
            cms_profile("srgb"),
            colorspace="cmyk",
            outcolorspace="rgb",
        )
        return deep
    white = white_of(inks.dtype)
    light = (white - inks[..., :3]) * ((white - inks[..., 3:]) / np.float32(white))
    plain: Pixels = (light if inks.dtype.kind == "f" else np.rint(light)).astype(inks.dtype)
    return plain


def cmyk_image_to_rgb(image: Image.Image) -> Image.Image:
    """Convert a Pillow image in CMYK to sRGB through its profile, keeping its other metadata."""
    from PIL import Image

    converted = Image.fromarray(cmyk_to_rgb(np.asarray(image), image.info.get("icc_profile")))
    converted.info = {key: value for key, value in image.info.items() if key != "icc_profile"}
    return converted


def from_linear(light: Pixels, primaries: Primaries = SRGB_PRIMARIES) -> Pixels:
    """Encode H×W×1 or H×W×3 linear light as float32 sRGB. What is brighter than 1 stays so."""
    light = np.maximum(_in_srgb_primaries(light.astype(np.float32, copy=False), primaries), 0)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def _usable(primaries: Primaries) -> bool:
    """Whether they differ from sRGB's, and span a triangle with their white inside it."""
    if max(abs(a - b) for a, b in zip(primaries, SRGB_PRIMARIES, strict=True)) < 0.001:
        return False
    corners = np.vstack([np.reshape(primaries[:6], (3, 2)).T, np.ones(3)])
    if not (np.abs(corners).max() < 2 and abs(np.linalg.det(corners)) > 0.01):
        return False
    return bool(primaries[7] > 0.1 and (np.linalg.solve(corners, (*primaries[6:], 1)) > 0).all())


def _in_srgb_primaries(light: Pixels, primaries: Primaries) -> Pixels:
    if light.shape[2] < 3 or not _usable(primaries):
        return light
    matrix = np.linalg.solve(_to_cones(SRGB_PRIMARIES), _to_cones(primaries))
    converted: Pixels = light @ matrix.T.astype(np.float32)
    return converted


def _to_cones(primaries: Primaries) -> Pixels:
    """The matrix from linear RGB to Bradford's cone responses, with white at (1, 1, 1)."""
    x, y = np.reshape(primaries, (4, 2)).T
    cones = np.array(_BRADFORD) @ np.array([x, y, 1 - x - y])
    matrix: Pixels = cones[:, :3] * np.linalg.solve(cones[:, :3], cones[:, 3]) / cones[:, 3:]
    return matrix


def _profile(space: Space, *, grey: bool) -> bytes | None:
    """An ICC profile of a space that is not HDR; None for sRGB."""
    own_primaries = not grey and _usable(space.primaries)
    if space.curve == "srgb" and not own_primaries:
        return None
    from imagecodecs import cms_profile

    curve: dict[str, object] = {"gamma": space.curve}
    if space.curve == "srgb":
        level = np.linspace(0, 1, 1024)
        light = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
        curve = {"transferfunction": np.rint(65535 * light).astype(np.uint16)}
    rx, ry, gx, gy, bx, by, *white = space.primaries if own_primaries else SRGB_PRIMARIES
    corners = None if grey else (rx, ry, 1, gx, gy, 1, bx, by, 1)
    icc = cms_profile("gray" if grey else "rgb", whitepoint=(*white, 1), primaries=corners, **curve)
    # Without its time of making, the same source always gives the same export.
    return bytes(icc[:24] + struct.pack(">6H", 2000, 1, 1, 0, 0, 0) + icc[36:])


def _hdr_light(pixels: Pixels, space: Space) -> Pixels:
    """The colour channels as linear light in sRGB's primaries, with white at 1 (ITU-R BT.2100)."""
    colour = pixels[..., : 3 if pixels.shape[2] > 2 else 1]
    signal = (colour / np.float32(white_of(pixels.dtype))).clip(0, 1)
    if space.curve == "pq":
        root = signal ** (32 / 2523)
        ratio = np.maximum(root - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * root)
        nits = 10_000 * ratio ** (8192 / 1305)
    else:  # on the reference screen of 1,000 cd/m²
        upper = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        scene = np.where(signal <= 0.5, signal**2 / 3, upper)
        weights = np.array((0.2627, 0.6780, 0.0593) if scene.shape[2] == 3 else (1,), np.float32)
        nits = 1000 * scene * (scene @ weights)[..., None] ** 0.2
    light: Pixels = np.maximum(_in_srgb_primaries(nits / _HDR_WHITE, space.primaries), 0)
    return light


def _strips(pixels: Pixels) -> list[Pixels]:
    rows = max(1, _STRIP_PIXELS // max(1, pixels.shape[1]))
    return [pixels[top : top + rows] for top in range(0, len(pixels), rows)]


def _peak(picture: Picture, space: Space) -> float:
    strips = (strip for frame in picture.frames for strip in _strips(frame))
    return max(float(_hdr_light(strip, space).max()) for strip in strips)


def _tone_mapped(pixels: Pixels, space: Space, peak: float) -> Pixels:
    """As 16-bit sRGB. Light above the knee is bent, keeping its hue, so that `peak` is 1."""
    mapped = to_depth(pixels, np.dtype(np.uint16)).copy()
    bend = max(0.0, 1 / (1 - _KNEE) - 1 / (peak - _KNEE)) if peak > 1 else 0.0
    for strip in _strips(mapped) if mapped.size else ():
        light = _hdr_light(strip, space)
        brightest = np.maximum(light.max(axis=2, keepdims=True), _KNEE)
        over = brightest - _KNEE
        light *= (_KNEE + over / (1 + bend * over)) / brightest
        strip[..., : light.shape[2]] = to_depth(from_linear(light), mapped.dtype)
    return mapped


def _to_srgb(icc: bytes, mode: str) -> Transform | None:
    from PIL import Image, ImageCms

    try:
        transform = ImageCms.buildTransform(
            ImageCms.ImageCmsProfile(io.BytesIO(icc)),
            ImageCms.createProfile("sRGB"),
            mode,
            "RGB",
            # No cache, as threads share it. The optimised grey curve is coarse in the shadows.
            flags=ImageCms.Flags.NOOPTIMIZE if mode == "L" else ImageCms.Flags.NOCACHE,
        )
    except (OSError, ImageCms.PyCMSError):
        return None

    def convert(pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        image = Image.frombytes(mode, (pixels.shape[1], pixels.shape[0]), pixels.tobytes())
        converted = Image.new("RGB", image.size)
        transform.transform.apply(image.getim(), converted.getim())
        return np.array(converted)

    return convert
