"""Build the app that needs no Python, check it, and pack it: ``python3 run.py bundle``."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import installers

from wdview.core.processor import LEVEL
from wdview.warming.shipping import X86_LEVELS

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent
BUILD, DIST = PROJECT / "build", PROJECT / "dist"
IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
# `prebuilt` loads only what numba writes for these systems.
NEEDS_COMPILER = not IS_X86 or sys.platform == "darwin"


def python(*words: str | Path, **environment: str) -> None:
    if subprocess.call([sys.executable, *words], env=os.environ | environment):
        sys.exit("The build failed; the reason is above.")


def compile_kernels(levels: list[str], with_compiler: bool) -> Path:
    """With no levels, only those of a quick build."""
    store, output = BUILD / f"kernels-{sys.platform}", BUILD / "compiled"
    # Finding the kernels compiles them, so let that count for this machine's level.
    target = {"NUMBA_CPU_NAME": LEVEL, "NUMBA_CPU_FEATURES": ""}
    target["WDVIEW_CACHE_DIR"] = str(store / LEVEL)
    options = ["--with-compiler"] if with_compiler else []
    python(HERE / "precompile.py", *options, store, output, *levels, **(target if levels else {}))
    return output


def freeze(kernels: Path) -> Path:
    python("-P", "-m", "mkdocs", "build", "--quiet", "--config-file", PROJECT / "mkdocs.yml")
    options = "--noconfirm", "--log-level=WARN", "--distpath", DIST, "--workpath", BUILD
    # -P: with the checkout on the path, this folder could pass for the `packaging` library.
    python("-P", "-m", "PyInstaller", *options, HERE / "wdview.spec", "--", kernels)
    app = DIST / ("wdview.app" if sys.platform == "darwin" else "wdview")
    if sys.platform == "linux":
        # Only these: `strip` can break a library whose wheel was repaired with patchelf.
        patterns = "libpython*", "lib-dynload/*.so", "libllvmlite.so"
        files = [file for pattern in patterns for file in app.rglob(pattern)]
        subprocess.run(["strip", "--strip-unneeded", *files], check=True)
        for place, file in installers.DESKTOP_FILES.items():
            (app / "share" / place).parent.mkdir(parents=True)
            shutil.copy(file, app / "share" / place)
    return app


def report(path: Path) -> None:
    print(f"{path}: {installers.size_of(path) / 1e6:.0f} MB", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-installer", action="store_true", help="make only the app")
    parser.add_argument(
        "--with-compiler",
        action="store_true",
        default=NEEDS_COMPILER,
        help="keep numba and LLVM in the app, as is always done on macOS and on ARM",
    )
    parser.add_argument(
        "--level",
        action="append",
        choices=X86_LEVELS if IS_X86 else ["generic"],
        help="compile the kernels only for this processor level; may be repeated",
    )
    parser.add_argument(
        "--quick",
        action="store_true",
        help="only to test the packaging: few kernels, for this very processor, barely compressed",
    )
    arguments = parser.parse_args()
    if arguments.quick and (arguments.with_compiler or arguments.level):
        parser.error("--quick is for x86-64 Linux and Windows, without --level or --with-compiler.")
    if not arguments.no_installer and (advice := installers.missing_tool(sys.platform)):
        parser.error(f"{advice} Or add --no-installer.")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    levels = arguments.level or list(X86_LEVELS if IS_X86 else ["generic"])
    app = freeze(compile_kernels([] if arguments.quick else levels, arguments.with_compiler))
    program = {"darwin": "Contents/MacOS/wdview", "win32": "wdview.exe"}.get(sys.platform, "wdview")
    depth = [] if arguments.quick else ["--everything"]
    python(HERE / "check.py", "--no-window", *depth, app / program)
    report(app)
    if not arguments.no_installer:
        for file in installers.make(app, quick=arguments.quick):
            report(file)


if __name__ == "__main__":
    main()
