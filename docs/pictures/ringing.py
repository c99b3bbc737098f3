"""The pictures of the walkthrough "Find which method rings least"."""

from pathlib import Path

from screens import open_window, settle

from wdview.gui.model import edits
from wdview.gui.model.source import Origin


def make(folder: Path) -> None:
    """Needs a running `QApplication`."""
    window = open_window(Origin("sample", "lighthouse"), scale=2, strip=False)
    document = window.document
    edits.toggle_panel(document, "ranking")
    settle(window)
    panel = window.dock.panels["ranking"]
    panel.table.sort_by("ringing_mean")
    panel.table.selectRow(0)
    document.look(document.view.centred_on((48, 30), 5))
    settle(window)
    window.grab().save(str(folder / "ringing-table.png"))

    panel.tabs.setCurrentIndex(1)
    panel.table.selectRow([row.entrant.id for row in panel.table.rows].index("lanczos"))
    document.change_pane("overlay", 1, overlay="ringing")
    settle(window)
    window.grab().save(str(folder / "ringing-plot.png"))
    window.close()
