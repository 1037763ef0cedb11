import json
from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ocrfuse
from ocrfuse.config.job import Job
from ocrfuse.model import Alternative, Block, Box, Document, Font, Hyphenation, Region
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.corrections.edits import Addition, Edit, LabelEdit
from ocrfuse.runfolder.corrections.journal import NAME, Journal
from ocrfuse.runfolder.corrections.replay import replay
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import load_kept, tally
from tests.review.runs import SIZE, cells, typeset


def words(place, was, text):
    return Edit(kind="words", page="p", size=SIZE, box=cells(*place), was=was, text=text)


def glyph(row, column, was, text, width=1):
    return Edit(kind="glyph", page="p", box=cells(row, column, column + width), was=was, text=text)


def label(row, column, spelling, text):
    """`spelling` is the word, with bars round the letters that are meant."""
    before, was, after = spelling.split("|")
    box = cells(row, column, column + 1)
    return LabelEdit(page="p", box=box, before=before, was=was, after=after, text=text)


def corrected(page, *edits):
    assert replay(page, edits) == []
    assert all("".join(g.text for g in word.glyphs) == word.text for word in page.words)
    return page


def test_a_corrected_word_is_sure_and_remembers_the_vote_through_later_corrections():
    page = typeset("tbe cat", doubts={"tbe": (0.4, "the")})
    corrected(page, words((0, 0, 3), "tbe", "tho"), words((0, 0, 3), "tho", "the"))
    word = page.words[0]
    assert (word.text, word.confidence, word.source) == ("the", 1.0, "operator")
    assert word.alternatives == [Alternative("tbe", 0.4, "one"), Alternative("the", None, "two")]
    assert page.lines[0].confidence == pytest.approx(0.995)


@pytest.mark.parametrize(
    ("edit", "text"),
    [
        (words((0, 0, 6), "thecat", "the cat"), "the cat s at\n.\nhere"),
        (words((0, 7, 11), "s at", "sat"), "thecat sat\n.\nhere"),
        (words((1, 0, 1), ".", ""), "thecat s at\nhere"),
        (words((2, 5, 8), "", "now"), "thecat s at\n.\nhere now"),
        (words((4, 0, 7), "", "the end"), "thecat s at\n.\nhere\nthe end"),
    ],
)
def test_words_are_split_joined_deleted_and_added(edit, text):
    assert corrected(typeset("thecat s at", ".", "here"), edit).text == text


def test_a_correction_keeps_each_words_font_and_a_raised_call():
    page, italic, raised = typeset("tbe cat1"), Font(italic=True), Font(superscript=True)
    page.words[0].font, page.words[1].glyphs[3].font = italic, raised
    corrected(page, glyph(0, 7, "1", "2"), words((0, 0, 8), "tbe cat2", "the coat2"))
    assert [word.font for word in page.words] == [italic, None]
    assert [g.font for g in page.words[1].glyphs] == [None, None, None, None, raised]


def test_a_broken_word_is_spelt_anew():
    page = corrected(typeset("an ex-", "arnple"), words((1, 0, 6), "arnple", "ample"))
    assert page.words[1].hyphenation == Hyphenation(1, "example")


@pytest.mark.parametrize("again", ["a hou5e is", "a ho se is", "a houseXis", "aXhouse is"])
def test_a_correction_finds_its_place_among_other_words(again):
    page = corrected(typeset("first line", again), words((1, 2, 7), "hause", "house"))
    assert page.text.replace("X", "") == "first line\na house is"
    assert [word.text for word in page.words if word.confidence == 1] == ["house"]


def test_a_correction_follows_a_scan_of_another_size():
    edit = Edit(kind="words", page="p", size=(1000, 600), box=(40, 40, 100, 80), was="tbe", text="the")
    assert corrected(typeset("tbe cat"), edit).text == "the cat"


@pytest.mark.parametrize("other", [["xy"], ["zz xy", "zzzz"], []])
def test_a_correction_with_no_place_is_returned_and_changes_nothing(other):
    page, edit = typeset(*other), words((0, 2, 7), "hause", "house")
    before = deepcopy(page.words)
    assert replay(page, [edit]) == [edit]
    assert page.words == before


