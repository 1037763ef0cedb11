import io

import pypdfium2
import pytest
from click.testing import CliRunner
from PIL import Image

import ocrfuse
from ocrfuse.cli import main
from ocrfuse.config.job import Job
from ocrfuse.glyphs.classes import GlyphClass, Member
from ocrfuse.model import Block, Box
from ocrfuse.review.queue import urgencies
from ocrfuse.runfolder.corrections.edits import Edit
from ocrfuse.runfolder.corrections.journal import NAME, Journal
from ocrfuse.training.transcribed import read_with_truth
from tests.bench import SETTINGS, results
from tests.review.runs import SIZE, cells, finished_run, opened, region_of, typeset

THE = {"changes": [{"box": cells(0, 0, 3), "was": "tbe", "text": "the"}]}


@pytest.fixture
def out(tmp_path):
    pages = {"p1": typeset("tbe cat", "eats", doubts={"tbe": (0.4, "the")}), "été/p 2": typeset("eold")}
    return finished_run(tmp_path, pages, "alto,txt,page,hocr")


def text(out, name="p1"):
    return " ".join((out / f"{name}.txt").read_text().split())


def test_a_correction_reaches_every_format_and_undoing_restores_each_byte(out):
    before = results(out)
    with opened(out) as client:
        assert client.post("/api/pages/0", json=THE).json["words"][0]["checked"]
    for suffix in (".alto.xml", ".page.xml", ".hocr"):
        word = ocrfuse.read(out / f"p1{suffix}").pages[0].words[0]
        assert (word.text, word.confidence) == ("the", 1)
    with opened(out) as client:
        assert client.get("/api/run").json["pages"][0]["accuracy"] == pytest.approx(0.9933)
        assert client.post("/api/undo", json={}).json["count"] == 1
        assert client.post("/api/undo", json={}).json["count"] == 0
    assert {name: data for name, data in results(out).items() if name != NAME} == before


def test_finishing_rewrites_the_pdf(tmp_path):
    out = finished_run(tmp_path, {"p1": typeset("tbe cat")}, "pdf")
    with opened(out) as client:
        client.post("/api/pages/0", json=THE)
        assert client.post("/api/finish", json={}).json == {"problems": []}
    assert pypdfium2.PdfDocument(out / "book.pdf")[0].get_textpage().get_text_range().split() == [
        "the",
        "cat",
    ]


def test_what_a_crash_left_in_the_journal_alone_is_written_at_the_next_start(out):
    lost = Edit(kind="words", page="gone", box=cells(0, 0, 1), was="a", text="à")
    Journal(out).add([Edit(kind="words", page="p1", **THE["changes"][0]), lost])
    with opened(out) as client:
        assert [edit["page"] for edit in client.get("/api/run").json["unplaced"]] == ["gone"]
        client.post("/api/undo", json={"id": 2})
        assert client.get("/api/run").json["unplaced"] == []
    assert text(out) == "the cat eats"


def test_corrections_outlive_a_deleted_journal(out):
    with opened(out) as client:
        client.post("/api/pages/0", json=THE)
    (out / NAME).unlink()
    with opened(out) as client:
        client.post("/api/pages/0", json={"changes": [{"box": cells(0, 4, 7), "was": "cat", "text": "rat"}]})
    assert text(out) == "the rat eats"


def test_a_file_that_someone_edited_stays_and_the_correction_waits(out):
    (out / "p1.txt").write_text("mine")
    with opened(out) as client:
        client.post("/api/pages/0", json=THE)
        assert "p1.txt was changed" in client.post("/api/finish", json={}).json["problems"][0]
        assert text(out) == "mine"
        (out / "p1.txt").unlink()
        assert client.post("/api/finish", json={}).json["problems"] == []
    assert text(out) == "the cat eats"


@pytest.mark.parametrize(
    ("change", "status"),
    [({"was": "stale"}, 409), ({"text": "a\0b"}, 400), ({"text": "\ud800"}, 400), ({"box": [1]}, 400)],
)
def test_a_bad_change_is_refused_and_nothing_is_saved(out, change, status):
    with opened(out) as client:
        answer = client.post("/api/pages/0", json={"changes": [THE["changes"][0] | change]})
    assert (answer.status_code, list(answer.json)) == (status, ["error"])
    assert not (out / NAME).exists()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "localhost.rebound.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(out, headers):
    with opened(out) as client:
        assert client.get("/api/pages/0/scan", headers=headers).status_code == 403
        assert client.post("/api/pages/0", json=THE, headers=headers).status_code == 403


def test_only_the_run_is_served_and_only_json_is_taken(out):
    with opened(out) as client:
        for path in ("/static/../app.py", "/static/%2e%2e/app.py", "/api/pages/2/scan", "/p1.txt"):
            assert client.get(path).status_code == 404
        assert client.post("/api/undo", data="{}", content_type="text/plain").status_code == 415


