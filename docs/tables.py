"""Writes the tables of docs/methods.md from the methods' own entries: ``python docs/tables.py``."""

import sys
from pathlib import Path

from wdview.core.catalog.registry import METHODS, PARAMETERS

PAGE = Path(__file__).with_name("methods.md")
MARK = "<!-- docs/tables.py writes all that follows. -->\n"


def table(heading: str, columns: list[str], rows: list[list[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    return f"\n## {heading}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def with_tables(page: str) -> str:
    parameters = [
        [p.label, f"`{p.name}`", f"`{p.flag}`", p.accepts, p.text(p.default), f"{p.help}."]
        for p in PARAMETERS.values()
    ]
    columns = ["In the window", "Keyword", "Flag", "Values", "Default", "What it does"]
    text = table("Parameters", columns, parameters)
    for family in dict.fromkeys(method.family for method in METHODS):
        rows = [
            [f"`{m.id}`", m.name, f"{m.description}.", ", ".join(p.label for p in m.parameters)]
            for m in METHODS
            if m.family == family
        ]
        text += table(family, ["Id", "Name", "What it does", "Parameters"], rows)
    return page[: page.index(MARK)] + MARK + text


if __name__ == "__main__":
    old = PAGE.read_text("utf-8")
    if "--check" in sys.argv:
        sys.exit("Run python docs/tables.py." if with_tables(old) != old else 0)
    PAGE.write_text(with_tables(old), "utf-8", newline="\n")
