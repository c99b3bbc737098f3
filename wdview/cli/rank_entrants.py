"""The methods and other programs that ``wdview rank`` was asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wdview.core.catalog.registry import METHODS, find_method
from wdview.files.errors import printable
from wdview.files.programs.commands import EXAMPLE, Program

if TYPE_CHECKING:
    from wdview.analysis.ranking.rows import Entrant


def methods_in(listed: str | None) -> list[str]:
    if listed is None:
        return [method.id for method in METHODS]
    names = [name.strip() for name in listed.split(",") if name.strip()]
    if not names:
        raise ValueError("--methods names no method: `wdview methods` lists them.")
    return list(dict.fromkeys(find_method(name).id for name in names))


def programs_in(texts: list[str], methods: list[str]) -> list[Program]:
    """Each text is ``NAME=COMMAND``, a command, or the name of one in the window's preferences."""
    programs, taken = [], set(methods)
    for text in texts:
        program = Program.parse(text) if "{" in text or "=" in text else _stored(text)
        if program.name in taken:
            raise ValueError(
                f"Two rows would be called “{printable(program.name)}”. "
                "Give the program another name, as in --program NAME=COMMAND."
            )
        taken.add(program.name)
        programs.append(program)
    return programs


def entrants(
    methods: list[str], beta: float, programs: list[Program], time_limit: float
) -> list[Entrant]:
    from wdview.analysis.ranking.rows import Entrant
    from wdview.files.programs.running import enlarge_with

    def of_program(program: Program) -> Entrant:
        name = printable(program.name)
        return Entrant(
            name,
            name,
            "program",
            make=lambda experiment, _: enlarge_with(
                program, experiment.small, experiment.settings, time_limit=time_limit
            ),
        )

    return [*(Entrant.of_method(method, beta) for method in methods), *map(of_program, programs)]


def _stored(name: str) -> Program:
    from wdview.gui.model.preferences import Preferences

    commands = Preferences.load().programs
    if name not in commands:
        raise ValueError(
            f"The preferences hold no program “{printable(name)}”. Give its command, with {{in}} "
            f'and {{out}}: --program "NAME={EXAMPLE}"'
        )
    return Program(name, commands[name])
