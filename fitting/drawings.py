"""Seeded drawings to fit on. Photos teach the model texture, and these teach it clean edges."""

import string
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Picture = NDArray[np.float32]  # (rows, columns, 3), from 0 to 1
Points = NDArray[np.complex128]
Random = np.random.Generator

SIZE = 256
_FINE = 8  # Pillow does not anti-alias shapes, so they are drawn this much larger and averaged


def drawing(seed: int) -> Picture:
    """Overlapping ellipses, polygons, strokes and words. Every fifth is a page of words alone."""
    random = np.random.default_rng(seed)
    canvas = Image.new("RGB", (SIZE * _FINE,) * 2, _colour(random))
    pen = ImageDraw.Draw(canvas)
    for _ in range(random.integers(8, 36)):
        centre = complex(*random.uniform(0, SIZE, 2))
        kind = random.choice([_ellipse, _box, _triangle, _curve, _curve, _words])
        (kind if seed % 5 else _words)(pen, random, centre)
    return np.asarray(canvas.reduce(_FINE), np.float32) / 255


def step(seed: int) -> Picture:
    """One straight edge between two colours. Half of them are upright, at any place in a pixel."""
    random = np.random.default_rng(seed)
    size = 48
    angle = random.uniform(0, np.pi / 2) if seed % 2 else 0.0
    y, x = np.mgrid[:size, :size] - size / 2 + 0.5
    across = x * np.cos(angle) + y * np.sin(angle) + random.uniform(-2, 2)
    # The share of a square that lies beyond a line is a difference of four half parabolas.
    a, b = np.cos(angle), max(np.sin(angle), 1e-3)
    corners = [(i * j, (i * a + j * b) / 2) for i in (-1, 1) for j in (-1, 1)]
    share = sum(sign * np.maximum(across + shift, 0) ** 2 for sign, shift in corners) / (2 * a * b)
    first, second = np.array([_colour(random), _colour(random)]) / 255
    picture: Picture = (first + np.clip(share, 0, 1)[..., None] * (second - first)).astype("f4")
    return picture


def _colour(random: Random) -> tuple[int, ...]:
    kind = random.random()
    if kind < 0.3:  # ink or paper
        levels = np.abs(random.choice([0, 255]) - random.integers(0, 40, 3) * random.integers(2))
    elif kind < 0.4:
        levels = np.full(3, random.integers(256))
    else:
        levels = random.integers(0, 256, 3)
    return tuple(levels.tolist())


def _between(random: Random, low: float, high: float) -> float:
    """A length whose logarithm is evenly spread."""
    return float(low * (high / low) ** random.random())


def _turn(random: Random) -> complex:
    """A rotation. Real drawings hold many level and nearly level lines."""
    angle = random.choice([0, random.normal(0, 0.1), *random.uniform(0, 2 * np.pi, 3)])
    return complex(np.exp(1j * angle))


def _fill(pen: Any, points: Points, colour: tuple[int, ...]) -> None:
    pen.polygon([(round(p.real), round(p.imag)) for p in (points * _FINE).tolist()], fill=colour)


def _shape(pen: Any, random: Random, outline: Points) -> None:
    """Fill a closed outline, stroke it, or both."""
    style = random.random()
    if style < 0.8:
        _fill(pen, outline, _colour(random))
    if style > 0.4:
        colour, half = _colour(random), _between(random, 1.2, 12) / 2
        for start, end in zip(outline, np.roll(outline, 1), strict=True):
            side = 1j * half * np.exp(1j * np.angle(end - start))
            _fill(pen, np.array([start + side, end + side, end - side, start - side]), colour)
            pen.circle((start.real * _FINE, start.imag * _FINE), half * _FINE - 0.5, fill=colour)


def _ellipse(pen: Any, random: Random, centre: complex) -> None:
    t = np.linspace(0, 2 * np.pi, 96, endpoint=False)
    radius = _between(random, 4, 110)
    ring = radius * (np.cos(t) + 1j * np.sin(t) * min(1, random.uniform(0.2, 1.3)))
    _shape(pen, random, centre + ring * _turn(random))


def _box(pen: Any, random: Random, centre: complex) -> None:
    corner = complex(_between(random, 6, 120), _between(random, 4, 60))
    corners = np.array([corner, corner.conjugate(), -corner, -corner.conjugate()])
    _shape(pen, random, centre + corners * _turn(random))


def _triangle(pen: Any, random: Random, centre: complex) -> None:
    _shape(pen, random, centre + random.normal(0, 50, (3, 2)) @ [1, 1j])


def _curve(pen: Any, random: Random, centre: complex) -> None:
    """A Bézier stroke, even or tapering as a brush's does, alone or repeated as hatching."""
    p = centre + random.normal(0, 70, (3, 2)) @ [1, 1j]
    t = np.linspace(0, 1, 80)
    path = (1 - t) ** 2 * p[0] + 2 * t * (1 - t) * p[1] + t**2 * p[2]
    width = _between(random, 0.8, 12)
    taper = np.sin(np.pi * t) if random.random() < 0.4 else 1
    side = 0.5j * width * taper * np.exp(1j * np.angle(np.gradient(path)))
    colour, apart = _colour(random), (width + _between(random, 3, 16)) * _turn(random)
    for copy in range(random.choice([1, 1, 1, 2, 5])):
        _fill(pen, np.concatenate([path + side, (path - side)[::-1]]) + copy * apart, colour)


def _words(pen: Any, random: Random, centre: complex) -> None:
    size = _between(random, 18, 70) * _FINE
    letters = list(string.ascii_lowercase * 3 + string.ascii_uppercase + string.digits)
    pen.text(
        (centre.real * _FINE, centre.imag * _FINE),
        "".join(random.choice(letters, 8)),
        fill=_colour(random),
        font=ImageFont.load_default(size),  # Pillow's own, so that every machine draws the same
        anchor="mm",
        stroke_width=int(size * random.choice([0, 0, 0, 0.012, 0.03])),
    )
