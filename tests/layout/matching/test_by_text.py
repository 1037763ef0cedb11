from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.matching.by_text import match_by_text
from ocrfuse.model import Line, Word
from tests.layout.matching.layouts import matched_texts, prose, two_columns
from tests.readings import set_line


@given(st.integers(0, 1000))
def test_plain_text_in_paragraphs_finds_its_lines_despite_errors_and_another_order(seed):
    texts = prose(seed)
    misread = [text[:7] + ("X" if text[7] != " " else " ") + text[8:] for text in texts]
    paragraphs = [
        Line([Word(word) for text in part for word in text.split()]) for part in (misread[6:], misread[:6])
    ]
    assert matched_texts(match_by_text(two_columns(texts), paragraphs)) == misread


def test_plain_text_does_not_vote_against_the_hyphen_of_a_word_that_it_joined():
    lines = [set_line("voici donc un exem-", 0, 0), set_line("ple assez simple ici", 0, 30)]
    mended = set_line("voici donc un exemple assez simple ici", 0, 0)
    match = match_by_text(lines, [Line([Word(word.text) for word in mended.words])])
    assert matched_texts(match) == [line.text for line in lines]
