"""A step's picture with its formulas beneath, and the widget that shows one."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from wdview.gui.lessons.experiment import Scene
from wdview.gui.widgets.formulas import Formulas, spoken
from wdview.gui.widgets.look import Look

_MOST_FOR_FORMULAS = 0.42  # of the height
_PICTURE_TYPE = 0.88  # as a share of the formulas'


class Slide(NamedTuple):
    scene: Scene
    formulas: tuple[str, ...]

    def typeset(self, rect: QRectF, look: Look) -> Formulas:
        """In smaller type if that saves breaking a line, or crowding the picture out."""
        width = rect.width() - look.size
        for percent in 100, 94, 88:
            formulas = Formulas(self.formulas, look.scaled(percent / 100), width)
            if not formulas.broken and formulas.fits(width, _MOST_FOR_FORMULAS * rect.height()):
                return formulas
        for percent in range(94, 45, -6):
            formulas = Formulas(self.formulas, look.scaled(percent / 100), width)
            if formulas.fits(width, _MOST_FOR_FORMULAS * rect.height()):
                break
        return formulas

    def picture_rect(self, rect: QRectF, look: Look, reserved: float = 0) -> QRectF:
        """`reserved` is the least height that is kept for the formulas."""
        height, edge = max(self.typeset(rect, look).height, reserved), 0.4 * look.size
        return rect.adjusted(edge, edge, -edge, -height - 1.5 * edge)

    def paint(self, painter: QPainter, rect: QRectF, look: Look, reserved: float = 0) -> None:
        picture = self.picture_rect(rect, look, reserved)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.save()
        self.scene.paint(painter, picture, look.scaled(_PICTURE_TYPE))
        painter.restore()
        below = QRectF(rect)
        below.setTop(picture.bottom() + 0.3 * look.size)
        self.typeset(rect, look).paint(painter, below)

    def image(self, size: QSize, look: Look, width: int, heading: str = "") -> QImage:
        """As it looks at `size`, but drawn `width` pixels wide, and under a heading if given."""
        band = 2 * look.size if heading else 0
        ratio = width / size.width()
        image = QImage(width, round((size.height() + band) * ratio), QImage.Format.Format_RGB32)
        image.fill(look.ground)
        with QPainter(image) as painter:
            painter.scale(ratio, ratio)
            look.write(painter, QPointF(size.width() / 2, 0.6 * band), heading, bold=True)
            self.paint(painter, QRectF(0, band, size.width(), size.height()), look)
        return image


class Stage(QWidget):
    """Shows a slide, and proposes a new state when the user works on it with the mouse."""

    proposed = Signal(object)  # a function from one state to the next

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.slide: Slide | None = None
        # The tallest that this step's formulas have been, so that the picture does not jump about.
        self._reserved = 0.0
        self._pressed = QPointF()
        self.setMouseTracking(True)
        self.setAccessibleName("The step's picture and formulas")

    def present(self, slide: Slide, new_step: bool) -> None:
        self.slide = slide
        self._reserved = 0 if new_step else self._reserved
        self.setAccessibleDescription(
            ". ".join([slide.scene.describe(), *map(spoken, slide.formulas)])
        )
        self.update()

    def picture_place(self) -> tuple[QRectF, Look]:
        """Where the scene is painted, and in which type."""
        rect, look = QRectF(self.rect()), Look.of(self)
        if self.slide is not None:
            rect = self.slide.picture_rect(rect, look, self._reserved)
        return rect, look.scaled(_PICTURE_TYPE)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._reserved = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        rect, look = QRectF(self.rect()), Look.of(self)
        with QPainter(self) as painter:
            painter.fillRect(rect, look.ground)
            if self.slide is not None:
                self._reserved = max(self._reserved, self.slide.typeset(rect, look).height)
                self.slide.paint(painter, rect, look, self._reserved)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.slide is None:
            return
        held, now = event.buttons() & Qt.MouseButton.LeftButton, event.position()
        change = self.slide.scene.touched(
            self._pressed if held else now, now, *self.picture_place()
        )
        self.setCursor(Qt.CursorShape.PointingHandCursor if change else Qt.CursorShape.ArrowCursor)
        if held and change is not None:
            self.proposed.emit(change)
