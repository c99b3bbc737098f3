"""The mouse, touch and keys on the pictures."""

import math
import sys
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent
from PySide6.QtWidgets import QGestureEvent, QPinchGesture

from wdview.core.geometry import Rect
from wdview.gui.model.camera import View, next_zoom
from wdview.gui.model.state import Point
from wdview.gui.viewer.canvas import Canvas

Key, Type = Qt.Key, QEvent.Type
_NOTCH = 120  # of a wheel
_PINCH_STEP = math.log(1.3)
_ARROWS = {Key.Key_Left: (1, 0), Key.Key_Right: (-1, 0), Key.Key_Up: (0, 1), Key.Key_Down: (0, -1)}


class CanvasInput(QObject):
    """Turns the canvas's events into changes of the document."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, canvas.document
        self._drag: Callable[[View, Point], None] | None = None
        self._drag_area = 0
        self._steps = 0.0  # of zoom, that small wheel and pinch events have added up to
        self._handlers: dict[QEvent.Type, Callable[[View, Any], bool]] = {
            Type.MouseButtonPress: self._press,
            Type.MouseButtonDblClick: self._press,
            Type.MouseMove: self._move,
            Type.MouseButtonRelease: self._release,
            Type.Leave: self._leave,
            Type.Wheel: self._wheel,
            Type.NativeGesture: self._touchpad,
            Type.Gesture: self._touchscreen,
            Type.KeyPress: self._key,
        }
        # A Mac's pinch arrives as a native gesture, unless Qt is asked to make its own from it.
        if sys.platform != "darwin":
            canvas.grabGesture(Qt.GestureType.PinchGesture)
        canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        handler = self._handlers.get(event.type())
        view = self._document.view if handler else None
        return handler is not None and view is not None and handler(view, event)

    def _on_divider(self, view: View, at: Point) -> bool:
        document, reach = self._document, 12 * self._canvas.devicePixelRatioF()
        near = abs(at[0] - document.session.wipe * view.pane[0]) <= reach
        return near and document.comparison.layout == "wipe"

    def _press(self, view: View, event: QMouseEvent) -> bool:
        document, place = self._document, self._canvas.locate(event.position())
        if place is None or event.button() == Qt.MouseButton.RightButton:
            return False
        self._drag_area, start = place
        self._canvas.setFocus()
        if not document.comparison.superimposed:
            document.update(active=self._drag_area)
        tool = document.session.tool if event.button() == Qt.MouseButton.LeftButton else "pan"
        anchor = view.source_at(start)
        if self._on_divider(view, start):
            self._drag = lambda now, at: self._wipe_to(at[0] / now.pane[0])
        elif tool == "pan":
            self._drag = self._panner(start)
        elif tool == "select":
            self._drag = lambda now, at: self._select(now, anchor, now.source_at(at))
        elif tool == "profile":
            self._drag = lambda now, at: document.update(line=(anchor, now.source_at(at)))
        else:
            self._drag = lambda now, at: self._mark_spot(now, at)
            self._mark_spot(view, start)
        document.set_dragging(True)
        return True

    def _panner(self, start: Point) -> Callable[[View, Point], None]:
        last = [round(start[0]), round(start[1])]

        def pan(view: View, at: Point) -> None:
            dx, dy = round(at[0]) - last[0], round(at[1]) - last[1]
            last[:] = round(at[0]), round(at[1])
            if dx or dy:
                self._document.look(view.panned(dx, dy))

        return pan

    def _wipe_to(self, share: float) -> None:
        self._document.update(wipe=min(max(share, 0.0), 1.0))

    def _mark_spot(self, view: View, at: Point) -> None:
        self._document.update(spot=view.source_at((int(at[0]) + 0.5, int(at[1]) + 0.5)))

    def _select(self, view: View, start: Point, end: Point) -> None:
        (left, right), (top, bottom) = (sorted(pair) for pair in zip(start, end, strict=True))
        rect = Rect(math.floor(left), math.floor(top), math.ceil(right), math.ceil(bottom))
        rect = rect.clipped(Rect(0, 0, view.x.source, view.y.source))
        self._document.change("selection", selection=None if rect.empty else rect)

    def _move(self, view: View, event: QMouseEvent) -> bool:
        canvas, shape = self._canvas, Qt.CursorShape.CrossCursor
        dragged = canvas.locate(event.position(), self._drag_area)
        if self._drag is not None and dragged is not None:
            self._drag(view, dragged[1])
        place = canvas.locate(event.position())
        if place is None:
            shape = Qt.CursorShape.ArrowCursor
        elif self._on_divider(view, place[1]):
            shape = Qt.CursorShape.SplitHCursor
        elif self._drag is not None and self._document.session.tool == "pan":
            shape = Qt.CursorShape.ClosedHandCursor
        canvas.setCursor(shape)
        canvas.point_at(event.position())
        return True

    def _release(self, view: View, event: QMouseEvent) -> bool:
        self._move(view, event)
        self._drag = None
        self._document.set_dragging(False)
        return self._move(view, event)

    def _leave(self, _view: View, _event: QEvent) -> bool:
        self._canvas.point_at(None)
        return False

    def _wheel(self, view: View, event: QWheelEvent) -> bool:
        return self._zoom(view, event.angleDelta().y() / _NOTCH, event.position())

    def _touchpad(self, view: View, event: QNativeGestureEvent) -> bool:
        if event.gestureType() != Qt.NativeGestureType.ZoomNativeGesture:
            return False
        steps = math.log(max(1 + event.value(), 0.1)) / _PINCH_STEP
        # Its own position is not always in this widget's frame (QTBUG-59595).
        return self._zoom(view, steps, self._canvas.mapFromGlobal(event.globalPosition()))

    def _touchscreen(self, view: View, event: QGestureEvent) -> bool:
        pinch = event.gesture(Qt.GestureType.PinchGesture)
        if not isinstance(pinch, QPinchGesture):
            return False
        steps = math.log(max(pinch.scaleFactor(), 0.1)) / _PINCH_STEP
        return self._zoom(view, steps, self._canvas.mapFromGlobal(pinch.centerPoint()))

    def _zoom(self, view: View, steps: float, position: QPointF) -> bool:
        self._steps = steps + (self._steps if steps * self._steps >= 0 else 0)
        whole = math.trunc(round(self._steps, 6))
        self._steps -= whole
        if whole:
            place = self._canvas.locate(position)
            self._document.look(view.zoomed(next_zoom(view, whole), place[1] if place else None))
        return True

    def _key(self, view: View, event: QKeyEvent) -> bool:
        document, key = self._document, Key(event.key())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if key in _ARROWS:
            dx, dy = _ARROWS[key]
            if shift and dx and document.comparison.layout == "wipe":
                self._wipe_to(document.session.wipe - dx / 50)
            else:
                step = max(round(view.zoom), 1) if shift else min(view.pane) // 8
                document.look(view.panned(dx * step, dy * step))
            return True
        return key in (Key.Key_Return, Key.Key_Enter) and self._use_tool(view)

    def _use_tool(self, view: View) -> bool:
        """Without a mouse, a tool acts on what is in view, or on its middle."""
        seen = view.picture.clipped(Rect.of_size(view.pane))
        tool, middle = self._document.session.tool, view.pane[1] / 2
        if tool == "select":
            self._select(view, view.source_at(seen[:2]), view.source_at(seen[2:]))
        elif tool == "profile":
            line = view.source_at((seen.left, middle)), view.source_at((seen.right, middle))
            self._document.update(line=line)
        elif tool in ("explain", "key"):
            self._mark_spot(view, (view.pane[0] / 2, middle))
        return tool != "pan"
