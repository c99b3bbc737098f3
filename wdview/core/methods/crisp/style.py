"""What roundness and β decide. Lengths are in source pixels."""

from typing import NamedTuple

LONGEST_RAMP = 8
_WIDEST = 1.5  # a corner of a larger radius would pass its pixel's centre


class Style(NamedTuple):
    softness: float  # from 0, where outlines are polygons, to 1, where they are curves
    stretch: float  # how much longer a ramp may be than the run past its step
    longest: float  # ramp; at 2, only slopes of 2:1 and steeper are made straight
    cut: float  # the longest ramp on a straight side, before a corner whose pixel is missing
    tolerance: float  # WENO's ε, in square pixels, beside the square of a stencil's bend
    beta: float
    # The radii of corners.
    tip: float  # of a dot, and at the end of a line
    bump: float  # at the foot of a bump
    neck: float  # the least one beside a diagonal link, which would otherwise be pinched
    small: float  # where the shorter leg is 2 long
    middling: float  # 3 long
    large: float


def style_of(roundness: float, beta: float) -> Style:
    """Up to 0.5, roundness turns polygons into curves. Above that it widens corners and ramps."""
    softness, excess = min(2 * roundness, 1.0), max(2 * roundness - 1, 0.0)

    def radius(usual: float, widest: float = _WIDEST) -> float:
        return usual * softness + (widest - usual) * excess

    small, middling, large = (radius(0.5 * share ** (beta / 2)) for share in (0.85, 0.55, 0.45))
    return Style(
        softness=softness,
        stretch=1 + 2 * 0.45**beta + 2 * excess,
        longest=float(min(2 ** (5 - beta), LONGEST_RAMP)),
        cut=1 + 3 * excess,
        tolerance=0.3 + excess,
        beta=beta,
        tip=0.5 * softness,
        bump=radius(0.35, 1.25),
        neck=0.4 + 0.3 * softness,
        small=small,
        middling=middling,
        large=large,
    )
