"""However a save ends, the old file is whole and nothing is left lying about."""

import errno
import io
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from tests.files.making import TWICE, noise
from tests.support import symlink
from wdview.core.parallel import Cancelled
from wdview.files.errors import FileError
from wdview.files.picture import Picture
from wdview.files.writers.atomic import replacing
from wdview.files.writers.export import FORMATS, export

every_format = pytest.mark.parametrize("suffix", [row.suffixes[0] for row in FORMATS])


@pytest.fixture
def old(tmp_path, request):
    suffix = request.getfixturevalue("suffix") if "suffix" in request.fixturenames else ".png"
    path = tmp_path / f"old{suffix}"
    path.write_bytes(b"old")
    return path


def write(path, overwrite=True):
    with replacing(path, overwrite=overwrite) as file:
        file.write(b"new")


def assert_untouched(path):
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


def test_replacing_needs_a_yes(old):
    with pytest.raises(FileError, match=r"^Cannot save old\.png: it already exists\.$"):
        write(old, overwrite=False)
    assert_untouched(old)


def test_a_file_that_appears_during_the_save_is_not_replaced(tmp_path):
    with pytest.raises(FileError, match="exists"), replacing(tmp_path / "a", overwrite=False):
        (tmp_path / "a").write_bytes(b"old")
    assert_untouched(tmp_path / "a")


def test_a_disk_without_hard_links_is_written_too(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EPERM, "no links")

    monkeypatch.setattr(os, "link", refuse)
    write(tmp_path / "a", overwrite=False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_permissions_are_kept_and_a_link_is_followed(old):
    old.chmod(0o640)
    link = old.with_name("link.png")
    symlink(link, old.name)
    mode = old.stat().st_mode
    write(link)
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode) == (b"new", mode)


def test_a_new_file_has_the_usual_permissions_and_may_have_the_longest_name(old):
    new = old.with_name("n" * 255)
    write(new, overwrite=False)
    assert new.stat().st_mode == old.stat().st_mode


def test_a_read_only_file_a_folder_and_a_missing_folder_are_refused(old):
    old.chmod(0o444)
    missing = old.parent / "no" / "a.png"
    for path, cause in (old, "read-only"), (old.parent, "a folder"), (missing, "does not exist"):
        with pytest.raises(FileError, match=cause):
            write(path)
    assert_untouched(old)


def test_a_missing_permission_is_named(old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        with pytest.raises(FileError, match="permission is denied"):
            write(old)
    assert_untouched(old)


@every_format
def test_a_full_disk_leaves_the_old_file(old, suffix, monkeypatch):
    class Small(io.FileIO):
        def write(self, data):
            if self.tell() + len(data) > 200:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    picture = Picture((noise(3),))
    export(picture, TWICE, old, overwrite=True)  # loads all that is needed
    old.write_bytes(b"old")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda path, mode: io.BufferedWriter(Small(path, mode), 64))
        with pytest.raises(FileError, match="the disk is full"):
            export(picture, TWICE, old, overwrite=True)
    assert_untouched(old)


@every_format
def test_a_cancel_leaves_the_old_file(old, suffix):
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        export(
            Picture((noise(3),)),
            TWICE,
            old,
            overwrite=True,
            progress=lambda _: cancel.set(),
            cancel=cancel,
        )
    assert_untouched(old)


def test_a_kill_leaves_the_old_file(old):
    code = (
        "import sys; from wdview.files.writers.atomic import replacing\n"
        "with replacing(sys.argv[1], overwrite=True) as file:\n"
        "    file.write(bytes(99999)); print('writing', flush=True); input()"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", code, old], stdin=pipe, stdout=pipe) as child:
        assert child.stdout.readline().strip() == b"writing"
        child.kill()
        child.wait()
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize(("refusals", "saved"), [(2, True), (99, False)])
def test_a_file_that_windows_finds_in_use_is_tried_again(old, monkeypatch, refusals, saved):
    in_use, tries, replace = PermissionError(errno.EACCES, "in use"), [], Path.replace
    in_use.winerror = 32

    def busy(path, target):
        tries.append(target)
        if len(tries) <= refusals:
            raise in_use
        replace(path, target)

    monkeypatch.setattr(Path, "replace", busy)
    monkeypatch.setattr("time.sleep", lambda _: None)
    if saved:
        write(old)
        assert old.read_bytes() == b"new"
    else:
        with pytest.raises(FileError, match="another program has it open"):
            write(old)
        assert_untouched(old)
