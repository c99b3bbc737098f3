"""In place of `wdview.core.processor`: the best shipped level that this processor can run."""

import json

from numpy._core._multiarray_umath import __cpu_features__

from wdview.core.kernels.folders import shipped_folder

_REACHED = {
    "x86-64-v4": __cpu_features__.get("X86_V4", False),
    "x86-64-v3": __cpu_features__.get("X86_V3", False),
    "x86-64": True,
}
_SHIPPED = json.loads((shipped_folder() / "levels.json").read_bytes())  # each one's vector width
_USABLE = [level for level, is_reached in _REACHED.items() if is_reached and level in _SHIPPED]
if not _USABLE:
    raise ValueError(
        f"This copy of wdview was built for newer processors only ({', '.join(_SHIPPED)}). "
        "Install the ordinary one."
    )

LEVEL = _USABLE[0]
LANES = _SHIPPED[LEVEL]
