"""The comparison as one labelled picture, for a report or a slide."""

from dataclasses import replace

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPalette

from wdview.core.geometry import Rect
from wdview.core.parallel import Cancel
from wdview.gui.model.camera import View, result_rect_of
from wdview.gui.rendering.frames import Renderer, Request
from wdview.gui.viewer.scene import Scene, grid_shape, legend_height

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def draw_figure(scene: Scene, font: QFont, cancel: Cancel | None = None) -> QImage:
    """Render what is in view (or selected) afresh, pixel for pixel. Any thread may call this."""
    comparison, view = scene.subject.comparison, _cropped(scene)
    layout = "side" if comparison.layout == "flicker" else comparison.layout
    subject = replace(scene.subject, comparison=comparison.but(layout=layout))
    pane_images = Renderer().frame(Request(subject, view, resting=True), cancel).pane_images
    subject = replace(subject, comparison=subject.comparison.but(selection=None))  # no outline
    scene = replace(scene, subject=subject, view=view, pane_images=pane_images, notes={})

    large = QFont(font)
    large.setPointSizeF(font.pointSizeF() * scene.ratio)
    metrics, (columns, rows) = QFontMetrics(large), grid_shape(subject.comparison)
    line = round(metrics.height() * 1.6)
    gap, title = line // 3, 0 if subject.comparison.superimposed else line
    footer = _footer(scene)
    widest = max(metrics.horizontalAdvance(pane_image.label) for pane_image in pane_images.values())
    band = round(legend_height(subject.comparison, font) * scene.ratio)
    if band:  # a legend needs its width, however small the picture is
        widest = max(widest, 24 * metrics.height() * (2 if layout == "wipe" else 1))
    cell = max(view.pane[0], widest + gap) + gap, view.pane[1] + title + band + gap
    width = max(columns * cell[0], metrics.horizontalAdvance(footer) + gap) + gap
    image = QImage(width, rows * cell[1] + gap + line, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.setPen(QColor("#202020"))
        painter.setFont(large)
        painter.drawText(QRect(gap, image.height() - line - gap // 2, width, line), _LEFT, footer)
        for area in range(scene.areas):
            painter.save()
            painter.translate(
                gap + area % columns * cell[0], gap + area // columns * cell[1] + title
            )
            if title:
                painter.drawText(QRect(0, -title, cell[0], title), _LEFT, pane_images[area].label)
            painter.setFont(font)
            wide = replace(scene, view=replace(view, pane=(cell[0] - gap, view.pane[1])))
            wide.paint_legend(painter, area, QPalette(QColor("white")))
            painter.setClipRect(0, 0, *view.pane)
            scene.paint(painter, area)
            painter.restore()
    return image


def _cropped(scene: Scene) -> View:
    """The view, without the empty space around the picture."""
    view, selection = scene.view, scene.subject.comparison.selection
    seen = view.picture.clipped(Rect.of_size(view.pane))
    if selection is not None:
        rect = result_rect_of(selection, view.x, view.y)
        corners = *view.device_of_result(rect[:2]), *view.device_of_result(rect[2:])
        part = Rect(*map(round, corners)).clipped(seen)
        seen = seen if part.empty else part
    return replace(
        view, pane=seen.size, origin=(view.origin[0] - seen.left, view.origin[1] - seen.top)
    )


def _footer(scene: Scene) -> str:
    view, comparison = scene.view, scene.subject.comparison
    parts = [
        scene.subject.source.name,
        f"{view.x.source}×{view.y.source} → {view.x.result}×{view.y.result}",
        f"zoom {100 * view.zoom:.4g} %",
    ]
    parts += comparison.unusual
    maps = (pane.overlay.replace("-", " ") for pane in comparison.shown if pane.overlay)
    parts += dict.fromkeys(f"map of {name}" for name in maps)
    if comparison.layout == "difference":
        parts.append(f"{'signed, ' if comparison.signed_difference else ''}gain {comparison.gain}×")
    return " · ".join(parts)
