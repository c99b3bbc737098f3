"""The manual's notebook runs, without Jupyter, and its own check can fail."""

import json

import pytest

from tests.support import PROJECT

CELLS = json.loads((PROJECT / "docs" / "wd-weno.ipynb").read_text("utf-8"))["cells"]
CODE = "\n".join("".join(cell["source"]) for cell in CELLS if cell["cell_type"] == "code")


def test_the_notebook_builds_the_method_that_wdview_has(capsys):
    names = {}
    exec(CODE, names)
    assert capsys.readouterr().out.count("the largest difference") == 4
    assert names["result"].shape == (121, 121)
    overshoot = list(names["overshoot"].values())
    assert overshoot == sorted(overshoot, reverse=True)


def test_a_slip_in_a_formula_fails_the_notebooks_check():
    with pytest.raises(AssertionError):
        exec(CODE.replace("13 / 12", "12 / 12"), {})
