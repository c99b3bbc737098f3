"""Reading a JSON file that a person has edited, so that a typo costs only its own line."""

import json
from typing import Any

_MOST_REPAIRS = 20


def parse_leniently(data: bytes) -> tuple[Any, list[int]]:
    """The values, or None if nothing can be saved; and the lines that had to be left out.

    A comma too many or too few loses nothing.

    >>> parse_leniently(b'{\\n"a": 1\\n"b": dark,\\n"c": [3,],\\n}')
    ({'a': 1, 'c': [3]}, [3])
    """
    text = data.decode(json.detect_encoding(data), errors="replace")
    lost: list[int] = []
    for _ in range(_MOST_REPAIRS):
        try:
            return json.loads(text), lost
        except json.JSONDecodeError as error:
            before, after = text[: error.pos], text[error.pos :]
            starts_line = not before.rpartition("\n")[2].strip()
            if after.startswith(",") and "trailing" in error.msg:  # as Python 3.13 puts it
                text = before + after[1:]
            elif after.startswith(("]", "}")) and before.rstrip().endswith(","):
                text = "".join(before.rpartition(",")[::2]) + after
            elif "','" in error.msg and starts_line and after.startswith(('"', "{")):
                text = f"{before},{after}"
            else:
                lines = text.split("\n")
                lines[error.lineno - 1] = ""
                text = "\n".join(lines)
                lost.append(error.lineno)
        except (ValueError, RecursionError):  # a number or a nesting without end
            break
    return None, lost[:1]
