"""The look: contrast, neutral greys, following the system, and icons that can be seen."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from wdview.gui.qt.images import to_array
from wdview.gui.qt.theme import DARK, LIGHT

GROUNDS = "window", "surround", "raised", "field", "button", "hover", "tint"


def luminance(rgb):
    """As WCAG 2 defines it, of values from 0 to 255."""
    value = np.asarray(rgb)[..., :3] / 255
    linear = np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)
    return linear @ (0.2126, 0.7152, 0.0722)


def contrast(colours):
    light = luminance(colours)
    return (light.max() + 0.05) / (light.min() + 0.05)


@pytest.mark.parametrize("ours", [LIGHT, DARK], ids=["light", "dark"])
def test_all_text_meets_wcag_aa_on_every_ground_and_the_surround_is_neutral(ours):
    assert contrast([(0, 0, 0), (255, 255, 255)]) == pytest.approx(21)
    pairs = [(text, ground) for text in ("text", "muted", "accent", "error") for ground in GROUNDS]
    for pair in *pairs, ("on_accent", "accent"):
        assert contrast([getattr(ours, name).getRgb() for name in pair]) >= 4.5, pair
    assert ours.surround.saturation() == ours.window.saturation() == 0


def test_every_icon_can_be_seen_after_the_system_turns_dark_and_back(app):
    app.open()
    app.press("Ctrl+K")
    window, hints = app.window, QApplication.styleHints()
    buttons = [b for b in window.toolbar.buttons.values() if b.isVisible()]
    buttons += [window.dock.closer, app.canvas.headers[1].last_control, window.status.sizes]
    for scheme, ours in (Qt.ColorScheme.Dark, DARK), (Qt.ColorScheme.Light, LIGHT):
        hints.colorSchemeChanged.emit(scheme)
        app.settle()
        assert tuple(app.painted()[0, 0]) == ours.surround.getRgb()[:3]
        for button in buttons:
            place = button.rect().translated(button.mapTo(window, button.rect().topLeft()))
            assert contrast(to_array(window.grab(place).toImage())) >= 4.5, button.accessibleName()
