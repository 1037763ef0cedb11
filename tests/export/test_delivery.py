import json

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ocrfuse.cli import main
from ocrfuse.config.job import Job
from ocrfuse.export.delivery import write_delivery
from ocrfuse.export.page_breaks import join_across_pages
from ocrfuse.formats import read
from ocrfuse.formats.tei import render_tei
from ocrfuse.model import Alternative, Area, Block, Box, Document, Line, Medium, Page, Region, Word
from tests.schemas import assert_valid


def block(text, top, confidence=0.9, **fields):
    words = [
        Word(word, box=Box(100 * n, top, 100 * n + 90, top + 40), confidence=confidence)
        for n, word in enumerate(text.split())
    ]
    return Block([Line(words)], **fields)


def page(*blocks):
    return Page([Region(list(blocks))], width=1000, height=1000)


def book():
    first = page(
        block("Titre", 0, role="heading"), block("une - choſe va-", 100), block("note", 200, role="footnote")
    )
    return [first, page(), page(block("riée ici", 0, 0.6))]


def deliver(folder, pages):
    write_delivery("1234567", (Document([p]) for p in pages), Job(lang=["fr"], illegible_below=0.2), folder)
    return folder


def validate(*arguments):
    result = CliRunner().invoke(main, ["validate", "--json", *map(str, arguments)])
    findings = [f for document in json.loads(result.stdout)["documents"] for f in document["findings"]]
    return result.exit_code, {(f["check"], f["severity"]) for f in findings}


def test_a_delivery_follows_the_profile(tmp_path):
    folder = deliver(tmp_path / "d", book())
    first = (folder / "00000001.xml").read_text()
    for part in ('"titre1"', '"–"', '"chose"', 'SUBS_CONTENT="variée"', 'WD="true"', "TXT_1_IMPORTANT"):
        assert part in first
    assert "BlankPage" in (folder / "00000002.xml").read_text()
    assert validate(folder, "--min-rate", 81) == (0, set())
    assert validate(folder, "--min-rate", 82) == (7, {("rate", "major")})


def test_a_document_of_one_page_is_named_as_it_was_given(tmp_path):
    folder = deliver(tmp_path / "d", [page(block("un mot", 0))])
    for path in (folder, folder / "00000001.xml"):
        assert CliRunner().invoke(main, ["validate", str(path)]).stdout.startswith(f"{path}: accepted")


def test_rates_are_over_words_and_follow_corrections(tmp_path):
    pages = [page(block("un deux trois 12", 0), block("xq", 100, 0.1)), page(block("mot", 0))]
    word = pages[1].words[0]
    word.source, word.alternatives = "operator", [Alternative("rnot", 0.5)]
    manifest = etree.parse(deliver(tmp_path / "d", pages) / "manifest.xml")
    assert [manifest.findtext(f".//{{*}}{n}Rate") for n in ("raw", "corrected")] == ["80.000", "92.500"]
    assert "[CORRECTED_CHARS]{3}" in (tmp_path / "d/00000002.xml").read_text()


def test_an_untidy_layout_is_still_valid(tmp_path, shared):
    picture = Block(box=Box(-50, -50, 300, 300), medium=Medium.IMAGE)
    blocks = [picture, block("a b", 0), block("c d", 10), block("e", 500), block("f", 530), block("g", 990)]
    folder, schema = deliver(tmp_path / "d", [page(*blocks)]), shared / "schemas/alto_prod.xsd"
    assert_valid(folder / "00000001.xml", schema)
    assert validate(folder, "--schema", schema)[0] == 0
    (file := folder / "00000001.xml").write_text(file.read_text().replace('"OK"', '"fine"'))
    assert ("schema", "major") in validate(folder, "--schema", schema)[1]


