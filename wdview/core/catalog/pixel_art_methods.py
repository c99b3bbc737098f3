"""The entries of the methods for pixel art."""

from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import ANTIALIAS, BETA, Parameter

ROUNDNESS = Parameter(
    name="roundness",
    label="Roundness",
    kind="number",
    default=0.5,
    help="0 keeps corners and dots square; 1 makes them fully round",
)

METHODS: tuple[Method, ...] = (
    Method(
        id="wd-weno-crisp",
        name="WD WENO Crisp",
        family="Pixel art",
        description="Smooth outlines in the source's own colours; keeps dots, lines and dither",
        module="crisp.method",
        reach=36,
        parameters=(ROUNDNESS, BETA, ANTIALIAS),
        picks=True,
        common=True,
        tile=(1024, 1024),
    ),
    Method(
        id="nearest",
        name="Nearest",
        family="Pixel art",
        description="Every source pixel becomes a block of its own colour",
        module="nearest",
        reach=0,
        picks=True,
        common=True,
    ),
    Method(
        id="epx",
        name="Scale2x (EPX)",
        family="Pixel art",
        description="Scale2x, 3x and 4x: cuts corners between equal pixels, with no new colours",
        module="epx",
        reach=2,
        picks=True,
        own_scales=(2, 3, 4),
        aliases=("scale2x", "scale3x", "scale4x"),
        scales="2, 3 and 4; at any other, one of these is resized with Nearest",
    ),
    Method(
        id="xbr",
        name="xBR",
        family="Pixel art",
        description="Cuts corners along 1:1 and 2:1 slopes, and blends the cut edges",
        module="xbr",
        reach=2,
    ),
)
