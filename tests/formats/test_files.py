"""Names of files, and writing them."""

import errno
import os

import pytest

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.names import ocr_files, page_name
from ocrfuse.formats import read, render, write
from ocrfuse.model.errors import InputError, OutputError, UsageError
from tests.formats.samples import WRITERS, rich_document


@pytest.mark.parametrize("stem", ["p1", "vol.1.p2", "page", "é 1.002"])
@pytest.mark.parametrize(
    "suffix", [".gt.xml", ".abbyy.xml", ".gt.txt", ".JPG", *(f.suffix for f in WRITERS.values())]
)
def test_page_name(stem, suffix):
    assert page_name(f"folder/{stem}{suffix}") == stem


def test_ocr_files_pairs_each_page_once(tmp_path):
    names = ["p.txt", "p.alto.xml", "p.layout.xml", "a/p.HOCR", "p.png", "p.svg", "run.json", "report.html"]
    for name in [*names, ".p.xml", ".cache/p.xml", "engines/one/p.alto.xml"]:
        write_atomically(tmp_path / name, b"")
    (tmp_path / "volume.xml").write_text("<mets:mets >", "utf-16")
    found = {key: [path.name for path in paths] for key, paths in ocr_files(tmp_path).items()}
    assert found == {"a/p": ["p.HOCR"], "p": ["p.layout.xml", "p.alto.xml", "p.txt"]}
    with pytest.raises(InputError, match="absent"):
        ocr_files(tmp_path / "absent")


def test_one_page_formats_get_a_file_for_each_page(tmp_path):
    document = rich_document()
    document.pages *= 2
    assert [path.name for path in write(document, tmp_path / "v.1", "page")] == [
        "v.1-0001.page.xml",
        "v.1-0002.page.xml",
    ]
    [whole] = write(document, tmp_path / "v.1", "alto")
    assert (whole.name, read(whole).text) == ("v.1.alto.xml", document.text)
    with pytest.raises(UsageError, match="one page"):
        render(document, "svg")


def test_a_new_file_has_ordinary_permissions(tmp_path):
    (tmp_path / "ordinary").touch()
    write_atomically(tmp_path / "new/file", b"data")
    assert (tmp_path / "new/file").stat().st_mode == (tmp_path / "ordinary").stat().st_mode


def test_a_failed_write_leaves_the_old_file_alone(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "file").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OutputError, match="file: cannot be written: No space"):
        write_atomically(tmp_path / "file", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
