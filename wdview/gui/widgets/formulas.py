r"""Typesets a small part of TeX with the system's fonts, so that a PDF holds it as text.

It knows ``^``, ``_``, groups, ``\frac``, ``\text``, ``\left( \right)``, ``\quad``, the names in
`_SYMBOLS`, and one command for each hue, as in ``\blue{p}``. Any other character stands for itself.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from wdview.gui.widgets.look import HUES, Look

_FAMILIES = ["Cambria", "STIX Two Text", "DejaVu Serif", "Noto Serif", "Times New Roman"]
_SYMBOLS = {
    "beta": "β",
    "gamma": "γ",
    "varepsilon": "ε",
    "sum": "∑",
    "infty": "∞",
    "ldots": "…",
    "cdot": "·",
    "times": "×",
    "approx": "≈",
    "propto": "∝",
    "to": "→",
    "le": "≤",
    "ge": "≥",
    "log": "log",
    "max": "max",
    "min": "min",
    ",": "\u2009",
}
_RELATIONS = "=≈∝→≤≥<>"
_GAPS = {**dict.fromkeys(_RELATIONS, 0.28), **dict.fromkeys("+−×", 0.2), "·": 0.1}
_TOKEN = re.compile(r"\\text\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|\\.?|\d+(?:\.\d+)?|[A-Z]+|\S")
_OPERATORS = ("\\log", "\\max", "\\min", "\\sum")
_AXIS = 0.31  # the height of a minus sign and of a fraction's bar, in ems
_QUAD, _LEADING = 1.6, 0.4
_DEEPEST = 30


class FormulaError(ValueError):
    """Its text is a clause that says what is wrong."""


class _Mark(NamedTuple):
    """A run of letters, or for no text a fraction's bar of this `length`."""

    x: float
    y: float
    text: str
    size: float
    hue: str
    italic: bool = False
    stretch: float = 1
    length: float = 0


@dataclass(frozen=True)
class _Box:
    width: float = 0
    above: float = 0  # the baseline
    below: float = 0
    marks: tuple[_Mark, ...] = ()
    sign: str = ""  # the operator, if that is all that it holds

    def moved(self, x: float, y: float) -> tuple[_Mark, ...]:
        return tuple(mark._replace(x=mark.x + x, y=mark.y + y) for mark in self.marks)


