"""Lesson 1: a row of samples to drag, with the line, cubic, Lanczos and WENO through them."""

from dataclasses import replace
from functools import partial

import numpy as np

from wdview.core.weno import reference
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import BETA, Change, Control, Experiment, Outcome, State, slider
from wdview.gui.lessons.scenes.chart import Chart, Curve, Dot, Point, Scale
from wdview.gui.widgets.look import number

_JUMP = (20.0, 20.0, 20.0, 20.0, 80.0, 80.0, 80.0, 80.0)
_COUNT = len(_JUMP)
_FINENESS = 40
_XS = np.arange((_COUNT - 1) * _FINENESS + 1) / _FINENESS
_ACROSS = Scale("Sample", -0.5, _COUNT - 0.5, [(n, str(n)) for n in range(_COUNT)])
_UP = Scale("Brightness", -8, 108, [(n, str(n)) for n in (0, 50, 100)])


def _around(state: State, xs: Floats, offsets: range) -> tuple[Floats, Floats]:
    """The samples at these offsets from the start of each x's interval, and t within it."""
    start = np.minimum(np.floor(xs).astype(int), _COUNT - 2)
    samples = np.take(state.samples, np.add.outer(np.array(offsets), start), mode="clip")
    return samples, xs - start


def _weno(state: State, xs: Floats, beta: float) -> Floats:
    samples, t = _around(state, xs, range(-1, 3))
    a, b, c, d = samples[..., None] / 100
    return 100 * reference.weno_1d(a, b, c, d, t, beta).value[..., 0]


def _cubic(state: State) -> Floats:
    """The cubic through the four nearest samples, in Lagrange's form."""
    (a, b, c, d), t = _around(state, _XS, range(-1, 3))
    outer = t * (t - 1) * (d * (t + 1) - a * (t - 2)) / 6
    return np.asarray(outer + (t + 1) * (t - 2) * (b * (t - 1) - c * t) / 2)


def _lanczos(state: State) -> Floats:
    samples, t = _around(state, _XS, range(-2, 4))
    away = np.arange(-2, 4)[:, None] - t
    weights = np.sinc(away) * np.sinc(away / 3)
    return np.asarray((weights * samples).sum(axis=0) / weights.sum(axis=0))


def _curve(state: State, name: str, hue: str, ys: Floats) -> tuple[Curve, str]:
    """A curve with its overshoot: how far it leaves the range of the two samples beside it."""
    ends, _ = _around(state, _XS, range(2))
    within = ys.clip(ends.min(axis=0), ends.max(axis=0))
    overshoot = number(np.abs(ys - within).max())
    return Curve(f"{name}: overshoot {overshoot}", hue, _XS, ys, shaded_to=within), overshoot


def _moved(state: State, sample: int, height: float) -> State:
    samples = list(state.samples)
    samples[sample] = min(max(round(height), 0), 100)
    return replace(state, samples=tuple(samples), sample=sample)


def _drag(state: State, start: Point, now: Point) -> Change | None:
    """A dot is dragged up and down. Anywhere else, the pointer chooses a place along the row."""
    sample = min(max(round(start[0]), 0), _COUNT - 1)
    if abs(start[0] - sample) > 0.3:
        position = min(max(round(now[0], 1), 0), _COUNT - 1)
        return lambda state: replace(state, position=position)
    if now == start and abs(start[1] - state.samples[sample]) < 8:
        return lambda state: replace(state, sample=sample)
    return lambda state: _moved(state, sample, now[1])


def _interval(state: State) -> int:
    return min(int(state.position), _COUNT - 2)


