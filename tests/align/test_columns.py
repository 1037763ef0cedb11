import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.align.cells import to_reading
from ocrfuse.align.columns import keys_of, to_columns
from ocrfuse.model import Alternative, Glyph
from tests.readings import reading


def disputes(*texts):
    return [
        keys_of(column)
        for column in to_columns([reading(text) for text in texts])
        if len(keys_of(column)) > 1
    ]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("l’été", "l'e\u0301te\u0301"),
        ("ﬁn de ſœur", "fin de soeur"),
        ("exem¬", "exem-"),
        ("« oui ! » dit-il ;", "«oui!» dit-il;"),
        ("“non”…", '"non"...'),
        ("  deux   mots ", "deux mots"),
    ],
)
def test_conventions_are_not_disagreements(a, b):
    assert disputes(a, b) == []


def test_one_shape_read_as_one_or_two_letters_is_one_question():
    assert disputes("le moderne", "le rnoderne", "le inoderne") == [{"m", "rn", "in"}]


def test_a_cluster_of_several_code_points_is_one_column():
    assert disputes("schoͤn", "schon") == [{"oͤ", "o"}]


@pytest.mark.parametrize("third", ["", "#~ |{ xq@ wz"])
def test_nothing_or_garbage_abstains(third):
    columns = to_columns([reading("une ligne de texte"), reading("une ligne de texle"), reading(third)])
    assert {column[2] for column in columns} == {None}


def test_a_reading_that_lost_half_the_line_abstains_there_only():
    columns = to_columns([reading("une ligne de texte assez longue"), reading("une ligne de texte")])
    assert columns[0][1].key == "u"
    assert columns[-1][1] is None


def test_a_short_word_at_the_end_needs_a_majority_to_stand_unopposed():
    texts = ["» une ligne", "» une ligne", "une ligne"]
    assert disputes(*texts) == []
    assert disputes(*texts[1:]) != []


def test_a_gap_is_as_sure_as_the_engine_said_or_as_its_neighbours():
    nearly = Glyph("", [Alternative(",", 0.4)], confidence=0.6)
    own = to_reading([*reading("a", 0.9), nearly, *reading("b", 0.9), *reading("c", 0.4)])
    assert (own.gap(1).confidence, own.gap(1).rivals) == (0.6, {",": 0.4})
    assert own.gap(2).confidence == pytest.approx(0.6)


@given(st.lists(st.text("mrn e,ſœ\u0301", max_size=14), min_size=1, max_size=4))
def test_columns_hold_each_reading_whole_or_not_at_all(texts):
    columns = to_columns([reading(text) for text in texts])
    for index, text in enumerate(texts):
        kept = "".join(column[index].key for column in columns if column[index])
        assert kept in ("", "".join(to_reading(reading(text)).keys))
    assert all(keys_of(column) for column in columns)
