"""What a layout model's regions do to a page, and what they cannot do."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.assemble import assemble
from ocrfuse.model import Area, Medium, Page
from ocrfuse.plugin import Block, Box, CellRole, LayoutModel, Region, Role
from tests.layout.pages import after_the_vote, line, paper, prose, structured


def three_parts():
    return [line("Le moulin", 100, 76), *prose(100, 4), *prose(400, 4), line("notes du meunier", 100, 496)]


def with_model(analyse, lines=None, pixels=None, **traits):
    kind = type(
        "Model", (LayoutModel,), {"name": "mine", "analyse": lambda _, given: analyse(given), **traits}
    )
    return after_the_vote(lines or three_parts(), pixels, models=[kind(kind.Options(), ["fr"])])


def found(role, *edges, confidence=0.9, blocks=()):
    return Region(list(blocks), role=role, box=Box(*edges), confidence=confidence)


def test_a_likely_region_gives_its_lines_their_role_and_an_unlikely_one_does_not():
    heading, note = (
        found(Role.HEADING, 90, 70, 400, 98),
        found(Role.FOOTNOTE, 90, 495, 400, 520, confidence=0),
    )
    page, _ = with_model(lambda _: [heading, note])
    assert [(block.role, len(block.lines)) for block in page.blocks] == [
        ("heading", 1),
        (None, 4),
        (None, 5),
    ]


def test_a_running_foot_leaves_the_body_for_the_bottom_margin():
    page, _ = with_model(lambda _: [found(Role.FOOTER, 90, 495, 400, 520)])
    assert [(region.area, len(region.blocks)) for region in page.regions] == [
        (Area.BODY, 2),
        (Area.BOTTOM_MARGIN, 1),
    ]


@pytest.mark.parametrize(("gives_order", "first"), [(False, 76), (True, 400)])
def test_the_order_is_taken_only_from_a_model_that_gives_it(gives_order, first):
    regions = [found(None, 90, 390, 790, 520), found(None, 90, 70, 790, 200)]
    page, _ = with_model(lambda _: regions, gives_order=gives_order)
    assert page.lines[0].box.top == first


def test_a_picture_takes_its_place_and_replaces_its_parts_but_not_the_text_in_it():
    pixels = paper()
    pixels[230:330, 200:300] = np.random.default_rng(0).choice([0, 255], (100, 100))
    lines, picture = [*three_parts(), line("Paris", 400, 280)], found(Role.ILLUSTRATION, 150, 210, 700, 380)
    for scan in (pixels, paper()):
        page, _ = with_model(lambda _: [picture], lines, scan)
        assert [block.box for block in page.blocks if block.medium != Medium.TEXT] == [picture.box]
        assert "Paris" in page.text


def test_what_was_read_in_a_formula_is_listed_and_not_kept():
    page, readings = with_model(lambda _: [found(Role.FORMULA, 90, 495, 400, 520)])
    assert "meunier" not in page.text and (page.blocks[-1].role, page.blocks[-1].lines) == (Role.FORMULA, [])
    assert readings.not_text == [
        {"reason": "formula", "text": "notes du meunier", "box": [100, 496, 260, 516]}
    ]


def test_words_go_to_the_cells_that_a_model_gives():
    boxes = {
        (r, c): Box(90 + 70 * c, 296 + 24 * r, 150 + 70 * c, 320 + 24 * r) for r in (0, 1) for c in (0, 1)
    }
    cells = [Block(box=box, cell=CellRole(*place)) for place, box in boxes.items()]
    lines = [*prose(100, 4), line("huile douze", 100, 300), line("savon trois", 100, 324)]
    page, _ = with_model(lambda _: [found(Role.TABLE, 90, 296, 230, 346, blocks=cells)], lines)
    assert page.regions[-1].medium == Medium.TABLE
    assert [(b.cell.row, b.cell.column, b.lines[0].text) for b in page.regions[-1].blocks] == [
        (0, 0, "huile"),
        (0, 1, "douze"),
        (1, 0, "savon"),
        (1, 1, "trois"),
    ]


@pytest.mark.parametrize(
    ("analyse", "cause"),
    [
        (lambda given: 1 / 0, "ZeroDivisionError"),
        (lambda given: None, "TypeError"),
        (lambda given: [Region([Block(given.page.lines[1:])])], "each word"),
        (lambda given: [Region([Block(given.page.lines * 2)])], "each word"),
    ],
)
def test_a_model_that_fails_or_loses_a_word_leaves_the_page_as_it_was(analyse, cause):
    page, readings = with_model(analyse)
    assert page == structured(three_parts(), models=[])
    assert cause in readings.failures["mine"]


BOXES = st.builds(lambda x, y, w, h: Box(x, y, x + w, y + h), *[st.integers(0, 600)] * 4)
CELLS = st.builds(Block, box=BOXES, cell=st.builds(CellRole, st.integers(0, 2), st.integers(0, 2)))
REGIONS = st.builds(Region, st.lists(CELLS, max_size=3), role=st.sampled_from([None, *Role]), box=BOXES)


@given(st.lists(REGIONS, max_size=6), st.booleans())
def test_no_regions_lose_a_word_or_an_unread_line(regions, is_ordered):
    unread = Block(box=Box(100, 250, 500, 270), role=Role.ILLEGIBLE)
    page = Page([Region([Block(three_parts())]), Region([unread])], width=800, height=1000)
    result = assemble(page, list(map(replace, regions)), is_ordered=is_ordered)
    assert sorted(word.text for word in result.words) == sorted(word.text for word in page.words)
    assert sum(block.is_unread for block in result.blocks) == 1
