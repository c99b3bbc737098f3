"""``wdview rank``: enlarge reduced images with every method, and rank the methods."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from wdview.cli.rank_entrants import entrants, methods_in, programs_in
from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.parsing import parse_number, parse_scale
from wdview.core.catalog.settings import ALIGNMENTS, Settings
from wdview.files.errors import FileError, failure, printable
from wdview.files.programs.commands import TIME_LIMIT

if TYPE_CHECKING:
    from wdview.analysis.ranking.experiments import Experiment
    from wdview.analysis.ranking.rows import Entrant, Row
    from wdview.cli.rank_report import Outcome
    from wdview.core.tiles.convert import Image

# What needs numba or a codec is imported late, so that --help and bad usage answer at once.

_SVG_SIDE = 512  # as in the paper
_CROPPED_IMAGES = 4  # a report with the crops of many would be too large to send


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("images", nargs="+", metavar="IMAGE", help="images, SVG drawings, or folders of them")
    add("--scale", help="how much to reduce and enlarge (default: 2)")
    add(
        "--reduction",
        choices=("decimate", "box", "lanczos"),
        type=str.lower,
        help="how to make the small image (default: box). Decimated images are enlarged under "
        "the nodes alignment and the others under pixels, so that nothing shifts",
    )
    add("--truth", metavar="BIG", help="reduce nothing: enlarge IMAGE and score it against BIG")
    add(
        "--align",
        choices=ALIGNMENTS,
        help="how the truth or the large drawing lines up (default: nodes for a truth of "
        "d(n − 1) + 1 pixels, else pixels)",
    )
    add("--methods", metavar="A,B", help="score only these, separated by commas (default: all)")
    add("--beta", default=f"{DEFAULT_BETA:g}", help="β of the WENO methods (default: %(default)s)")
    add(
        "--svg-size",
        type=int,
        metavar="PIXELS",
        help=f"an SVG is drawn at both sizes; this is the small one's longer side "
        f"(default: {_SVG_SIDE})",
    )
    add("--svg-aliased", action="store_true", help="draw the small one without anti-aliasing")
    add(
        "--program",
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="rank another program too; repeat it for more. The command is run without a shell, "
        "with {in}, {out}, {scale}, {width} and {height} filled in. NAME alone takes the command "
        "from the window's preferences",
    )
    add(
        "--time-limit",
        metavar="SECONDS",
        help=f"how long a program may take for one image (default: {TIME_LIMIT:g})",
    )
    add("--report", metavar="FILE", help="also save one HTML page, with a plot and crops")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV")
    output.add_argument("--json", action="store_true", help="print JSON, with each image's scores")


def run(arguments: argparse.Namespace) -> int:
    methods = methods_in(arguments.methods)
    programs, time_limit = programs_in(arguments.program, methods), _time_limit(arguments)
    scale = parse_scale("2" if arguments.scale is None else arguments.scale)
    asked = Settings.of(scale=scale, beta=parse_number(arguments.beta, "β"))
    paths, skipped = _paths(arguments.images)
    _check_options(arguments, paths, asked)

    from tqdm import tqdm

    from wdview.cli.rank_report import Outcome

    for message in skipped:
        print(f"wdview: {message}", file=sys.stderr)
    outcome, rivals = (
        Outcome(asked.beta, skipped),
        entrants(methods, asked.beta, programs, time_limit),
    )
    steps = len(paths) * len(rivals)
    with tqdm(total=steps, unit="result", leave=False, disable=None, file=sys.stderr) as bar:

        def say(message: str) -> None:
            bar.write(f"wdview: {message}", file=sys.stderr)

        for number, path in enumerate(paths, 1):
            bar.set_description(printable(path.name))
            try:
                _rank_image(path, arguments, asked, rivals, outcome, bar.update, say)
            except (FileError, ValueError, MemoryError) as error:
                skipped.append(_complaint(path, error))
                say(skipped[-1])
            bar.update(number * len(rivals) - bar.n)

    if arguments.json:
        print(outcome.as_json())
    elif outcome.images:
        print(outcome.as_csv() if arguments.csv else outcome.as_text(), end="")
    if arguments.report is not None and outcome.images:
        from wdview.files.writers.atomic import replacing

        with replacing(arguments.report, overwrite=True) as file:
            file.write(outcome.as_html().encode())
    return 1 if skipped or outcome.failed_programs else 0


def _rank_image(
    path: Path,
    arguments: argparse.Namespace,
    asked: Settings,
    rivals: list[Entrant],
    outcome: Outcome,
    advance: Callable[[], object],
    say: Callable[[str], None],
) -> None:
    from wdview.analysis.ranking.report import Crops
    from wdview.analysis.ranking.rows import examine, sweep
    from wdview.cli.rank_report import ScoredImage
    from wdview.files.writers.plain_png import png_of

    experiment, reduction, icc = _experiment(path, arguments, asked)
    for caution in experiment.cautions:
        say(f"{printable(path.name)}: {caution}")
    rows: list[Row] = []
    for entrant in rivals:
        if entrant.id not in outcome.failed_programs:
            try:
                rows.append(examine(experiment, entrant)[0])
            except FileError as error:  # only a program has files
                outcome.failed_programs[entrant.id] = str(error)
                say(f"{error} It is left out of the ranking.")
        advance()
    if arguments.report is not None:
        if swept := next((one.method for one in rivals if one.beta is not None), None):
            outcome.sweeps.append([replace(row, crop=None) for row in sweep(experiment, swept)])
        if len(outcome.crops) < _CROPPED_IMAGES:
            png = partial(png_of, icc=icc)
            outcome.crops.append(Crops.of(printable(path.name), experiment, rows, png))
    rows = [replace(row, crop=None) for row in rows]
    outcome.images.append(ScoredImage.of(path, reduction, experiment, rows))


def _time_limit(arguments: argparse.Namespace) -> float:
    if arguments.time_limit is None:
        return TIME_LIMIT
    seconds = parse_number(arguments.time_limit, "The time limit")
    if not arguments.program or not seconds > 0:
        raise ValueError("--time-limit needs a --program, and a number of seconds above 0.")
    return seconds


def _is_svg(path: Path) -> bool:
    return path.suffix.lower() == ".svg"


def _paths(names: list[str]) -> tuple[list[Path], list[str]]:
    """The files, each once, and a sentence for each folder that gave none."""
    from wdview.files.batch.folders import images_in, listing

    paths: list[Path] = []
    skipped: list[str] = []
    for path in map(Path, names):
        try:
            if not path.is_dir():
                paths.append(path)
                continue
            found = images_in(path)
            skipped += listing(path).unopened().values()
            if not found:
                raise failure("rank", str(path), "it holds no images (subfolders are not entered)")
            paths += found
        except FileError as error:
            skipped.append(str(error))
        except OSError as error:
            skipped.append(str(failure("open", str(path), error)))
    return list({path.absolute(): path for path in paths}.values()), skipped


def _check_options(arguments: argparse.Namespace, paths: list[Path], asked: Settings) -> None:
    """Refuse an option that would have no effect, rather than print what was not asked for."""
    drawings = sum(map(_is_svg, paths))
    if arguments.truth is not None:
        if len(arguments.images) > 1 or Path(arguments.images[0]).is_dir() or drawings:
            raise ValueError("--truth needs exactly one IMAGE, which is no folder and no SVG.")
        if arguments.reduction:
            raise ValueError("With --truth nothing is reduced, so leave out --reduction.")
        if arguments.scale is not None and not _is_svg(Path(arguments.truth)):
            raise ValueError("The size of --truth sets the scale, so leave out --scale.")
    elif arguments.align and drawings < len(paths):
        raise ValueError("--align is for --truth and SVGs. A reduction sets its own alignment.")
    elif arguments.reduction and paths and drawings == len(paths):
        raise ValueError("An SVG is drawn at both sizes, so leave out --reduction.")
    if paths and not drawings and (arguments.svg_size is not None or arguments.svg_aliased):
        raise ValueError("--svg-size and --svg-aliased need an SVG as IMAGE.")
    if arguments.svg_size is not None and not 2 <= arguments.svg_size <= 16384:
        raise ValueError(f"--svg-size must be from 2 to 16384, not {arguments.svg_size}.")
    if arguments.report is not None and not arguments.report.lower().endswith((".html", ".htm")):
        raise ValueError("--report writes a web page, so its name must end in .html.")

    from wdview.analysis.ranking import settings_for

    settings_for(asked.scale, arguments.reduction or "box")


def _experiment(
    path: Path, arguments: argparse.Namespace, asked: Settings
) -> tuple[Experiment, str, bytes | None]:
    """The experiment, a word for how its small image came about, and its colour profile."""
    from wdview.analysis.ranking import against, reduced
    from wdview.files.pixel_art.detection import detect
    from wdview.files.readers.read import read_picture
    from wdview.files.readers.svg import draw_svg, svg_size

    drawn = asked.but(align=arguments.align or "pixels")
    if _is_svg(path):
        stated, side = svg_size(path), arguments.svg_size or _SVG_SIDE
        width, height = (max(1, round(n * side / max(stated))) for n in stated)
        small = draw_svg(path, (width, height), antialias=not arguments.svg_aliased)
        how = "drawn-aliased" if arguments.svg_aliased else "drawn"
        return _against_drawing(small, path, drawn), how, None
    picture, reduction = read_picture(path), "given"
    image = picture.frames[0]
    if arguments.truth is None:
        reduction = arguments.reduction or "box"
        experiment = reduced(image, asked.scale, reduction)
    elif _is_svg(truth := Path(arguments.truth)):
        experiment = _against_drawing(image, truth, drawn)
    else:
        experiment = against(image, read_picture(truth).frames[0], arguments.align)
    return replace(experiment, pixel_art=detect(picture).pixel_art), reduction, picture.icc


def _against_drawing(small: Image, drawing: Path, settings: Settings) -> Experiment:
    from wdview.analysis.ranking import Experiment
    from wdview.files.readers.svg import draw_svg

    size = settings.result_size((small.shape[1], small.shape[0]))
    return Experiment(small, draw_svg(drawing, size), settings)


def _complaint(path: Path, error: Exception) -> str:
    if isinstance(error, ValueError):
        cause = str(error)
        error = failure("score", path.name, cause[0].lower() + cause[1:])
    elif isinstance(error, MemoryError):
        error = failure("score", path.name, error)
    return str(error)
