"""The list of methods, which the selector, the command line, the ranking and the tests all read."""

import re

from wdview.core.catalog import adaptive_methods, linear_methods, pixel_art_methods
from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import Parameter

METHODS: tuple[Method, ...] = (
    *adaptive_methods.METHODS,
    *linear_methods.METHODS,
    *pixel_art_methods.METHODS,
)
PARAMETERS: dict[str, Parameter] = {
    parameter.name: parameter for method in METHODS for parameter in method.parameters
}


def _key(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())


_BY_KEY = {
    _key(name): method for method in METHODS for name in (method.name, method.id, *method.aliases)
}


def find_method(name: str) -> Method:
    """Look a method up by id or name, ignoring case and hyphens."""
    key = _key(name) if isinstance(name, str) else ""
    if key in _BY_KEY:
        return _BY_KEY[key]
    import difflib

    close = difflib.get_close_matches(key, _BY_KEY, n=1)
    hint = f"did you mean {_BY_KEY[close[0]].id}?" if close else "`wdview methods` lists them."
    raise ValueError(f"There is no method “{name}”: {hint}")
