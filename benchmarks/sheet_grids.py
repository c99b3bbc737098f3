"""How often a sheet's grid is found: ``python benchmarks/sheet_grids.py IMAGES``.

IMAGES holds the folders sheets and pixel-art. The rules were tuned on sheets. The other two sets
are made here from a seed, out of pixel-art, and no rule was changed to suit them.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from wdview.files.picture import Picture, with_alpha
from wdview.files.pixel_art.detection import detect
from wdview.files.readers.read import read_picture


def listed(folder):
    with (folder / "cells.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            cell = (int(row["cell_width"]), int(row["cell_height"])) if row["cell_width"] else None
            yield row["file"], read_picture(folder / row["file"]), cell


def sets_of_cells(folder):
    """Lists of equally large pictures: an animation's frames, or the cells of a sheet."""
    for name in "wizard-attack.gif", "flag.gif":
        yield [with_alpha(frame) for frame in read_picture(folder / name).frames], False
    sides = {"boy-sheet": (44, 64), "font-8px": (8, 8), "tileset-16px": (16, 16)}
    for name, (width, height) in sides.items():
        pixels = with_alpha(read_picture(folder / f"{name}.png").frames[0])
        cells = pixels.reshape(-1, height, pixels.shape[1] // width, width, 4).swapaxes(1, 2)
        cells = [cell for cell in cells.reshape(-1, height, width, 4) if cell[..., 3].any()]
        yield cells, name.startswith("tileset")


def made(folder, count=100):
    random, sets = np.random.default_rng(1), list(sets_of_cells(folder))
    for number in range(count):
        cells, tiles = sets[number % len(sets)]
        columns, rows = random.integers(6, 14, 2) if tiles else random.integers((3, 1), (9, 5))
        gap = random.choice([0, 0, 1, 2]) if tiles else 0
        rim = (0, 0) if tiles else random.integers(0, 4, 2)
        height, width = np.add(cells[0].shape[:2], np.multiply(rim, 2)).tolist()
        pixels = np.zeros((rows * (height + gap) - gap, columns * (width + gap) - gap, 4), np.uint8)
        for row, column in np.ndindex(rows, columns):
            cell = cells[random.integers(len(cells))]
            top, left = row * (height + gap) + rim[0], column * (width + gap) + rim[1]
            pixels[top : top + cell.shape[0], left : left + cell.shape[1]] = cell
        if number % 3 == 0:
            pixels[pixels[..., 3] == 0] = 0, 128, 128, 255
        yield f"{number}", Picture((pixels,)), (width, height)


def single(folder, count=100):
    """Parts of sprites and scenes, with sides that many grids would divide."""
    random = np.random.default_rng(2)
    names = "landscape.png", "logo.png", "wizard.png", "ship.png", "blacksmith.gif"
    arts = [read_picture(folder / name).frames[0] for name in names]
    for number in range(count):
        art = arts[number % len(arts)]
        height, width = (8 * random.integers(3, length // 8 + 1) for length in art.shape[:2])
        top, left = random.integers(0, np.subtract(art.shape[:2], (height, width)) + 1)
        yield f"{number}", Picture((art[top : top + height, left : left + width].copy(),)), None


def main(images):
    art = images / "pixel-art"
    print("| set | sheets | found | files | wrong grid |\n|---|---|---|---|---|")
    sets = {"listed": listed(images / "sheets"), "made": made(art), "single": single(art)}
    for title, cases in sets.items():
        results = [(name, cell, detect(picture).sheet) for name, picture, cell in cases]
        sheets = sum(cell is not None for _, cell, _ in results)
        found = sum(bool(sheet and sheet.cell == cell) for _, cell, sheet in results)
        wrong = [f"{n}: {s.cell} for {cell}" for n, cell, s in results if s and s.cell != cell]
        print(f"| {title} | {sheets} | {found} | {len(results)} | {len(wrong)} {wrong} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