def test_a_page_whose_scan_is_gone_can_still_be_corrected(out):
    (out.parent / "0.png").unlink()
    with opened(out) as client:
        assert "0.png" in client.get("/api/pages/0/scan").json["error"]
        assert Image.open(io.BytesIO(client.get("/api/pages/1/scan").data)).size == SIZE
        assert client.post("/api/pages/0", json=THE).status_code == 200


def test_an_important_word_comes_before_an_equally_doubtful_one():
    page = typeset("he saw Paris then", doubts={"Paris": (0.6, None), "then": (0.6, None)})
    _, sure, important, plain = urgencies(page)
    assert important > plain > sure


def test_a_label_is_previewed_applied_to_the_chosen_and_undone(out, monkeypatch):
    places = [
        ("p1", (0, 4, 5), "c"),
        ("p1", (1, 0, 1), "e"),
        ("été/p 2", (0, 0, 1), "e"),
        ("p1", (3, 0, 1), None),
    ]
    members = [
        Member(page=page, box=Box(*cells(*at)), text=read, suspect=read != "c") for page, at, read in places
    ]
    found = GlyphClass(id="1", document="book", label="c", members=members)
    monkeypatch.setattr("ocrfuse.review.glyph_classes.load_classes", lambda out: [found])
    with opened(out) as client:
        preview = client.post("/api/classes/0", json={"label": "c", "spared": [1], "preview": True}).json
        assert preview["examples"] == [
            {"was": "eold", "text": "cold", "count": 1},
            {"was": "", "text": "c", "count": 1},
        ]
        assert not (out / NAME).exists()
        assert client.post("/api/classes/0", json={"label": " "}).status_code == 400
        client.post("/api/classes/0", json={"label": "c", "spared": [1]})
        assert client.get("/api/classes").json["classes"][0]["suspects"] == 1
    assert (text(out), text(out, "été/p 2")) == ("tbe cat eats c", "cold")
    with opened(out) as client:
        client.post("/api/undo", json={})
    assert (text(out), text(out, "été/p 2")) == ("tbe cat eats", "eold")


@pytest.mark.parametrize("box", [cells(0, 4, 7), cells(0, 5, 7), cells(0, 5, 9)])
def test_added_text_leaves_the_word_under_its_box(out, box):
    with opened(out) as client:
        client.post("/api/pages/0", json={"changes": [{"box": box, "was": "", "text": "cats"}]})
    assert text(out) == "tbe cat cats eats"


@pytest.mark.parametrize("start", [5, 8])
def test_typing_an_unread_line_leaves_the_word_that_it_overlaps_and_removes_the_mark(tmp_path, start):
    page, box = typeset("the miller"), cells(0, start, 24)
    page.regions.append(region_of(Block(box=Box(*box), role="illegible")))
    out = finished_run(tmp_path, {"p1": page})
    with opened(out) as client:
        view = client.post("/api/pages/0", json={"changes": [{"box": box, "was": "", "text": "is ill"}]}).json
    assert (text(out), view["unread"]) == ("the miller is ill", [])


def test_only_wholly_checked_lines_are_truth(out):
    with opened(out) as client:
        client.post("/api/pages/0", json=THE)
        client.post("/api/pages/0", json={"changes": [{"box": cells(1, 0, 4), "was": "eats"}]})
        client.post("/api/finish", json={})
        assert ocrfuse.read(out / "truth/p1.gt.xml").text == "eats"
        client.post("/api/undo", json={})
        client.post("/api/finish", json={})
        assert ocrfuse.read(out / "truth/p1.gt.xml").text == ""


def test_calibrate_and_adapt_read_the_truth(bench):
    bench.pages(1)
    bench.run()
    with opened(bench.out) as client:
        first, second = (
            {"box": w["box"], "was": w["text"]} for w in client.get("/api/pages/0").json["words"]
        )
        client.post("/api/pages/0", json={"changes": [first, second | {"text": "once"}]})
        client.post("/api/finish", json={})
    job = Job(**SETTINGS, pages=bench.scans, output=bench.out)
    pages = read_with_truth(job, bench.out / "truth", pytest.fail, only_transcribed=True)
    assert [page.truths for page, _ in pages] == [["page once"]]


def test_a_folder_that_cannot_be_reviewed_gets_one_line(tmp_path, out):
    (tmp_path / "fused/.ocrfuse/records").mkdir(parents=True)
    causes = {"nowhere": "not the folder of a finished", "fused": "command again", "out": "another ocrfuse"}
    with opened(out):
        for folder, cause in causes.items():
            result = CliRunner().invoke(main, ["review", str(tmp_path / folder), "--no-browser"])
            assert result.exit_code in (4, 5) and cause in result.output and result.output.count("\n") == 1
    assert not (tmp_path / "nowhere").exists()
