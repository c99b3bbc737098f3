"""Draws the samples and the icon that ship with wdview."""

import io
from pathlib import Path

import numpy as np
import resvg_py
from PIL import Image, ImageDraw, ImageFont

LINE_ART = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 1.5 76.5 70.125">
<rect width="78" height="72" fill="#fdf3dc"/>
<g stroke="#22304a" stroke-width="1.6" stroke-linejoin="round" stroke-linecap="round">
<path d="M5 5l3 3M23 5l-3 3M5 23l3-3M23 23l-3-3" stroke="#e8862a" stroke-width="2"/>
<circle cx="14" cy="14" r="6" fill="#ffc83d"/>
<g transform="translate(6 -1) rotate(17 33 58)">
<path d="M32 10Q52 24 57 46H32Z" fill="#fff" stroke="none"/>
<path d="M32 19l16 7l4.5 8.5l-20.5-9ZM32 32l23 8.5l2 5.5h-7L32 39Z" fill="#e2483d" stroke="none"/>
<path d="M32 10Q52 24 57 46H32" fill="none"/>
<path d="M32 14L10 46H32Z" fill="#3fb6a8"/>
<path d="M32 51V4l-10 3.5l10 3.5" fill="#e2483d"/>
<path d="M5 51H61L51 65H15Z" fill="#b5602f"/>
</g>
<path d="M-9 61q7-6 14 0t14 0t14 0t14 0t14 0t14 0t14 0V76H-9Z" fill="#3c7fd4"/>
<path d="M8 69l3-2l3 2M35 69l3-2l3 2M62 68l3-2l3 2" fill="none" stroke="#fff"/>
<path d="M61 7q3-2 5 2q2-4 6-3" fill="none"/>
</g></svg>"""

# The first picture that a newcomer sees. At 4× it fills a pane, and it has edges at every slant.
LIGHTHOUSE = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 156 116">
<linearGradient id="sky" x2="0" y2="1"><stop stop-color="#1d2b5c"/>
<stop offset=".55" stop-color="#7a4a8c"/><stop offset="1" stop-color="#f8956a"/></linearGradient>
<clipPath id="tower"><path d="M99 36h15l6 52H93Z"/></clipPath>
<rect width="156" height="84" fill="url(#sky)"/>
<path d="M106 27L0 4v40ZM106 27l50-12v21Z" fill="#ff9fb0" opacity=".4"/>
<path d="M106 27L0 14v19ZM106 27l50-7v11Z" fill="#ffe08a" opacity=".92"/>
<circle cx="36" cy="78" r="22" fill="#ffc83d"/>
<path d="M58 84l14-11l8 5l12-9l20 15Z" fill="#55397a"/>
<rect y="84" width="156" height="32" fill="#1f6f9c"/>
<g stroke="#141c38" stroke-width="1.5" stroke-linejoin="round" stroke-linecap="round">
<path d="M72 104l9-13l9-5h33l12 6l9-3l16 9v20H72Z" fill="#3b3560"/>
<path d="M90 86l6 11l-9 12M123 86l-5 10l9 12M135 92l7 12" fill="none"/>
<g clip-path="url(#tower)" stroke="none"><path d="M90 34h34v56H90Z" fill="#fff6e6"/>
<path d="M88 52l36-20v10L88 62ZM88 72l36-20v10L88 82ZM88 92l36-20v10l-36 20Z" fill="#e2483d"/></g>
<path d="M99 36h15l6 52H93Z" fill="none"/>
<path d="M101 22h11v11h-11Z" fill="#ffe070"/>
<path d="M98 22l8.5-9l8.5 9Z" fill="#e2483d"/>
<path d="M95 33h23l-3 4H98ZM103.5 88v-6a3 3 0 0 1 6 0v6Z" fill="#22304a"/>
<g transform="rotate(9 42 96)">
<path d="M41.5 52Q61 66 63 89H41.5Z" fill="#fff6e6"/>
<path d="M41.5 57L20 89H41.5Z" fill="#3fb6a8"/>
<path d="M41.5 93V46l-9 3l9 3" fill="#e2483d"/>
<path d="M18 93H67l-9 10H26Z" fill="#c8672f"/></g>
<path d="M-6 101q9-7 18 0t18 0t18 0t18 0t18 2t18 5t18 1t18 0t22 0V120H-6Z" fill="#2f9ac4"/>
<path d="M62 47q4-3 7 2q3-5 8-3M76 58q3-2 5 1.500q2-3.5 6-2.5" fill="none" stroke="#fff6e6"/>
<path d="M128 56q3-2 5.5 1.500q2.5-4 6.5-2.5" fill="none" stroke="#fff6e6"/>
<path d="M9 110q4-3 8 0M40 111q4-3 8 0M68 110q4-3 8 1" fill="none" stroke="#d8f3ff"/>
</g></svg>"""

