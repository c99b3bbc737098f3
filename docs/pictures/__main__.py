"""Remakes the samples, the icon and every picture of the docs: ``python docs/pictures``."""

import os
from pathlib import Path

import art
import fitted
import headline
import method
import ringing
import scalers
import screens
import sheet
from PySide6.QtWidgets import QApplication

from wdview.gui.qt import jobs

DOCS = Path(__file__).resolve().parents[1]

os.environ["QT_QPA_PLATFORM"] = "offscreen"
app = QApplication([])
art.make(DOCS.parent / "resources")
for pictures in fitted, headline, method, ringing, scalers, screens, sheet:
    pictures.make(DOCS / "images")
jobs.wait_for_all(10_000)
