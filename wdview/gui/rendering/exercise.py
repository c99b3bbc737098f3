"""One call of every kernel that inspecting uses, so that they can be compiled ahead of time."""

import numpy as np

from wdview.analysis.artifacts import ARTIFACTS, on_grey, overlay
from wdview.analysis.directions import direction_overlay
from wdview.analysis.scores import psnr_and_mssim
from wdview.core.catalog.settings import Settings
from wdview.core.geometry import Rect
from wdview.files.picture import Pixels
from wdview.gui.model.camera import Ruler
from wdview.gui.model.resample import size_of
from wdview.gui.rendering.shrinking import peaks, shrunk


def exercise(source: Pixels) -> None:
    """`source` is at least 12×12. Kernels are compiled for its type and channels."""
    settings, small = Settings.of(scale=2), Rect.of_size(size_of(source))
    result, halving = source.repeat(2, axis=0).repeat(2, axis=1), (Ruler(2), Ruler(2))
    whole = Rect.of_size(size_of(result))
    for artifact in ARTIFACTS.values():
        measure = artifact.measure(
            source, result, *settings.axes(small.size), whole, "edge", result
        )
        measure.samples()
        colours = overlay(artifact, peaks(measure.map, halving, small))
        on_grey(colours, np.zeros_like(colours))
    direction_overlay(source, settings, whole)
    psnr_and_mssim(result, result)
    shrunk(result, halving, small)
