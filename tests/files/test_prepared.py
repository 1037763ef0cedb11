"""What is slow to build is built once, and a cache that fails costs only time."""

from unittest.mock import Mock

import pytest

from ocrfuse.files import prepared as module
from ocrfuse.files.prepared import prepared

DATA = (b"\x00weights", 48, ["", "é"])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "user_cache_path", lambda name: tmp_path / name)
    return tmp_path / "ocrfuse"


def test_an_entry_is_built_once_for_each_name_and_input(folder):
    build = Mock(return_value=DATA)
    for name, weights in [("a", "1"), ("a", "1"), ("b", "1"), ("a", "2"), ("a", "1")]:
        assert prepared(name, build, weights) == DATA
    assert build.call_count == 3


def test_a_change_of_code_is_never_served_an_old_entry(folder, tmp_path, monkeypatch):
    (source := tmp_path / "package/model/conventions.py").parent.mkdir(parents=True)
    monkeypatch.setattr(module, "PACKAGE", tmp_path / "package")
    monkeypatch.setattr(module, "_code_digest", module._code_digest.__wrapped__)
    source.write_text("HEIGHT = 48")
    assert prepared("a", lambda: 48) == prepared("a", lambda: 0) == 48
    source.write_text("HEIGHT = 64")
    assert prepared("a", lambda: 64) == 64


def test_old_entries_do_not_pile_up(folder):
    for number in range(module.KEPT + 3):
        prepared("a", lambda: DATA, str(number))
    assert len(list(folder.glob("prepared/a/*"))) == module.KEPT


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-3], lambda data: b"\x01" + data])
def test_a_damaged_entry_is_replaced(folder, damage):
    prepared("a", lambda: DATA)
    (entry,) = folder.glob("prepared/a/*")
    entry.write_bytes(damage(entry.read_bytes()))
    build = Mock(return_value=DATA)
    assert prepared("a", build) == prepared("a", build) == DATA
    assert build.call_count == 1


def test_a_folder_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file in its place")
    assert prepared("a", lambda: DATA) == DATA
