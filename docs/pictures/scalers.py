"""Draw scalers.png: one sprite by each method that a pixel artist would try."""

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import wdview

ART = Path(__file__).resolve().parents[3] / "shared" / "images" / "pixel-art"
SCALE, COLUMNS, GAP, CAPTION = 4, 4, 12, 26
PANELS = {
    "Nearest": {"method": "nearest"},
    "Scale4x (EPX)": {"method": "epx"},
    "xBR": {"method": "xbr"},
    "WD WENO": {"method": "wd-weno"},
    "WD WENO Sharp": {"method": "wd-weno-sharp"},
    "WD WENO Crisp": {"method": "wd-weno-crisp"},
    "WD WENO Crisp, anti-aliased": {"method": "wd-weno-crisp", "antialias": True},
    "The same with beta 4": {"method": "wd-weno-crisp", "antialias": True, "beta": 4},
}
CREDIT = f"All at {SCALE}x. Art by Pixel-boy (Superpowers asset packs), CC0."


def make(folder: Path) -> None:
    """Write ``folder/scalers.png``."""
    with Image.open(ART / "wizard.png") as file:
        sprite = Image.new("RGBA", (file.width + 4, file.height + 4))
        sprite.paste(file.convert("RGBA"), (2, 2))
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
