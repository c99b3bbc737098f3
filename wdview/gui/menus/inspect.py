"""The Inspect menu."""

from wdview.files.errors import printable
from wdview.gui.controls.programs import show_program
from wdview.gui.menus.commands import Command, Menu
from wdview.gui.menus.host import Host
from wdview.gui.model import edits
from wdview.gui.model.state import FILE, Overlay, Tool
from wdview.gui.widgets.asking import show
from wdview.gui.workflows.program_dialog import ProgramDialog
from wdview.gui.workflows.worst_spot import go_to_worst_spot


def _map(text: str, tip: str, overlay: Overlay, key: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: edits.toggle_overlay(w.document, overlay),
        key,
        checked=lambda w: any(pane.overlay == overlay for pane in w.document.comparison.shown),
    )


def _tool(text: str, tip: str, tool: Tool, key: str) -> Command:
    return Command(
        text,
        tip,
        lambda w: edits.use_tool(w.document, tool),
        key,
        checked=lambda w: w.document.session.tool == tool,
    )


def _nudge(way: str, dx: int, dy: int) -> Command:
    return Command(
        f"Nudge &{way}",
        "Shift a file's pane by one of its pixels",
        lambda w: edits.nudge(w.document, dx, dy),
        f"Alt+{way.title()}",
        lambda w: any(pane.content == FILE for pane in w.document.comparison.shown),
    )


def _program(name: str) -> list[Command]:
    text = printable(name).replace("&", "&&")
    return [
        Command(
            f"Show {text}",
            "Run it on this picture, and put its result in a pane",
            lambda w: show_program(w.document, w.reporter, name),
        ),
        Command(
            f"Edit {text}…",
            "Change its name or its command, or remove it",
            lambda w: show(ProgramDialog(w.document, w.reporter, name)),
        ),
    ]


def _programs(window: Host) -> list[Command]:
    add = Command(
        "&Add a program…",
        "View, measure and rank another enlarger like a method",
        lambda w: show(ProgramDialog(w.document, w.reporter)),
    )
    return [*(row for name in window.document.preferences.programs for row in _program(name)), add]


RINGING_MAP = _map(
    "&Ringing map", "Mark where a result over- or undershoots the source around it", "ringing", "R"
)
STAIRCASE_MAP = _map(
    "&Staircase map", "Mark where an edge wobbles along its own direction", "staircase", "T"
)
EDGE_WIDTH_MAP = _map("Edge-widt&h map", "Colour each edge by how blurred it is", "edge-width", "H")
DIRECTION_MAP = _map(
    "&Direction map", "Colour each edge by the direction that WD WENO follows", "directions", "O"
)
WORST_SPOT = Command(
    "Next &worst spot",
    "Go to the worst spot of the map in the whole result, and then on to the next",
    lambda w: go_to_worst_spot(w.document, w.reporter),
    "J",
)
PREVIOUS_SPOT = Command(
    "Pre&vious worst spot",
    "Go back to the spot before this one",
    lambda w: go_to_worst_spot(w.document, w.reporter, -1),
    "Shift+J",
)
PROFILE = _tool("&Line profile", "Drag a line, and plot every pane along it", "profile", "L")
EXPLAIN = _tool("&Explain this pixel", "Click a pixel to see how WENO made it", "explain", "E")
RANK = Command(
    "Ran&k methods",
    "Score every method on this picture, and see which rings least",
    lambda w: edits.toggle_panel(w.document, "ranking"),
    "Ctrl+R",
    checked=lambda w: w.document.session.panel == "ranking",
)

MENU = Menu(
    "&Inspect",
    [
        RINGING_MAP,
        STAIRCASE_MAP,
        EDGE_WIDTH_MAP,
        DIRECTION_MAP,
        WORST_SPOT,
        PREVIOUS_SPOT,
        None,
        PROFILE,
        EXPLAIN,
        RANK,
        Command(
            "&Back to my picture",
            "Leave the ranking's experiment (Esc)",
            lambda w: w.document.come_back(),
            enabled=lambda w: w.document.on_detour,
        ),
        None,
        Menu("Other &programs", _programs),
        Menu(
            "&Nudge a file's pane",
            [
                _nudge("left", -1, 0),
                _nudge("right", 1, 0),
                _nudge("up", 0, -1),
                _nudge("down", 0, 1),
            ],
        ),
    ],
)
