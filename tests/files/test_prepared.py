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
        assert prepared(name, build, key=[weights]) == DATA
    assert build.call_count == 3


@pytest.mark.parametrize("changed", ["model/conventions.py", "engines/helper.py"])
def test_a_change_of_code_changes_its_digest(tmp_path, monkeypatch, changed):
    (source := tmp_path / changed).parent.mkdir()
    monkeypatch.setattr(module, "PACKAGE", tmp_path)
    digests = []
    for height in 48, 48, 64:
        source.write_text(f"HEIGHT = {height}")
        digests.append(module.code_digest.__wrapped__(str(tmp_path / "engines/builder.py")))
    assert digests[0] == digests[1] != digests[2]


def test_old_entries_do_not_pile_up(folder):
    for number in range(module.KEPT + 3):
        prepared("a", lambda: DATA, key=[str(number)])
    assert len(list(folder.glob("prepared/a/*"))) == module.KEPT


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-3],
        lambda data: b"\x01" + data,
        lambda data: bytes(4),
        lambda data: data.replace(b"weights", b"weighus"),
    ],
)
def test_a_damaged_entry_is_replaced(folder, damage):
    prepared("a", lambda: DATA, key=[])
    (entry,) = folder.glob("prepared/a/*")
    entry.write_bytes(damage(entry.read_bytes()))
    build = Mock(return_value=DATA)
    assert prepared("a", build, key=[]) == prepared("a", build, key=[]) == DATA
    assert build.call_count == 1


def test_a_folder_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file in its place")
    assert prepared("a", lambda: DATA, key=[]) == DATA
