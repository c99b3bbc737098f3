"""Draw scalers.png: a sprite and some letters by each method that a pixel artist would try."""

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import wdview

ART = Path(__file__).resolve().parents[3] / "shared" / "images" / "pixel-art"
SPRITES = (
    ("ship.png", (0, 0, 63, 51), (1, 1)),
    ("font-8px.png", (16, 16, 80, 24), (0, 54)),
    ("font-8px.png", (8, 8, 72, 16), (0, 62)),
)
SCALE, COLUMNS, GAP, CAPTION = 5, 4, 12, 26
PANELS = {
    "Nearest": {"method": "nearest"},
    "Scale4x (EPX)": {"method": "epx"},
    "xBR": {"method": "xbr"},
    "WD WENO": {"method": "wd-weno"},
    "Crisp, roundness 0": {"method": "wd-weno-crisp", "roundness": 0},
    "Crisp, roundness 0.5 (default)": {"method": "wd-weno-crisp"},
    "Crisp, roundness 1": {"method": "wd-weno-crisp", "roundness": 1},
    "Crisp, anti-aliased": {"method": "wd-weno-crisp", "antialias": True},
}
CREDIT = f"All at {SCALE}x. Art by Pixel-boy (Superpowers asset packs), CC0."


def make(folder: Path) -> None:
    """Write ``folder/scalers.png``."""
    sprite = Image.new("RGBA", (65, 71))
    for name, box, place in SPRITES:
        with Image.open(ART / name) as file:
            sprite.paste(file.convert("RGBA").crop(box), place)
    width, height = sprite.width * SCALE + GAP, sprite.height * SCALE + CAPTION + GAP
    rows = -(-len(PANELS) // COLUMNS)
    sheet = Image.new("RGBA", (COLUMNS * width + GAP, rows * height + GAP + CAPTION), "white")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(17)
    for number, (name, options) in enumerate(PANELS.items()):
        left, top = GAP + number % COLUMNS * width, GAP + number // COLUMNS * height
        result = wdview.upscale(sprite, SCALE, **options)
        panel = Image.alpha_composite(Image.new("RGBA", result.size, "#c4d8ea"), result)
        draw.text((left, top), name, "black", font)
        sheet.paste(panel, (left, top + CAPTION))
    draw.text((GAP, rows * height + GAP), CREDIT, "#555555", ImageFont.load_default(14))
    folder.mkdir(parents=True, exist_ok=True)
    sheet.convert("RGB").save(folder / "scalers.png", optimize=True)


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "images")
