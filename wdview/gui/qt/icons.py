"""Icons from Material Design Icons 6, in the theme's colours at any display scaling.

The font comes with QtAwesome. Importing that would add a quarter of a second to every start, as it
builds all of Qt's classes and loads a dozen fonts, so only this font is read.
"""

import importlib.util
import json
from functools import cache
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPainterPath, QPixmap, QRawFont, QTransform

from wdview.gui.qt.theme import colours

_TURNED = " turned"  # after a name, for the same icon turned by a right angle
_EM = 480  # large, so that no outline is rounded


@cache
def _font() -> tuple[QRawFont, dict[str, str]]:
    spec = importlib.util.find_spec("qtawesome")
    if spec is None or not spec.submodule_search_locations:
        raise ModuleNotFoundError("wdview needs the package qtawesome for its icons.")
    folder = Path(next(iter(spec.submodule_search_locations)), "fonts")
    font, names = (max(folder.glob(f"materialdesignicons6-*.{kind}")) for kind in ("ttf", "json"))
    return QRawFont(font.read_bytes(), _EM), json.loads(names.read_bytes())


@cache
def _outline(name: str) -> QPainterPath:
    if name.endswith(_TURNED):
        return QTransform(0, 1, -1, 0, _EM, 0).map(_outline(name.removesuffix(_TURNED)))
    font, codes = _font()
    (glyph,) = font.glyphIndexesForString(chr(int(codes[name], 16)))
    return font.pathForGlyph(glyph).translated(0, _EM * 7 / 8)  # from the baseline to the top


@cache
def icon(name: str) -> QIcon:
    """The icon of this name. It takes the accent colour while its button is switched on."""
    return QIcon(_Engine(name))


class _Engine(QIconEngine):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def clone(self) -> QIconEngine:
        return _Engine(self._name)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        ours, side = colours(), min(rect.width(), rect.height())
        colour = ours.accent if state == QIcon.State.On else ours.text
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(
            rect.x() + (rect.width() - side) // 2, rect.y() + (rect.height() - side) // 2
        )
        painter.scale(side / _EM, side / _EM)
        painter.fillPath(_outline(self._name), ours.faint if mode == mode.Disabled else colour)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        if not pixmap.isNull():
            with QPainter(pixmap) as painter:
                self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap
