"""A label changes the chosen characters and no others, and its preview says just what will happen."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.glyphs.classes import GlyphClass, Member, find_classes
from ocrfuse.glyphs.labelling import Labelling, PageLabeller
from ocrfuse.model import Box
from ocrfuse.model.geometry import centre, share_inside
from ocrfuse.runfolder.corrections.replay import replay
from tests.drawing import PROSE, Drawing, read_all
from tests.review.runs import block_at, cells, finished_run, opened, region_of, typeset


def cell(column, row=0, width=1):
    return Box(*cells(row, column, column + width))


def shapes_of(*texts):
    """Each character has its own shape, except for `_`, which has none, and `?`, whose shape is unmatched."""
    return {
        cell(column, row): None if letter == "?" else letter
        for row, text in enumerate(texts)
        for column, letter in enumerate(text)
        if letter not in " _"
    }


def labelled(make_page, readings, *labels, usual=None):
    """The text after each pair of shapes and their label. The edits must replay to the same."""
    page, labelling = make_page(), Labelling()
    for chosen, label in labels:
        PageLabeller("p", page, readings, []).label(chosen, label, usual, labelling)
    assert replay(again := make_page(), labelling.edits) == []
    assert again.text == page.text
    return page.text


@given(st.data(), st.text("pr,0", min_size=1, max_size=8), st.integers(-15, 15))
def test_labels_change_the_chosen_letters_however_rough_their_boxes(data, word, shift):
    def rough():
        page = typeset(word)
        for glyph in page.words[0].glyphs:
            glyph.box = replace(glyph.box, left=glyph.box.left + shift, right=glyph.box.right + shift)
        return page

    places = st.lists(st.integers(0, len(word) - 1), unique=True)
    steps = data.draw(st.lists(st.tuples(places, st.sampled_from(["p", "0", "x", ","])), max_size=3))
    expected = list(word)
    for columns, label in steps:
        expected = [label if column in columns else letter for column, letter in enumerate(expected)]
    labels = [([cell(column) for column in columns], label) for columns, label in steps]
    assert labelled(rough, shapes_of(word), *labels) == "".join(expected)


@pytest.mark.parametrize(
    ("word", "shapes", "column", "reading", "usual", "label", "expected"),
    [
        ("$55,000", "$55__00", 4, ",0", "0", "0", "$55,000"),
        ("$55,000", "$55__00", 4, ",0", "0", "O", "$55,O00"),
        ("$55,800", "$55__00", 4, ",8", "0", "0", "$55,000"),
        ("$55,000", "?5_?00_", 2, ",0", "5", "5", "$55,000"),
        ("hated", "h?___", 2, "a", "t", "t", "hated"),
        ("sound", "so__d", 3, "un", "n", "m", "soumd"),
        ("cornme", "co__me", 2, "rn", "m", "m", "comme"),
        ("fine", "__ne", 0, "f", "f", "fi", "fine"),
        ("fine", "__ne", 0, "fi", "f", "ſi", "ſine"),
        ("1000", "1_?_", 2, None, None, "8", "1080"),
        ("house", "ho?se", 2, None, None, "u", "house"),
        ("hoXse", "ho?se", 2, None, None, "u", "house"),
    ],
)
def test_a_label_takes_only_its_own_shapes_letters(word, shapes, column, reading, usual, label, expected):
    readings = shapes_of(shapes) | {cell(column): reading}
    assert labelled(lambda: typeset(word), readings, ([cell(column)], label), usual=usual) == expected


def test_a_letter_that_was_not_read_goes_between_its_neighbours():
    def missed():
        page = typeset("bal")
        page.words[0].box = cell(0, width=4)
        return page

    assert labelled(missed, shapes_of("ba?l"), ([cell(2)], "l")) == "ball"


def test_a_shape_that_two_lines_hold_is_one_letter():
    twin = replace(cell(1), top=21)
    assert labelled(lambda: typeset("cot"), shapes_of("cot") | {twin: None}, ([twin, cell(1)], "a")) == "cat"


def test_labels_of_several_letters_do_not_shift_later_ones():
    labels = ([cell(0)], "ſſ"), ([cell(2)], "x"), ([cell(0)], "s"), ([cell(1)], "y")
    assert labelled(lambda: typeset("ffff"), shapes_of("ffff"), *labels) == "syxf"


def test_a_label_follows_a_word_from_right_to_left():
    assert labelled(lambda: typeset("אבבג"), shapes_of("גבבא"), ([cell(1)], "כ")) == "אבכג"


TYPE = ["the quick fox", "ran off"]


@given(st.permutations(list(shapes_of(*TYPE).items())))
def test_labels_in_any_order_spell_a_page_that_no_engine_could_read(letters):
    labels = [([shape], letter) for shape, letter in letters]
    assert labelled(typeset, dict.fromkeys(shapes_of(*TYPE)), *labels) == "\n".join(TYPE)


@pytest.fixture
def with_class(tmp_path, monkeypatch):
    """Makes a run of one page, whose first class has these members."""

    def make(page, readings):
        members = [Member("p1", box, text, False) for box, text in readings.items()]
        found = GlyphClass("1", "book", None, members)
        monkeypatch.setattr("ocrfuse.review.glyph_classes.load_classes", lambda out: [found])
        return finished_run(tmp_path, {"p1": page})

    return make


def test_a_label_leaves_what_was_deleted_or_checked_and_counts_only_what_changes(with_class):
    page = typeset("eat eel e eow", "ox")
    page.regions.append(region_of(block_at(3, "eee")))
    readings = shapes_of("e   e   ? e", "e", "", "e?")
    with opened(out := with_class(page, readings)) as client:
        changes = [{"box": cells(0, 4, 7), "was": "eel"}, {"box": cells(0, 8, 9), "was": "e", "text": ""}]
        client.post("/api/pages/0", json={"changes": changes})
        block = {"index": 1, "box": cells(3, 0, 3)}
        client.post("/api/pages/0/blocks", json={"kind": "delete", "block": block})
        preview = client.post("/api/classes/0", json={"label": "c", "preview": True}).json
        assert [preview[key] for key in ("glyphs", "pages", "settled", "lost")] == [2, 1, 4, 1]
        assert client.post("/api/classes/0", json={"label": "c"}).json == preview
        assert client.post("/api/classes/0", json={"label": "c"}).json["glyphs"] == 0
    assert (out / "p1.txt").read_text().split() == ["cat", "eel", "cow", "ox"]


def test_the_preview_counts_a_repeated_word_and_those_that_it_leaves_out(with_class, monkeypatch):
    monkeypatch.setattr("ocrfuse.review.glyph_classes._EXAMPLES", 1)
    with opened(with_class(typeset("eat eat eow eow eub"), shapes_of("e   " * 5))) as client:
        preview = client.post("/api/classes/0", json={"label": "c", "preview": True}).json
    assert (preview["examples"], preview["unlisted"]) == ([{"was": "eat", "text": "cat", "count": 2}], 3)


def test_labelling_every_class_of_a_real_run_changes_exactly_the_chosen_characters(tmp_path):
    drawing = Drawing(height=800).prose()
    for row, text in enumerate(["It will still appear to fill $55,000 bills", "in 1,100 little ships"]):
        drawing.text(text, 120, 212 + 44 * row)
    drawing.text(PROSE[0], 30, 100, quarters=1)
    [(page, _)] = read_all(tmp_path, {"p": drawing.image}, lang="en", engines="crnn").values()
    classes, text = find_classes(tmp_path / "out"), " ".join(word.text for word in page.words)
    # Each class gets a mark of its own, so the text must show the marks in the order of the ink.
    marks = {
        member.box: (chr(0x4E00 + n), member.text) for n, c in enumerate(classes) for member in c.members
    }
    with opened(tmp_path / "out") as client:
        for number, found in enumerate(classes):
            spared = [index for index, member in enumerate(found.members) if len(member.text or "") != 1]
            request = {"label": chr(0x4E00 + number), "spared": spared}
            answer = client.post(f"/api/classes/{number}", json=request).json
            assert answer["glyphs"] == len(found.members) - len(spared)
        marked = " ".join(word["text"] for word in client.get("/api/pages/0").json["words"])

    expected = []
    for line in page.lines:
        is_vertical = line.box.height > line.box.width
        for word in line.words:
            inside = [box for box in marks if share_inside(box, word.box) > 0.5]
            inside.sort(key=lambda box: -centre(box)[1] if is_vertical else centre(box)[0])
            expected += [marks[box] for box in inside if len(marks[box][1] or "") == 1]
    assert [(new, old) for old, new in zip(text, marked, strict=True) if new != old] == expected
    assert len(expected) > 0.8 * len(text.replace(" ", "")) > 150
