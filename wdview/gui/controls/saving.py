"""Saving a panel's numbers or plot to a file that the user chooses."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from wdview.core.parallel import Cancel, Progress
from wdview.files.errors import failure, printable
from wdview.files.writers.atomic import replacing
from wdview.gui.controls.reporting import Reporter
from wdview.gui.model.source import Source
from wdview.gui.widgets.asking import ask_to_save


def save_as(
    reporter: Reporter,
    title: str,
    beside: Source,
    name: str,
    kinds: Mapping[str, Sequence[str]],
    encode: Callable[[str], bytes],
) -> None:
    """`encode` is called off the GUI thread, with the chosen one of the `kinds`' suffixes."""

    def save(path: Path) -> None:
        def write(_progress: Progress, _cancel: Cancel) -> None:
            if not any(path.suffix.lower() in suffixes for suffixes in kinds.values()):
                endings = " or ".join(suffixes[0] for suffixes in kinds.values())
                raise failure("save", path.name, f"its name must end in {endings}")
            with replacing(path, overwrite=True) as file:
                file.write(encode(path.suffix.lower()))

        saved = f"Saved {printable(path.name)}."
        reporter.run("Saving", write, lambda _: reporter.status.tell(saved))

    folder = beside.path.parent if beside.path else Path.home()
    ask_to_save(reporter.window, title, folder / name, kinds, save)
