import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Hyphenation, Line, Page
from ocrfuse.model.geometry import box_around
from tests.readings import page_of, set_line


def found(name, left, top, width, height=24, degrees=0):
    """A detected line on a page that is turned by `degrees`."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(*points):
        return [(x * cos - y * sin + 500, x * sin + y * cos + 500) for x, y in points]

    right, bottom, base = left + width, top + height, top + 0.73 * height
    polygon = turned((left, top), (right, top), (right, bottom), (left, bottom))
    return Line(
        id=name, polygon=polygon, baseline=turned((left, base), (right, base)), box=box_around(polygon)
    )


def column(name, left, top, count, **more):
    return [found(f"{name}{row}", left, top + 26 * row, 400, **more) for row in range(count)]


def order(lines, **options):
    shuffled = random.Random(0).sample(lines, len(lines))
    return [line.id for line in Page(arrange(shuffled, **options)).lines]


@given(st.integers(1, 4), st.integers(6, 20), st.floats(-8, 8), st.integers(0, 12))
def test_columns_are_read_one_after_the_other_at_any_skew(columns, rows, degrees, offset):
    lines = [found("title", 100, 0, 420 * columns - 200, degrees=degrees)]
    for number in range(columns):
        lines += column("abcd"[number], 420 * number, 60 + offset * (number % 2), rows, degrees=degrees)
    assert order(lines) == [line.id for line in lines]


def test_a_headline_in_two_pieces_parts_the_columns_above_from_those_below():
    above = column("a", 0, 0, 8) + column("b", 420, 0, 8)
    below = column("c", 0, 320, 8) + column("d", 420, 320, 8)
    headline = [found("left", 150, 240, 255, 50), found("right", 415, 240, 255, 50)]
    assert order(above + headline + below) == [line.id for line in above] + [None] + [
        line.id for line in below
    ]


def test_right_to_left_columns():
    left, right = column("a", 0, 0, 8), column("b", 420, 0, 8)
    assert order(left + right, right_to_left=True) == [line.id for line in right + left]


def test_an_index_is_read_row_by_row():
    rows = [
        line
        for row in range(8)
        for line in (found(f"t{row}", 0, 26 * row, 300), found(f"n{row}", 600, 26 * row, 40))
    ]
    assert order(rows) == [line.id for line in rows]


def test_pieces_of_a_line_are_joined_but_a_marginal_note_is_not():
    body = column("a", 0, 0, 8)
    body[3:4] = [found("start", 0, 78, 150), found("end", 180, 78, 220)]
    lines = Page(arrange([*body, found("note", 420, 130, 90)])).lines
    assert len(lines) == 9
    assert lines[3].box.width == pytest.approx(400, abs=1)
    assert "note" in [line.id for line in lines]


def test_indents_and_blank_lines_start_blocks():
    lines = column("a", 0, 0, 6) + column("b", 0, 200, 2)
    lines[3] = found("a3", 30, 78, 370)
    assert [len(block.lines) for block in Page(arrange(lines)).blocks] == [3, 3, 2]


def test_a_blank_page_has_no_regions():
    assert arrange([]) == []


def test_broken_words_are_marked_and_compounds_and_dashes_are_not():
    texts = ["un «exem-", "ple», à Saint-", "Denis -", "et la sui-"]
    page = page_of([set_line(text, 0, 30 * row) for row, text in enumerate(texts)])
    mark_hyphenation(page)
    marked = {word.text: word.hyphenation for word in page.words if word.hyphenation}
    assert marked == {
        "«exem-": Hyphenation(1, "exemple"),
        "ple»,": Hyphenation(2, "exemple"),
        "sui-": Hyphenation(1),
    }
