"""The Enlarge menu: all that decides the result's pixels."""

from wdview.core.catalog.parameters import BETA, Parameter
from wdview.core.catalog.registry import PARAMETERS
from wdview.core.geometry import Border
from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.host import Host
from wdview.gui.model import edits

_BORDERS: dict[Border, tuple[str, str]] = {
    "edge": ("&Edge", "Outside the picture, its edge pixels repeat"),
    "mirror": ("&Mirror", "Outside the picture, it is mirrored"),
    "wrap": ("&Wrap", "The picture repeats, as a seamless tile does"),
    "transparent": ("&Transparent", "Outside the picture, all is clear"),
}


def _setting(text: str, tip: str, name: str, value: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: w.document.change_settings(text.replace("&", "").lower(), **{name: value}),
        checked=lambda w: getattr(w.document.comparison.settings, name) == value,
        radio=True,
    )


def _switch(parameter: Parameter) -> Command:
    name, label = parameter.name, parameter.label
    return Command(
        f"&{label}",
        parameter.help,
        lambda w: w.document.change_settings(
            label.lower(), **{name: not w.document.comparison.settings[name]}
        ),
        checked=lambda w: w.document.comparison.settings[name],
    )


def _step(verb: str, tip: str, steps: int | None, key: str = "") -> Command:
    def label(window: Host) -> str:
        name = (edits.stepped_parameter(window.document) or BETA).label
        return f"{verb} {name if len(name) == 1 else name.lower()}"

    return Command(
        f"{verb} β",
        f"{tip} β, or the main parameter of a method that has no β",
        lambda w: edits.step_parameter(w.document, steps),
        key,
        lambda w: edits.stepped_parameter(w.document),
        label=label,
    )


def _borders(axes: str) -> list[Command]:
    def row(border: Border) -> Command:
        return Command(
            *_BORDERS[border],
            lambda w: edits.set_border(w.document, border, axes),
            checked=lambda w: all(
                w.document.comparison.settings.border["xy".index(axis)] == border for axis in axes
            ),
            radio=True,
        )

    return [row(border) for border in _BORDERS]


PIXEL_ART = Command(
    "Sheets, tiles and &key colour",
    "Open the panel for pixel art",
    lambda w: edits.toggle_panel(w.document, "pixel-art"),
    "Ctrl+K",
    checked=lambda w: w.document.session.panel == "pixel-art",
)

MENU = Menu(
    "E&nlarge",
    [
        Command(
            "Choose &method…",
            "Open the active pane's list of methods",
            lambda w: w.canvas.headers[w.document.session.active].method.showPopup(),
            "M",
        ),
        Command(
            "All metho&ds…",
            "See one spot under every method, by family",
            lambda w: w.strip.show_gallery(),
            "Ctrl+G",
        ),
        Command(
            "&Next method",
            "Show the next method in the active pane",
            lambda w: edits.step_method(w.document, 1),
            "] Ctrl+Right",
        ),
        Command(
            "&Previous method",
            "Show the previous method in the active pane",
            lambda w: edits.step_method(w.document, -1),
            "[ Ctrl+Left",
        ),
        None,
        _step("&Raise", "Raise", 1, "Ctrl+Up"),
        _step("L&ower", "Lower", -1, "Ctrl+Down"),
        _step("Rese&t", "Reset", None),
        Command("&Scale or size…", "Type a scale or a size", lambda w: w.edit_scale(), "Ctrl+L"),
        None,
        Menu(
            "&Alignment",
            [
                _setting("&Pixels", "n pixels become d·n, and nothing shifts", "align", "pixels"),
                _setting(
                    "&Nodes",
                    "The paper's: d(n − 1) + 1 pixels, with every sample kept",
                    "align",
                    "nodes",
                ),
            ],
        ),
        Menu(
            "&Border",
            [
                *_borders("xy"),
                None,
                Menu("&Left and right", _borders("x")),
                Menu("T&op and bottom", _borders("y")),
            ],
        ),
        Menu(
            "Alp&ha",
            [
                _setting(
                    "&Premultiplied",
                    "Colour hidden under clear pixels never bleeds",
                    "alpha",
                    "premultiplied",
                ),
                _setting(
                    "&Separate",
                    "Enlarge colour and alpha each on its own, for game textures",
                    "alpha",
                    "separate",
                ),
            ],
        ),
        *(_switch(parameter) for parameter in PARAMETERS.values() if parameter.whole_window),
        None,
        PIXEL_ART,
    ],
)
