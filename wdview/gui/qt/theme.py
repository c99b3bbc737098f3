"""Light and dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette

_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


def is_dark(palette: QPalette) -> bool:
    return palette.window().color().lightness() < 128


def apply_theme(theme: str) -> None:
    """Ask the platform; where it has no such scheme, as on bare X11, use a palette of our own."""
    QGuiApplication.setPalette(QPalette())
    QGuiApplication.styleHints().setColorScheme(_SCHEMES.get(theme, Qt.ColorScheme.Unknown))
    if theme in _SCHEMES and is_dark(QGuiApplication.palette()) != (theme == "dark"):
        QGuiApplication.setPalette(_palette(theme == "dark"))


def _palette(dark: bool) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(
        QColor("#4a4c51" if dark else "#efefef"), QColor("#393a3e" if dark else "#efefef")
    )
    colours = {
        role.Base: "#1b1c1e" if dark else "#ffffff",
        role.AlternateBase: "#252629" if dark else "#f7f7f7",
        role.Highlight: "#2f7fc4",
        role.Accent: "#2f7fc4",
        role.HighlightedText: "#ffffff",
        role.PlaceholderText: "#8c8c8c",
    }
    for which, colour in colours.items():
        palette.setColor(which, QColor(colour))
    for which in role.WindowText, role.Text, role.ButtonText:
        palette.setColor(which, QColor("#e8e8e8" if dark else "#000000"))
        palette.setColor(QPalette.ColorGroup.Disabled, which, QColor("#8c8c8c"))
    return palette