def test_a_label_corrects_its_glyph_and_leaves_the_word_unchecked():
    page = typeset("eeho cornme", doubts={"eeho": (0.5, None)})
    corrected(page, glyph(0, 1, "e", "c"), glyph(0, 7, "rn", "m", width=2))
    assert page.text == "echo comme"
    assert (page.words[0].confidence, page.words[0].glyphs[1].confidence) == (0.5, 1.0)


def test_a_label_spares_a_checked_word():
    assert corrected(typeset("eat"), words((0, 0, 3), "eat", "eat"), glyph(0, 0, "e", "c")).text == "eat"


def test_a_label_fills_the_gap_where_nothing_was_read():
    assert corrected(typeset("ho se is"), glyph(0, 2, "", "u"), glyph(0, 9, "", "a")).text == "house is a"


@pytest.mark.parametrize("left", [34, 40, 46])
def test_a_label_does_not_double_a_letter_that_was_read_but_not_matched(left):
    edit = Edit(kind="glyph", page="p", box=(left, 20, left + 10, 40), was="", text="u")
    assert corrected(typeset("house"), edit).text == "house"


@pytest.mark.parametrize(
    ("again", "text"),
    [
        ("appri-", "abpri-"),
        ("abpri-", "abpri-"),
        ("aqpri", "abpri"),
        ("appri-Xto", "abpri-Xto"),
        ("ap pri-", None),
        ("other", None),
    ],
)
def test_a_label_finds_its_letter_in_another_reading_or_changes_nothing(again, text):
    page, edit = typeset(again), label(0, 1, "a|p|pri-", "b")
    assert (replay(page, [edit]), page.text) == (([], text) if text else ([edit], again))


def test_an_addition_replaces_what_a_new_run_reads_there_but_not_the_word_that_it_overlapped():
    edit = Addition(page="p", box=cells(0, 2, 16), text="came slowly", keeps=[cells(0, 0, 3)])
    assert corrected(typeset("cat carne s1owly"), edit).text == "cat came slowly"


TYPE = ["the quick fox", "ran off"]
LETTERS = [(r, c, letter) for r, line in enumerate(TYPE) for c, letter in enumerate(line) if letter != " "]


@given(st.permutations(LETTERS))
def test_labels_of_an_older_journal_in_any_order_spell_a_page_that_no_engine_could_read(letters):
    edits = [glyph(row, column, "", letter) for row, column, letter in letters]
    assert corrected(typeset(), *edits).text == "\n".join(TYPE)


def test_the_journal_undoes_whole_actions_and_only_grows(tmp_path):
    journal = Journal(tmp_path)
    journal.add([words((0, 0, 1), "a", "à")])
    journal.add([glyph(0, 0, "e", "c"), glyph(1, 0, "e", "c")])
    before = journal.path.read_bytes()
    assert len(Journal(tmp_path).withdraw(journal.last_action())) == 2
    assert journal.path.read_bytes().startswith(before)
    assert [edit.text for edit in Journal(tmp_path).edits("p")] == ["à"]
    assert Journal(tmp_path).last_action() == [1]


def test_the_journal_survives_a_last_line_torn_anywhere(tmp_path):
    journal = Journal(tmp_path)
    journal.add([words((0, 0, 1), "a", "à")])
    whole = journal.path.stat().st_size
    journal.add([words((0, 0, 1), "à", "é")])
    data = journal.path.read_bytes()
    for size in [*range(whole, len(data), 9), len(data) - 6, len(data) - 1]:
        journal.path.write_bytes(data[:size])
        Journal(tmp_path).add([words((0, 0, 1), "à", "z")])
        texts = [edit.text for edit in Journal(tmp_path).edits("p")]
        assert texts == (["à", "é", "z"] if size == len(data) - 1 else ["à", "z"])


