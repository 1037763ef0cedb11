import random

from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.blocks import arrange
from ocrfuse.model import Page
from tests.layout.pages import column, detected


def order(lines):
    shuffled = random.Random(0).sample(lines, len(lines))
    return [line.id for line in Page(arrange(shuffled)).lines]


@given(st.integers(1, 4), st.integers(6, 20), st.floats(-8, 8), st.integers(0, 12))
def test_columns_are_read_one_after_the_other_at_any_skew(columns, rows, degrees, offset):
    lines = [detected("title", 100, 0, 420 * columns - 200, degrees=degrees)]
    for number in range(columns):
        lines += column("abcd"[number], 420 * number, 60 + offset * (number % 2), rows, degrees=degrees)
    assert order(lines) == [line.id for line in lines]


def test_a_headline_in_two_pieces_separates_the_columns_above_from_those_below():
    above = column("a", 0, 0, 8) + column("b", 420, 0, 8)
    below = column("c", 0, 320, 8) + column("d", 420, 320, 8)
    headline = [detected("left", 150, 240, 255, 50), detected("right", 415, 240, 255, 50)]
    assert order(above + headline + below) == [line.id for line in above] + [None] + [
        line.id for line in below
    ]


def test_an_index_is_read_row_by_row():
    rows = [
        line
        for row in range(8)
        for line in (detected(f"t{row}", 0, 26 * row, 300), detected(f"n{row}", 600, 26 * row, 40))
    ]
    assert order(rows) == [line.id for line in rows]


@given(st.integers(0, 3), st.integers(30, 90))
def test_a_page_number_between_two_columns_comes_after_both(missing, space):
    lines = column("a", 0, 0, 8) + column("b", 500, 0, 8 - missing)
    lines.append(detected("number", 435, 26 * 7 + space, 30))
    assert order(lines) == [line.id for line in lines]
