from html import escape
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.engines.tesseract_hocr import parse_pages
from ocrfuse.model import Box


def character(text, rating=99.5, left=20, choices=()):
    listed = "".join(
        f"<span class='ocrx_cinfo' id='choice_1' title='x_confs {odds}'>{escape(rival)}</span>"
        for rival, odds in choices
    )
    title = f"x_bboxes {left} 10 {left + 10} 40; x_conf {rating}"
    return f"<span class='ocrx_cinfo' title='{title}'>{escape(text)}</span>" + (
        f"<span class='ocrx_cinfo' id='lstm_choices_1'>{listed}</span>" if listed else ""
    )


def hocr(characters, kind="ocr_line", page=1):
    return f"""<html xmlns="http://www.w3.org/1999/xhtml"><body>
    <div class='ocr_page' id='page_{page}'><div class='ocr_carea'><p class='ocr_par'>
    <span class='{kind}' title='bbox 10 10 200 40; baseline 0.01 -6; x_size 28'>
    <span class='ocrx_word' title='bbox 0 0 900 900; x_wconf 90'>{"".join(characters)}</span>
    </span></p></div></div></body></html>""".encode()


def word_of(*characters):
    ((line,),) = parse_pages(hocr(characters), 1)
    return line.words[0]


letters, ratings = st.sampled_from("aeé<&'ſ"), st.floats(0, 100, width=32)
characters = st.tuples(
    letters, ratings, st.integers(0, 300), st.lists(st.tuples(letters, ratings), max_size=7)
)


@given(st.lists(characters, min_size=1, max_size=6))
def test_any_ratings_and_boxes_give_sound_glyphs(given_characters):
    word = word_of(*(character(*values) for values in given_characters))
    assert word.text == "".join(text for text, *_ in given_characters)
    for glyph in word.glyphs:
        rivals = [other.confidence for other in glyph.alternatives]
        assert 0 < glyph.confidence <= 1 - sum(rivals)
        assert sorted([glyph.confidence, *rivals], reverse=True) == pytest.approx([glyph.confidence, *rivals])
        assert glyph.text not in [other.text for other in glyph.alternatives]
        assert 10 <= glyph.box.left <= glyph.box.right <= 200.001
    middles = [glyph.box.left + glyph.box.right for glyph in word.glyphs]
    assert middles in (sorted(middles), sorted(middles, reverse=True))


@given(ratings, ratings)
def test_within_a_word_a_better_rating_is_a_higher_probability(one, other):
    low, high = word_of(character("a", min(one, other)), character("b", max(one, other))).glyphs
    assert low.confidence <= high.confidence


def test_ratings_are_logarithmic():
    sure, even = word_of(character("a", 99.57), character("b", 96.1)).glyphs
    assert (sure.confidence, even.confidence) == pytest.approx((1, 0.5), abs=0.01)


def test_choices_are_sorted():
    (glyph,) = word_of(character("e", 95, choices=[("o", 10), ("e", 90), ("c", 60)])).glyphs
    assert [other.text for other in glyph.alternatives] == ["c", "o"]


def test_the_choices_of_a_neighbour_are_dropped():
    assert word_of(character("e", 95, choices=[("t", 90), ("l", 60)])).glyphs[0].alternatives == []


def test_a_word_box_as_large_as_the_page_is_cut_to_its_line():
    assert word_of(character("a")).box == Box(10, 10, 200, 40)


@pytest.mark.parametrize("kind", ["ocr_line", "ocr_header", "ocr_caption", "ocr_textfloat"])
def test_every_kind_of_line_is_read_on_its_own_page(kind):
    first, (line,), third = parse_pages(hocr([character("a")], kind, page=2), 3)
    assert (first, line.text, third) == ([], "a", [])
    assert [y for _, y in line.baseline] == pytest.approx([34, 36], abs=0.2)


def test_tesseract_4_lists_its_choices_last_and_unescaped():
    recorded = Path(__file__).parents[1] / "fixtures/tesseract-4.1.1.hocr"
    ((line,),) = parse_pages(recorded.read_bytes(), 1)
    assert line.text == 'a<b&c\'s"d">'
    rivals = {glyph.text: [other.text for other in glyph.alternatives] for glyph in line.words[0].glyphs}
    assert (rivals["<"], rivals["b"], rivals["&"], rivals["d"]) == ([], ["d"], ["c"], ['"'])
