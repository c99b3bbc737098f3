"""Rows of results as CSV and JSON that other programs read safely."""

import csv
import io
import json
import math
import numbers
import re
from collections.abc import Mapping, Sequence
from typing import Any

# Where the list separator is a semicolon or a tab, a spreadsheet also starts a cell after those.
_FORMULA_START = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-+=@＝＋－＠])')


def to_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """A header from the rows' keys, then a line for each row. None and NaN are empty cells.

    Text that a spreadsheet would take for a formula gets a leading apostrophe; numbers do not.
    """
    if not rows:
        return ""
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return _line(keys) + "".join(_line([row.get(key) for key in keys]) for row in rows)


def to_json(value: Any) -> str:
    """Strict JSON, which has no infinity or NaN: those become null."""
    return json.dumps(_finite(value), indent=2, allow_nan=False)


def _line(cells: Sequence[Any]) -> str:
    text = io.StringIO()
    # The writer quotes a cell for the characters of its own line ending, so let it have both.
    csv.writer(text, lineterminator="\r\n").writerow(_inert(cell) for cell in cells)
    return text.getvalue().removesuffix("\r\n") + "\n"


def _inert(cell: Any) -> Any:
    if isinstance(cell, float) and math.isnan(cell):
        return None
    if cell is None or isinstance(cell, numbers.Real):
        return cell
    return _FORMULA_START.sub("'", str(cell))


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
