"""Painting one pane's picture. The painter's unit is the device pixel, from the pane's corner."""

import math
from functools import cache

from PySide6.QtCore import QLineF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QImage, QPainter, QPalette, QPen, QRegion

from wdview.core.geometry import Rect
from wdview.gui.model.camera import Ruler, View, pixel_at
from wdview.gui.model.state import CHECKERBOARD
from wdview.gui.qt.theme import is_dark
from wdview.gui.rendering.frames import PaneImage

_GRID_FROM = 6  # device pixels across a pixel; below this the grid would hide the picture
_TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop


def backdrop_brush(backdrop: str, palette: QPalette, ratio: float) -> QBrush:
    if backdrop != CHECKERBOARD:
        return QBrush(QColor(backdrop))
    return QBrush(_checks(round(8 * ratio), is_dark(palette)))


@cache
def _checks(side: int, dark: bool) -> QImage:
    image = QImage(
        16 * side, 2 * side, QImage.Format.Format_RGB32
    )  # wide, so it tiles in long runs
    image.fill(QColor("#707070" if dark else "#ffffff"))
    with QPainter(image) as painter:
        for column in range(16):
            shade = QColor("#5a5a5a" if dark else "#dcdcdc")
            painter.fillRect(column * side, column % 2 * side, side, side, shade)
    return image


def qrect(rect: Rect) -> QRect:
    return QRect(rect.left, rect.top, max(rect.width, 0), max(rect.height, 0))


def paint_picture(
    painter: QPainter,
    view: View,
    pane_image: PaneImage | None,
    backdrop: QBrush,
    overview: QImage | None,
    map_opacity: float = 1.0,
) -> None:
    """An image made for another view is stretched to this one, with `overview` around it."""
    pane = Rect.of_size(view.pane)
    seen = view.picture.clipped(pane)
    pieces = pane_image.pieces if pane_image else ()
    if not any(
        piece.rect.moved(*view.origin) == seen and not piece.image.hasAlphaChannel()
        for piece in pieces
    ):
        period = max(backdrop.textureImage().height(), 1)
        painter.setBrushOrigin(view.origin[0] % period, view.origin[1] % period)
        painter.fillRect(qrect(seen), backdrop)
    layers = [(piece, 1.0) for piece in pieces]
    if pane_image is not None and map_opacity > 0:
        layers += [(piece, map_opacity) for piece in pane_image.maps]
    if pane_image is not None and pane_image.view == view:
        for (image, rect), opacity in layers:
            painter.setOpacity(opacity)
            painter.drawImage(rect.left + view.origin[0], rect.top + view.origin[1], image)
        painter.setOpacity(1)
        return
    uncovered = QRegion(qrect(seen))
    old = pane_image.view.extent if pane_image else view.extent
    across, down = (
        Ruler(n / o, at) for n, o, at in zip(view.extent, old, view.origin, strict=True)
    )
    for (image, rect), opacity in layers:
        painter.setOpacity(opacity)
        uncovered -= QRegion(_stretch(painter, image, rect, across, down, pane))
    painter.setOpacity(1)
    if overview is not None and not uncovered.isEmpty():
        painter.save()
        painter.setClipRegion(uncovered, Qt.ClipOperation.IntersectClip)
        across, down = Ruler(1, view.origin[0]), Ruler(1, view.origin[1])
        for shift, _ in view.copies():
            _stretch(painter, overview, Rect.of_size(view.extent).moved(*shift), across, down, pane)
        painter.restore()


def _stretch(painter: QPainter, image: QImage, rect: Rect, x: Ruler, y: Ruler, pane: Rect) -> QRect:
    """Draw an image over `rect`, cropped as Qt cannot paint far off. Return what it covers."""
    x = x.after(Ruler(rect.width / image.width(), rect.left))
    y = y.after(Ruler(rect.height / image.height(), rect.top))
    part = Rect(
        math.floor(x.back(0)),
        math.floor(y.back(0)),
        math.ceil(x.back(pane.right)),
        math.ceil(y.back(pane.bottom)),
    ).clipped(Rect(0, 0, image.width(), image.height()))
    if part.empty or max(x.gain, y.gain) > 8000:
        return QRect()
    target = QRectF(x.at(part.left), y.at(part.top), part.width * x.gain, part.height * y.gain)
    painter.drawImage(target, image, QRectF(qrect(part)))
    return target.toRect()


def paint_grid(painter: QPainter, view: View, to_pixels: tuple[Ruler, Ruler]) -> None:
    """Draw a line on the first device pixel of each pixel. The rulers start from the result."""
    seen = view.picture.clipped(Rect.of_size(view.pane))
    places = []
    for axis in 0, 1:
        ruler = to_pixels[axis].after(view.rulers[axis]).after(Ruler(1, -view.origin[axis]))
        if ruler.gain > 1 / _GRID_FROM + 1e-9 or seen.empty:
            return
        edges = range(math.ceil(ruler.at(seen[axis])), math.ceil(ruler.at(seen[axis + 2])))
        places.append([-pixel_at(0.5 - ruler.back(edge)) for edge in edges])
    painter.setPen(QPen(QColor(128, 128, 128, 130), 0))
    painter.drawLines([QLineF(x, seen.top, x, seen.bottom - 1) for x in places[0]])
    painter.drawLines([QLineF(seen.left, y, seen.right - 1, y) for y in places[1]])


def paint_tag(painter: QPainter, area: QRectF, where: Qt.AlignmentFlag, text: str) -> None:
    """Put plain text on a dark plate at one side of `area`."""
    metrics = QFontMetricsF(painter.font())
    pad = metrics.height() / 3
    room = area.adjusted(2 * pad, 2 * pad, -2 * pad, -2 * pad)
    flags = _TOP_LEFT | Qt.TextFlag.TextWordWrap
    box = metrics.boundingRect(room, flags, text)
    box.setWidth(box.width() + 1)
    if where & Qt.AlignmentFlag.AlignRight:
        box.moveRight(room.right())
    elif where & Qt.AlignmentFlag.AlignHCenter:
        box.moveLeft(room.center().x() - box.width() / 2)
    if where & Qt.AlignmentFlag.AlignBottom:
        box.moveBottom(room.bottom())
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(24, 24, 28, 215))
    painter.drawRoundedRect(box.adjusted(-pad * 1.3, -pad / 1.5, pad * 1.3, pad / 1.5), pad, pad)
    painter.setPen(QColor("white"))
    painter.drawText(box, flags, text)
    painter.restore()
