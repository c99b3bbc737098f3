"""The README's picture: one crop under three methods, and a sprite under Crisp."""

import sys
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QImage, QPainter

import wdview
from wdview.assets import resource

SIDE, GAP, CAPTION = 320, 10, 38
CROP = 88, 12, 128, 52  # of the lighthouse sample, which played no part in the fitting
METHODS = {"lanczos": "Lanczos", "wd-weno": "WD WENO", "weno-fitted": "Fitted WENO"}


def panels() -> dict[str, Image.Image]:
    with Image.open(resource("samples/lighthouse.png")) as sample:
        box = tuple(8 * edge for edge in CROP)
        made = {
            f"{name}, 8×": wdview.upscale(sample, 8, method=method).crop(box)
            for method, name in METHODS.items()
        }
    with Image.open(resource("samples/sprite.png")) as file:
        small = file.convert("RGBA")
    sprite = wdview.upscale(small, 10, method="wd-weno-crisp", antialias=True)
    ground = Image.new("RGBA", (SIDE, SIDE), "#c4d8ea")
    ground.alpha_composite(sprite, (SIDE - sprite.width, SIDE - sprite.height - 24))
    ground.alpha_composite(wdview.upscale(small, 2, method="nearest"), (6, SIDE - 60))
    return made | {"WD WENO Crisp, 10×": ground}


def make(folder: Path) -> None:
    """Write ``folder/headline.png``."""
    made = panels()
    image = QImage(len(made) * (SIDE + GAP) + GAP, SIDE + GAP + CAPTION, QImage.Format.Format_RGB32)
    image.fill(QColor("#252525"))
    font = QFont()
    font.setPixelSize(18)
    with QPainter(image) as painter:
        painter.setFont(font)
        painter.setPen(QColor("#eeeeee"))
        for number, (caption, panel) in enumerate(made.items()):
            left, data = GAP + number * (SIDE + GAP), panel.convert("RGBA").tobytes()
            painter.drawImage(left, GAP, QImage(data, SIDE, SIDE, QImage.Format.Format_RGBA8888))
            painter.drawText(
                QRect(left, GAP + SIDE, SIDE, CAPTION), Qt.AlignmentFlag.AlignCenter, caption
            )
    image.save(str(folder / "headline.png"))


if __name__ == "__main__":
    app = QGuiApplication(["headline", "-platform", "offscreen"])
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "images")
