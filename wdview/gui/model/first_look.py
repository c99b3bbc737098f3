"""How a picture is first shown: under which method, and how closely."""

from wdview.core.catalog.method import Method
from wdview.core.catalog.registry import METHODS
from wdview.core.geometry import Axis, Rect, Size
from wdview.gui.model.camera import Camera, View
from wdview.gui.model.detail import detailed_spot
from wdview.gui.model.preferences import Preferences
from wdview.gui.model.source import Source
from wdview.gui.model.state import Comparison

_BY_ID = {method.id: method for method in METHODS}
_UNTIL_CHOSEN = {"pixel-art": "wd-weno-crisp", "smooth": "weno-fitted"}
# A narrow strip loses the last ones.
_SUITED = {
    "pixel-art": "wd-weno wd-weno-crisp xbr epx nearest weno-fitted wd-weno-sharp lanczos",
    "smooth": "wd-weno weno-fitted wd-weno-sharp gcs lanczos catrom triangle nearest",
}


def suited_methods(source: Source | None) -> list[Method]:
    names = _SUITED[source.kind if source else "smooth"].split()
    return [_BY_ID[name] for name in names]


def with_method_for(source: Source, comparison: Comparison, preferences: Preferences) -> Comparison:
    """Put the method for this kind of picture in the first method's pane, if it is not in sight."""
    wishes = preferences.chosen_methods.get(source.kind), _UNTIL_CHOSEN[source.kind]
    method = next(name for name in wishes if name in _BY_ID)
    index = comparison.result_pane(0)
    if index is None or any(pane.content == method for pane in comparison.shown):
        return comparison
    return comparison.with_pane(index, content=method)


def first_camera(source: Source, axes: tuple[Axis, Axis], pane: Size) -> Camera:
    """Fit, unless that would average the differences away: then 100 %, on a detailed spot."""
    fit = View.of(Camera(), *axes, pane)
    if fit.zoom >= 1:
        return Camera()
    window = fit.pane[0] / fit.x.scale, fit.pane[1] / fit.y.scale
    # The middle of the pane counts, as that is where the eye goes.
    middle = window[0] * 0.6, window[1] * 0.6
    spot = detailed_spot(source.pyramids[0], source.size, Rect.of_size(source.size), middle)
    return fit.filled_around(spot, 1)
