"""``wdview methods``: list the registry."""

import argparse
import json

from wdview.core.catalog.method import Method
from wdview.core.catalog.registry import METHODS

_FIELDS = ("id", "name", "family", "description", "parameters", "scales")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.json:
        print(json.dumps([_described(method) for method in METHODS], indent=2))
        return 0
    width = max(len(method.id) for method in METHODS)
    for family in dict.fromkeys(method.family for method in METHODS):
        print(family)
        for method in (method for method in METHODS if method.family == family):
            print(f"  {method.id:<{width}}  {method.description}")
            if method.scales != "any":
                print(f"  {'':<{width}}  Scales: {method.scales}")
            if own := [p.flag for p in method.parameters if not p.whole_window]:
                print(f"  {'':<{width}}  Options: {', '.join(own)}")
    return 0


def _described(method: Method) -> dict[str, object]:
    described = {key: getattr(method, key) for key in _FIELDS}
    return described | {"parameters": [parameter.name for parameter in method.parameters]}