# A staircase on one side of the diagonal, and the smooth edge that it stands for on the other.
ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">
<rect x="2" y="2" width="60" height="60" rx="13" fill="#22304a"/>
<path d="M31 12h-7v4h-4v4h-4v4h-4v16h4v4h4v4h4v4h7Z" fill="#fdf3dc"/>
<path d="M33 12a20 20 0 0 1 0 40Z" fill="#ffc83d"/>
</svg>"""

SPRITE = """
............................
.....##.............##......
....#oo#...........#oo#.....
....#poo#.........#oop#.....
....#ppoo#########oopp#.....
....#pooooooooooooooop#.....
....#ooolllooooooooooo#.....
...#ooolloooooooooooooo#....
...#ooooooooooooooooooo#....
...#oooo##ooooooo##oooo#....
..#ooooo#wooooooo#wooooo#...
..#wwooo##ooowooo##oooww#...
.#wwwwwoooowwwwwoooowwwww#..
..##wwwwwwww###wwwwwwww##...
....##wwwwwww#wwwwwww##.....
......###wwwwwwwww###...##..
.......#ttttttttttt#...#ww#.
.......#TTtttttttTT#..#www#.
......#ooo#tT#wwooo#..#wwo#.
......#ooo#tT#wwoooo##oooo#.
.....#oooow##wwwoooo#ooood#.
.....#oooowwwwwwoooo#oood#..
.....#doo#owwwwo#ood#oodd#..
.....#ddd#oo##oo#ddd#ddd#...
......#dd#dd##dd#dd#dd##....
.......###############......
............................
"""
SPRITE_COLOURS = {
    ".": (0, 0, 0, 0),
    "#": (43, 30, 46, 255),
    "o": (240, 138, 48, 255),
    "l": (255, 190, 110, 255),
    "d": (186, 84, 36, 255),
    "p": (246, 160, 160, 255),
    "w": (255, 246, 230, 255),
    "t": (63, 182, 168, 255),
    "T": (32, 124, 130, 255),
}


def _drawn(svg: str, width: int, height: int) -> Image.Image:
    png = resvg_py.svg_to_bytes(svg_string=svg, width=width, height=height)
    return Image.open(io.BytesIO(bytes(png)))


def _indexed(indices: np.ndarray, colours: list[tuple[int, ...]]) -> Image.Image:
    image = Image.fromarray(indices.astype(np.uint8))
    image.putpalette([value for colour in colours for value in colour], "RGBA"[: len(colours[0])])
    return image


def _sprite() -> Image.Image:
    keys = list(SPRITE_COLOURS)
    indices = np.array([[keys.index(key) for key in row] for row in SPRITE.split()])
    return _indexed(indices, list(SPRITE_COLOURS.values()))


def _tile() -> Image.Image:
    """Cobblestones: the cells around a few points on a torus, lit from the top left."""
    side = 32
    points = np.array([(4, 5), (15, 2), (26, 8), (11, 14), (22, 19), (2, 20), (12, 26), (25, 29)])
    y, x = np.mgrid[:side, :side] + 0.3
    offsets = (np.stack([x, y], -1)[:, :, None] - points + side / 2) % side - side / 2
    distances = np.hypot(*offsets.transpose(3, 0, 1, 2))
    nearest, second = np.sort(distances, -1)[..., :2].transpose(2, 0, 1)
    mortar = second - nearest < 1.5
    indices = 2 + distances.argmin(-1) % 2
    indices[np.roll(mortar, -1, 0)] = 1
    indices[np.roll(mortar, 1, 0) | np.roll(mortar, 1, 1)] = 4
    indices[mortar] = 0
    return _indexed(
        indices, [(44, 46, 66), (84, 92, 118), (122, 134, 156), (140, 138, 150), (186, 196, 208)]
    )


def _text() -> Image.Image:
    image = Image.new("RGB", (144, 66), "white")
    draw, top = ImageDraw.Draw(image), 3
    for size, colour, text in (
        (16, "#22304a", "Small text, WENO"),
        (12, "#000000", "Waves, zigzags & 2468"),
        (10, "#b02820", "Slanted strokes: A V X Z 7 /"),
        (9, "#1d5cab", "Round ones: O C S 8 6 9 @ a e g"),
    ):
        draw.text((4, top), text, colour, ImageFont.load_default(size))
        top += size + 4
    return image


def make(resources: Path) -> None:
    samples, icons = resources / "samples", resources / "icons"
    _drawn(LINE_ART, 72, 66).convert("RGB").save(samples / "line-art.png")
    _drawn(LIGHTHOUSE, 156, 116).convert("RGB").save(samples / "lighthouse.png")
    _sprite().save(samples / "sprite.png")
    _tile().save(samples / "tile.png")
    _text().save(samples / "text.png")
    (icons / "wdview.svg").write_text(ICON + "\n")
    _drawn(ICON, 256, 256).save(icons / "wdview.png")
