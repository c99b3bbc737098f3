"""A declared parameter has a control, undo, a flag and a keyword, and is stored."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from tests.gui.driver import LEFT, blobs, read, same
from wdview import upscale
from wdview.cli import main
from wdview.core.catalog.registry import METHODS, PARAMETERS
from wdview.files.readers.read import read_picture
from wdview.gui.model import comparison_file
from wdview.gui.model.preferences import Preferences


def control_of(app, parameter):
    """It is in the pane's header, or one click away."""
    header = app.canvas.headers[1]
    for _ in range(2):
        for widget in header.findChildren(QWidget):
            if widget.isVisible() and widget.accessibleName() == parameter.label:
                return widget
        QTest.mouseClick(header.last_control, LEFT)
    raise AssertionError(f"{parameter.label} has no control")


@pytest.mark.parametrize("name", [name for name, p in PARAMETERS.items() if not p.whole_window])
def test_a_parameter_works_everywhere(app, name):
    parameter, method = PARAMETERS[name], next(m for m in METHODS if m.has(name))
    source = app.open()
    app.document.change_pane("method", 1, content=method.id)
    app.press("1")
    control = control_of(app, parameter)
    at_end = parameter.default in (parameter.range[1], *parameter.choices[-1:])
    key = Qt.Key.Key_Home if at_end else Qt.Key.Key_End
    QTest.keyClick(control, Qt.Key.Key_Space if parameter.kind == "flag" else key)
    while popup := QApplication.activePopupWidget():
        popup.close()
    app.settle()
    value = app.document.result_settings[name]
    assert value != parameter.default
    expected = upscale(blobs(), 4, method=method.id, **{name: value})
    same(app.picture(), expected)

    flags = ["--method", method.id, parameter.flag]
    if parameter.kind != "flag":
        flags.append(parameter.text(value))
    elif not value:
        flags[-1] = "--no" + parameter.flag[1:]
    assert main(["upscale", str(source), "-o", str(app.folder / "a.png"), *flags]) == 0
    same(read(app.folder / "a.png"), expected)
    assert read_picture(app.folder / "a.png").stored_settings[name] == value

    app.press("Ctrl+S")
    app.choose_file(app.folder / "a.wdview")
    assert (
        comparison_file.read(app.folder / "a.wdview", {}).comparison.panes[1].values[name] == value
    )
    app.window.preferences.save(app.document.comparison)
    assert Preferences.load().comparison.panes[1].values[name] == value

    app.press("Ctrl+Z")
    same(app.picture(), upscale(blobs(), 4, method=method.id))
