"""Changes to the document that take more than one assignment."""

from dataclasses import replace
from typing import Any

from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import BETA, Parameter
from wdview.core.catalog.registry import METHODS
from wdview.core.catalog.settings import MAX_SCALE, Settings
from wdview.core.geometry import Border
from wdview.core.sheets import Sheet
from wdview.files.pixel_art.prepare import with_square_pixels
from wdview.gui.model.camera import Camera, next_zoom
from wdview.gui.model.document import Document
from wdview.gui.model.first_look import suited_methods
from wdview.gui.model.source import Source
from wdview.gui.model.state import FILE, MAX_PANES, ORIGINAL, Layout, Overlay, Pane, Panel, Tool


def method_groups() -> dict[str, list[Method]]:
    """The selector's order: the common methods, then the rest by family."""
    groups: dict[str, list[Method]] = {"Common": []}
    for method in sorted(METHODS, key=lambda method: not method.id.startswith("wd-weno")):
        groups.setdefault("Common" if method.common else method.family, []).append(method)
    return groups


def _methods_in_order() -> list[str]:
    return [method.id for group in method_groups().values() for method in group]


def show_method(document: Document, method: str) -> None:
    """Put a method in the pane that holds the result."""
    document.change_pane("method", document.pane_for_methods, content=method)


def step_method(document: Document, by: int) -> None:
    order, index = _methods_in_order(), document.session.active
    content = document.comparison.panes[index].content
    place = order.index(content) + by if content in order else min(by, 0)
    document.change_pane("method", index, content=order[place % len(order)])


def main_parameter(pane: Pane) -> Parameter | None:
    """The one on the pane's slider. The direction map is WD WENO's, so it follows β."""
    if pane.overlay == "directions":
        return BETA
    return pane.method.main_parameter if pane.method else None


def stepped_parameter(document: Document) -> Parameter | None:
    """The one that keys move: the result's β, or its main parameter where it has no β."""
    if (index := document.result_pane) is None:
        return None
    pane = document.comparison.panes[index]
    return BETA if pane.has(BETA.name) else main_parameter(pane)


def step_parameter(document: Document, steps: int | None) -> None:
    """Move it by fortieths of its range or so (0.1 for β), or with None reset it."""
    parameter, index = stepped_parameter(document), document.pane_for_methods
    if parameter is None:
        return
    value, (least, most) = parameter.default, parameter.range
    if steps is not None:
        step = min((1, 0.5, 0.1, 0.05, 0.01), key=lambda size: abs(size - (most - least) / 30))
        now = float(document.comparison.panes[index].values[parameter.name])
        value = min(max(round(now + steps * step, 2), least), most)
    document.change_pane(parameter.label, index, **{parameter.name: value})


def set_layout(document: Document, layout: Layout) -> None:
    """The grid opens with four panes. The other layouts take two, and the active one is kept."""
    comparison, active = document.comparison.but(layout=layout), document.session.active
    if layout != "grid" and active > 1:
        # A file is there to be compared with a method, and a method with the first pane.
        partner = (comparison.panes[active].content == FILE and document.result_pane) or 0
        order = tuple(dict.fromkeys((partner, active, *range(len(comparison.panes)))))
        panes = tuple(comparison.panes[index] for index in order)
        comparison, active = comparison.but(panes=panes, grid_places=order), 1
    if layout == "grid":
        if len(comparison.grid_places) == len(comparison.panes):
            active = comparison.grid_places[active]
        comparison = comparison.in_grid_order()
    if layout == "grid" and len(comparison.panes) == 2:
        for _ in range(2):
            comparison = comparison.but(
                panes=(*comparison.panes, _new_pane(document, comparison.panes))
            )
    document.propose("layout", comparison)
    document.update(active=active)


def _new_pane(document: Document, panes: tuple[Pane, ...]) -> Pane:
    """One with a rival of the methods that are there."""
    used = {pane.content for pane in panes}
    rivals = ("xbr", "epx") if "wd-weno-crisp" in used else ("wd-weno", "lanczos", "wd-weno-sharp")
    suited = (method.id for method in suited_methods(document.source))
    order = (*rivals, *suited, *_methods_in_order())
    return Pane(next(method for method in order if method not in used), overlay=panes[-1].overlay)


def add_pane(document: Document, pane: Pane | None = None) -> None:
    """Add to the panes in sight. Of the others only files stay, which are a trouble to find."""
    comparison = document.comparison
    if len(comparison.shown) == MAX_PANES:
        document.refuse(f"There is room for {MAX_PANES} panes. Remove one first.")
        return
    files = [other for other in comparison.panes[len(comparison.shown) :] if other.content == FILE]
    panes = (*comparison.shown, *files)[: MAX_PANES - 1]
    document.change(
        "new pane",
        panes=(*panes, pane or _new_pane(document, panes)),
        layout="grid",
        grid_places=(),
    )
    document.update(active=len(panes))


def remove_pane(document: Document, index: int) -> None:
    panes = document.comparison.panes
    if len(panes) > 2:
        layout = document.comparison.layout
        layout = "side" if len(panes) == 3 and layout == "grid" else layout
        document.change("pane removal", panes=panes[:index] + panes[index + 1 :], layout=layout)


def swap_panes(document: Document) -> None:
    """Swap the active pane with the one before it."""
    panes, here = list(document.comparison.panes), document.session.active
    there = here - 1 if here else 1
    panes[here], panes[there] = panes[there], panes[here]
    document.change("swap", panes=tuple(panes))
    document.update(active=there)


