"""Numbers and sizes as people type them, for the window and the command line alike."""

import re

from wdview.core.checks import whole
from wdview.core.geometry import Align, Size

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)"
_TIMES = r"\s*[x×*]\s*"


def parse_number(text: str, what: str) -> float:
    """Read a number with a decimal point or comma.

    >>> parse_number(" 1,5", "β")
    1.5
    """
    if not re.fullmatch(_NUMBER, text.strip()):
        raise ValueError(f"{what} must be a number, not “{text}”.")
    return float(text.strip().replace(",", "."))


def parse_scale(text: str) -> tuple[float, float]:
    """Read one scale, or one for each axis.

    >>> parse_scale("4×"), parse_scale("x2,5"), parse_scale("4x8"), parse_scale("300%")
    ((4.0, 4.0), (2.5, 2.5), (4.0, 8.0), (3.0, 3.0))
    """
    bare = text.strip().lower()
    if match := re.fullmatch(rf"({_NUMBER})\s*%", bare):
        percent = parse_number(match[1], "The scale")
        return round(percent / 100, 12), round(percent / 100, 12)
    match = re.fullmatch(rf"(?:{_TIMES})?({_NUMBER})(?:{_TIMES}({_NUMBER}))?(?:{_TIMES})?", bare)
    if not match:
        raise ValueError(f"The scale must be a number such as 4 or 2.5, not “{text}”.")
    return parse_number(match[1], "The scale"), parse_number(match[2] or match[1], "The scale")


def scale_text(scale: tuple[float, float]) -> str:
    """Write a scale so that `parse_scale` reads it back.

    >>> scale_text((4, 4)), scale_text((2.5, 8))
    ('4×', '2.5× 8×')
    """
    return " ".join(f"{factor:g}×" for factor in dict.fromkeys(scale))


def parse_size(text: str, what: str = "The size") -> Size:
    """Read ``WIDTHxHEIGHT``.

    >>> parse_size("640 × 480 px")
    (640, 480)
    """
    match = re.fullmatch(rf"(\d{{1,12}}){_TIMES}(\d{{1,12}})\s*(?:px)?", text.strip().lower())
    if not match:
        raise ValueError(f"{what} must be a width and a height such as 640x480, not “{text}”.")
    return int(match[1]), int(match[2])


def parse_open_size(text: str) -> tuple[int | None, int | None]:
    """Read a size that may leave out one side.

    >>> parse_open_size("64x"), parse_open_size("×48"), parse_open_size("64x48")
    ((64, None), (None, 48), (64, 48))
    """
    match = re.fullmatch(rf"(\d{{1,12}})?{_TIMES}(\d{{1,12}})?\s*(?:px)?", text.strip().lower())
    if not match or not any(match.groups()):
        raise ValueError(
            f"The size must be a width and a height such as 640x480, 640x or x480, not “{text}”."
        )
    width, height = (
        None if side is None else whole("The size", int(side), 1) for side in match.groups()
    )
    return width, height


def completed_size(size: tuple[int | None, int | None], source_size: Size, align: Align) -> Size:
    """Give a missing side the scale of the other, rounding halves up.

    >>> completed_size((64, None), (16, 9), "pixels"), completed_size((None, 9), (5, 3), "nodes")
    ((64, 36), (17, 9))
    """
    given = 0 if size[0] else 1
    ends = int(align == "nodes")  # there it is the gaps between pixels that are multiplied
    new, old = (size[given] or 0) - ends, max(source_size[given] - ends, 1)
    width, height = (
        side or (2 * (length - ends) * new + old) // (2 * old) + ends
        for side, length in zip(size, source_size, strict=True)
    )
    return width, height
