"""How a method declares a parameter, and the parameters that several methods share."""

from dataclasses import dataclass
from typing import Literal

from wdview.core import checks
from wdview.core.catalog.parsing import parse_number

Value = float | bool | str

DEFAULT_BETA = 2.0
MAX_BETA = 4.0


@dataclass(frozen=True)
class Parameter:
    """One declaration, which the controls, flags, keywords, checks and stored formats all follow.

    A name stands for the same parameter in every method, and once released it is never reused.
    """

    name: str  # the keyword and the stored key; with hyphens for underscores, the flag
    label: str
    kind: Literal["number", "flag", "choice"]
    default: Value
    help: str  # one line, with no full stop
    range: tuple[float, float] = (0, 1)  # of a number
    choices: tuple[str, ...] = ()
    when_on: str = ""  # of a flag: the words after the method's name, if not the label
    whole_window: bool = False  # a flag that serves every pane, and is set in the Enlarge menu

    def __post_init__(self) -> None:
        object.__setattr__(self, "default", self.checked(self.default))

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def accepts(self) -> str:
        """The values that it takes, in words."""
        if self.kind == "number":
            return "{:g} to {:g}".format(*self.range)
        return " or ".join(self.choices or ("on", "off"))

    def checked(self, value: object) -> Value:
        """The value in its plain type. Raises `ValueError`, with a sentence for the user."""
        if self.kind == "number":
            return checks.number(self.label, value, *self.range)
        if self.kind == "choice":
            return checks.choice(self.label, value, self.choices)
        return checks.flag(self.name, value)

    def parse(self, text: str) -> Value:
        """Read a number or a choice as a person types it."""
        is_number = self.kind == "number"
        return self.checked(parse_number(text, self.label) if is_number else text.strip().lower())

    def text(self, value: Value) -> str:
        """A value in words.

        >>> BETA.text(1.5), LINEAR.text(True)
        ('1.5', 'on')
        """
        if self.kind == "flag":
            return "on" if value else "off"
        return value if isinstance(value, str) else f"{value:g}"

    def caption(self, value: Value) -> str:
        """The parameter with its value, to follow a method's name.

        >>> BETA.caption(2), LINEAR.caption(True)
        ('β = 2', 'linear light')
        """
        # A lone letter is a symbol, and keeps its case.
        label = self.label if len(self.label) == 1 else self.label[0].lower() + self.label[1:]
        if self.kind == "flag":
            return (self.when_on or label) if value else f"no {label}"
        return f"{label} = {self.text(value)}"


BETA = Parameter(
    name="beta",
    label="β",
    kind="number",
    default=DEFAULT_BETA,
    help="0 blends all directions alike; higher values follow the smoothest one",
    range=(0, MAX_BETA),
)
LINEAR = Parameter(
    name="linear",
    label="Linear light",
    kind="flag",
    default=False,
    help="Blend amounts of light, not stored sRGB values",
    whole_window=True,
)
ANTIALIAS = Parameter(
    name="antialias",
    label="Anti-alias",
    kind="flag",
    default=False,
    help="Blend the edges, which adds colours",
    when_on="anti-aliased",
)
