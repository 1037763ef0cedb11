import json
import resource
import shutil
from pathlib import Path

import pypdfium2
import pytest

from ocrfuse.export.documents import rewrite_documents
from ocrfuse.model.errors import InputError, OutputError
from ocrfuse.runfolder.documents import load_documents
from ocrfuse.runfolder.results import load_kept, page_files
from ocrfuse.runfolder.store import Store
from tests.bench import statuses

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "version-1"


def texts(path):
    return [page.get_textpage().get_text_range().strip() for page in pypdfium2.PdfDocument(path.read_bytes())]


def test_a_correction_reaches_the_document_with_no_engines_and_outlasts_the_next_run(bench, monkeypatch):
    scans = bench.pages(2)
    bench.run("scans", format="txt,pdf", reject_below=0.5)
    pdf, calls = bench.out / "scans.pdf", bench.calls()
    assert texts(pdf) == ["page one", "page two"]
    written = pdf.stat().st_ino

    monkeypatch.chdir(bench.site)
    [stored] = load_documents(bench.out)
    assert ([page.input for page in stored.pages], stored.job.reject_below) == (scans, 0.5)
    with Store(bench.out) as store:
        assert rewrite_documents(store)["scans"].outputs == ["scans.pdf"]
        assert pdf.stat().st_ino == written, "it was up to date"
        document = load_kept(bench.out, "p2")
        word = document.pages[0].words[1]
        word.text, word.glyphs = "deux", []
        store.amend("p2", page_files(document, "p2", stored.job))
        rewrite_documents(store)
    assert statuses(bench.run(format="txt,pdf", reject_below=0.5)) == ["skipped"] * 2
    assert (texts(pdf), bench.text("p2"), bench.calls()) == (["page one", "page deux"], "page deux", calls)


@pytest.fixture
def released(tmp_path, monkeypatch):
    """A folder that the first release wrote. Never make it anew: later releases must still open it."""
    shutil.copytree(VERSION_1, tmp_path / "run")
    [entry] = (tmp_path / "run/output/.ocrfuse/documents").iterdir()
    entry.write_text(entry.read_text().replace('"/collection/', f'"{tmp_path}/run/'))
    return tmp_path / "run/output"


def test_a_version_1_folder_still_opens(released):
    with Store(released) as store:
        assert rewrite_documents(store)["scans"].outputs == ["scans.pdf"]
        store.amend("p1", {"p1.txt": b"its files are still known as ours"})
        records = [json.loads(path.read_bytes()) for path in released.glob(".ocrfuse/records/*/*")]
        [recipe] = [record["recipe"] for record in records if record["report"]["name"] == "p1"]
        assert store.finished("p1", recipe).engines == ["steady"]
    assert texts(released / "scans.pdf") == ["page one"]


def test_a_newer_folder_is_refused(released):
    for path in released.glob(".ocrfuse/**/*.json"):
        path.write_text(path.read_text().replace('{"version": 1', '{"version": 3', 1))
    with pytest.raises(InputError, match="newer ocrfuse"):
        load_documents(released)
    with Store(released) as store, pytest.raises(InputError, match="newer ocrfuse"):
        store.finished("p1", "")


def test_a_scan_that_is_gone_is_named(released):
    (released.parent / "scans/p1.png").unlink()
    with Store(released) as store:
        report = rewrite_documents(store)["scans"]
    assert (report.exit_code, report.outputs) == (4, [])
    assert "p1.png: No such file" in report.error


def test_a_document_that_does_not_fit_on_the_disk_leaves_nothing(released):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with Store(released) as store, pytest.raises(OutputError, match=r"scans\.pdf: cannot be written"):
        import ocrfuse.formats.pdf.searchable  # noqa: F401 (its bytecode is not to meet the limit)

        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, limits[1]))
        try:
            rewrite_documents(store)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [*released.glob("*.pdf"), *store.scratch.iterdir()] == []
