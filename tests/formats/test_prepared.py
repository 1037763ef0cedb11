"""What is slow to build is built once, and a cache that fails costs only time."""

from unittest.mock import Mock

import pytest

from ocrfuse.formats import prepared as module
from ocrfuse.formats.prepared import prepared

DATA = (b"\x00weights", 48, ["", "é"])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "user_cache_path", lambda name: tmp_path / name)
    return tmp_path / "ocrfuse"


def test_each_name_is_built_once_for_each_release(folder, monkeypatch):
    build = Mock(return_value=DATA)
    assert [prepared(name, build) for name in ("a", "a", "b")] == [DATA] * 3
    assert build.call_count == 2
    monkeypatch.setattr(module, "version", lambda name: "99")
    assert prepared("a", lambda: "newer") == "newer"


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-3], lambda data: b"\x01" + data])
def test_a_damaged_entry_is_replaced(folder, damage):
    prepared("a", lambda: DATA)
    (entry,) = folder.rglob("a")
    entry.write_bytes(damage(entry.read_bytes()))
    build = Mock(return_value=DATA)
    assert prepared("a", build) == prepared("a", build) == DATA
    assert build.call_count == 1


def test_a_folder_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file in its place")
    assert prepared("a", lambda: DATA) == DATA
