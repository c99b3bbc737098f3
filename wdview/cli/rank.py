"""``wdview rank``: enlarge reduced images with every method, and rank the methods."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from wdview.core.catalog.parameters import DEFAULT_BETA
from wdview.core.catalog.parsing import parse_number, parse_scale
from wdview.core.catalog.registry import METHODS, find_method
from wdview.core.catalog.settings import ALIGNMENTS, Settings
from wdview.files.errors import FileError, failure, printable

if TYPE_CHECKING:
    from wdview.analysis.ranking import Experiment
    from wdview.cli.rank_report import Trial
    from wdview.core.tiles.convert import Image

# What needs numba or a codec is imported late, so that --help and bad usage answer at once.

_SVG_SIDE = 512  # as in the paper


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
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print CSV")
    output.add_argument("--json", action="store_true", help="print JSON, with each image's scores")


def run(arguments: argparse.Namespace) -> int:
    methods = _methods(arguments.methods)
    scale = parse_scale("2" if arguments.scale is None else arguments.scale)
    asked = Settings.of(scale=scale, beta=parse_number(arguments.beta, "β"))
    paths, skipped = _paths(arguments.images)
    _check_options(arguments, paths, asked)

    from tqdm import tqdm

    from wdview.analysis.ranking import score
    from wdview.cli import rank_report

    for message in skipped:
        print(f"wdview: {message}", file=sys.stderr)
    trials: list[Trial] = []
    steps = len(paths) * len(methods)
    with tqdm(total=steps, unit="result", leave=False, disable=None, file=sys.stderr) as bar:
        for number, path in enumerate(paths, 1):
            bar.set_description(printable(path.name))
            try:
                experiment, reduction = _experiment(path, arguments, asked)
                scores = []
                for method in methods:
                    scores.append(score(experiment, method, beta=asked.beta)[0])
                    bar.update()
                trials.append(rank_report.Trial.of(path, reduction, experiment, scores))
            except (FileError, ValueError, MemoryError) as error:
                skipped.append(_complaint(path, error))
                bar.write(f"wdview: {skipped[-1]}", file=sys.stderr)
                bar.update(number * len(methods) - bar.n)

    if arguments.json:
        print(rank_report.as_json(trials, skipped, asked.beta))
    elif trials:
        report = rank_report.as_csv if arguments.csv else rank_report.as_text
        print(report(trials, skipped, asked.beta), end="")
    return 1 if skipped else 0


def _methods(listed: str | None) -> list[str]:
    if listed is None:
        return [method.id for method in METHODS]
    names = [name.strip() for name in listed.split(",") if name.strip()]
    if not names:
        raise ValueError("--methods names no method: `wdview methods` lists them.")
    return list(dict.fromkeys(find_method(name).id for name in names))


def _is_svg(path: Path) -> bool:
    return path.suffix.lower() == ".svg"


def _paths(names: list[str]) -> tuple[list[Path], list[str]]:
    """The files, each once, and a sentence for each folder that gave none."""
    from wdview.files.batch.folders import images_in

    paths, skipped = [], []
    for path in map(Path, names):
        try:
            if not path.is_dir():
                paths.append(path)
                continue
            drawings = (p for p in path.iterdir() if _is_svg(p) and not p.name.startswith("."))
            found = images_in(path) + sorted(drawings)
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

    from wdview.analysis.ranking import settings_for

    settings_for(asked.scale, arguments.reduction or "box")


def _experiment(
    path: Path, arguments: argparse.Namespace, asked: Settings
) -> tuple[Experiment, str]:
    """The experiment, and a word for how its small image came about."""
    from wdview.analysis.ranking import against, reduced
    from wdview.files.readers.read import read_picture
    from wdview.files.readers.svg import draw_svg, svg_size

    if _is_svg(path):
        stated, side = svg_size(path), arguments.svg_size or _SVG_SIDE
        width, height = (max(1, round(n * side / max(stated))) for n in stated)
        small = draw_svg(path, (width, height), antialias=not arguments.svg_aliased)
        how = "drawn-aliased" if arguments.svg_aliased else "drawn"
        return _against_drawing(small, path, asked.but(align=arguments.align or "pixels")), how
    image = read_picture(path).frames[0]
    if arguments.truth is None:
        reduction = arguments.reduction or "box"
        return reduced(image, asked.scale, reduction), reduction
    truth = Path(arguments.truth)
    if _is_svg(truth):
        return _against_drawing(image, truth, asked.but(align=arguments.align or "pixels")), "given"
    return against(image, read_picture(truth).frames[0], arguments.align), "given"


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
