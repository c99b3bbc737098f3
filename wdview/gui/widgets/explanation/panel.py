"""Explains one result pixel, and walks from it back to the source, or forward as an animation."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from wdview.analysis.explain import Explanation, Making, Stop
from wdview.gui.widgets.common import button, describe, embolden, muted, plain_label
from wdview.gui.widgets.explanation.diagram import Diagram
from wdview.gui.widgets.explanation.tables import LeaderTable, StencilTable
from wdview.gui.widgets.look import STENCIL_HUES, Look, number

_CHANNELS = {
    1: ("Grey",),
    2: ("Grey", "Alpha"),
    3: ("Red", "Green", "Blue"),
    4: ("Red", "Green", "Blue", "Alpha"),
}
_STOP_MS = 1300
_LARGEST_TERMS = 4  # of the source pixels' sum, that are written out


class ExplainPanel(QWidget):
    """Shows an `Explanation`, or a message in its place."""

    moved = Signal(object)  # the explanation, with the point that is now on show
    zoom_wanted = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._explanation: Explanation | None = None
        self._back = 0  # how many stops from the result pixel
        self._point: int | None = None  # or the stop's leader
        self.heading, self.summary, self.sum, self.pixel = (self._label() for _ in range(4))
        self.sum.setTextFormat(Qt.TextFormat.RichText)  # of numbers only
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        embolden(self.heading)
        self.key = plain_label(
            "SI is roughness, and D adds the neighbours'. Low D gets weight.", self, wrap=True
        )
        muted(self.key)
        self.diagram, self.table, self.leaders = (
            Diagram(self),
            StencilTable(self),
            LeaderTable(self),
        )
        self.diagram.chosen.connect(self._choose)
        self.channel = QComboBox(self)
        describe(self.channel, "Channel", "The channel whose values are shown")
        self.channel.currentIndexChanged.connect(lambda: self._go(self._back))
        self.back = button("Back", "Go one pass back, towards the source", lambda: self._walk(1))
        self.on = button("Forward", "Go one pass on, towards the result", lambda: self._walk(-1))
        self.play = button("Play", "Play every pass, from the source to the result", self._toggle)
        self.zoom = button(
            "Zoom in", "Centre the panes on this pixel's stencils", self.zoom_wanted.emit
        )
        self.place = plain_label("", self)
        self.timer = QTimer(self, interval=_STOP_MS)
        self.timer.timeout.connect(self._tick)

        top, walk, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.heading, 1)
        top.addWidget(self.channel)
        for each in self.back, self.on, self.play, self.zoom:
            walk.addWidget(each)
        walk.setSpacing(4)
        walk.addStretch()
        walk.addWidget(self.place)
        column.setSpacing(6)
        column.addLayout(top)
        column.addLayout(walk)
        column.addWidget(self.diagram, 100)
        for part in self.summary, self.table, self.key, self.leaders, self.sum, self.pixel:
            column.addWidget(part)
        column.addStretch(1)
        self.show_message("")

    def _label(self) -> QLabel:
        label = plain_label("", self, wrap=True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return label

    def show_message(self, text: str) -> None:
        self._explanation = None
        self._set_playing(False)
        self.summary.setText(text)
        for widget in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            widget.setVisible(widget is self.summary)

    def show_explanation(self, explanation: Explanation) -> None:
        """The same pixel stays at the same stop, so that one can watch it follow β."""
        before, self._explanation = self._explanation, explanation
        if before is None or _route(before) != _route(explanation):
            self._back = 0
            self._set_playing(False)
        self._point = None
        channels = _CHANNELS[len(explanation.pixel)]
        if channels != tuple(map(self.channel.itemText, range(self.channel.count()))):
            with QSignalBlocker(self.channel):
                self.channel.clear()
                self.channel.addItems(channels)
        self.channel.setVisible(len(channels) > 1 and bool(explanation.stops))
        self.heading.setText("Result pixel {}, {}".format(*explanation.result))
        digits = 4 if explanation.white == 1 else 0
        values = ", ".join(number(value, digits) for value in explanation.pixel)
        self.heading.setToolTip(
            "In the source it lies at {:g}, {:g}.".format(*explanation.position)
        )
        self.pixel.setText(f"The pixel is {values}.")
        for widget in self.heading, self.diagram, self.pixel:
            widget.show()
        self._refresh()

    def _walk(self, back: int) -> None:
        self._set_playing(False)
        self._go(self._back + back)

    def _go(self, back: int) -> None:
        self._back, self._point = back, None
        self._refresh(glide=True)

    def _choose(self, point: int) -> None:
        self._set_playing(False)
        self._point = point
        self._refresh(glide=True)

    def _toggle(self) -> None:
        self._set_playing(not self.timer.isActive())
        if self.timer.isActive() and self._back == 0 and self._explanation is not None:
            self._go(len(self._explanation.stops) - 1)

    def _tick(self) -> None:
        self._go(self._back - 1)
        self._set_playing(self._back > 0)

    def _set_playing(self, playing: bool) -> None:
        (self.timer.start if playing else self.timer.stop)()
        self.play.setText("Pause" if playing else "Play")
        self.play.setAccessibleName(self.play.text())

    def hideEvent(self, event: QHideEvent) -> None:
        self._set_playing(False)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and getattr(self, "_explanation", None):
            self._refresh()

    def _refresh(self, glide: bool = False) -> None:
        if (whole := self._explanation) is None:
            return
        is_alpha = self.channel.currentText() == "Alpha"
        shown = whole.alpha if is_alpha and whole.alpha is not None else whole
        stops = shown.stops
        self._back = max(min(self._back, len(stops) - 1), 0)
        stop = stops[self._back] if stops else None
        self.summary.setText(whole.summary)
        if stop is not None:
            point = stop.leader if self._point is None else self._point
            if stop.name:
                shown = replace(shown, making=stop.making(stop.point(point)))
            else:
                shown = replace(shown, making=Making(shown.position, shown.making.value))
            if self._back:
                self.summary.setText(_story(stop, point))
            self._show_numbers(shown, stop, is_alpha)
        for widget in self.back, self.on, self.play, self.zoom, self.place:
            widget.setVisible(len(stops) > 1)
        for each, other, usable in (
            (self.back, self.on, self._back < len(stops) - 1),
            (self.on, self.back, self._back > 0),
        ):
            if each.hasFocus() and not usable:
                other.setEnabled(True)
                other.setFocus()
            each.setEnabled(usable)
        self.place.setText(f"{len(stops) - self._back} of {len(stops)}")
        self.table.setVisible(bool(shown.making.stencils))
        self.key.setVisible(bool(shown.making.stencils))
        self.leaders.setVisible(bool(shown.making.leaders))
        self.sum.setVisible(len(stops) > 1)
        self.diagram.show_stop(shown, stop, glide)
        self.moved.emit(shown)

    def _show_numbers(self, shown: Explanation, stop: Stop, is_alpha: bool) -> None:
        making, white, look = shown.making, shown.white, Look.of(self)
        look = replace(look, ground=self.palette().window().color())
        plane = len(making.value) - 1 if is_alpha else max(self.channel.currentIndex(), 0)
        self.table.show_stencils(making.stencils, plane, white)
        self.leaders.show_leaders(making.leaders, plane, white)

        def level(value: float) -> str:
            return number(value * white, 5 if white == 1 else 2)

        if stop.name:
            pairs = [(s.weight, s.estimate[plane]) for s in making.stencils]
            pairs += [(s.weight, s.estimate[plane]) for s in making.leaders]
            total = (making.value if making.blended is None else making.blended)[plane]
            hues, others = STENCIL_HUES, making.others
        else:
            order = np.argsort(-np.abs(stop.shares))
            pairs = [(stop.shares[n], stop.values[n, plane]) for n in order[:_LARGEST_TERMS]]
            total = stop.shares @ stop.values[:, plane]
            hues, others = ("",) * 4, len(order) - len(pairs)
        terms = [
            f"{_sign(weight)}<span style='color:{look.colour(hue).name()}'>"
            f"{number(abs(weight), 4)}&nbsp;×&nbsp;{level(value)}</span>"
            for (weight, value), hue in zip(pairs, hues, strict=False)
        ]
        if others:
            rest = total - sum(weight * value for weight, value in pairs)
            terms.append(f"{_sign(rest)}{level(abs(rest))} from {others} more")
        notes = ["times alpha"] if len(making.value) == 4 and not is_alpha else []
        notes += ["in linear light"] if shown.linear and not is_alpha else []
        if level(total) != level(making.value[plane]):
            notes.append(f"{level(making.value[plane])} once it is kept within range")
        note = f" ({', '.join(notes)})" if notes else ""
        written = " ".join(terms).removeprefix(_sign(1))
        self.sum.setText(f"{written} =&nbsp;<b>{level(total)}</b>{note}")


def _sign(value: float) -> str:
    return "−&nbsp;" if value < 0 else "+&nbsp;"


def _route(explanation: Explanation) -> object:
    return explanation.result, [stop.name for stop in explanation.stops]


def _story(stop: Stop, point: int) -> str:
    count, share = len(stop.shares), f"{number(100 * stop.shares[point])}\xa0%"
    if not stop.name:
        return (
            f"In the end the pixel is a weighted sum of {count} source pixels. Their shares add up "
            "to 100\xa0%, and the negative ones sharpen it."
        )
    made = int(stop.made.sum())
    if count == 1:
        return f"{stop.name} made the one value that it rests on."
    some = f"{made} of the {count}" if made < count else f"the {count}"
    return f"{stop.name} made {some} values that it rests on. This one's share is {share}."
