import pytest
from lxml import etree

import ocrfuse
from ocrfuse.model import Area, Font
from ocrfuse.runfolder.corrections.journal import NAME
from ocrfuse.runfolder.store import Store
from tests.bench import results
from tests.review.runs import finished_run, fused_run, mixed_page, opened, table_at


def send(client, kind, index, **more):
    blocks = client.get("/api/pages/0").json["blocks"]
    body = {"kind": kind, "block": {"index": index, "box": blocks[index]["box"]}} | more
    if isinstance(other := more.get("other"), int):
        body["other"] = {"index": other, "box": blocks[other]["box"]}
    return client.post("/api/pages/0/blocks", json=body)


def test_a_page_is_sent_with_its_table_and_its_styles(tmp_path):
    page = mixed_page()
    page.words[0].font, page.words[0].glyphs[2].font = Font(bold=True), Font(superscript=True)
    with opened(finished_run(tmp_path, {"p1": page})) as client:
        view = client.get("/api/pages/0").json
    assert view["words"][0]["spans"] == [["Th", ["bold"]], ["e", ["bold", "superscript"]]]
    text = {word["line"]: word["text"] for word in view["words"]}
    row = view["blocks"][6]["rows"][1]
    assert [[text[line] for line in cell["lines"]] for cell in row] == [["1901"], [], ["7"]]
    assert row[1]["box"] == [80, 200, 110, 220]


def test_block_edits_reach_every_output_and_undoing_restores_each_byte(tmp_path):
    out = finished_run(tmp_path, {"p1": mixed_page()}, "alto,page,txt,csv,md,tei,bnf")
    before = results(out)
    with opened(out) as client:
        # Unless it is confirmed, a running title that does not recur is a heading in Markdown and TEI.
        send(client, "role", 0, role="running-title")
        send(client, "role", 7, role="catchword")
        send(client, "role", 2, role="heading")
        send(client, "before", 2, other=1)
        for index in (6, 5, 4):
            send(client, "delete", index)
        assert client.post("/api/finish", json={}).json == {"problems": []}
    lines = ["The Mill", "Mill news", "an ex-", "ample of it", "12"]
    for name in ("p1.alto.xml", "p1.page.xml", "p1.txt"):
        assert ocrfuse.read(out / name).text.splitlines() == lines
    alto, bnf = (ocrfuse.read(path).pages[0] for path in (out / "p1.alto.xml", *out.glob("book.bnf/*0*.xml")))
    for page in (alto, bnf):
        assert [block.lines[0].text for block in page.blocks] == lines
        assert page.regions[-1].area == Area.BOTTOM_MARGIN
        assert page.lines[2].words[-1].hyphenation.whole == "example"
    assert [block.role for block in ocrfuse.read(out / "p1.page.xml").pages[0].blocks][1] == "heading"
    assert (out / "book.md").read_text() == "## Mill news\n\nan example of it\n"
    body = etree.parse(out / "book.tei.xml").find(".//{*}div")
    assert [(etree.QName(e).localname, e.text) for e in body][1:] == [
        ("head", "Mill news"),
        ("p", "an example of it"),
    ]
    assert not (out / "p1.table1.csv").exists()
    with Store(out) as store:
        assert store.finished("p1", "").outputs == ["p1.alto.xml", "p1.page.xml", "p1.txt"]

    with opened(out) as client:
        while client.post("/api/undo", json={}).json["count"]:
            pass
    assert before.items() <= results(out).items()


def test_an_emptied_cell_keeps_its_place_in_csv_and_is_no_picture_in_a_delivery(tmp_path):
    page = mixed_page()
    page.regions = [table_at(0, ["Year", "Rye", "Oats"], ["1901", "~", "7"])]
    with opened(out := finished_run(tmp_path, {"p1": page}, "csv,bnf")) as client:
        changes = [
            {"box": w["box"], "was": w["text"], "text": ""} for w in client.get("/api/pages/0").json["words"]
        ]
        client.post("/api/pages/0", json={"changes": changes[1::3]})
        client.post("/api/finish", json={})
    assert (out / "p1.table1.csv").read_text("utf-8-sig").split() == ["Year,,Oats", "1901,,7"]
    [delivered] = out.glob("book.bnf/*0*.xml")
    assert all(block.lines for block in ocrfuse.read(delivered).pages[0].blocks)


@pytest.mark.parametrize(
    ("kind", "index", "more", "status"),
    [
        ("role", 1, {"role": "ornament"}, 400),
        ("role", 1, {}, 400),
        ("before", 1, {}, 400),
        ("before", 1, {"other": 1}, 400),
        ("before", 1, {"other": 0}, 400),
        ("delete", 1, {"block": {"index": 1, "box": [0, 0, 1, 1]}}, 409),
        ("delete", 1, {"block": {"index": 99, "box": [0, 0, 1, 1]}}, 409),
    ],
)
def test_a_bad_edit_is_refused_and_nothing_is_saved(tmp_path, kind, index, more, status):
    with opened(out := finished_run(tmp_path, {"p1": mixed_page()})) as client:
        answer = send(client, kind, index, **more)
    assert (answer.status_code, list(answer.json)) == (status, ["error"])
    assert not (out / NAME).exists()


def test_a_new_run_keeps_block_edits_or_lists_them_and_drops_the_files_of_lost_tables(tmp_path):
    page = mixed_page()
    page.regions[-1] = table_at(8, ["Sum", "15", "16"])
    out = fused_run(tmp_path, {"p1": page}, kinds="txt,csv")
    (scan := tmp_path / "p1.png").touch()
    with opened(out, scan) as client:
        send(client, "delete", 0)
        send(client, "before", len(client.get("/api/pages/0").json["blocks"]) - 1, other=0)
    assert (out / "p1.table1.csv").read_text("utf-8-sig").startswith("Sum") and (
        out / "p1.table2.csv"
    ).exists()

    fused_run(tmp_path, {"p1": mixed_page()}, kinds="txt,csv")
    assert (out / "p1.txt").read_text().startswith("an ex-")
    assert [path.name for path in out.glob("*.csv")] == ["p1.table1.csv"]
    with opened(out, scan) as client:
        [edit] = client.get("/api/run").json["unplaced"]
    assert edit["summary"] == "the move of the table “Sum 15 16” to before the block “an ex-”"
