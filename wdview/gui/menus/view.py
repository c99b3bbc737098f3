"""The View menu."""

from __future__ import annotations

from typing import get_args

from PySide6.QtGui import QColor

from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.host import Host
from wdview.gui.model import edits
from wdview.gui.model.preferences import THEMES
from wdview.gui.model.state import CHECKERBOARD, Channel, Layout
from wdview.gui.widgets.asking import ask_for_colour

_BACKDROPS = {CHECKERBOARD: "&Checkerboard", "#000000": "&Black", "#ffffff": "&White"}


def _layout(text: str, tip: str, layout: Layout, key: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: edits.set_layout(w.document, layout),
        key,
        checked=lambda w: w.document.comparison.layout == layout,
        radio=True,
    )


def _choice(text: str, tip: str, name: str, value: str, key: str = "") -> Command:
    return Command(
        text,
        tip,
        lambda w: w.document.change(name, **{name: value}),
        key,
        checked=lambda w: getattr(w.document.comparison, name) == value,
        radio=True,
    )


def _channel(channel: Channel) -> Command:
    return _choice(
        f"&{channel.title()} only",
        f"Show the {channel} channel in grey",
        "channel",
        channel,
        f"Shift+{channel[0].upper()}",
    )


def _switch(text: str, tip: str, name: str, key: str) -> Command:
    def is_on(window: Host) -> bool:
        return bool(getattr(window.document.comparison, name))

    step = text.replace("&", "").lower()
    return Command(
        text, tip, lambda w: w.document.change(step, **{name: not is_on(w)}), key, checked=is_on
    )


def _while_held(text: str, tip: str, name: str, key: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: w.document.update(**{name: True}),
        key,
        checked=lambda w: getattr(w.document.session, name),
        release=lambda w: w.document.update(**{name: False}),
    )


def _theme(theme: str) -> Command:
    tip = "Follow the system" if theme == "system" else f"Always use the {theme} theme"
    return Command(
        f"&{theme.title()}",
        tip,
        lambda w: w.set_theme(theme),
        checked=lambda w: w.preferences.theme == theme,
        radio=True,
        anywhere=True,
    )


def _other_backdrop(window: Host) -> None:
    document = window.document
    start = QColor(
        "#6495ed" if document.comparison.backdrop in _BACKDROPS else document.comparison.backdrop
    )
    ask_for_colour(
        window.reporter.window,
        "Backdrop",
        start,
        lambda colour: document.change("backdrop", backdrop=colour.name()),
    )


def _show_other(window: Host) -> None:
    edits.set_layout(window.document, "flicker")
    window.document.update(flickering=False, flicker_pane=0)


def _run_flicker(window: Host) -> None:
    running = _is_flickering(window)
    edits.set_layout(window.document, "flicker")
    window.document.update(flickering=not running)


def _is_flickering(window: Host) -> bool:
    return window.document.comparison.layout == "flicker" and window.document.session.flickering


def _is_animated(window: Host) -> bool:
    return window.document.source is not None and window.document.source.picture.animated


FIT = Command("&Fit", "Show the whole picture", lambda w: edits.fit(w.document), "Ctrl+0 0")
ACTUAL = Command(
    "&100 %",
    "One pixel of the result on one pixel of the screen",
    lambda w: edits.zoom_to(w.document, 1),
    "Ctrl+1 1",
)
SIDE = _layout("&Side by side", "Two panes beside each other", "side", "S")
WIPE = _layout("&Wipe", "Two panes in one place, with a divider to drag", "wipe", "W")
FLICKER = _layout("Flic&ker", "Two panes take turns in one place", "flicker", "F")
DIFFERENCE = _layout("&Difference", "How far two panes differ, amplified", "difference", "D")
GRID = _layout("&Grid", "Up to nine panes at once", "grid", "G")
RUN_FLICKER = Command(
    "Let it &run",
    "Let the flicker run by itself, or stop it and hold B for the other pane",
    _run_flicker,
    "Shift+F",
    checked=_is_flickering,
)
SIGNED = _switch(
    "S&igned", "Colour the difference by which pane is the lighter", "signed_difference", "Shift+D"
)
ADD_PANE = Command(
    "&Add pane", "Add a pane to the grid", lambda w: edits.add_pane(w.document), "Ctrl+T"
)
HOLD = Command(
    "Show the &other pane",
    "Show the first pane in place of the second",
    _show_other,
    "B",
    checked=lambda w: (
        w.document.comparison.layout == "flicker" and w.document.session.flicker_pane == 0
    ),
    release=lambda w: w.document.update(flicker_pane=1),
)
STRIP = Command(
    "Strip of &methods",
    "Show or hide the thumbnails under the panes",
    lambda w: w.show_strip(w.preferences.strip_hidden),
    "Shift+M",
    checked=lambda w: not w.preferences.strip_hidden,
)
PEEK = _while_held("Look &beneath the map", "Hide the maps, to see the picture", "peeking", "Q")

