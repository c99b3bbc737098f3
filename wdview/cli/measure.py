"""``wdview measure``: ringing, staircase and edge width in any program's enlargement."""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from wdview.core.catalog.settings import ALIGNMENTS, MAX_SCALE, Settings
from wdview.core.geometry import Align, Rect, scaled_length
from wdview.files.errors import failure, printable

if TYPE_CHECKING:
    from wdview.analysis.ranking.experiments import Experiment
    from wdview.files.picture import Picture, Pixels

# What needs numba or a codec is imported late, so that --help and bad usage answer at once.

_LINES = {
    "ringing_worst": ("Ringing, worst", "levels", ""),
    "ringing_mean": ("Ringing, mean", "levels", "there is no edge"),
    "staircase": ("Staircase", "source pixels", "there is no long edge"),
    "edge_width": ("Edge width", "source pixels", "there is no long edge"),
    "psnr": ("PSNR", "dB", "the picture is too small"),
    "mssim": ("MSSIM", "", "the picture is too small"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help="the picture that was enlarged")
    add("result", metavar="RESULT", help="its enlargement, by any program")
    add(
        "--truth",
        metavar="FILE",
        help="the right enlargement: count only what it does not have, and give scores",
    )
    add(
        "--align",
        choices=ALIGNMENTS,
        help="how the result lines up (default: nodes for a result of d(n − 1) + 1 pixels, "
        "else pixels)",
    )
    add("--maps", metavar="DIR", help="save the three maps in this folder, as PNG")
    add("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    from wdview.analysis.ranking.columns import COLUMNS, column_for
    from wdview.analysis.ranking.report import WITH_TRUTH, WITHOUT_TRUTH
    from wdview.analysis.ranking.rows import assess
    from wdview.analysis.tables import to_json
    from wdview.files.readers.read import read_picture

    source, result = read_picture(arguments.source), read_picture(arguments.result)
    given = None if arguments.truth is None else read_picture(arguments.truth)
    experiment = _experiment(source, result, given, arguments.align)
    known = experiment.truth is not None
    numbers = assess(experiment, result.frames[0])[0]
    for warning in _warnings(source, result, experiment):
        print(f"wdview: {warning}", file=sys.stderr)
    maps = [] if arguments.maps is None else _save_maps(arguments, experiment, result.frames[0])
    note = WITH_TRUTH if known else WITHOUT_TRUTH
    if arguments.json:
        about = {
            "against_truth": known,
            "scale": experiment.scale_text,
            "align": experiment.settings.align,
            "note": note,
            "maps": [str(path) for path in maps],
        }
        print(to_json({key: numbers[key] for key in _LINES} | about))
        return 0
    print(
        f"{printable(source.name)} → {printable(result.name)}, scale {experiment.scale_text}, "
        f"{experiment.settings.align} alignment.\n"
    )
    for key, (title, unit, why_not) in _LINES.items():
        if known or key not in ("psnr", "mssim"):
            title = column_for(key, known).title if key == "edge_width" else title
            amount = f"{COLUMNS[key].text(numbers[key]):>7} {unit}".rstrip()
            print(
                f"{title:15}", f"cannot be told: {why_not}" if math.isnan(numbers[key]) else amount
            )
    print(f"\n{note}")
    for path in maps:
        print(f"Saved {printable(str(path))}")
    return 0


def _experiment(
    source: Picture, result: Picture, given: Picture | None, align: Align | None
) -> Experiment:
    from wdview.analysis.ranking.experiments import Experiment

    sizes = list(zip(source.size, result.size, strict=True))
    if not all(n <= m <= n * MAX_SCALE for n, m in sizes):
        cause = "it is {}×{} and the source is {}×{}".format(*result.size, *source.size)
        remedy = f"Name the source first, and then a result 1 to {MAX_SCALE} times its size"
        raise failure("measure", result.name, f"{cause}. {remedy}")

    def fits(wanted: Align) -> bool:
        scales = range(1, MAX_SCALE + 1)
        return any(all(scaled_length(n, d, wanted) == m for n, m in sizes) for d in scales)

    own = result.stored_settings  # an export of ours says how it was made
    guess = own.align if own else "nodes" if fits("nodes") and not fits("pixels") else "pixels"
    settings = Settings.of(
        size=result.size, align=align or guess, border=own.border if own else "edge"
    )
    drawing, truth = (given or source).drawing, None
    if drawing is not None:
        truth = drawing.truth(*settings.axes(source.size), Rect.of_size(result.size))
    elif given is not None:
        if given.size != result.size:
            cause = "it is {}×{} and the truth is {}×{}".format(*result.size, *given.size)
            raise failure("measure", result.name, f"{cause}, but they must have one size")
        truth = given.frames[0]
    return Experiment(source.frames[0], truth, settings)


def _warnings(source: Picture, result: Picture, experiment: Experiment) -> list[str]:
    from wdview.analysis.reduction import shrink
    from wdview.analysis.scores import psnr

    warnings = [
        f"Only the first frame of {printable(picture.name)} is measured."
        for picture in (source, result)
        if picture.animated
    ]
    if psnr(experiment.small, shrink(result.frames[0], source.size, "box")) < 12:
        warnings.append(
            f"{printable(result.name)} does not look like an enlargement of "
            f"{printable(source.name)}, so these numbers may mean nothing."
        )
    return warnings


def _save_maps(arguments: argparse.Namespace, experiment: Experiment, result: Pixels) -> list[Path]:
    import numpy as np

    from wdview.analysis.artifacts import ARTIFACTS, on_grey, overlay
    from wdview.files.picture import as_colour, to_depth, with_alpha
    from wdview.files.writers.atomic import replacing
    from wdview.files.writers.plain_png import png_of

    folder, (x, y), paths = Path(arguments.maps), experiment.axes, []
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise failure("make the folder", str(folder), error) from error
    picture = with_alpha(as_colour(to_depth(result, np.dtype(np.uint8))))
    place = x, y, Rect(0, 0, x.result, y.result), experiment.settings.border
    for name, artifact in ARTIFACTS.items():
        values = artifact.measure(experiment.small, result, *place, experiment.truth).map
        path = folder / f"{Path(arguments.result).stem}-{name}.png"
        inputs = filter(None, (arguments.source, arguments.truth))
        with replacing(
            path, overwrite=not (path.exists() and any(map(path.samefile, inputs)))
        ) as file:
            file.write(png_of(on_grey(overlay(artifact, values), picture)[..., :3]))
        paths.append(path)
    return paths
