"""A ranking as a report or as a table for a spreadsheet."""

from collections.abc import Sequence
from functools import partial

from wdview import __version__
from wdview.analysis.ranking.order import Ranking
from wdview.analysis.ranking.report import Crops, as_html
from wdview.analysis.ranking.rows import Row
from wdview.analysis.tables import to_csv
from wdview.files.writers.plain_png import png_of
from wdview.gui.panels.ranking.setup import Setup

KINDS = {"Report with plot and crops": (".html", ".htm"), "Table": (".csv",)}


def encoded(
    setup: Setup, ranking: Ranking, key: str, path: Sequence[Row], cautions: list[str], suffix: str
) -> bytes:
    """The file with this suffix, sorted by the column `key`."""
    experiment = setup.experiment
    if suffix != ".csv":
        png = partial(png_of, icc=setup.source.picture.icc)
        crops = [Crops.of(setup.name, experiment, ranking.rows, png)]
        return as_html(
            setup.name, setup.how, cautions, ranking, key, path, crops, __version__
        ).encode()
    protocol = {
        "scale": experiment.scale_text,
        "reduction": setup.reduction,
        "align": experiment.settings.align,
    }
    lines = [
        {"image": setup.name, **row.plain(), **protocol, "sorted_by": key, "level_with_above": tied}
        for row, tied in ranking.marked(key)
    ]
    return to_csv(lines).encode("utf-8-sig")  # the mark tells spreadsheets that it is UTF-8
