"""``wdview convergence``."""

import csv
import json

import pytest

from wdview.cli import main


def test_it_prints_both_tables_with_errors_and_orders(capsys):
    assert main(["convergence", "--rows", "5"]) == 0
    _, first, *second = capsys.readouterr().out.split("\n\n")
    assert first.startswith("Table 1")
    h, linf, order, *_ = map(float, first.splitlines()[-1].split())
    assert (h, linf, order) == pytest.approx((6.25e-2, 5.15e-4, 3.66), rel=0.02)  # the paper's
    assert [table[:7] for table in second] == ["Table 2"] * 4


def test_json_and_csv_hold_the_same_numbers(capsys):
    main(["convergence", "--rows", "3", "--beta", "1,5", "--json"])
    tables = json.loads(capsys.readouterr().out)["tables"]
    assert [(t["function"], t["beta"], t["x_from"]) for t in tables] == [
        ("smooth", 1.5, -1),
        ("jump", 1.5, -1),
        ("jump", 1.5, 0),
    ]
    main(["convergence", "--rows", "3", "--beta", "1.5", "--csv"])
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [float(row["linf"]) for row in rows] == [r["linf"] for t in tables for r in t["rows"]]


@pytest.mark.parametrize("words", [["--rows", "0"], ["--rows", "30"], ["--beta", "9"]])
def test_a_bad_value_gets_one_sentence(capsys, words):
    assert main(["convergence", *words]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