places = st.integers(-100, 1100)
boxes = st.builds(lambda x, y, w, h: Box(x, y, x + w, y + h), places, places, *[st.integers(0, 700)] * 2)
any_blocks = st.builds(
    Block,
    st.lists(st.builds(lambda box: Line([Word("mot", box=box)]), boxes), max_size=3),
    box=st.none() | boxes,
    role=st.sampled_from([None, "illegible", "marginal-note", "label", "formula", "catchword"]),
    medium=st.sampled_from(Medium),
)
any_regions = st.builds(
    Region, st.lists(any_blocks, max_size=5), st.sampled_from(Area), st.sampled_from([None, "illustration"])
)


@settings(max_examples=80)
@given(st.lists(any_regions, max_size=4))
def test_any_layout_is_delivered_whole_with_no_overlap(tmp_path_factory, regions):
    count = len((own := Page(regions, width=1000, height=1000)).words)
    folder = deliver(tmp_path_factory.mktemp("any") / "d", [own])
    assert validate(folder) == (0, set())
    assert len(read(folder / "00000001.xml").pages[0].words) == count


def test_text_that_runs_round_a_block_is_cut_and_keeps_its_lines_inside(tmp_path):
    around = Block([block("un " * count, 50 * row).lines[0] for row, count in enumerate([6, 6, 2, 2, 6])])
    inset = Block([Line([Word("deux", box=Box(300, 100, 590, 190))])])
    [delivered] = read(deliver(tmp_path / "d", [page(around, inset)]) / "00000001.xml").pages
    assert [(len(b.lines), b.box.right) for b in delivered.blocks] == [(2, 590), (2, 190), (1, 590), (1, 590)]


@pytest.mark.parametrize(
    ("old", "new", "finding"),
    [
        ("00000001.tif", "00000009.tif", ("naming", "major")),
        ("_TB000002", "_TB000001", ("identifiers", "major")),
        ("_TB000002", "_B2", ("identifiers", "major")),
        ('STYLEREFS="TXT_1"', 'STYLEREFS="none"', ("identifiers", "error")),
        ('WC="0.9"', 'WC="9"', ("attributes", "major")),
        (' WC="0.9"', "", ("attributes", "major")),
        ('VPOS="200"', 'VPOS="990"', ("position", "major")),
        ('VPOS="200"', 'VPOS="110"', ("overlap", "major")),
        ("variée", "autre", ("hyphenation", "error")),
        ('SUBS_TYPE="HypPart1"', "", ("hyphenation", "error")),
        ('language="fr"', 'language="la"', ("rate", "major")),
    ],
)
def test_each_check_fails_on_a_file_made_to_break_it(tmp_path, old, new, finding):
    file = deliver(tmp_path / "d", book()) / "00000001.xml"
    file.write_text(file.read_text().replace(old, new))
    code, findings = validate(file.parent, "--min-rate", 50)
    assert finding in findings
    assert code == (7 if finding[1] == "major" else 8)


def test_tei_carries_a_paragraph_over_pages():
    root = etree.fromstring(render_tei("t", "fr", join_across_pages(book())))
    division = root.find(".//{*}div")
    assert [etree.QName(e).localname for e in division] == ["pb", "head", "p", "note"]
    assert "".join(division[2].itertext()) == "une - choſe variée ici"
    assert len(division[2]) == 2


def test_a_run_writes_both_formats(bench):
    bench.pages(2)
    assert bench.run(format="bnf,tei").exit_code == 0
    assert "two" in (bench.out / "scans.tei.xml").read_text()
    assert validate(bench.out)[0] == 0


def test_unread_text_is_marked_in_the_delivery_and_in_tei(tmp_path, shared):
    def pages():
        return [page(block("une ligne", 0), Block(box=Box(0, 100, 300, 140), role="illegible"))]

    folder = deliver(tmp_path / "1234567", pages())
    assert_valid(folder / "00000001.xml", shared / "schemas/alto_prod.xsd")
    assert [len(b) for b in etree.parse(folder / "00000001.xml").iterfind(".//*[@TYPE='illegible']")] == [0]
    assert validate(folder)[0] == 0
    assert b'<gap reason="illegible"' in render_tei("t", "fr", pages())
