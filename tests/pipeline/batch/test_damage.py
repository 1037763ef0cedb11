"""A damaged file of a run is noticed and made again, and no person's work is lost on the way."""

import pytest

from ocrfuse.model.errors import OutputError
from ocrfuse.runfolder.corrections.journal import NAME
from ocrfuse.runfolder.results import kept_layout
from tests.bench import results, statuses
from tests.review.runs import opened

FORMATS = "alto,hocr,txt,tei,pdf"
DAMAGE = {
    "emptied": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: data[: len(data) // 2].ljust(len(data), b"\0"),
}


def correct(out, index, text):
    with opened(out) as client:
        word = client.get("/api/pages/0").json["words"][index]
        client.post(
            "/api/pages/0", json={"changes": [{"box": word["box"], "was": word["text"], "text": text}]}
        )


def spoil(path, damage):
    path.write_bytes(left := DAMAGE[damage](path.read_bytes()))
    return left


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_results_are_made_again_with_their_corrections(bench, damage):
    bench.pages(3)
    bench.run(format=FORMATS)
    correct(bench.out, 1, "ONE")
    bench.run(format=FORMATS)
    expected = results(bench.out)
    files = [kept_layout("p1"), "p1.hocr", "p2.alto.xml", "scans.pdf", "scans.tei.xml", "report.json"]
    left = {spoil(bench.out / file, damage) for file in files + ["p2.txt"] * (damage != "cut")}
    report = bench.run(format=FORMATS)
    assert (statuses(report), report.exit_code) == (["done", "done", "skipped"], 0)
    assert (results(bench.out), bench.read()) == (expected, [1, 2, 3])
    assert [note.startswith("damaged, and made again") for note in report.notes] == [True]
    assert {path.read_bytes() for path in bench.out.glob(".ocrfuse/damaged/*/*")} == left


@pytest.mark.parametrize("files", ["layouts/p1*", "layouts/.uncorrected/*", "records/*/*", "documents/*"])
def test_after_damage_to_the_hidden_files_a_correction_is_there_and_can_be_undone(bench, files):
    bench.pages(1)
    bench.run()
    correct(bench.out, 1, "ONE")
    for path in (bench.out / ".ocrfuse").glob(files):
        spoil(path, "cut")
    assert (bench.run().exit_code, bench.text("p1")) == (0, "page ONE")
    assert statuses(bench.run()) == ["skipped"]
    with opened(bench.out) as client:
        client.post("/api/undo", json={})
    assert bench.text("p1") == "page one"


def test_a_deleted_uncorrected_copy_is_noticed_and_made_again(bench):
    bench.pages(1)
    bench.run()
    correct(bench.out, 1, "ONE")
    (bench.out / kept_layout(".uncorrected/p1")).unlink()
    with opened(bench.out) as client:
        assert "run that page again" in client.get("/api/pages/0").json["error"]
    assert (statuses(bench.run()), bench.text("p1")) == (["done"], "page ONE")


def test_a_cut_layout_is_named_with_advice_that_works(bench):
    bench.pages(1)
    bench.run()
    spoil(bench.out / kept_layout("p1"), "cut")
    with opened(bench.out) as client:
        error = client.get("/api/pages/0").json["error"]
    assert "p1.layout.xml.gz: damaged" in error and error.endswith("run that page again")
    assert statuses(bench.run(force=True)) == ["done"]


@pytest.mark.parametrize(
    ("file", "edit"),
    [
        ("p1.txt", lambda data: data[:4]),
        ("p1.txt", lambda data: data.decode().encode("utf-16")),
        ("p1.alto.xml", lambda data: data.replace(b'"one"', b'"once"')),
        ("p1.alto.xml", lambda data: data.replace(b'"one"', b'"R&D"')),
    ],
)
def test_what_may_be_an_edit_is_named_and_never_replaced(bench, file, edit):
    bench.pages(1)
    bench.run(format="alto,txt")
    (path := bench.out / file).write_bytes(edited := edit(path.read_bytes()))
    report = bench.run(format="alto,txt")
    assert statuses(report) == ["skipped"]
    assert report.notes[0].startswith("changed since") and report.notes[0].endswith(file)
    spoil(bench.out / kept_layout("p1"), "cut")
    assert f"{file} was changed" in bench.run(format="alto,txt", force=True).pages[0].error
    assert path.read_bytes() == edited


def test_corrections_that_a_cut_journal_lacks_stay_in_the_results_until_forced(bench):
    bench.pages(1)
    bench.run()
    correct(bench.out, 0, "PAGE")
    correct(bench.out, 1, "ONE")
    whole = (journal := bench.out / NAME).read_bytes()
    journal.write_bytes(whole[:-20])
    with pytest.raises(OutputError, match=f"{NAME} lacks"), opened(bench.out):
        pass
    for settings in ({}, {"strategy": "majority"}):
        assert f"{NAME} lacks" in bench.run(**settings).pages[0].error
        assert bench.text("p1") == "PAGE ONE"
    assert (bench.run(force=True).exit_code, bench.text("p1")) == (0, "PAGE one")


def test_corrections_of_a_deleted_journal_outlast_later_ones_and_a_new_run(bench):
    bench.pages(1)
    bench.run()
    correct(bench.out, 0, "PAGE")
    (bench.out / NAME).unlink()
    assert f"{NAME} lacks" in bench.run(strategy="majority").pages[0].error
    assert statuses(bench.run()) == ["skipped"]
    correct(bench.out, 1, "ONE")
    assert f"{NAME} lacks" in bench.run(strategy="majority").pages[0].error
    assert bench.text("p1") == "PAGE ONE"
