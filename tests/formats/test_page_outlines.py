"""PAGE's rules for outlines. tests/hosts/test_page_validator.py has OCR-D check the same pages."""

import pytest
from hypothesis import given, settings
from lxml import etree
from shapely import LineString, Polygon

from ocrfuse.formats import render
from ocrfuse.formats.parsing import points
from ocrfuse.model import Document
from tests.formats.samples import sloping_page
from tests.formats.test_round_trips import documents


def assert_nested(data):
    for coords in etree.fromstring(data).iter("{*}Coords"):
        outline, element = points(coords, "points"), coords.getparent()
        assert len(outline) > 3 and Polygon(outline).is_valid
        inner = [Polygon(points(part, "points")) for part in element.iterfind("*/{*}Coords")]
        inner += [LineString(points(line, "points")) for line in element.iterfind("{*}Baseline")]
        room = Polygon(outline).simplify(1).buffer(1.5)
        assert all(room.covers(figure.simplify(1)) for figure in inner)


@pytest.mark.parametrize("glyphs", [False, True])
@pytest.mark.parametrize("degrees", [0, 2, -7, 88, 181])
def test_every_outline_lies_in_its_parent_and_the_words_stay_in_place(load, degrees, glyphs):
    page = sloping_page(degrees)
    assert_nested(data := render(Document([page]), "page", glyphs=glyphs))
    copy = load(data).pages[0]
    for before, after in zip(page.words, copy.words, strict=True):
        assert (after.box.left, after.box.bottom) == pytest.approx(
            (before.box.left, before.box.bottom), abs=2
        )
    # Only the line with the drop capital has to grow.
    kept = [[(round(x), round(y)) for x, y in line.polygon] for line in page.lines]
    changed = [n for n, line in enumerate(copy.lines) if line.polygon != kept[n]]
    assert changed == [1] or not degrees  # a level line's polygon is read as its box


@settings(max_examples=60)
@given(document=documents)
def test_any_document_is_nested(document):
    assert_nested(render(document, "page", glyphs=True))


def test_unknown_positions_stay_unknown(load):
    data = render(load("two words\nand more", "p.txt"), "page")
    assert_nested(data)
    page = load(data).pages[0]
    assert [node.box for node in (*page.blocks, *page.lines, *page.words)] == [None] * 7


def test_right_to_left_is_said_of_the_region_since_words_are_listed_in_reading_order():
    root = etree.fromstring(render(Document([sloping_page()]), "page"))
    [region] = root.iterfind(".//*[@readingDirection]")
    assert region.findtext("{*}TextLine/{*}Word/{*}TextEquiv/{*}Unicode") == "שלום"
