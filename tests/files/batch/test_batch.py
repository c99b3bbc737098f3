"""Listing folders, naming outputs, and working through many files."""

import threading

import pytest
from numpy.testing import assert_array_equal

from tests.files.making import TWICE, sprite, twice
from wdview.files.batch.folders import images_in, neighbour
from wdview.files.batch.naming import plan
from wdview.files.batch.run import run_batch
from wdview.files.pixel_art.prepare import Preparation
from wdview.files.readers.read import read_picture
from wdview.files.writers.export import encode_png


@pytest.fixture
def folder(tmp_path):
    def make(*names):
        for name in names:
            path = tmp_path / "in" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(encode_png(sprite()))
        return tmp_path / "in"

    return make


def targets(jobs, out):
    return [job.target.relative_to(out).as_posix() for job in jobs]


def test_images_are_listed_in_natural_order_without_system_files(folder):
    images = ["²3.png", "walk.png", "walk2.PNG", "Walk10.gif"]
    litter = [".DS_Store", "Thumbs.db", "._walk.png", "notes.txt", ".git/a.png", "__MACOSX/a.png"]
    root = folder(*images, *litter, "sub.png/a.png")
    (root / "sub.png" / "loop").symlink_to(root)
    assert [path.name for path in images_in(root)] == [*images[1:], images[0]]
    assert images_in(root, recursive=True) == [*images_in(root), root / "sub.png" / "a.png"]


def test_next_and_previous_go_round_also_from_a_deleted_file(folder):
    root = folder("1.png", "2.png", "10.png", "alone/a.png")
    steps = [("2.png", 1), ("10.png", 1), ("1.png", -1), ("5.png", 1), ("5.png", -1)]
    assert [neighbour(root / name, step).stem for name, step in steps] == [
        "10",
        "1",
        "10",
        "10",
        "2",
    ]
    assert neighbour(root / "alone/a.png", 1) is None
    assert neighbour(root / "gone/a.png", 1) is None


def test_two_inputs_never_get_one_name_even_where_case_is_ignored(tmp_path):
    names = ["a.gif", "a.png", "x/A.png", "a-png.bmp", "\u00e9.png", "x/e\u0301.png", "x/../a.gif"]
    jobs = plan([tmp_path / name for name in names], tmp_path / "out")
    expected = ["a-gif", "a", "A-png-2", "a-png", "\u00e9", "e\u0301-png"]
    assert [job.target.stem for job in jobs] == expected


def test_a_source_is_never_a_target(folder):
    root = folder("a.png", "sub/a.png")
    assert targets(plan([root], root), root) == ["a-enlarged.png"]
    jobs = plan([root / "sub/a.png", root / "a.png"], root)
    assert targets(jobs, root) == ["a-png.png", "a-enlarged.png"]


@pytest.mark.parametrize("out", ["out", "sub/out", "."])
def test_earlier_outputs_are_not_inputs(folder, out):
    root = folder("a.png", "a.gif", "sub/b.png")
    jobs = plan([root], root / out, recursive=True)
    assert len(run_batch(jobs, TWICE, Preparation()).done) == 3
    assert plan([root], root / out, recursive=True) == jobs


def test_subfolders_are_mirrored_on_request(folder, tmp_path):
    root, out = folder("a.png", "sub/deep/a.png"), tmp_path / "out"
    assert targets(plan([root], out, suffix="GIF"), out) == ["a.gif"]
    assert targets(plan([root], out, recursive=True), out) == ["a.png", "sub/deep/a.png"]


def test_one_bad_file_does_not_stop_the_rest(folder, tmp_path):
    root, shares = folder("a.png", "b.png", "c.png"), []
    (root / "b.png").write_bytes(b"")
    jobs = plan([root, root / "gone.png"], tmp_path / "out")
    summary = run_batch(jobs, TWICE, Preparation(), progress=shares.append)
    assert str(summary).splitlines() == [
        "Enlarged 2 of 4 files; 2 failed.",
        "Cannot open b.png: the file is empty.",
        "Cannot open gone.png: there is no such file or folder.",
    ]
    assert_array_equal(read_picture(tmp_path / "out/c.png").indices[0], twice(sprite().indices[0]))
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_a_loss_and_a_replacement_each_need_a_yes(folder, tmp_path):
    jobs = plan([folder("a.png")], tmp_path / "out", suffix=".jpg")

    def run(**options):
        return run_batch(jobs, TWICE, Preparation(), **options)

    assert run().failed[0].remedy == "allow_loss"
    assert not (tmp_path / "out").exists()
    assert "a.png: JPEG has no transparency" in str(run(allow_loss=True))
    assert run(allow_loss=True).failed[0].remedy == "overwrite"
    assert run(allow_loss=True, overwrite=True).done == tuple(jobs)


def test_a_cancel_keeps_what_is_finished_and_lists_the_rest(folder, tmp_path, monkeypatch):
    monkeypatch.setattr("wdview.files.batch.run.cores", lambda: 2)
    jobs, cancel = (
        plan([folder(*(f"{n}.png" for n in range(20)))], tmp_path / "out"),
        threading.Event(),
    )
    summary = run_batch(
        jobs,
        TWICE,
        Preparation(),
        cancel=cancel,
        progress=lambda share: share > 0.3 and cancel.set(),
    )
    assert summary.done and summary.cancelled and not summary.failed
    assert len(summary.done) + len(summary.cancelled) == 20
    assert set((tmp_path / "out").iterdir()) == {job.target for job in summary.done}


def test_a_name_that_would_grow_too_long_is_shortened_and_stays_unique(tmp_path):
    stems = ["猫" * 83 + end for end in ("a", "b")]
    names = [f"{stems[0]}.png", f"{stems[0]}.gif", f"{stems[1]}.png"]
    for name in names:
        (tmp_path / name).write_bytes(encode_png(sprite()))
    jobs = plan([tmp_path], tmp_path)
    assert len(run_batch(jobs, TWICE, Preparation()).done) == 3
    assert len(list(tmp_path.iterdir())) == 6
    assert all(job.target.name.startswith("猫" * 60) for job in jobs)
    assert plan([tmp_path], tmp_path) == jobs
