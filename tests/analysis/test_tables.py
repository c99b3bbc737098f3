"""CSV and JSON, as other programs read them."""

import csv
import io
import json
import math

import numpy as np
import pytest

from wdview.analysis.tables import to_csv, to_json


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def test_text_and_numbers_come_back_as_they_were():
    rows = [{"name": 'a, "b"\rc', "value": -1.5}, {"name": "wd-weno", "more": np.float32(-2)}]
    assert cells(to_csv(rows)) == [
        ["name", "value", "more"],
        ['a, "b"\rc', "-1.5", ""],
        ["wd-weno", "", "-2.0"],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a\n=1"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_text_never_becomes_a_formula(text, delimiter):
    table = cells(to_csv([{text: text}]), delimiter)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in table for cell in row)
    assert cells(to_csv([{"name": text}]))[1][0].replace("'", "") == text


def test_json_holds_no_infinity():
    text = to_json({"rows": [{"psnr": math.inf, "order": math.nan, "mssim": 1.0}]})
    assert json.loads(text) == {"rows": [{"psnr": None, "order": None, "mssim": 1.0}]}
