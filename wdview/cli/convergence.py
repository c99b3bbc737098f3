"""``wdview convergence``: the paper's Tables 1 and 2, measured."""

import argparse
from typing import Any

from wdview.analysis import convergence
from wdview.analysis.convergence import (
    JUMP_LEVELS,
    SMOOTH_LEVELS,
    TABLE_1,
    TABLE_2,
    Case,
    GridErrors,
)
from wdview.analysis.tables import to_csv, to_json
from wdview.core.catalog.parsing import parse_number
from wdview.core.catalog.settings import Settings

_LEGEND = """\
f(x, y) = 1 / (x² + y² + 1) on [−1, 1]², doubled once by WD WENO in float64.
h is the spacing of the doubled grid, L∞ the largest error and L2 the root mean square.
An order is log₂ of the error in the row above, divided by the error in this one."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rows",
        type=int,
        metavar="N",
        help=f"rows in each table, 1 to {SMOOTH_LEVELS} (default: {SMOOTH_LEVELS} and "
        f"{JUMP_LEVELS}, as in the paper)",
    )
    parser.add_argument("--beta", help="use this β, 0 to 4, in place of the paper's")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV")
    output.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    rows = arguments.rows
    if rows is not None and not 1 <= rows <= SMOOTH_LEVELS:
        raise ValueError(f"--rows must be from 1 to {SMOOTH_LEVELS}, not {rows}.")
    cases = [TABLE_1, *TABLE_2]
    if arguments.beta is not None:
        beta = Settings.of(beta=parse_number(arguments.beta, "β")).beta
        cases = list(dict.fromkeys(case._replace(beta=beta) for case in cases))
    tables = {
        case: convergence.table(case, rows or (JUMP_LEVELS if case.jump else SMOOTH_LEVELS))
        for case in cases
    }

    if arguments.json:
        listed = [{**_about(c), "rows": [r._asdict() for r in t]} for c, t in tables.items()]
        print(to_json({"version": 1, "tables": listed}))
    elif arguments.csv:
        print(to_csv([_about(c) | r._asdict() for c, t in tables.items() for r in t]), end="")
    else:
        print(_LEGEND)
        for case, table in tables.items():
            print(f"\n{_title(case)}\n{'h':>8}{'L∞':>11}{'order':>7}{'L2':>11}{'order':>7}")
            for row in table:
                print(_line(row), flush=True)
    return 0


def _about(case: Case) -> dict[str, Any]:
    return {
        "table": 2 if case.jump else 1,
        "function": "jump" if case.jump else "smooth",
        "beta": float(case.beta),
        "x_from": 0 if case.smooth_side else -1,
    }


def _title(case: Case) -> str:
    if not case.jump:
        return f"Table 1: smooth, β = {case.beta:g}"
    where = "the smooth side, x ≥ 0" if case.smooth_side else "the whole square"
    return f"Table 2: with a jump of 1 at x = 0, β = {case.beta:g}, on {where}"


def _line(row: GridErrors) -> str:
    linf, l2 = ("" if k is None else f"{k:z.2f}" for k in (row.linf_order, row.l2_order))
    return f"{row.h:8.2e}{row.linf:11.2e}{linf:>7}{row.l2:11.2e}{l2:>7}".rstrip()
