"""Draw fitted.png: two of the samples by Lanczos and by the three WENO methods."""

import sys
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import wdview
from wdview.assets import resource

SCALE, WIDTH, GAP, CAPTION = 8, 40, 10, 28
METHODS = {
    "Lanczos": "lanczos",
    "WD WENO": "wd-weno",
    "WD WENO Sharp": "wd-weno-sharp",
    "Fitted WENO": "weno-fitted",
}
CROPS = {"line-art.png": (14, 6, 42), "text.png": (80, 4, 34)}  # left, top and height


def make(folder: Path) -> None:
    """Write ``folder/fitted.png``."""
    step = WIDTH * SCALE + GAP
    height = CAPTION + sum(rows * SCALE + GAP for _, _, rows in CROPS.values())
    sheet = Image.new("RGBA", (len(METHODS) * step + GAP, height + GAP), "white")
    for column, (name, method) in enumerate(METHODS.items()):
        x, y = GAP + column * step, GAP + CAPTION
        ImageDraw.Draw(sheet).text((x, GAP), name, "black", ImageFont.load_default(18))
        for sample, (left, top, rows) in CROPS.items():
            with Image.open(resource(f"samples/{sample}")) as file:
                result = wdview.upscale(file.convert("RGBA"), SCALE, method=method)
            box = [SCALE * side for side in (left, top, left + WIDTH, top + rows)]
            sheet.alpha_composite(result.crop(box), (x, y))
            y += rows * SCALE + GAP
    sheet.convert("RGB").save(folder / "fitted.png", optimize=True)


if __name__ == "__main__":
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "images")
