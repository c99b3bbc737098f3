"""Lesson 5: the paper's convergence tests, beside a straight line and a cubic."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from wdview.analysis import convergence
from wdview.analysis.convergence import Case
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import BETA, Change, Control, Experiment, Outcome, State, slider
from wdview.gui.lessons.scenes.chart import Chart, Curve, Dot, Point, Scale
from wdview.gui.lessons.scenes.gallery import Exhibit, Gallery
from wdview.gui.widgets.look import number

_LEVELS = range(2, 8)  # from h = 1/4 to 1/128
_PICTURE_LEVEL = 4
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_HEAT = {
    -6: (10, 6, 40),
    -4: (130, 40, 150),
    -2: (215, 75, 60),
    -1: (250, 175, 50),
    0: (252, 250, 190),
}


def _power(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}" if exponent else "1"


def _scientific(value: float) -> str:
    digits, exponent = f"{value:.2e}".split("e")
    return f"{digits}×{_power(int(exponent))}" if int(exponent) < -1 else f"{value:.3f}"


@lru_cache(maxsize=128)
def largest_errors(case: Case) -> list[float]:
    return [convergence.errors(level, case).linf for level in _LEVELS]


def error_chart(series: Mapping[str, tuple[str, str, Sequence[float]]], state: State) -> Outcome:
    """Each method's order between the chosen grid and the one before.

    `series` holds a name, a hue and the errors from h = 1/4 on, under the prefix of their numbers.
    """
    levels = _LEVELS[: min(len(errors) for _, _, errors in series.values())]
    curves, dots, numbers = [], [], {"h": f"1/{2**state.level}", "beta": number(state.beta)}
    for key, (name, hue, errors) in series.items():
        at, decades = levels.index(state.level), np.log10(errors)
        coarse, fine = errors[at - 1 : at + 1]
        order = number(math.log2(coarse / fine))
        curves.append(Curve(f"{name}: order {order}", hue, levels, decades))
        dots += [Dot(x, y, hue, radius=0.18) for x, y in zip(levels, decades, strict=True)]
        numbers |= {f"{key}Coarse": _scientific(coarse), f"{key}Fine": _scientific(fine)}
        numbers |= {f"{key}Ratio": number(coarse / fine), f"{key}Order": order}

    def drag(start: Point, now: Point) -> Change:
        level = min(max(math.ceil(now[0]), levels[1]), levels[-1])
        return lambda state: replace(state, level=level)

    ticks = [(level, f"1/{2**level}") for level in levels]
    across = Scale("Spacing h", levels[0] - 0.3, levels[-1] + 0.3, ticks)
    up = Scale("Largest error", -8.2, 0.2, [(k, _power(k)) for k in range(0, -9, -2)])
    chart = Chart(across, up, curves, dots, (state.level - 1, state.level), drag=drag)
    return Outcome(chart, numbers)


def _orders(jump: bool, state: State) -> Outcome:
    series = {
        "line": ("Straight line", "orange", largest_errors(Case(0, jump, jump, "line"))),
        "cubic": ("Cubic", "pink", largest_errors(Case(0, jump, jump, "cubic"))),
        "weno": ("WD WENO", "green", largest_errors(Case(state.beta, jump, jump))),
    }
    return error_chart(series, state)


def _function(state: State) -> Outcome:
    """The samples, and the error that doubling them leaves."""
    line = np.linspace(-1, 1, 2**state.level + 1)
    samples = convergence.function(line, line[:, None], jump=False)
    error = np.abs(convergence.error_picture(state.level, state.beta, jump=False))
    greys = np.rint(255 * (1.5 * samples[..., None] - 0.5)).astype(np.uint8)
    largest = _scientific(error.max())
    exhibits = [
        Exhibit("Samples of f", f"{len(line)}×{len(line)}", greys),
        _heat("WD WENO's error", f"At most {largest}", error),
    ]
    return Outcome(_with_key(exhibits), {"h": f"1/{2**state.level}", "error": largest})


def _heat(title: str, caption: str, error: Floats) -> Exhibit:
    """The largest error in each square of one sample, whose error is 0, and three new points."""
    cells = len(error) // 2
    largest = error[:-1, :-1].reshape(cells, 2, cells, 2).max(axis=(1, 3))
    decades = np.log10(np.maximum(largest, 1e-30))
    channels = [
        np.interp(decades, list(_HEAT), stops) for stops in zip(*_HEAT.values(), strict=True)
    ]
    return Exhibit(title, caption, np.rint(np.stack(channels, axis=2)).astype(np.uint8))


def _with_key(exhibits: list[Exhibit]) -> Gallery:
    return Gallery(exhibits, [(_power(exponent), rgb) for exponent, rgb in _HEAT.items()])


def _band(state: State) -> Outcome:
    exhibits, numbers = [], {"beta": number(state.beta)}
    for key, title, baseline in (
        ("cubic", "Cubic", "cubic"),
        ("weno", f"WD WENO, β = {state.beta:.1f}", ""),
    ):
        error = np.abs(convergence.error_picture(_PICTURE_LEVEL, state.beta, baseline=baseline))
        numbers[key] = _scientific(error.max())
        beside = error[:, 2**_PICTURE_LEVEL :].max()
        numbers[f"{key}Beside"] = _scientific(beside)
        exhibits.append(_heat(title, f"Where x ≥ 0: {_scientific(beside)}", error))
    return Outcome(_with_key(exhibits), numbers)


def spacing(least: int, most: int) -> Control:
    return slider(
        "level",
        "h",
        "The spacing of the doubled grid",
        (least, most, 1),
        lambda n: f"1/{2 ** round(n)}",
    )


_SPACING = spacing(_LEVELS[1], _LEVELS[-1])
EXPERIMENTS = {
    "function": Experiment(State(level=2), (spacing(2, 5),), _function, State(level=5)),
    "smooth": Experiment(State(level=5), (_SPACING, BETA), partial(_orders, False), State(level=7)),
    "jump": Experiment(
        State(level=7, beta=0), (BETA, _SPACING), partial(_orders, True), State(level=7)
    ),
    "band": Experiment(State(beta=0), (BETA,), _band, State()),
}
