"""What a user should know about settings that are valid but may not do what they expect."""

from wdview.core.catalog.registry import PARAMETERS, find_method
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Size
from wdview.core.sheets import spans


def warnings_about(settings: Settings, source_size: Size) -> list[str]:
    method, axes, found = find_method(settings.method), settings.axes(source_size), []
    if method.own_scales and not (axes[0].scale == axes[1].scale in method.own_scales):
        found.append(f"{method.name} has scales {method.scales}.")
    for name, _ in settings.values.changed:
        if not method.has(name) and not PARAMETERS[name].whole_window:
            found.append(
                f"{method.name} has no setting “{PARAMETERS[name].label}”, so it is ignored."
            )
    if (sheet := settings.sheet) is not None and not sheet.boxes:  # an atlas has no grid
        sides = list(zip(axes, sheet.cell, strict=True))
        lengths = [
            {len(span.result) for span in spans(axis, cell, sheet) if len(span.source) == cell}
            for axis, cell in sides
        ]
        if not all(lengths):
            found.append("No whole cell of {}×{} fits in the picture.".format(*sheet.cell))
        elif any(len(different) > 1 for different in lengths):
            found.append("At this scale the cells differ in size by a pixel.")
    return found
