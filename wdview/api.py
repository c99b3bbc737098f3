"""`wdview.upscale`: checks what a program passes in, and hands back the same kind of thing."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

    from wdview.core.catalog.settings import Settings

Kind = TypeVar("Kind", bound="NDArray[Any] | Image")


def upscale(
    image: Kind,
    scale: float | Sequence[float] | None = None,
    *,
    size: Sequence[int] | None = None,
    method: str = "wd-weno",
    beta: float = 2.0,
    align: str = "pixels",
    border: str | Sequence[str] = "edge",
    alpha: str = "premultiplied",
    linear: bool = False,
    antialias: bool = False,
    **parameters: float | bool | str,
) -> Kind:
    """Enlarge an image.

    Parameters
    ----------
    image
        A Pillow image, or an array of shape (H, W) or (H, W, 1 to 4) and dtype uint8, uint16,
        float32 or float64. With 2 or 4 channels the last is straight alpha. It is not changed.
        A Pillow image is first turned upright by its EXIF tag, and CMYK becomes sRGB through its
        profile. Of an animation, the current frame is enlarged, with a warning.
    scale
        From 1 to 64; one number or (x, y). Give this or `size`.
    size
        The result's (width, height), from 1 to 64 times the image's.
    method
        An id that ``wdview methods`` lists. Case and hyphens are ignored.
    beta
        From 0 to 4: how strongly the WENO methods prefer the smoothest direction.
    align
        ``"pixels"`` makes n pixels d·n. ``"nodes"`` makes them d(n − 1) + 1 and keeps each sample.
    border
        What lies outside; one name or (x, y). For a row ``1 2 3``: ``"edge"`` is ``1 1 | 1 2 3``,
        ``"mirror"`` is ``2 1 | 1 2 3``, ``"wrap"`` is ``2 3 | 1 2 3``. ``"transparent"`` is clear,
        and gives an opaque image an alpha channel.
    alpha
        ``"premultiplied"`` keeps hidden colour from bleeding. ``"separate"`` enlarges colour and
        alpha each on its own.
    linear
        Blend in linear light, taking the values as sRGB.
    antialias
        Smooth the edges of ``"wd-weno-crisp"``.
    **parameters
        Any further parameter that ``wdview methods --json`` lists. A method ignores those that it
        does not have.

    Returns
    -------
    An array of the same dtype, or a Pillow image. Floats run from 0 to 1 and are not clipped.
    A palette or 1-bit image comes back as RGB, RGBA or L, unless the method only copies pixels.

    Raises
    ------
    ValueError
        For any bad argument.

    Examples
    --------
    >>> import numpy as np
    >>> upscale(np.array([[0, 255]], np.uint8), (2, 1), method="nearest").tolist()
    [[0, 0, 255, 255]]
    """
    from wdview.core.catalog.registry import PARAMETERS
    from wdview.core.catalog.settings import Settings

    for name in parameters.keys() - PARAMETERS:
        raise TypeError(f"upscale() got an unexpected keyword argument {name!r}")
    if (scale is None) == (size is None):
        raise ValueError("Give either a scale or a size.")
    settings = Settings.of(
        scale=1 if scale is None else scale,
        size=size,
        method=method,
        beta=beta,
        align=align,
        border=border,
        alpha=alpha,
        linear=linear,
        antialias=antialias,
        **parameters,
    )
    pillow = sys.modules.get("PIL.Image")
    if pillow is not None and isinstance(image, pillow.Image):
        return cast(Kind, _upscale_pillow(image, settings))
    return cast(Kind, _upscale_array(image, settings))


def _upscale_array(image: Any, settings: Settings) -> NDArray[Any]:
    import numpy as np

    from wdview.core.render import render

    if not isinstance(image, np.ndarray):
        kind = type(image).__name__
        raise ValueError(f"The image must be a numpy array or a Pillow image, not {kind}.")
    if image.dtype.name not in ("uint8", "uint16", "float32", "float64"):
        raise ValueError(f"The image must be uint8, uint16, float32 or float64, not {image.dtype}.")
    if image.ndim not in (2, 3) or image.size == 0 or image.shape[2:] > (4,):
        raise ValueError(f"The image's shape must be (H, W) or (H, W, 1 to 4), not {image.shape}.")
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        raise ValueError("The image holds NaN or infinite values.")
    result = render(np.atleast_3d(np.asarray(image, image.dtype.name)), settings)
    return result[..., 0] if image.ndim == 2 and result.shape[2] == 1 else result


def _upscale_pillow(image: Image, settings: Settings) -> Image:
    import numpy as np
    from PIL import Image

    from wdview.core.render import Carry, render

    if (count := getattr(image, "n_frames", 1)) > 1 and image.format != "MPO":  # a camera's preview
        warnings.warn(
            f"The image has {count} frames, and only the current one ({image.tell()}) is enlarged. "
            "Call upscale for each frame, or use `wdview upscale`.",
            stacklevel=3,
        )
    image = _upright(image)
    source = _in_a_plain_mode(image)
    pixels = np.asarray(source)
    if source.mode == "I":
        if pixels.size and not 0 <= pixels.min() <= pixels.max() <= 0xFFFF:
            raise ValueError("A mode I image must hold values from 0 to 65535; convert it to F.")
        pixels = pixels.astype(np.uint16)
    clear_border = "transparent" in settings.border
    if clear_border and pixels.dtype != np.uint8:
        raise ValueError(f"Pillow has no mode for {image.mode} with alpha; pass an array instead.")

    kept = ["icc_profile"] if source.mode == image.mode or image.mode == "P" else []
    if image.mode == "P" and pixels.size and settings.keeps_colours and not clear_border:
        result = Image.fromarray(render(pixels, settings, carry=Carry(np.asarray(image))))
        mode = image.palette.mode if image.palette else "RGB"
        result.putpalette(image.getpalette(mode) or [], mode)
        kept.append("transparency")
    else:
        result = Image.fromarray(_upscale_array(pixels, settings))
    if source.mode == "I" or (image.mode == "1" and result.mode == "L" and settings.keeps_colours):
        result = result.convert(image.mode)
    result.info.update({key: image.info[key] for key in kept if key in image.info})
    return result


def _upright(image: Image) -> Image:
    """The image as a viewer shows it, with colours that the enlargement can work on."""
    from PIL import ExifTags, ImageOps

    image.load()  # a TIFF turns itself here, and drops its tag
    if image.getexif().get(ExifTags.Base.Orientation, 1) != 1:
        image = ImageOps.exif_transpose(image)
    if image.mode == "CMYK":
        from wdview.files.colour import cmyk_image_to_rgb

        image = cmyk_image_to_rgb(image)
    return image


def _in_a_plain_mode(image: Image) -> Image:
    """Convert to colours with straight alpha, so that indices and keys are never blended."""
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return image
    mode = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    return image.convert(f"{mode}A" if image.has_transparency_data else mode)
