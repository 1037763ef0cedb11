import json
import os

import pytest

import ocrfuse
from ocrfuse.model.errors import OcrfuseError
from tests.bench import drawn, results, statuses


def test_a_mixed_collection_is_mirrored_and_reported(bench):
    odd = ["a b/é [1].v2.PNG", "a b/-$(x);'.png", os.fsdecode(b"c/caf\xe9.png")]
    for number, name in enumerate(odd, 1):
        bench.scan(name, number)
    drawn(4).save(bench.scans / "book.tif", save_all=True, append_images=[drawn(5)])
    drawn(6).save(bench.scans / "c.pdf", save_all=True, append_images=[drawn(7)], resolution=200)
    (bench.scans / "bad.jpg").write_bytes(b"\xff\xd8\xff broken")
    bench.scan("x" * 250 + ".png", 8)

    report = bench.run(format="alto,txt,pdf")
    texts = {page.name: bench.text(page.name) for page in report.pages if page.status == "done"}
    assert texts == {
        "a b/é [1].v2": "page one",
        "a b/-$(x);'": "page two",
        os.fsdecode(b"c/caf\xe9"): "page three",
        "book-0001": "page four",
        "book-0002": "page five",
        "c-0001": "page six",
        "c-0002": "page seven",
    }
    saved = json.loads((bench.out / "report.json").read_bytes())
    assert (saved["format"], saved["version"], report.exit_code) == ("ocrfuse-report", 1, 4)
    assert saved["counts"] == {"done": 7, "skipped": 0, "degraded": 0, "failed": 2}
    pages = {page["name"]: page for page in saved["pages"]}
    assert "bad.jpg: the file is not an image" in pages["bad"]["error"]
    assert "File name too long" in pages["x" * 250]["error"]
    page = pages["book-0002"]
    assert (page["page"], page["engines"], page["words"]) == (2, ["steady"], 2)
    assert page["outputs"] == ["book-0002.alto.xml", "book-0002.txt"]
    assert 0 < page["estimated_accuracy"] <= 1
    assert {
        document["name"]: document["error"] or document["outputs"] for document in saved["documents"]
    } == {
        "a b": ["a b.pdf"],
        "book": ["book.pdf"],
        "c": ["c.pdf"],
        "c-2": ["c-2.pdf"],
        "scans": "scans.pdf was not made: page bad failed, and 1 more",
    }


def test_results_depend_neither_on_the_order_of_engines_nor_on_the_jobs(bench):
    bench.pages(4)
    settings = {"set": {"other": {"says": "pane"}}, "format": "alto", "keep_engines": True}
    bench.run(engines="steady,other=steady", **settings)
    bench.run(engines="other=steady,steady", jobs=2, output="again", **settings)
    assert results(bench.out) == results(bench.out.with_name("again"))
    own = [ocrfuse.read(bench.out / f"engines/{name}/p1.alto.xml").text for name in ("steady", "other")]
    assert own == ["page one", "pane one"]
    loads = bench.calls("steady.load")
    assert (len(loads), len({call["parent"] for call in loads})) == (6, 3), "each worker loads each once"
    assert {call["threads"] for call in loads} == {"1"}


def test_existing_files_give_the_lines_and_vote_and_are_never_overwritten(bench):
    bench.pages(2)
    old = bench.out.with_name("old")
    bench.run(output=old, format="alto", set={"steady": {"says": "pane"}})
    for path in old.glob("*.alto.xml"):
        path.write_text(path.read_text().replace('<TextLine ID="', '<TextLine ID="theirs_'))
    [line] = ocrfuse.read(old / "p1.alto.xml").pages[0].lines
    finds = bench.calls("steady.find")

    report = bench.run(layout_from=old, vote_with=old, format="alto", set={"old": {"weight": 50}})
    [kept] = ocrfuse.read(bench.out / "p1.alto.xml").pages[0].lines
    assert (kept.id, kept.box, kept.text) == (line.id, line.box, "pane one")
    assert line.id.startswith("theirs_")
    assert (report.pages[0].engines, bench.calls("steady.find")) == (["old", "steady"], finds)

    (bench.out / "p2.alto.xml").unlink()
    before = (bench.out / "p1.alto.xml").read_bytes()
    report = bench.run(vote_with=bench.out, format="alto")
    assert statuses(report) == ["failed", "degraded"]
    assert "is an input, so it stays" in report.pages[0].error
    assert "out: it has no file for this page" in report.pages[1].error
    assert (bench.out / "p1.alto.xml").read_bytes() == before


def test_results_beside_the_scans_harm_nothing_and_are_not_read_as_scans(bench):
    bench.pages(2)
    (bench.scans / "book").mkdir()
    drawn(3).save(bench.scans / "book/in.pdf")
    for name in ("report.json", "book/in.txt"):
        (bench.scans / name).write_text("mine")
    before = results(bench.scans)
    report = bench.run(output=bench.scans, format="txt,pdf")
    assert statuses(report) == ["failed", "done", "done"]
    assert "in.txt was not written by ocrfuse" in report.pages[0].error
    assert before.items() < results(bench.scans).items()
    assert (bench.scans / "report.json").read_text() == "mine"

    (bench.scans / "book/in.txt").unlink()
    report = bench.run(output=bench.scans, format="txt,pdf")
    assert statuses(report) == ["done", "skipped", "skipped"]
    assert "in.pdf is an input" in report.document_files["book/in"].error
    assert (report.document_files["scans"].outputs, report.exit_code) == (["scans.pdf"], 5)
    assert (bench.scans / "book/in.pdf").read_bytes() == before["book/in.pdf"]


def test_fuse_and_run_share_a_folder(bench):
    bench.pages(1)
    for name in ("a.txt", "b.txt"):
        (bench.site / name[0]).mkdir()
        (bench.site / name[0] / "p1.txt").write_text("fused text")
    sources = [bench.site / "a", bench.site / "b"]
    ocrfuse.fuse(sources, output=bench.out, format="txt", strategy="average")
    assert (statuses(bench.run()), bench.text("p1")) == (["done"], "page one")
    report = ocrfuse.fuse(sources, output=bench.out, format="txt", strategy="average")
    assert (report.exit_code, report.notes, bench.text("p1")) == (0, [], "fused text")


@pytest.mark.parametrize(
    ("settings", "code", "message"),
    [
        ({"profile": "scans/p1.png"}, 4, "p1.png: it is an image"),
        ({"profile": "gone.json"}, 4, "gone.json: No such file"),
        ({"vote_with": "gone"}, 2, "gone: no such file or folder"),
        ({"layout_from": "scans"}, 2, "scans: holds no OCR files"),
        ({"engines": "steady,absent"}, 3, "absent: not installed. Run: pip install absent"),
        ({"engines": "steady,steady"}, 2, "steady,second=steady"),
        ({"output": "scans/p1.png"}, 5, "p1.png: cannot be written"),
    ],
)
def test_what_would_fail_every_page_is_said_before_any_engine_loads(bench, settings, code, message):
    bench.pages(1)
    with pytest.raises(OcrfuseError, match=message) as caught:
        bench.run(**settings)
    assert (caught.value.exit_code, bench.calls(), bench.out.exists()) == (code, [], False)