def show_file(document: Document, file: Source, index: int | None) -> None:
    """Put a picture from a file in a pane, or in a new one."""
    if index is None or index >= len(document.comparison.shown):
        add_pane(document, Pane(FILE, file=file))
    else:
        document.change_pane("file pane", index, content=FILE, file=file, offset=(0, 0))


def nudge(document: Document, dx: int, dy: int) -> None:
    shown = document.comparison.shown
    for index in (document.session.active, *range(len(shown))):
        if shown[index].content == FILE:
            x, y = shown[index].offset
            document.change_pane("offset", index, offset=(x + dx, y + dy))
            return


def toggle_overlay(document: Document, overlay: Overlay) -> None:
    """Turn a map on in every pane but the original, or off everywhere."""
    comparison = document.comparison
    on = not any(pane.overlay == overlay for pane in comparison.shown)
    everywhere = all(pane.content == ORIGINAL for pane in comparison.shown)
    panes = tuple(
        replace(pane, overlay=overlay if on and (everywhere or pane.content != ORIGINAL) else "")
        for pane in comparison.panes
    )
    layout = "side" if comparison.layout == "difference" else comparison.layout
    document.change("overlay", panes=panes, layout=layout)
    if document.session.explanation is None:
        document.update(spot=None)  # the worst of the last map


def set_size(document: Document, size: tuple[int, int]) -> None:
    """Ask for an exact size. The scale follows it, for the next picture that is opened."""
    if document.source is not None:
        ratios = (round(new / old, 3) for new, old in zip(size, document.source.size, strict=True))
        scale = tuple(min(max(ratio, 1), MAX_SCALE) for ratio in ratios)
        document.change_settings("size", size=size, scale=scale)


def follow_pixel_ratio(document: Document) -> None:
    """Stretch one axis, so that the result's pixels are square."""
    if document.source is not None:
        even = Settings.of(scale=min(document.comparison.settings.scale))
        try:
            scale = with_square_pixels(even, document.source.picture).scale
        except ValueError as error:
            document.refuse(str(error))
        else:
            document.change_settings("scale", scale=scale, size=None)


def match_size(document: Document, size: tuple[int, int]) -> None:
    """Enlarge to another picture's size; d(n − 1) + 1 for a whole d means the nodes alignment."""
    if document.source is None:
        return
    pairs = list(zip(size, document.source.size, strict=True))
    nodes = {(new - 1) / max(old - 1, 1) for new, old in pairs}
    pixels = {new / old for new, old in pairs}
    for align, scales in ("pixels", pixels), ("nodes", nodes):
        if len(scales) == 1 and min(scales).is_integer():
            document.change_settings("scale", scale=min(scales), size=None, align=align)
            return
    set_size(document, size)


def use_sheet(document: Document, sheet: Sheet | None) -> None:
    align = "pixels" if sheet else document.comparison.settings.align
    document.change_settings("sprite sheet", sheet=sheet, align=align)


def set_border(document: Document, border: Border, axes: str = "xy") -> None:
    old = zip("xy", document.comparison.settings.border, strict=True)
    document.change_settings("border", border=[border if axis in axes else b for axis, b in old])


def change_preparation(document: Document, name: str, **changes: Any) -> None:
    comparison = document.comparison
    if "true_pixels" in changes:  # what is counted in source pixels no longer holds
        settings = comparison.settings.but(sheet=None, size=None)
        comparison, changes = (
            comparison.but(settings=settings, selection=None),
            {"row": None} | changes,
        )
    document.propose(name, comparison.but(preparation=replace(comparison.preparation, **changes)))


def use_settings(document: Document, settings: Settings) -> None:
    """Take over all that an earlier export was made with."""
    comparison = document.comparison.but(settings=settings).with_pane(
        document.pane_for_methods, content=settings.method, values=settings.values
    )
    document.propose("settings", comparison)


def use_tool(document: Document, tool: Tool) -> None:
    """Take up a tool, with its panel, or put it down."""
    session = document.session
    if tool == session.tool or tool == "pan":
        document.update(tool="pan", spot=None, explanation=None)
    else:
        panel = tool if tool in ("profile", "explain") else session.panel
        document.update(tool=tool, panel=panel, spot=None, explanation=None)


def toggle_panel(document: Document, panel: Panel) -> None:
    session = document.session
    tool = "pan" if session.tool in (session.panel, "key") else session.tool
    panel = "" if panel == session.panel else panel
    document.update(panel=panel, tool=tool, spot=None, explanation=None)


def show_panel(document: Document, panel: Panel) -> None:
    """Turn to a tab of the panel, and take up its tool if it has one."""
    if panel != document.session.panel:
        toggle_panel(document, panel)
        if panel in ("profile", "explain"):
            document.update(tool=panel)


def step_frame(document: Document, by: int) -> None:
    if document.source is not None:
        session = document.session
        order = list(
            dict.fromkeys(session.played_frames or range(len(document.source.picture.frames)))
        )
        place = order.index(session.frame) + by if session.frame in order else 0
        document.update(frame=order[place % len(order)], playing=False)


def zoom_to(document: Document, zoom: float) -> None:
    if view := document.view:
        document.look(view.zoomed(zoom))


def zoom_by(document: Document, steps: int) -> None:
    if view := document.view:
        document.look(view.zoomed(next_zoom(view, steps)))


def fit(document: Document) -> None:
    document.look(Camera())


def escape(document: Document) -> bool:
    """Leave the tool, or else the selection, or else an experiment; say whether there was one."""
    if document.session.tool != "pan" or document.session.spot is not None:
        use_tool(document, "pan")
    elif document.comparison.selection is not None:
        document.change("selection", selection=None)
    elif document.on_detour:
        document.come_back()
    else:
        return False
    return True
