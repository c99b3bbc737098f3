"""The window's own look, light and dark. Every grey is neutral, so that none tints a picture."""

from functools import cache
from string import Template
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from wdview.assets import resource

_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


class Colours(NamedTuple):
    """`text`, `muted`, `accent` and `error` meet WCAG AA as text on each of the grounds."""

    window: QColor
    surround: QColor  # around a picture
    raised: QColor  # menus and popups
    field: QColor
    button: QColor
    hover: QColor
    tint: QColor  # behind what is switched on
    line: QColor  # between regions
    outline: QColor  # of a control
    faint: QColor  # what is disabled
    text: QColor
    muted: QColor
    accent: QColor
    on_accent: QColor
    error: QColor


_LIGHT_AND_DARK = {
    "window": ("#f5f5f5", "#252525"),
    "surround": ("#e0e0e0", "#151515"),
    "raised": ("#ffffff", "#2d2d2d"),
    "field": ("#ffffff", "#1a1a1a"),
    "button": ("#ffffff", "#343434"),
    "hover": ("#e6e6e6", "#3d3d3d"),
    "tint": ("#dae4fa", "#483d20"),
    "line": ("#d9d9d9", "#3a3a3a"),
    "outline": ("#bdbdbd", "#525252"),
    "faint": ("#8c8c8c", "#7d7d7d"),
    "text": ("#1c1c1c", "#eeeeee"),
    "muted": ("#595959", "#b3b3b3"),
    "accent": ("#2353c4", "#ffc83d"),
    "on_accent": ("#ffffff", "#1c1c1c"),
    "error": ("#b3261e", "#ff9187"),
}
LIGHT, DARK = (
    Colours(**{name: QColor(pair[shade]) for name, pair in _LIGHT_AND_DARK.items()})
    for shade in (0, 1)
)


def is_dark(palette: QPalette) -> bool:
    # By the text, since a style sheet may make a widget's own ground transparent.
    return (
        palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.WindowText).lightness() > 128
    )


def colours(palette: QPalette | None = None) -> Colours:
    """Those of the theme that `palette` belongs to, by default the application's."""
    return DARK if is_dark(QApplication.palette() if palette is None else palette) else LIGHT


def apply_theme(theme: str) -> None:
    """Show "light", "dark", or from now on whichever the system prefers."""
    _look().choose(theme)


@cache
def _look() -> "_Look":
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    return _Look(app)


class _Look(QObject):
    def __init__(self, app: QApplication) -> None:
        super().__init__(app)
        self._app, self._theme = app, "system"
        self._shown: Colours | None = None
        self._dark_desktop = is_dark(app.palette())  # for one that names no scheme
        app.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
        app.setStyle("Fusion")
        app.styleHints().colorSchemeChanged.connect(self._follow)

    def choose(self, theme: str) -> None:
        self._theme = theme
        # The title bar and the system's own dialogs follow this.
        self._app.styleHints().setColorScheme(_SCHEMES.get(theme, Qt.ColorScheme.Unknown))
        self._follow(self._app.styleHints().colorScheme())

    def _follow(self, system: Qt.ColorScheme) -> None:
        scheme = _SCHEMES.get(self._theme, system)
        unknown = scheme == Qt.ColorScheme.Unknown
        dark = self._dark_desktop if unknown else scheme == Qt.ColorScheme.Dark
        if (wanted := DARK if dark else LIGHT) is not self._shown:
            self._shown = wanted
            self._app.setStyleSheet("")  # it holds on to each widget's old palette
            self._app.setPalette(_palette(wanted))
            self._app.setStyleSheet(_style_sheet(wanted))


def _palette(ours: Colours) -> QPalette:
    role, palette = QPalette.ColorRole, QPalette(ours.button, ours.window)
    texts = role.WindowText, role.Text, role.ButtonText, role.ToolTipText
    for roles, colour in (
        (texts, ours.text),
        ((role.Base,), ours.field),
        ((role.AlternateBase,), ours.window),
        ((role.ToolTipBase,), ours.raised),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), ours.accent),
        ((role.HighlightedText,), ours.on_accent),
        ((role.PlaceholderText,), ours.muted),
        ((role.Mid,), ours.outline),
    ):
        for which in roles:
            palette.setColor(which, colour)
    for which in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, which, ours.faint)
    return palette


def _style_sheet(ours: Colours) -> str:
    ink, accent_ink = ("white", "black") if ours is DARK else ("black", "white")
    return Template(resource("theme/controls.qss").read_text("utf-8")).substitute(
        {name: colour.name() for name, colour in ours._asdict().items()},
        folder=resource("theme").as_posix().replace('"', '\\"'),
        ink=ink,
        accent_ink=accent_ink,
    )