def _chart(
    state: State,
    curves: list[Curve],
    result: Floats | None,
    letters: dict[int, tuple[str, str]],
    made: Dot | None = None,
) -> Chart:
    """`letters` gives a letter and a hue to the samples at some offsets from the interval."""
    start = _interval(state)
    dots = [
        Dot(n, value, hue, n == state.sample, label)
        for n, value in enumerate(state.samples)
        for label, hue in [letters.get(n - start, ("", ""))]
    ]
    rows = [("Source", np.array(state.samples))]
    if result is not None:
        rows.append(("Result", np.pad(result, _FINENESS // 2, "edge")))
    strips = [(name, np.rint(row.clip(0, 100) * 2.55).astype(np.uint8)) for name, row in rows]
    band = (start, start + 1) if letters else None
    dots += [made] if made else []
    return Chart(_ACROSS, _UP, curves, dots, band, strips, partial(_drag, state))


def _abcd(state: State) -> tuple[Floats, dict[str, str]]:
    values = _around(state, np.array([state.position]), range(-1, 3))[0][:, 0]
    return values, {name: number(value, 0) for name, value in zip("abcd", values, strict=True)}


def _line(state: State) -> Outcome:
    ys = np.interp(_XS, range(_COUNT), state.samples)
    (_, b, c, _), numbers = _abcd(state)
    t = state.position - _interval(state)
    value = (1 - t) * b + t * c
    made = Dot(state.position, value, "green", label="v", radius=0.26)
    letters = {0: ("b", "blue"), 1: ("c", "orange")}
    chart = _chart(state, [Curve("", "green", _XS, ys)], ys, letters, made)
    return Outcome(chart, {**numbers, "t": number(t), "rest": number(1 - t), "v": number(value)})


def _one_cubic(state: State) -> Outcome:
    ys, middle = _cubic(state), _interval(state) + 0.5
    curve, overshoot = _curve(state, "Cubic", "pink", ys)
    value = ys[round(middle * _FINENESS)]
    letters = {-1: ("a", "orange"), 0: ("b", "blue"), 1: ("c", "blue"), 2: ("d", "orange")}
    chart = _chart(state, [curve], ys, letters, Dot(middle, value, "pink", label="v", radius=0.26))
    return Outcome(chart, {**_abcd(state)[1], "v": number(value, 2), "overshoot": overshoot})


def _spike(state: State) -> Outcome:
    cubic, of_cubic = _curve(state, "Cubic", "pink", _cubic(state))
    lanczos, of_lanczos = _curve(state, "Lanczos", "purple", _lanczos(state))
    chart = _chart(state, [lanczos, cubic], lanczos.ys, {})
    return Outcome(chart, {"cubic": of_cubic, "lanczos": of_lanczos})


def _blend(state: State) -> tuple[reference.Blend, dict[str, str]]:
    """The two parabolas in the middle of the interval."""
    values, numbers = _abcd(state)
    a, b, c, d = values[:, None] / 100
    blend = reference.weno_1d(a, b, c, d, 0.5, state.beta)
    for n, side in enumerate("LR"):
        numbers[f"p{side}"] = number(100 * blend.estimates[n, 0])
        numbers[f"si{side}"] = number(100**2 * blend.si[n], 0)
        numbers[f"w{side}"] = number(blend.weights[n], 3)
    return blend, {**numbers, "v": number(100 * blend.value[0]), "beta": number(state.beta)}


def _two_parabolas(state: State, widths: Floats) -> list[Curve]:
    a, b, c, d = _abcd(state)[0][:, None]
    curves = []
    for side, (name, hue) in enumerate([("Left parabola", "blue"), ("Right parabola", "orange")]):
        t = np.linspace(side - 1, side + 1, 2 * _FINENESS + 1)
        t = t[(t + _interval(state) >= 0) & (t + _interval(state) <= _COUNT - 1)]
        ys = reference.weno_1d(a, b, c, d, t, 0).estimates[side, :, 0]
        curves.append(Curve(name, hue, _interval(state) + t, ys, float(widths[side])))
    return curves


_LETTERS = {-1: ("a", "blue"), 0: ("b", ""), 1: ("c", ""), 2: ("d", "orange")}


def _parabolas(state: State) -> Outcome:
    curves = _two_parabolas(state, np.array([0.34, 0.16]))  # both show where they coincide
    return Outcome(_chart(state, curves, None, _LETTERS), _blend(state)[1])


def _weights(state: State) -> Outcome:
    blend, numbers = _blend(state)
    cubic, of_cubic = _curve(state, "Cubic", "pink", _cubic(state))
    weno, of_weno = _curve(state, "WENO", "green", _weno(state, _XS, state.beta))
    curves = [cubic._replace(shaded_to=None, width=0.1), weno._replace(width=0.2)]
    made = Dot(_interval(state) + 0.5, 100 * blend.value[0], "green", label="v", radius=0.26)
    chart = _chart(state, curves, weno.ys, _LETTERS, made)
    return Outcome(chart, {**numbers, "cubic": of_cubic, "weno": of_weno})


_HEIGHT = Control(
    "Height",
    "The brightness of the hollow sample",
    0,
    100,
    2,
    "{:.0f}".format,
    lambda state: state.samples[state.sample],
    lambda state, value: _moved(state, state.sample, value),
)
_SAMPLE = slider(
    "sample", "Sample", "Choose the hollow sample", (0, _COUNT - 1, 1), "{:.0f}".format
)
_POSITION = slider(
    "position", "Position", "Where the new value lies", (0, _COUNT - 1, 0.1), "{:.1f}".format
)
_INTERVAL = slider(
    "position",
    "Interval",
    "Move the shaded interval",
    (0, _COUNT - 2, 1),
    lambda n: f"{n:.0f}–{n + 1:.0f}",
)._replace(read=_interval)

_BUMPY = (30.0, 40.0, 24.0, 20.0, 80.0, 90.0, 70.0, 74.0)
# Not quite flat, or the smooth parabola would take all the weight at any β above 0.
_BESIDE_JUMP = State(samples=(30, 24, 20, 20, 80, 80, 76, 70), sample=-1, position=2)
EXPERIMENTS = {
    "line": Experiment(State(samples=_BUMPY, sample=-1, position=3.3), (_POSITION,), _line),
    "cubic": Experiment(State(samples=_JUMP, sample=4, position=2), (_HEIGHT, _SAMPLE), _one_cubic),
    "spike": Experiment(
        State(samples=(20.0,) * _COUNT, sample=3),
        (_HEIGHT, _SAMPLE),
        _spike,
        State(samples=(20, 20, 20, 100, 20, 20, 20, 20), sample=3),
        blank_start=True,
    ),
    "parabolas": Experiment(_BESIDE_JUMP, (_INTERVAL,), _parabolas),
    "weights": Experiment(_BESIDE_JUMP, (BETA, _INTERVAL), _weights),
}