HEADER = '{"format": "ocrfuse-corrections", "version": 1}\n'
ROLE_WITHOUT_A_NAME = {
    "id": 1,
    "kind": "role",
    "page": "p",
    "block": {"content": "text", "box": [0, 0, 1, 1]},
}


def test_a_journal_of_version_1_is_read(tmp_path):
    edit = {"kind": "words", "page": "p", "size": [500, 300], "box": [20, 20, 50, 40], "was": "tbe"}
    lines = [{"edits": [edit | {"id": 1, "text": "the"}, edit | {"id": 2, "text": "x"}]}, {"withdraw": [2]}]
    (tmp_path / NAME).write_text(HEADER + "".join(json.dumps(line) + "\n" for line in lines))
    assert corrected(typeset("tbe"), *Journal(tmp_path).edits("p")).text == "the"


def test_a_journal_of_version_2_keeps_its_meaning_when_a_newer_kind_of_edit_is_added(tmp_path):
    edits = [
        {"id": 1, "kind": "words", "page": "p", "box": cells(0, 0, 3), "was": "", "text": "the"},
        {"id": 2, "kind": "glyph", "page": "p", "box": cells(0, 4, 5), "was": "e", "text": "c"},
    ]
    entries = json.dumps({"edits": edits}) + "\n"
    (tmp_path / NAME).write_text(HEADER.replace("1", "2") + entries)
    assert corrected(typeset("tbe eat"), *Journal(tmp_path).edits("p")).text == "the cat"
    Journal(tmp_path).add([label(0, 6, "ca|t|", "r")])
    assert (tmp_path / NAME).read_text().startswith(HEADER.replace("1", "3") + entries)
    assert corrected(typeset("tbe eat"), *Journal(tmp_path).edits("p")).text == "the car"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEADER + 'oops\n{"withdraw": []}\n', "line 2 is damaged"),
        (HEADER + '{"edits": [{"id": 1}]}\n', "line 2 is damaged"),
        (HEADER + json.dumps({"edits": [ROLE_WITHOUT_A_NAME]}) + "\n", "line 2 is damaged"),
        (HEADER.replace("1", "4"), "newer ocrfuse"),
        ("my notes", "not a journal"),
    ],
)
def test_a_bad_journal_is_named(tmp_path, content, cause):
    (tmp_path / NAME).write_text(content)
    with pytest.raises(InputError, match=f"{NAME}.*{cause}"):
        Journal(tmp_path)


def test_corrections_survive_a_new_run_and_the_homeless_one_is_reported(bench):
    bench.pages(1)
    bench.run()
    box = load_kept(bench.out, "p1").pages[0].words[1].box
    edit = Edit(
        kind="words", page="p1", box=(box.left, box.top, box.right, box.bottom), was="one", text="ONE"
    )
    Journal(bench.out).add([edit, edit.model_copy(update={"box": (0, 70, 9, 80), "was": "gone"})])
    report = bench.run(format="txt,alto", set={"steady": {"says": "leaf"}})
    assert bench.text("p1") == "leaf ONE"
    assert ocrfuse.read(bench.out / "p1.alto.xml").pages[0].words[1].confidence == 1
    assert "no place on page p1 for the correction of 'gone'" in report.notes[0]

    Journal(bench.out).withdraw([1, 2])
    report = bench.run(format="txt,alto", set={"steady": {"says": "leaf"}})
    assert (bench.text("p1"), report.pages[0].status, report.notes) == ("leaf one", "skipped", [])


def test_an_unread_line_lowers_the_estimate_until_it_is_typed_in():
    def figures():
        tally(report := PageReport("p", "", ""), Document([page]), Job())
        return report.unread_lines, report.unread_words, report.estimated_accuracy

    page = typeset("the cat")
    page.regions.append(Region([Block(box=Box(*cells(3, 0, 12)), role="illegible")]))
    assert figures() == (1, 2, pytest.approx(0.495))
    corrected(page, words((3, 0, 12), "", "came slowly"))
    assert figures() == (0, 0, pytest.approx(0.995))
