"""Between numpy arrays and Qt's images."""

from __future__ import annotations

import math

from PySide6.QtGui import QImage, QPainter, QTransform

from wdview.core.lazy_numpy import NDArray, np

Format = QImage.Format


def to_qimage(pixels: NDArray[np.uint8], premultiplied: bool = False) -> QImage:
    """Copy (rows, columns, 1 to 4) bytes into the form that Qt paints fastest."""
    if pixels.shape[2] == 2:
        pixels = pixels[..., [0, 0, 0, 1]]
    pixels = np.ascontiguousarray(pixels)
    height, width, channels = pixels.shape
    with_alpha = Format.Format_RGBA8888_Premultiplied if premultiplied else Format.Format_RGBA8888
    stored = {1: Format.Format_Grayscale8, 3: Format.Format_RGB888, 4: with_alpha}[channels]
    painted = Format.Format_ARGB32_Premultiplied if channels == 4 else Format.Format_RGB32
    return QImage(pixels.data, width, height, width * channels, stored).convertToFormat(painted)


def to_array(image: QImage) -> NDArray[np.uint8]:
    """Copy an image as RGB, or as straight RGBA if it has alpha."""
    channels = 4 if image.hasAlphaChannel() else 3
    image = image.convertToFormat(Format.Format_RGBA8888 if channels == 4 else Format.Format_RGB888)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.bytesPerLine())
    return rows[:, : image.width() * channels].reshape(image.height(), -1, channels).copy()


def use_device_pixels(painter: QPainter, ratio: float) -> None:
    """Make the painter's unit one device pixel, so that images are drawn without resampling."""
    device = painter.deviceTransform()
    # A widget can start between two device pixels; start from the nearer one.
    dx, dy = ((math.floor(at + 0.5) - at) / ratio for at in (device.dx(), device.dy()))
    painter.setWorldTransform(QTransform(1 / ratio, 0, 0, 1 / ratio, dx, dy))
