"""Seeded mutations of the stored formats end in a result or a clear refusal, and nothing else."""

import json
import os
import random
import time
import tracemalloc
from pathlib import Path

import pytest
from PIL import Image

from tests.gui.driver import blobs
from wdview.files.containers.png_chunks import SETTINGS_KEYWORD, stored_settings
from wdview.files.errors import FileError
from wdview.gui.model import comparison_file
from wdview.gui.model.preferences import Preferences, preferences_path

RELEASED = Path(__file__).with_name("released")
RUNS = int(os.environ.get("WDVIEW_FUZZ_RUNS", "150"))
ODD = [None, True, -1, 0, 2.5, 10**30, 10**400, 1e308, float("nan"), "", "file", "\0", "\ud800"]
ODD += ["x" * 5000, [], [[]], [1], [0, 0], [10**9] * 2, [1] * 4, {}, {"kind": "memory"}]


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def mutated(text, rng):
    if rng.random() < 0.7:
        data = json.loads(text)
        holder, key = rng.choice(list(places(data)))
        holder[key] = rng.choice(ODD)
        if rng.random() < 0.1:
            del holder[key]
        return json.dumps(data, indent=1).encode()
    data, at = text.encode(), rng.randrange(len(text))
    insert = rng.choice([b"", rng.randbytes(2), b"[" * 5000, b"9" * 5000, b",", b'"'])
    return data[:at] + insert + data[at + rng.choice([0, 1, 9, 9999]) :]


def read_comparison(data, folder):
    (folder / "a.wdview").write_bytes(data)
    try:
        saved = comparison_file.read(folder / "a.wdview", {})
    except FileError as error:
        assert str(error).isprintable()
        return False
    comparison_file.save(saved, folder / "b.wdview")
    return True


def read_preferences(data, _folder):
    preferences_path().write_bytes(data)
    preferences = Preferences.load()
    assert preferences.notice.isprintable()
    preferences.save(preferences.comparison)
    return not preferences.notice


def read_settings(data, _folder):
    return stored_settings(SETTINGS_KEYWORD + data)[0] is not None


@pytest.mark.parametrize("read", [read_comparison, read_preferences, read_settings])
def test_every_mutation_is_read_or_refused(read, tmp_path, monkeypatch):
    monkeypatch.setenv("WDVIEW_CONFIG_DIR", str(tmp_path))
    monkeypatch.setattr(os, "fsync", lambda _: None)
    Image.fromarray(blobs(8, 8)).save(tmp_path / "picture.png")
    text = (RELEASED / "version-1.wdview").read_text()
    if read is read_preferences:
        text = (RELEASED / "preferences.json").read_text()
    elif read is read_settings:
        text = json.dumps({"version": 1, "settings": json.loads(text)["comparison"]["settings"]})
    assert read(text.encode(), tmp_path)
    outcomes = set()
    tracemalloc.start()
    try:
        for seed in range(RUNS):
            began = time.process_time()
            outcomes.add(read(mutated(text, random.Random(seed)), tmp_path))
            assert time.process_time() - began < 20, seed  # a cap against hangs, not a speed
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()
    assert outcomes == {True, False}
