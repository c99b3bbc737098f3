"""Set up a checkout in .venv, with only Python at hand, and run it.

python3 run.py [ARGUMENT ...]       start wdview
python3 run.py test [OPTION ...]    run the tests; they need no display
python3 run.py bundle               build the app that needs no Python, in dist/
python3 run.py install [EXTRA ...]  only install, with these extras of pyproject.toml
"""

import hashlib
import importlib.util
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
VENV = PROJECT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def main(words):
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("wdview needs Python {}.{} or newer.".format(*OLDEST_PYTHON))
    task, rest = (words[0], words[1:]) if words else ("", [])
    if task == "install":
        set_up(rest)
        return 0
    if task == "test":
        set_up(["test"])
        os.chdir(PROJECT)
        # Each worker compiles kernels and loads Qt, so more than four gain nothing.
        return hand_over("-m", "pytest", "-n", "auto", "--maxprocesses=4", *rest)
    if task == "bundle":
        # The app holds the manual, and is checked on the tests' files.
        set_up(["bundle", "docs", "test"])
        return hand_over(str(PROJECT / "packaging" / "bundle.py"), *rest)
    set_up([])
    return hand_over("-P", "-m", "wdview", *words)


def hand_over(*arguments):
    """Become the environment's Python, so that signals reach it. Windows can only wait for it."""
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    return subprocess.call([PYTHON, *arguments])


def say(text):
    print(f"wdview: {text}", file=sys.stderr, flush=True)


def set_up(extras):
    """Install, unless this very set-up is recorded as done."""
    recipe = b"".join((PROJECT / n).read_bytes() for n in ("pyproject.toml", "constraints.txt"))
    key = hashlib.sha256(recipe + os.fsencode(PROJECT)).hexdigest()
    record = VENV / "installed.txt"
    done = record.read_text().split() if record.exists() and PYTHON.exists() else []
    wanted = {key, *extras}
    with_apt = sys.platform == "linux" and shutil.which("apt-get") and shutil.which("dpkg-query")
    if with_apt:
        install_system_packages(missing_system_packages(extras))
    if wanted <= set(done):
        return
    install_python_packages(extras)
    if sys.platform == "linux" and not with_apt:
        name_missing_libraries()
    record.write_text("\n".join(sorted(wanted.union(done if key in done else []))))


def missing_system_packages(extras):
    wanted = list(runpy.run_path(str(PROJECT / "wdview" / "cli" / "window.py"))["APT_PACKAGES"])
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        wanted.append("fonts-dejavu-core")
    if importlib.util.find_spec("ensurepip") is None:  # Debian ships it apart
        wanted.append("python{}.{}-venv".format(*sys.version_info))
    if "bundle" in extras:
        wanted.append("binutils")
        if sys.base_prefix == "/usr":
            wanted.append("libpython{}.{}".format(*sys.version_info))
    # A renamed package, such as libglib2.0-0t64, provides its old name.
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package} ${Provides}\n"]
    lines = subprocess.check_output(query, text=True).replace(",", " ").splitlines()
    present = {name for line in lines if line.startswith("installed ") for name in line.split()}
    return [name for name in wanted if name not in present]


def install_system_packages(names):
    """A failure is not the end: the command line works without Qt's libraries."""
    if not names:
        return
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *names]
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    if not sudo or shutil.which("sudo"):
        say(f"System packages are missing. Running: {shlex.join(sudo + install)}")
        subprocess.call([*sudo, "apt-get", "update"], stdout=sys.stderr)
        if subprocess.call(sudo + install, stdout=sys.stderr) == 0:
            return
    say(f"System packages are missing. Have an administrator run: {shlex.join(install)}")


def name_missing_libraries():
    plugins = list(VENV.glob("lib/*/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so"))
    if plugins and shutil.which("ldd"):
        listing = subprocess.run(["ldd", *plugins], capture_output=True, text=True).stdout
        missing = sorted(set(re.findall(r"(\S+) => not found", listing)))
        if missing:
            say(f"Install the packages that hold these libraries for Qt: {', '.join(missing)}")


def install_python_packages(extras):
    say(f"Installing into {VENV}. This takes a minute or two, once.")
    has_pip = PYTHON.exists() and any(PYTHON.parent.glob("pip*"))
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit(f"wdview: Cannot make the environment {VENV}.")
    project = f".[{','.join(extras)}]" if extras else "."
    pip = [PYTHON, "-m", "pip", "install", "--only-binary=:all:", "--editable", project]
    if subprocess.call([*pip, "--constraint", "constraints.txt"], cwd=PROJECT, stdout=sys.stderr):
        # No marker can tell an old glibc or macOS, for which the pinned Qt has no wheel.
        if os.environ.get("CI"):
            sys.exit("wdview: The pinned versions did not install.")
        say("The pinned versions did not install. Trying the newest that fit this system.")
        if subprocess.call(pip, cwd=PROJECT, stdout=sys.stderr):
            sys.exit("wdview: The installation failed; pip's reason is above.")
    subprocess.call([PYTHON, "-m", "compileall", "-q", PROJECT / "wdview"], stdout=sys.stderr)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
