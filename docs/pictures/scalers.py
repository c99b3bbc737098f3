"""Draw scalers.png: a sprite and some letters by each method that a pixel artist would try."""

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import wdview
from wdview.assets import resource

LETTERS = """
.####..#####...####..######..####...
##..##.##..##.##..##.##.....##..##..
##..##.##..##.##.....##.........##..
######.#####..##.....#####....###...
##..##.##..##.##.....##......##.....
##..##.##..##.##..##.##.....##......
##..##.#####...####..######.######..
"""
SCALE, COLUMNS, GAP, CAPTION = 8, 4, 12, 26
PANELS = {
    "Nearest": {"method": "nearest"},
    "Scale2x (EPX)": {"method": "epx"},
    "xBR": {"method": "xbr"},
    "WD WENO": {"method": "wd-weno"},
    "Crisp, roundness 0": {"method": "wd-weno-crisp", "roundness": 0},
    "Crisp, roundness 0.5 (default)": {"method": "wd-weno-crisp"},
    "Crisp, roundness 1": {"method": "wd-weno-crisp", "roundness": 1},
    "Crisp, anti-aliased": {"method": "wd-weno-crisp", "antialias": True},
}


def make(folder: Path) -> None:
    """Write ``folder/scalers.png``."""
    sprite = Image.new("RGBA", (38, 38))
    with Image.open(resource("samples/sprite.png")) as file:
        sprite.paste(file.convert("RGBA"), (5, 1))
    for y, line in enumerate(LETTERS.split()):
        for x, mark in enumerate(line):
            if mark == "#":
                sprite.putpixel((2 + x, 29 + y), (43, 30, 46, 255))
    width, height = sprite.width * SCALE + GAP, sprite.height * SCALE + CAPTION + GAP
    rows = -(-len(PANELS) // COLUMNS)
    sheet = Image.new("RGBA", (COLUMNS * width + GAP, rows * height + GAP), "white")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(17)
    for number, (name, options) in enumerate(PANELS.items()):
        left, top = GAP + number % COLUMNS * width, GAP + number // COLUMNS * height
        result = wdview.upscale(sprite, SCALE, **options)
        panel = Image.alpha_composite(Image.new("RGBA", result.size, "#c4d8ea"), result)
        draw.text((left, top), name, "black", font)
        sheet.paste(panel, (left, top + CAPTION))
    folder.mkdir(parents=True, exist_ok=True)
    sheet.convert("RGB").save(folder / "scalers.png", optimize=True)


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "images")
