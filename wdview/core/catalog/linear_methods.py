"""The entries of the linear filters, and the parameters that only they have."""

from wdview.core.catalog.filters import FILTERS, Filter
from wdview.core.catalog.method import Method
from wdview.core.catalog.modern_filters import RADIAL, SEPARABLE
from wdview.core.catalog.parameters import LINEAR, Parameter

ANTIRING = Parameter(
    name="antiring",
    label="Anti-ringing",
    kind="number",
    default=0,
    help="How far to pull each value back into the range of the nearest source pixels",
)
SIGMOID = Parameter(
    name="sigmoid",
    label="Sigmoidal light",
    kind="flag",
    default=False,
    help="Blend on a curve of linear light that damps halos near black and white",
)
# The defaults are the bicubic of OpenCV and PyTorch, which no named filter gives.
CUBIC_B = Parameter(
    name="cubic_b", label="B", kind="number", default=0, help="Higher values blur more"
)
CUBIC_C = Parameter(
    name="cubic_c", label="C", kind="number", default=0.75, help="Higher values sharpen, and ring"
)


def _method(filter_id: str, entry: Filter) -> Method:
    words = filter_id, entry.name, entry.family, entry.description
    if entry.kernel is None:
        return Method(*words, module="nearest", reach=0, picks=True)
    reach = entry.kernel.radius - 1
    # A blend of the two nearest samples cannot leave their range, so it has no anti-ringing.
    parameters = (ANTIRING, SIGMOID, LINEAR) if reach else (SIGMOID, LINEAR)
    if filter_id in RADIAL:
        return Method(*words, "radial", reach, parameters, tile=(256, 128))
    return Method(*words, "separable", reach, parameters, common=entry.common)


METHODS: tuple[Method, ...] = (
    *(_method(*item) for item in FILTERS.items()),
    Method(
        id="bicubic",
        name="Bicubic",
        family="Cubic",
        description="Any cubic of Mitchell and Netravali's family: B blurs and C sharpens",
        module="separable",
        reach=1,
        parameters=(CUBIC_C, CUBIC_B, ANTIRING, SIGMOID, LINEAR),
    ),
    Method(
        id="sharp-bilinear",
        name="Sharp bilinear",
        family="Simple",
        description="Even blocks at any scale, as in emulators: only their seams are blended",
        module="separable",
        reach=0,
        parameters=(SIGMOID, LINEAR),
    ),
    *(_method(*item) for item in (SEPARABLE | RADIAL).items()),
)
