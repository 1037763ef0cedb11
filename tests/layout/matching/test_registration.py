import pytest

from ocrfuse.layout.matching.registration import is_same_page, register
from tests.layout.matching.layouts import prose, two_columns
from tests.readings import page_of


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


def test_pages_are_told_apart_by_their_text():
    text = " ".join(prose(4))
    assert is_same_page(text, text.replace("a", "o"))
    assert not is_same_page(text, " ".join(prose(5)))
