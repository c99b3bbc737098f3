"""The panel that ranks every method on the open picture."""

from wdview.gui.panels.ranking.panel import Panel

__all__ = ["Panel"]
