"""What the tests of rankings share: a picture, a small enlarger, and a reader of reports."""

import re
import sys
from html import unescape

from wdview.analysis.patterns import edge

_ENLARGER = """
import sys
from PIL import Image
given, made, scale = sys.argv[1:4]
with Image.open(given) as image:
    size = [round(n * float(scale)) for n in image.size]
    image.resize(size, Image.Resampling.NEAREST).save(made)
with open(__file__ + ".runs", "a") as runs:
    runs.write(scale + " ")
"""


def slanted_edge(size=96):
    """On it Nearest has a staircase and no ringing, and Lanczos rings with little staircase."""
    return edge(20, size).source()[..., 0]


def program_command(folder, script=_ENLARGER, arguments="{in} {out} {scale}"):
    """By default, it enlarges as Nearest does."""
    (folder / "my tool.py").write_text(script)
    return f'"{sys.executable}" "{folder / "my tool.py"}" {arguments}'


def scales_run(folder):
    """One for each time that the default program has run."""
    runs = folder / "my tool.py.runs"
    return runs.read_text().split() if runs.exists() else []


def table_in(page):
    """A report's table: for each row's name, its cells by their columns' titles."""
    titles, *rows = (
        [unescape(cell) for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", line)]
        for line in re.findall(r"<tr>.*?</tr>", page)
    )
    return {cells[1]: dict(zip(titles, cells, strict=True)) for cells in rows}


def check_ringing_and_staircase(nearest, lanczos):
    """Each is (ringing, staircase) on `slanted_edge`. This fails if the two are swapped."""
    assert float(nearest[0]) == 0
    assert 0.1 < float(nearest[1]) < 0.3
    assert 3 < float(lanczos[0]) < 15
    assert 0 < float(lanczos[1]) < 0.08
