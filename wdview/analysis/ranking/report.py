"""A ranking as one self-contained HTML page: the table, the plot, crops and the method."""

import base64
from collections.abc import Callable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from wdview.analysis import scores
from wdview.analysis.ranking.chart import RADIUS, Chart, lay_out
from wdview.analysis.ranking.columns import COLUMNS
from wdview.analysis.ranking.experiments import Experiment
from wdview.analysis.ranking.order import TIES, Ranking
from wdview.analysis.ranking.rows import Row
from wdview.core.catalog.registry import find_method
from wdview.core.tiles.convert import Image

WITH_TRUTH = "Ringing, staircase and edge width count only what the truth does not have."
WITHOUT_TRUTH = (
    "No truth is known, so the measures also count the picture's own detail, ragged edges and "
    "blur. They can compare results of this picture at this scale, and nothing else."
)
_CHART = 860, 520
_STYLE = """
:root { color-scheme: light dark; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .15em .7em; text-align: right; border-bottom: 1px solid #8884; }
th:nth-child(2), td:nth-child(2) { text-align: left; }
svg { max-width: 100%; height: auto; font-size: 13px; }
.caution { border-left: 4px solid #e69f00; padding-left: .8em; }
.crops { display: grid; grid-template-columns: repeat(auto-fill, minmax(192px, 1fr)); gap: 1em; }
figure { margin: 0; overflow-wrap: anywhere; }
img { display: block; image-rendering: pixelated;
      background: repeating-conic-gradient(#ddd 0 25%, #fff 0 50%) 0 0 / 16px 16px; }
dt { font-weight: 600; }
"""


class Crops(NamedTuple):
    """One picture's `Experiment.detail`, in the truth and in each row."""

    name: str
    truth: Image | None
    rows: Sequence[Row]
    png: Callable[[Image], bytes]

    @staticmethod
    def of(
        name: str, experiment: Experiment, rows: Sequence[Row], png: Callable[[Image], bytes]
    ) -> "Crops":
        truth = experiment.truth
        return Crops(
            name, None if truth is None else truth[experiment.detail.slices].copy(), rows, png
        )


def as_html(
    title: str,
    how: str,
    cautions: Sequence[str],
    ranking: Ranking,
    key: str,
    path: Sequence[Row],
    crops: Sequence[Crops],
    version: str,
) -> str:
    """`how` describes the experiment, `key` is the column to sort by, and `path` a β sweep."""
    verdicts = (ranking.verdict(k) for k in ("psnr", "ringing_mean", "staircase", "edge_width"))
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Ranking: {escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>Ranking: {escape(title)}</h1>\n<p>{escape(how)}</p>",
        *(f'<p class="caution">{escape(caution)}</p>' for caution in cautions),
        "<ul>",
        *(f"<li>{escape(verdict)}</li>" for verdict in verdicts if verdict),
        "</ul>",
        *_plot(ranking, path),
        *_table(ranking, key),
        *(part for picture in crops for part in _crops(picture, ranking.by(key))),
        *_method(ranking, version),
        "</body>\n</html>\n",
    ]
    return "\n".join(parts)


def _table(ranking: Ranking, key: str) -> Iterator[str]:
    columns = ranking.columns
    yield f"<h2>Every row, by {escape(ranking.column(key).title)}</h2>\n<table>"
    titles = ("Place", "Method", "β", *(column.title for column in columns))
    yield f"<tr>{''.join(f'<th>{escape(title)}</th>' for title in titles)}</tr>"
    for place, (row, tied) in zip(ranking.places(key), ranking.marked(key), strict=True):
        beta = "" if row.entrant.beta is None else f"{row.entrant.beta:g}"
        numbers = (column.text(row.numbers[column.key]) for column in columns)
        cells = (f"≈ {place}" if tied else str(place), row.entrant.name, beta, *numbers)
        yield f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
    yield f"</table>\n<p>{escape(TIES)}.</p>"


def _plot(ranking: Ranking, path: Sequence[Row]) -> Iterator[str]:
    yield "<h2>Blur against ringing</h2>"
    chart = lay_out(ranking.rows, path, _CHART, 17, lambda text: 7.2 * len(text))
    if chart is None:
        yield "<p>There is no long edge to measure, so there is nothing to plot.</p>"
        return
    yield "<p>The lower left corner is best: sharp edges without halos."
    if chart.path:
        name = find_method(chart.path[0].row.entrant.method).name
        yield f"The line is the path of {escape(name)} as β rises."
    yield "</p>"
    yield from _svg(chart)


def _svg(chart: Chart) -> Iterator[str]:
    width, height = _CHART
    yield f'<svg viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img">'
    yield "<title>Edge width against ringing, with staircase as colour</title>"
    for lines, opacity in (chart.grid, 0.25), (chart.pointers, 1):
        outline = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*a, *b) for a, b in lines)
        yield f'<path d="{outline}" stroke="#888" opacity="{opacity}"/>'
    points = " ".join("{:.1f},{:.1f}".format(*dot.at) for dot in chart.path)
    yield f'<polyline points="{points}" fill="none" stroke="#1a80c4" stroke-width="2"/>'
    for dots, radius in (chart.path, RADIUS / 2), (chart.dots, RADIUS):
        for row, (x, y), colour in dots:
            yield (
                f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}">'
                f"<title>{escape(row.entrant.name)}</title></circle>"
            )
    left, top, right, bottom = chart.ramp
    step = (right - left) / len(chart.ramp_colours)
    for k, colour in enumerate(chart.ramp_colours):
        place = f'x="{left + k * step:.1f}" y="{top:.1f}"'
        yield f'<rect {place} width="{step + 1:.1f}" height="{bottom - top:.1f}" fill="{colour}"/>'
    for text, (x, y), faint in chart.texts:
        style = f'fill="currentColor" opacity="{0.7 if faint else 1}"'
        yield f'<text x="{x:.1f}" y="{y + 4.5:.1f}" {style}>{escape(text)}</text>'
    yield "</svg>"


def _crops(picture: Crops, order: Sequence[Row]) -> Iterator[str]:
    yield f'<h2>The busiest part of {escape(picture.name)}</h2>\n<div class="crops">'
    by_id = {row.entrant.id: row.crop for row in picture.rows}
    named = [("Truth", picture.truth), *((r.entrant.name, by_id[r.entrant.id]) for r in order)]
    for name, crop in named:
        if crop is not None:
            zoom, data = max(192 // max(crop.shape[:2]), 1), base64.b64encode(picture.png(crop))
            yield (
                f'<figure><img alt="{escape(name)}" width="{crop.shape[1] * zoom}" '
                f'src="data:image/png;base64,{data.decode()}">'
                f"<figcaption>{escape(name)}</figcaption></figure>"
            )
    yield "</div>"


def _method(ranking: Ranking, version: str) -> Iterator[str]:
    yield "<h2>How the numbers were made</h2>\n<dl>"
    for column in ranking.columns:
        yield f"<dt>{escape(column.title)}</dt><dd>{escape(column.meaning)}.</dd>"
    yield "</dl>"
    if COLUMNS["psnr"] in ranking.columns:
        yield f"<p>Scores are of the {scores.METHOD}. Transparency is {scores.TRANSPARENCY}."
        yield f"{WITH_TRUTH}</p>"
    else:
        yield f"<p>{escape(WITHOUT_TRUTH)}</p>"
    yield "<p>Edges are found in the source, so every row is measured on the same ones."
    yield f"Made with wdview {version}.</p>"
