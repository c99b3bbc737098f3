"""Exporting, for the tests of every format."""

import pytest

from tests.files.making import TWICE
from wdview.files.writers.export import (
    export,
    losses,
)
from wdview.files.writers.output import DEFAULTS


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """Export in strips of a few rows, checking that exactly the expected losses are told."""
    monkeypatch.setattr("wdview.files.writers.output.STRIP_BYTES", 300)
    monkeypatch.setattr("wdview.files.writers.tiff.STRIP_BYTES", 600)
    monkeypatch.setattr("wdview.files.writers.tiff._FILE_STRIP_BYTES", 300)

    def run(picture, suffix, *lost, settings=TWICE, **options):
        path = tmp_path / f"-é 猫 &amp;.{suffix}"
        told = losses(picture, settings, path, options=options.get("options", DEFAULTS))
        assert len(told) == len(lost), told
        assert all(words in sentence for words, sentence in zip(lost, told, strict=True)), told
        export(picture, settings, path, overwrite=True, **options)
        return path

    return run
