"""ICC profiles: to sRGB for the screen, and CMYK to RGB when a file is opened."""

from __future__ import annotations

import io
from collections.abc import Callable

from wdview.core.lazy_numpy import NDArray, np
from wdview.files.picture import Picture, Pixels, as_colour, white_of

Transform = Callable[[NDArray["np.uint8"]], NDArray["np.uint8"]]


def display_transform(picture: Picture) -> Transform | None:
    """Build a function from H×W×C 8-bit pixels in the picture's profile to sRGB.

    It leaves alpha and its argument alone, may return RGB for grey, and can run on any thread.
    None if there is no usable profile, or if it is sRGB to within one level.
    """
    if picture.icc is None:
        return None
    grey = picture.icc[16:20] == b"GRAY"
    convert = _to_srgb(picture.icc, "L" if grey else "RGB")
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
