import pytest

from ocrfuse.layout.matching.common_layout import best_layout, match_to_layout
from ocrfuse.model import Line, Word
from tests.layout.matching.layouts import joined, prose, two_columns
from tests.readings import page_of


@pytest.mark.parametrize("placed", [True, False])
def test_a_line_that_the_layout_missed_is_added_in_its_place(placed):
    texts = prose(1)
    layout, other = page_of(two_columns(texts)), page_of(two_columns(texts))
    del layout.blocks[0].lines[3]
    if not placed:
        other = page_of([Line([Word(word) for word in text.split()]) for text in texts])
    match_to_layout(layout, other, add_lines=True)
    assert [line.text for line in layout.lines] == texts


def test_a_layout_that_joins_the_columns_is_not_chosen():
    lines = two_columns(prose(3))
    merged = page_of([joined(a.words + b.words) for a, b in zip(lines[:6], lines[6:], strict=True)])
    assert best_layout([merged, page_of(lines)]) == 1


def test_a_layout_whose_order_stands_alone_is_not_chosen():
    lines = two_columns(prose(3))
    across = page_of([line for pair in zip(lines[:6], lines[6:], strict=True) for line in pair])
    assert best_layout([across, page_of(lines), page_of(lines)]) == 1
