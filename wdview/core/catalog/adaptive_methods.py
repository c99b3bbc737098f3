"""The entries of the methods that adapt to the picture's edges."""

from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import BETA, LINEAR

METHODS: tuple[Method, ...] = (
    Method(
        id="wd-weno",
        name="WD WENO",
        family="Adaptive",
        description="Follows edges in four directions: smooth, with little ringing or staircase",
        module="wd_weno",
        reach=10,
        parameters=(BETA, LINEAR),
        common=True,
        tile=(1024, 256),
    ),
    Method(
        id="weno-fitted",
        name="Fitted WENO",
        family="Adaptive",
        description="The sharpest for photos, drawings and text: WENO with fitted coefficients",
        module="fitted.method",
        reach=9,
        parameters=(BETA, LINEAR),
        common=True,
        tile=(1024, 256),
    ),
    Method(
        id="wd-weno-sharp",
        name="WD WENO Sharp",
        family="Adaptive",
        description="Sharper than WD WENO, gentler than Fitted WENO, and it cannot overshoot",
        module="sharp",
        reach=11,
        parameters=(BETA, LINEAR),
        common=True,
        tile=(1024, 256),
    ),
    Method(
        id="tensor-weno",
        name="Tensor WENO",
        family="Adaptive",
        description="WENO along rows, then columns: little ringing, but slanted edges step",
        module="tensor_weno",
        reach=1,
        parameters=(BETA, LINEAR),
    ),
    Method(
        id="gcs",
        name="GCS",
        family="Adaptive",
        description="Geometric Contour Stencils: follows curves, very sharp, but strong edges ring",
        module="gcs.method",
        reach=11,
        parameters=(LINEAR,),
        common=True,
    ),
)
