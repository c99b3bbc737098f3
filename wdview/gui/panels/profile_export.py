"""The line profile as a table and as a drawing."""

from html import escape

from wdview.analysis.ranking.chart import round_ticks
from wdview.analysis.tables import to_csv
from wdview.gui.rendering.profiles import Curve
from wdview.gui.widgets.plots import SERIES_COLOURS

KINDS = {"Table": (".csv",), "Drawing": (".svg",)}
DISTANCE = "Distance along the line, in source pixels"
_INK = "#202020"
_WIDTH, _LEFT, _TOP, _RIGHT, _BOTTOM = 720, 64, 16, 700, 340
_LINE = 20


def encoded(curves: list[Curve], channel: str, suffix: str) -> bytes:
    """`channel` is what the values are of, such as "Luma"."""
    if suffix == ".svg":
        return _svg(curves, f"{channel}, in levels").encode()
    rows = [
        {
            "curve": curve.label,
            "x": x,
            "y": y,
            "distance": round(distance, 4),
            channel.lower(): round(value, 4),
        }
        for curve in curves
        for (x, y), distance, value in zip(
            curve.pixels.tolist(), curve.distances.tolist(), curve.values.tolist(), strict=True
        )
    ]
    return to_csv(rows).encode("utf-8-sig")  # the mark tells spreadsheets that it is UTF-8


def _svg(curves: list[Curve], title: str) -> str:
    """On white and with its legend, whatever the window's theme, as it is meant for a page."""
    across = round_ticks([d for curve in curves for d in curve.distances.tolist()] or [0])
    up = round_ticks([value for curve in curves for value in curve.values.tolist()] or [0])

    def x_of(distance: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (distance - across[0]) / (across[-1] - across[0])

    def y_of(value: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (value - up[0]) / (up[-1] - up[0])

    def text(words: str, x: float, y: float, anchor: str = "middle", more: str = "") -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{more}>{escape(words)}</text>'

    height = _BOTTOM + (3 + len(curves)) * _LINE
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{_INK}">',
        f'<rect width="{_WIDTH}" height="{height}" fill="white"/>',
        text(DISTANCE, (_LEFT + _RIGHT) / 2, _BOTTOM + 2 * _LINE),
        text(title, -(_TOP + _BOTTOM) / 2, _LINE, more=' transform="rotate(-90)"'),
    ]
    for tick in across:
        parts.append(f'<path d="M{x_of(tick):.1f} {_TOP}V{_BOTTOM}" stroke="#ddd"/>')
        parts.append(text(f"{tick:g}", x_of(tick), _BOTTOM + _LINE))
    for tick in up:
        parts.append(f'<path d="M{_LEFT} {y_of(tick):.1f}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(text(f"{tick:g}", _LEFT - 6, y_of(tick) + 4, "end"))
    for number, curve in reversed(list(enumerate(curves))):  # the samples go on top
        points = list(zip(map(x_of, curve.distances), map(y_of, curve.values), strict=True))
        y = _BOTTOM + (3 + number) * _LINE
        parts.append(text(curve.label, _LEFT + 28, y + 4, "start"))
        if curve.pane < 0:
            dots = [*points, (_LEFT + 10, y)]
            parts += ['<circle cx="{:.2f}" cy="{:.2f}" r="3"/>'.format(*dot) for dot in dots]
            continue
        pen = f'fill="none" stroke="{SERIES_COLOURS[curve.pane - 1]}" stroke-width="2"'
        joined = " ".join("{:.2f},{:.2f}".format(*point) for point in points)
        parts += [f'<polyline points="{joined}" {pen}/>', f'<path d="M{_LEFT} {y}h20" {pen}/>']
    return "\n".join([*parts, "</svg>\n"])
