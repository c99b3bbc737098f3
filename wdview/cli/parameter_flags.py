"""A flag for each parameter that a method declares."""

import argparse

from wdview.core.catalog.parameters import Value
from wdview.core.catalog.registry import PARAMETERS


def add_parameter_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("parameters (`wdview methods` says which method has which)")
    for parameter in PARAMETERS.values():
        sentence = parameter.help.replace("%", "%%")
        if parameter.kind != "flag":
            default = parameter.text(parameter.default)
            sentence += f" ({parameter.accepts}; default: {default})"
            metavar = "N" if parameter.kind == "number" else "NAME"
            group.add_argument(parameter.flag, metavar=metavar, help=sentence)
        elif parameter.default:
            group.add_argument(parameter.flag, action=argparse.BooleanOptionalAction, help=sentence)
        else:
            group.add_argument(parameter.flag, action="store_true", default=None, help=sentence)


def parameter_values(arguments: argparse.Namespace) -> dict[str, Value]:
    """The checked values of the flags that were given."""
    return {
        name: parameter.parse(given) if isinstance(given, str) else given
        for name, parameter in PARAMETERS.items()
        if (given := getattr(arguments, name)) is not None
    }
