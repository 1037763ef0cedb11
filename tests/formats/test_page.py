import re

import pytest

from ocrfuse.formats import render
from ocrfuse.model import Alternative, Box, Medium, Unit
from tests.formats.samples import page_xml, rich_document


def equiv(text, attributes=""):
    return f"<TextEquiv {attributes}><Unicode>{text}</Unicode></TextEquiv>"


def part(kind, text, left, right, inner=""):
    return f'<{kind}><Coords points="{left},0 {right},0 {right},9 {left},9"/>{inner}{equiv(text)}</{kind}>'


def in_region(content):
    return page_xml(f"<TextRegion>{content}</TextRegion>")


def test_reading_order_follows_nested_groups_and_keeps_unlisted_regions(load):
    order = (
        '<ReadingOrder><OrderedGroup><RegionRefIndexed index="10" regionRef="b"/>'
        '<UnorderedGroupIndexed index="2"><RegionRef regionRef="d"/><RegionRef regionRef="gone"/>'
        '<RegionRef regionRef="c"/></UnorderedGroupIndexed></OrderedGroup></ReadingOrder>'
    )
    regions = "".join(f'<TextRegion id="{name}">{equiv(name)}</TextRegion>' for name in "abcd")
    assert load(page_xml(order + regions)).text.split() == list("dcba")


def test_the_lowest_index_is_the_reading(load):
    readings = equiv("cot", 'index="2" conf="0.3"') + equiv("cat", 'index="1" conf="0.6"')
    [word] = load(in_region(f"<TextLine><Word>{readings}</Word></TextLine>")).pages[0].words
    assert (word.text, word.confidence, word.alternatives) == ("cat", 0.6, [Alternative("cot", 0.3)])


def test_text_on_regions_only_and_a_namespace_prefix(load):
    content = re.sub("<(/?)", r"<\1pc:", in_region(equiv("un deux\ntrois"))).replace("xmlns", "xmlns:pc")
    assert [line.text for line in load(content).pages[0].lines] == ["un deux", "trois"]


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("oui , non", [(0, 30), (30, 35), (50, 80)]),
        ("oui, non", [(0, 35), (50, 80)]),
        ("qui ; non", [(0, 30), (30, 35), (50, 80)]),
        ("rien ici", [(0, 40), (50, 80)]),
    ],
)
def test_the_line_overrules_its_words_and_keeps_their_boxes(load, text, spans):
    words = part("Word", "oui", 0, 30) + part("Word", ",", 30, 35) + part("Word", "non", 50, 80)
    [page] = load(in_region(part("TextLine", text, 0, 80, words))).pages
    assert page.text == text
    assert [(word.box.left, word.box.right) for word in page.words] == spans


def test_glyphs_are_ordered_and_ligatures_cut(load):
    word = part("Word", "fin", 0, 30, part("Glyph", "n", 20, 30) + part("Glyph", "fi", 0, 20))
    [word] = load(in_region(f"<TextLine>{word}</TextLine>")).pages[0].words
    assert [(glyph.text, glyph.box.left) for glyph in word.glyphs] == [("f", 0), ("i", 10), ("n", 20)]


def test_2010_points_and_lines_without_text(load):
    coords = '<Coords><Point x="1" y="2"/><Point x="9" y="2"/><Point x="5" y="8"/></Coords>'
    [line] = load(in_region(f'<TextLine id="l">{coords}</TextLine>')).pages[0].lines
    assert (line.id, line.box, line.polygon) == ("l", Box(1, 2, 9, 8), [(1, 2), (9, 2), (5, 8)])


@pytest.mark.parametrize("format", ["page", "hocr", "alto"])
def test_a_table_keeps_its_cells(load, format):
    cells = "".join(f'<TextRegion id="{name}">{equiv(name)}</TextRegion>' for name in "ab")
    [region] = (
        load(render(load(page_xml(f'<TableRegion id="t">{cells}</TableRegion>')), format)).pages[0].regions
    )
    assert (region.id, region.medium, [block.id for block in region.blocks]) == (
        "t",
        Medium.TABLE,
        ["a", "b"],
    )


def test_steps_alternatives_and_free_roles_survive(load):
    original = rich_document()
    original.pages[0].blocks[0].role = "Main; Zone"
    copy = load(render(original, "page", glyphs=True))
    assert copy.steps == original.steps
    assert copy.pages[0].blocks[0].role == "Main; Zone"
    assert copy.pages[0].words[0].glyphs[0].alternatives == original.pages[0].words[0].glyphs[0].alternatives


@pytest.mark.parametrize("format", ["page", "hocr"])
@pytest.mark.parametrize(("dpi", "width", "resolution"), [(508, 1000, 508), (None, 500, 254)])
def test_physical_units_become_pixels(load, format, dpi, width, resolution):
    document = rich_document()
    document.pages[0].unit, document.pages[0].dpi = Unit.MM10, dpi
    [page] = load(render(document, format)).pages
    assert (page.width, page.dpi, page.words[0].box.left) == (width, resolution, width / 5)


@pytest.mark.parametrize(
    "points", ["1,2 8,2 8,9 1,9", "8,9 1,9 1,2 8,2", "1,2 1,9 8,9 8,2", "(1.0,2) (8,2) (8,9) (1,9)"]
)
def test_a_rectangle_is_a_box_however_it_is_written(load, points):
    content = f'<TextLine><Coords points="{points}"/>{equiv("a")}</TextLine>'
    (line,) = load(in_region(content)).pages[0].lines
    assert (line.box, line.polygon) == (Box(1, 2, 8, 9), [])


def test_one_style_inherits_from_each_of_its_lines(load):
    word = part("Word", "a", 1, 9, '<TextStyle bold="true"/>')
    lines = (part("TextLine", "a", 1, 9, f'{word}<TextStyle fontSize="{size}"/>') for size in (8, 12, 8))
    words = load(in_region("".join(lines))).pages[0].words
    assert [(word.font.size, word.font.bold) for word in words] == [(8, True), (12, True), (8, True)]