def _font(size: float, italic: bool) -> QFont:
    font = QFont()
    font.setFamilies(_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(max(round(size), 1))
    font.setItalic(italic)
    return font


@lru_cache(maxsize=1024)
def _letters(text: str, size: float, hue: str, italic: bool = False) -> _Box:
    width = QFontMetricsF(_font(size, italic)).horizontalAdvance(text) + 0.04 * size * italic
    return _Box(width, 0.8 * size, 0.24 * size, (_Mark(0, 0, text, size, hue, italic),))


def _row(boxes: Sequence[_Box]) -> _Box:
    marks: list[_Mark] = []
    x = 0.0
    for box in boxes:
        marks += box.moved(x, 0)
        x += box.width
    above, below = max([0, *(b.above for b in boxes)]), max([0, *(b.below for b in boxes)])
    return _Box(x, above, below, tuple(marks))


def _fraction(top: _Box, bottom: _Box, size: float, hue: str) -> _Box:
    width, axis, gap = max(top.width, bottom.width) + 0.4 * size, _AXIS * size, 0.1 * size
    up, down = axis + gap + top.below, bottom.above + 1.5 * gap - axis
    marks = (
        *top.moved((width - top.width) / 2, -up),
        _Mark(gap, -axis, "", size, hue, length=width - 2 * gap),
        *bottom.moved((width - bottom.width) / 2, down),
    )
    return _Box(width, up + top.above, down + bottom.below, marks)


def _scripted(base: _Box, scripts: dict[str, _Box], size: float) -> _Box:
    high, low = scripts.get("^", _Box()), scripts.get("_", _Box())
    up, down = max(base.above - 0.42 * size, 0.38 * size), 0.22 * size
    marks = (*base.marks, *high.moved(base.width, -up), *low.moved(base.width, down))
    width = base.width + max(high.width, low.width) + 0.04 * size
    return _Box(width, max(base.above, up + high.above), max(base.below, down + low.below), marks)


def _bracketed(inner: _Box, size: float, hue: str) -> _Box:
    axis = _AXIS * size
    stretch = max(2 * max(inner.above - axis, inner.below + axis) / size, 1)
    left, right = (
        _Box(box.width, marks=(box.marks[0]._replace(y=axis * (stretch - 1), stretch=stretch),))
        for box in (_letters(sign, size, hue) for sign in "()")
    )
    return _row([left, inner, right])


class _Parser:
    def __init__(self, source: str) -> None:
        self._tokens: list[str] = ["−" if t == "-" else t for t in _TOKEN.findall(source)][::-1]
        self._depth = 0

    def until(self, end: str, size: float, hue: str) -> list[_Box]:
        """The boxes before the token `end`, which is empty for the end of the formula."""
        boxes: list[_Box] = []
        while (token := self._tokens.pop() if self._tokens else "") != end:
            if not token:
                raise FormulaError(f"a closing {end} is missing")
            if token in _GAPS or _SYMBOLS.get(token[1:]) in _GAPS:
                sign = _SYMBOLS.get(token[1:], token)
                unary = sign in "+−" and (not boxes or bool(boxes[-1].sign))
                gap = _Box(0 if unary else _GAPS[sign] * size)
                box = _row([gap, _letters(sign, size, hue), gap])
                boxes.append(
                    _Box(box.width, box.above, box.below, box.marks, "" if unary else sign)
                )
            elif token == "\\quad":
                boxes.append(_Box(_QUAD * size, sign=token))
            elif token in "(,":
                box = _letters(token, size, hue)
                room = 0.2 * size if token == "," else 0
                boxes.append(_Box(box.width + room, box.above, box.below, box.marks, token))
            else:
                boxes.append(self._with_scripts(self._atom(token, size, hue), size, hue))
                if token in _OPERATORS and self._tokens[-1:] != ["("]:
                    boxes.append(_Box(0.18 * size))
        return boxes

    def _with_scripts(self, base: _Box, size: float, hue: str) -> _Box:
        scripts = {}
        while self._tokens and self._tokens[-1] in "^_":
            sign = self._tokens.pop()
            scripts[sign] = self._argument(sign, 0.72 * size, hue)
        return _scripted(base, scripts, size) if scripts else base

    def _argument(self, of: str, size: float, hue: str) -> _Box:
        if not self._tokens or self._tokens[-1] in "}^_":
            raise FormulaError(f"{of} lacks what should follow it")
        self._depth += 1
        box = self._atom(self._tokens.pop(), size, hue)
        self._depth -= 1
        return box

    def _group(self, end: str, size: float, hue: str) -> _Box:
        self._depth += 1
        box = _row(self.until(end, size, hue))
        self._depth -= 1
        return box

    def _expect(self, bracket: str, after: str) -> None:
        if not self._tokens or self._tokens.pop() != bracket:
            raise FormulaError(f"{after} must be followed by {bracket}")

    def _atom(self, token: str, size: float, hue: str) -> _Box:
        name = token[1:]
        if self._depth > _DEEPEST:
            raise FormulaError("it is nested too deeply")
        if token == "{":
            return self._group("}", size, hue)
        if token in ("}", "\\right", "^", "_"):
            raise FormulaError(f"nothing comes before {token} that it could belong to")
        if token in "←↑→↓↖↗↘↙":
            return _letters(token, 1.4 * size, hue)  # fonts draw them too small to tell apart
        if not token.startswith("\\"):
            return _letters(token, size, hue, token.isalpha())
        if name.startswith("text{"):
            return _letters(re.sub("[{}]", "", name[4:]), size, hue)
        if name == "frac":
            top, bottom = (self._argument(token, size, hue) for _ in range(2))
            return _fraction(top, bottom, size, hue)
        if name == "left":
            self._expect("(", token)
            inner = self._group("\\right", size, hue)
            self._expect(")", "\\right")
            return _bracketed(inner, size, hue)
        if name in HUES:
            return self._argument(token, size, name)
        if name == "sum":
            return _letters("∑", 1.25 * size, hue)
        if name in _SYMBOLS:
            return _letters(_SYMBOLS[name], size, hue, _SYMBOLS[name] in "βγε")
        raise FormulaError(f"{token} is not a command that it knows")


def _split(boxes: Sequence[_Box], signs: Sequence[str]) -> list[list[_Box]]:
    """Begin a new piece at each of these operators."""
    pieces: list[list[_Box]] = [[]]
    for box in boxes:
        if box.sign in signs and pieces[-1]:
            pieces.append([])
        pieces[-1].append(box)
    return pieces


def _broken(boxes: list[_Box], width: float, ranks: Sequence[Sequence[str]]) -> list[_Box]:
    """Lines that fit, broken at the first rank of operators that makes them."""
    boxes = boxes[1:] if boxes and boxes[0].sign == "\\quad" else boxes
    if not ranks or sum(box.width for box in boxes) <= width:
        return [_row(boxes)]
    lines: list[list[_Box]] = []
    for piece in _split(boxes, ranks[0]):
        so_far = sum(box.width for box in lines[-1]) if lines else width
        if so_far < width / 8 or (lines and so_far + sum(box.width for box in piece) <= width):
            lines[-1] += piece
        else:
            lines.append(piece)
    broken = [line for part in lines for line in _broken(part, width, ranks[1:])]
    if len(broken) > 2 and broken[-2].width + broken[-1].width <= width:
        broken[-2:] = [_row(broken[-2:])]
    return broken


@lru_cache(maxsize=256)
def _lines(source: str, size: float, width: float) -> tuple[_Box, ...]:
    boxes = _Parser(source).until("", size, "")
    return tuple(_broken(boxes, width, (["\\quad"], list(_RELATIONS), ["+"], ["−"])))


def check(source: str) -> None:
    """Raise `FormulaError` if this cannot be typeset."""
    _Parser(source).until("", 16, "")


def spoken(source: str) -> str:
    """The formula on one line, for a screen reader."""
    text = re.sub(rf"\\(?:text|left|right|{'|'.join(HUES)})\b", "", source)
    text = re.sub(r"\\frac", " fraction ", text).replace("\\quad", ";").replace("}{", " over ")
    text = re.sub(r"\\([A-Za-z]+|,)", lambda found: _SYMBOLS.get(found[1], found[1]), text)
    return " ".join(re.sub("[{}]", "", text).split())


class Formulas:
    """Formulas set one under another, each broken into lines that fit `width`."""

    def __init__(self, sources: Sequence[str], look: Look, width: float) -> None:
        self.look = look
        self._lines = [line for source in sources for line in _lines(source, look.size, width)]
        self.width = max([0, *(line.width for line in self._lines)])
        self.broken = len(self._lines) > len(sources)
        self.height = sum(line.above + line.below + _LEADING * look.size for line in self._lines)

    def fits(self, width: float, height: float) -> bool:
        return self.width <= width and self.height <= height

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        """Centre each line in `rect`, from its top down."""
        y = rect.top() + _LEADING * self.look.size / 2
        for line in self._lines:
            y += line.above
            for mark in line.moved(rect.center().x() - line.width / 2, y):
                self._paint_mark(painter, mark)
            y += line.below + _LEADING * self.look.size

    def _paint_mark(self, painter: QPainter, mark: _Mark) -> None:
        colour = self.look.colour(mark.hue)
        if not mark.text:
            thickness = max(mark.size / 16, 0.7)
            painter.fillRect(QRectF(mark.x, mark.y - thickness / 2, mark.length, thickness), colour)
            return
        painter.save()
        painter.translate(mark.x, mark.y)
        painter.scale(1, mark.stretch)
        painter.setFont(_font(mark.size, mark.italic))
        painter.setPen(colour)
        painter.drawText(QPointF(), mark.text)
        painter.restore()