MENU = Menu(
    "&View",
    [
        Command(
            "Zoom &in", "Look closer", lambda w: edits.zoom_by(w.document, 1), "Ctrl++ Ctrl+= + ="
        ),
        Command("Zoom &out", "Step back", lambda w: edits.zoom_by(w.document, -1), "Ctrl+- -"),
        FIT,
        ACTUAL,
        _while_held("&Loupe", "Magnify the spot under the pointer in every pane", "loupe", "Z"),
        None,
        SIDE,
        _layout("S&tacked", "Two panes above each other", "stacked", "Shift+S"),
        WIPE,
        FLICKER,
        DIFFERENCE,
        GRID,
        Menu(
            "&Panes",
            [
                ADD_PANE,
                Command(
                    "Re&move pane",
                    "Remove the active pane",
                    lambda w: edits.remove_pane(w.document, w.document.session.active),
                    "Ctrl+W",
                    lambda w: len(w.document.comparison.shown) > 2,
                ),
                Command(
                    "&Next pane",
                    "Make the next pane the active one, which keys and export act on",
                    lambda w: w.document.update(
                        active=(w.document.session.active + 1) % len(w.document.comparison.shown)
                    ),
                    "N",
                ),
                Command(
                    "&Swap panes",
                    "Swap the active pane with its neighbour",
                    lambda w: edits.swap_panes(w.document),
                    "X",
                ),
                None,
                HOLD,
                RUN_FLICKER,
                SIGNED,
                PEEK,
            ],
        ),
        None,
        Menu(
            "&Channel",
            [
                _choice("All &channels", "Show the picture in colour", "channel", "all", "Shift+C"),
                *map(_channel, get_args(Channel)[1:]),
            ],
        ),
        Menu(
            "&Backdrop",
            [
                *(
                    _choice(text, "What shows through transparency", "backdrop", value)
                    for value, text in _BACKDROPS.items()
                ),
                Command(
                    "&Other colour…",
                    "Choose any colour",
                    _other_backdrop,
                    checked=lambda w: w.document.comparison.backdrop not in _BACKDROPS,
                    radio=True,
                ),
            ],
        ),
        _switch("Pi&xel grid", "Outline each pixel, once they are large enough", "pixel_grid", "P"),
        _switch(
            "&Repeat 3×3", "Repeat the picture, to see whether a tile is seamless", "repeat", "3"
        ),
        Menu(
            "&Animation",
            [
                Command(
                    "&Play or pause",
                    "Play the animation in every pane",
                    lambda w: w.document.update(playing=not w.document.session.playing),
                    "Space",
                    _is_animated,
                ),
                Command(
                    "P&revious frame",
                    "Pause, one frame back",
                    lambda w: edits.step_frame(w.document, -1),
                    ",",
                    _is_animated,
                ),
                Command(
                    "&Next frame",
                    "Pause, one frame on",
                    lambda w: edits.step_frame(w.document, 1),
                    ".",
                    _is_animated,
                ),
            ],
        ),
        None,
        STRIP,
        Command(
            "&Navigator",
            "Show a small picture of the whole while some of it is out of sight",
            lambda w: w.document.update(navigator=not w.document.session.navigator),
            checked=lambda w: w.document.session.navigator,
        ),
        Menu("T&heme", [_theme(theme) for theme in THEMES]),
        Command(
            "F&ull screen",
            "Give the window the whole screen",
            lambda w: w.set_full_screen(not w.isFullScreen()),
            "F11",
            checked=lambda w: w.isFullScreen(),
            on_mac="Ctrl+Meta+F",  # Control-Command-F, as F11 belongs to the system
        ),
    ],
)
