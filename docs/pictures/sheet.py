"""A small sprite sheet, and the window at two steps of enlarging it."""

from pathlib import Path

import numpy as np
import screens
from PIL import Image

from wdview.files.pixel_art.animations import SheetRow
from wdview.gui.model import edits
from wdview.gui.model.source import file_origin

_CELL = 16
_GROUND, _OUTLINE, _LIGHT = (0, 128, 128), (34, 24, 48), (255, 250, 230)
_BODIES = (
    ((250, 170, 60), (200, 96, 48)),
    ((236, 96, 132), (160, 52, 112)),
    ((140, 200, 250), (84, 120, 208)),
)
# Half the width, half the height and the height above the floor, in each frame of a hop.
_HOP = (7, 4.5, 0), (6, 5.5, 0), (5, 6.5, 1), (5.5, 5.5, 3), (7, 4, 0)


def _slime(half_width: float, half_height: float, lift: int, colours: tuple) -> np.ndarray:
    y, x = np.indices((_CELL, _CELL)) + 0.5
    middle = _CELL - 1 - lift - half_height
    across, down = (x - _CELL / 2) / half_width, (y - middle) / half_height
    body = np.abs(across) ** 2.2 + np.abs(down) ** np.where(down > 0, 3.5, 2) < 1
    rim = np.any([np.roll(body, step, axis) for step in (-1, 1) for axis in (0, 1)], axis=0)
    cell = np.full((_CELL, _CELL, 3), _GROUND, np.uint8)
    cell[rim], cell[body] = _OUTLINE, colours[1]
    cell[body & (np.hypot(across / 1.4, down + 0.5) < 1.05)] = colours[0]
    cell[np.hypot((across + 0.45) * half_width, (down + 0.5) * half_height) < 1.2] = _LIGHT
    cell[int(middle) : int(middle) + 2, [6, 9]] = _OUTLINE
    return cell


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    rows = [np.hstack([_slime(*pose, colours) for pose in _HOP]) for colours in _BODIES]
    Image.fromarray(np.vstack(rows)).save(path := folder / "slimes.png")
    window = screens.open_window(file_origin(path), 4, "wd-weno-crisp", (1120, 560), strip=False)
    document = window.document
    sheet = document.source.traits.sheet
    edits.toggle_panel(document, "pixel-art")
    edits.use_sheet(document, sheet)
    edits.change_preparation(document, "", key=document.source.traits.key)
    screens.screenshot(window).save(folder / "sheet-cells.png")

    edits.use_sheet(document, None)
    edits.change_preparation(document, "", row=SheetRow(sheet, 2))
    screens.settle(window)
    document.update(frame=1, playing=False)
    screens.screenshot(window).save(folder / "sheet-row.png")
    window.close()
