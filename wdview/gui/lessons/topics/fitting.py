"""Lesson 6: WD WENO beside Fitted WENO. Every count comes from the model that is shipped."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wdview.analysis import convergence
from wdview.analysis.convergence import Case
from wdview.analysis.explain import Grid
from wdview.analysis.explain.blends import doubled_at, fitted_at
from wdview.analysis.patterns import DARK, LIGHT, edge
from wdview.core.catalog.settings import Settings
from wdview.core.methods.fitted import reference as fitted
from wdview.core.methods.fitted.model import FITTED_DOUBLINGS, model_for
from wdview.core.render import render
from wdview.core.weno import reference
from wdview.core.weno.reference import Floats
from wdview.gui.lessons.experiment import ANGLE, BETA, Experiment, Outcome, State, slider
from wdview.gui.lessons.scenes.gallery import Exhibit, Gallery
from wdview.gui.lessons.scenes.stencil_rows import StencilRow, StencilRows
from wdview.gui.lessons.topics.accuracy import error_chart, largest_errors, spacing
from wdview.gui.widgets.look import number
from wdview.gui.widgets.stencils import ARROWS

Pixels = NDArray[np.uint8]

_METHODS = {"wd": ("wd-weno", "WD WENO"), "fitted": ("weno-fitted", "Fitted WENO")}
_SIDE, _SCALE, _RADIUS = 16, 4, 5.2  # of the ring's source
_FINEST = 7


def _counts() -> dict[str, str]:
    models = [model_for(n) for n in range(1, FITTED_DOUBLINGS + 1)]
    return {
        "stencils": str(len(models[0].stencils)),
        "window": str(len(models[0].offsets) + 1),
        "numbers": str(sum(model.fitted_numbers for model in models)),
    }


def _greys(window: Grid) -> Pixels:
    return np.rint(255 * window.values[..., 0]).astype(np.uint8)


def _same(state: State) -> Outcome:
    source = Grid(edge(state.angle, 23).source() / 255)
    middle = 11
    fine = Grid(reference.double(source.values, state.beta, phases=1), spacing=1 / 2)
    stencils = []
    for stencil in doubled_at(fine, (middle - 0.5, middle - 0.5), 1, state.beta).stencils:
        taps = np.zeros((4, 4))
        x, y = source.nearest(stencil.positions)
        taps[y - middle + 2, x - middle + 2] = 3 / 8, 6 / 8, -1 / 8
        stencils.append((ARROWS[stencil.direction], taps, stencil.weight))
    window = _greys(source)[middle - 2 : middle + 2, middle - 2 : middle + 2]
    ours = StencilRow("WD WENO: all 4 stencils", window, (0, 0), stencils)

    model = model_for(1)
    leaders = fitted_at(source, (middle - 0.25, middle - 0.25), model, state.beta).leaders
    learned = StencilRow(
        f"Fitted WENO: the leading {len(leaders)} of {len(model.stencils)}",
        _greys(source.around((middle, middle), model.reach)),
        (-0.25, -0.25),
        [(f"No. {leader.number}", leader.taps, leader.weight) for leader in leaders],
    )
    return Outcome(StencilRows([ours, learned]), _counts())


def _means(pixels: Floats | Pixels, side: int) -> Floats:
    count = len(pixels) // side
    return np.asarray(pixels.reshape(count, side, count, side, -1).mean(axis=(1, 3)), np.float64)


def _ring(width: float) -> tuple[Pixels, Pixels]:
    """A dark ring as a camera would see it: the source, and the truth at `_SCALE`."""
    fine = 8 * _SCALE
    line = (np.arange(_SIDE * fine) + 0.5) / fine - _SIDE / 2
    drawn = np.where(np.abs(np.hypot(line, line[:, None]) - _RADIUS) < width / 2, DARK, LIGHT)
    source, truth = (np.rint(_means(drawn, side)).astype(np.uint8) for side in (fine, 8))
    return source, truth


def _enlarged(source: Pixels, method: str, state: State) -> Pixels:
    return render(source, Settings.of(method=method, scale=_SCALE, beta=state.beta))


def _learned(state: State) -> Outcome:
    source, truth = _ring(state.width)
    exhibits = [Exhibit("Truth", f"{len(truth)}×{len(truth)}", truth)]
    exhibits.append(Exhibit("Source", f"{_SIDE}×{_SIDE}", source))
    numbers = _counts()
    for key, (method, name) in _METHODS.items():
        result = _enlarged(source, method, state)
        numbers[key] = number(np.sqrt(np.mean((result.astype(float) - truth) ** 2)))
        exhibits.append(Exhibit(name, f"Error {numbers[key]}", result))
    return Outcome(Gallery(exhibits), numbers)


def _kept(state: State) -> Outcome:
    source, numbers = _ring(state.width)[0], _counts()
    exhibits = [Exhibit("Source", f"{_SIDE}×{_SIDE}", source)]
    for key, (method, name) in _METHODS.items():
        back = _means(_enlarged(source, method, state), _SCALE)
        numbers[key] = number(np.abs(back - source).max(), 0)
        caption = "The same" if numbers[key] == "0" else f"Off by up to {numbers[key]}"
        exhibits.append(Exhibit(name, caption, np.rint(back).astype(np.uint8)))
    return Outcome(Gallery(exhibits), numbers)


@lru_cache(maxsize=64)
def _fitted_errors(beta: float) -> list[float]:
    """On lesson 5's hill. Its pixels are means, so the truth is the mean over each new pixel."""
    model, errors = model_for(1), []
    for level in range(2, _FINEST + 1):
        h, margin = 2.0**-level, 2 * model.reach
        centres = (
            np.arange(-margin, 2**level + margin) + 0.5
        ) * h  # a quarter; the rest mirrors it
        nodes = (centres[:, None] + np.array([-h, h]) / np.sqrt(12)).ravel()  # Gauss's rule
        # Halved, to keep clear of the limit at white.
        truth = _means(convergence.function(nodes, nodes[:, None], jump=False) / 2, 2)
        error = fitted.double(_means(truth, 2), model, beta) - truth
        errors.append(2 * float(np.abs(error[margin:-margin, margin:-margin]).max()))
    return errors


def _cost(state: State) -> Outcome:
    errors = _fitted_errors(state.beta)
    series = {
        "weno": ("WD WENO", "green", largest_errors(Case(state.beta))[: len(errors)]),
        "fitted": ("Fitted WENO", "purple", errors),
    }
    chart, numbers = error_chart(series, state)
    factor = number(errors[-1] / series["weno"][2][-1], 0)
    return Outcome(chart, {**numbers, **_counts(), "factor": factor})


_WIDTH = slider(
    "width", "Width", "The ring's width, in source pixels", (1, 3, 0.25), "{:.2f}".format
)
EXPERIMENTS = {
    "same": Experiment(State(angle=45), (ANGLE, BETA), _same),
    "learned": Experiment(State(width=1.5), (_WIDTH, BETA), _learned),
    "means": Experiment(State(width=3), (_WIDTH, BETA), _kept, State(width=1)),
    "cost": Experiment(State(level=3), (spacing(3, _FINEST),), _cost, State(level=_FINEST)),
}
