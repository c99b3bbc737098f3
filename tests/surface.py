"""Lists the public surface. Run it on a release to record one: it prints a file for `released/`."""

import contextlib
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import wdview
from wdview.cli import COMMANDS, main


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(words)
    return out.getvalue()


def keys(value, path):
    """Every path through a JSON value, with the kind of value at its end."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in keys(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {found for inner in value for found in keys(inner, f"{path}[]")} or {f"{path}[]"}
    kinds = {str: "text", bool: "flag", type(None): "null"}
    return {f"{path}: {kinds.get(type(value), 'number')}"}


def surface():
    found = {f"wdview.{name}" for name in wdview.__all__}
    for place, one in enumerate(inspect.signature(wdview.upscale).parameters.values()):
        where = "keyword" if one.kind is one.KEYWORD_ONLY else f"argument {place}"
        found.add(f"upscale: {where} {one.replace(annotation=one.empty)}")
    for command in [], *([name] for name in COMMANDS):
        # Only where an option is listed, not where another's help mentions it.
        listed = re.findall(r"(?m)^  (-\S.*?)(?:  |$)", printed(*command, "--help"))
        for line in listed:
            value = " VALUE" if " " in re.split(r", (?=-)", line)[-1] else ""
            for flag in re.findall(r"(?:^|, )(--?[\w-]+)", line):
                found.add(" ".join(["wdview", *command, flag]) + value)
                for choices in re.findall(r"{(.*?)}", line):
                    found |= {" ".join(["wdview", *command, flag, c]) for c in choices.split(",")}
    methods = json.loads(printed("methods", "--json"))
    found |= {
        f"method {m['id']} {name}".strip() for m in methods for name in ["", *m["parameters"]]
    }
    found |= keys(methods, "methods --json")
    with tempfile.TemporaryDirectory() as folder:
        image = str(Path(folder, "a.png"))
        Image.fromarray(np.random.default_rng(0).integers(0, 256, (48, 48, 3), np.uint8)).save(
            image
        )
        for command in (
            ["rank", image, "--methods", "triangle,point"],
            ["convergence", "--rows", "2"],
        ):
            found |= keys(json.loads(printed(*command, "--json")), f"{command[0]} --json")
            columns = printed(*command, "--csv").splitlines()[0].split(",")
            found |= {f"{command[0]} --csv {column}" for column in columns}
    return found


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
