import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.matching.by_geometry import match_by_geometry
from ocrfuse.layout.matching.by_text import match_by_text
from ocrfuse.layout.matching.common_layout import best_layout, gather
from ocrfuse.layout.matching.registration import is_same_page, register
from ocrfuse.model import Line, Word
from ocrfuse.model.geometry import union
from tests.readings import page_of, set_line


def prose(seed, count=12):
    rng = random.Random(seed)
    return [
        " ".join("".join(rng.choices("abcdefghijkl", k=rng.randint(2, 7))) for _ in range(5))
        for _ in range(count)
    ]


def two_columns(texts, size=20, left=0):
    half = len(texts) // 2
    return [
        set_line(text, left + 25 * size * (n // half), 1.3 * size * (n % half), size)
        for n, text in enumerate(texts)
    ]


def joined(words):
    return Line(words, box=union(word.box for word in words))


def dealt(match):
    return ["".join(glyph.text for glyph in glyphs) for glyphs in match.glyphs]


@given(st.integers(0, 1000))
def test_words_find_their_lines_across_splits_merges_and_any_order(seed):
    rng, texts = random.Random(seed), prose(seed)
    lines, sources = two_columns(texts), []
    for left, right in zip(lines[:6], lines[6:], strict=True):
        row = left.words + right.words
        cuts = [0, *sorted(rng.sample(range(1, 10), rng.randint(0, 3))), 10]
        sources += [joined(row[a:b]) for a, b in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    rng.shuffle(sources)
    match = match_by_geometry(lines, sources)
    assert (dealt(match), match.left_over) == (texts, [])


@given(st.integers(0, 1000))
def test_plain_text_in_paragraphs_is_dealt_out_despite_errors_and_another_order(seed):
    texts = prose(seed)
    misread = [text[:7] + ("X" if text[7] != " " else " ") + text[8:] for text in texts]
    paragraphs = [
        Line([Word(word) for text in part for word in text.split()]) for part in (misread[6:], misread[:6])
    ]
    assert dealt(match_by_text(two_columns(texts), paragraphs)) == misread


def test_plain_text_does_not_vote_against_the_hyphen_that_it_mended():
    lines = [set_line("voici donc un exem-", 0, 0), set_line("ple assez simple ici", 0, 30)]
    mended = set_line("voici donc un exemple assez simple ici", 0, 0)
    match = match_by_text(lines, [Line([Word(word.text) for word in mended.words])])
    assert dealt(match) == [line.text for line in lines]


@pytest.mark.parametrize("placed", [True, False])
def test_a_line_that_the_layout_missed_is_added_in_its_place(placed):
    texts = prose(1)
    layout, other = page_of(two_columns(texts)), page_of(two_columns(texts))
    del layout.blocks[0].lines[3]
    if not placed:
        other = page_of([Line([Word(word) for word in text.split()]) for text in texts])
    gather(layout, other, add_lines=True)
    assert [line.text for line in layout.lines] == texts


def test_another_resolution_and_margin_are_found_from_the_words():
    texts = prose(2)
    page, other = (
        page_of(two_columns(texts), width=1000, height=400),
        page_of(two_columns(texts, 47, left=300)),
    )
    register(other, page)
    assert [word.box.left for word in other.words] == pytest.approx(
        [word.box.left for word in page.words], abs=1
    )


def test_a_layout_that_joins_the_columns_is_not_chosen():
    lines = two_columns(prose(3))
    merged = page_of([joined(a.words + b.words) for a, b in zip(lines[:6], lines[6:], strict=True)])
    assert best_layout([merged, page_of(lines)]) == 1


def test_a_layout_whose_order_stands_alone_is_not_chosen():
    lines = two_columns(prose(3))
    across = page_of([line for pair in zip(lines[:6], lines[6:], strict=True) for line in pair])
    assert best_layout([across, page_of(lines), page_of(lines)]) == 1


def test_pages_are_told_apart_by_their_text():
    text = " ".join(prose(4))
    assert is_same_page(text, text.replace("a", "o"))
    assert not is_same_page(text, " ".join(prose(5)))
