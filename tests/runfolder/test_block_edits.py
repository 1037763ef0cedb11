from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrfuse.layout.rotation import turn_page
from ocrfuse.model import Area, Box, Hyphenation, Medium, Page
from ocrfuse.model.tables import cell_grid, has_cells
from ocrfuse.runfolder.corrections.blocks import ROLES
from ocrfuse.runfolder.corrections.edits import BlockEdit, Edit
from ocrfuse.runfolder.corrections.items import items_of
from ocrfuse.runfolder.corrections.journal import NAME, Journal
from ocrfuse.runfolder.corrections.replay import replay
from tests.review.runs import SIZE, block_at, cells, mixed_page, region_of, table_at

TITLE, FIRST, NEWS, LAST, PICTURE, UNREAD, TABLE, NUMBER = range(8)


def edit_of(page, kind, index, argument=None):
    items = items_of(page)
    given = (
        {"role": argument} if kind == "role" else {} if kind == "delete" else {"other": items[argument].place}
    )
    return BlockEdit(kind=kind, page="p", size=SIZE, block=items[index].place, **given)


def edited(page, *steps):
    for step in steps:
        assert replay(page, [edit_of(page, *step)]) == []
    return page


def typed(page, place, text, was=""):
    assert replay(page, [Edit(kind="words", page="p", box=cells(*place), was=was, text=text)]) == []
    return page


def order(page):
    return [item.text.partition(" ")[0] or item.content for item in items_of(page)]


def grid(page):
    [table] = filter(has_cells, page.regions)
    assert all(block.cell for block in table.blocks)
    return [[" ".join(line.text for line in block.lines) for block in row] for row in cell_grid(table)]


def page_of(*regions):
    return Page(list(regions), *SIZE)


@pytest.mark.parametrize("step", [("before", NEWS, FIRST), ("role", NEWS, "footnote"), ("delete", NEWS)])
def test_a_word_is_mended_once_the_block_between_its_halves_is_out_of_the_way(step):
    [half] = (word for word in edited(mixed_page(), step).words if word.text == "ex-")
    assert half.hyphenation == Hyphenation(1, "example")


def test_a_role_takes_a_block_into_a_margin_and_out_of_it():
    page = edited(mixed_page(), ("role", NUMBER, "page-number"), ("role", NEWS, "running-title"))
    assert order(page)[:3] == ["The", "Mill", "an"]
    edited(page, ("role", 0, "heading"))
    assert order(page)[:3] == ["Mill", "The", "an"]
    assert [i.region.area for i in items_of(page)] == [Area.TOP_MARGIN, *[Area.BODY] * 6, Area.BOTTOM_MARGIN]


def test_a_table_moves_whole_and_nothing_lands_inside_it():
    page = edited(mixed_page(), ("after", TABLE, FIRST), ("before", NUMBER, 2))
    assert order(page) == ["The", "an", "12", "Year", "Mill", "ample", "picture", "unread"]
    assert grid(page) == grid(mixed_page())


def test_a_false_table_becomes_paragraphs_and_keeps_its_text():
    page = edited(mixed_page(), ("role", TABLE, "paragraph"))
    assert page.text == mixed_page().text
    assert not any(block.cell for block in page.blocks) and Medium.TABLE not in {
        r.medium for r in page.regions
    }


def test_a_caption_belongs_to_the_picture_before_it_while_both_are_that():
    def figures(page):
        return [len(region.blocks) for region in page.regions if region.role == "illustration"]

    page = edited(mixed_page(), ("role", NEWS, "caption"), ("after", NEWS, PICTURE))
    assert figures(page) == [2]
    for step in [("role", 4, "paragraph"), ("role", 3, "ornament"), ("delete", 3), ("after", 1, 3)]:
        assert figures(edited(deepcopy(page), step)) == []
    assert figures(edited(page, ("after", 1, 3), ("after", 3, 4))) == [2]


def test_a_page_is_blank_only_while_it_has_no_body():
    page = edited(page_of(region_of(block_at(0, "~"))), ("delete", 0))
    assert page.role == "BlankPage"
    assert typed(page, (1, 0, 4), "text").role is None


STEP = st.tuples(
    st.sampled_from(["role", "before", "after", "delete"]), st.integers(0, 99), st.integers(0, 99)
)


@given(st.lists(STEP, min_size=1, max_size=8))
def test_any_edits_lose_only_what_was_deleted_and_replay_alike(steps):
    page, edits, deleted = mixed_page(), [], []
    for kind, first, second in steps:
        items = items_of(page)
        index, other = first % len(items), second % len(items)
        roles = ROLES[items[index].content] or ["paragraph"]
        edits.append(edit_of(page, kind, index, roles[second % len(roles)] if kind == "role" else other))
        places = [item.place for item in items]
        if kind == "delete":
            deleted += places.pop(index).text.split()
        is_placed = not replay(page, edits[-1:])
        if kind in ("before", "after") and is_placed:
            moved = places.pop(index)
            places.insert(places.index(edits[-1].other) + (kind == "after"), moved)
        assert kind == "role" or [item.place for item in items_of(page)] == places
    assert sorted(page.text.split() + deleted) == sorted(mixed_page().text.split())
    areas = [[Area.TOP_MARGIN, Area.BODY, Area.BOTTOM_MARGIN].index(region.area) for region in page.regions]
    assert areas == sorted(areas)
    replay(again := mixed_page(), edits)
    assert again == page


def test_edits_follow_blocks_that_a_new_run_read_a_little_otherwise_at_another_size():
    old = mixed_page()
    edits = [edit_of(old, "role", NEWS, "heading"), edit_of(old, "before", NEWS, FIRST)]
    edits.append(edit_of(old, "delete", PICTURE))
    page = mixed_page()
    page.regions[1].blocks[1] = block_at(2, "Mil1 news.")
    page.width, page.height = 1000, 600
    for node in (*page.regions, *page.blocks, *page.lines, *page.words):
        node.box = Box(2 * node.box.left + 1, 2 * node.box.top, 2 * node.box.right, 2 * node.box.bottom - 1)
    assert replay(page, edits) == []
    assert order(page) == ["The", "Mil1", "an", "ample", "unread", "Year", "12"]
    assert page.blocks[1].role == "heading"


LINES = ["the miller sleeps", "by the old river", "and the wheel turns", "all through the night"]


@pytest.mark.parametrize(
    "blocks",
    [
        [block_at(0, *LINES, "so")],
        [block_at(0, *LINES[:2]), block_at(2, *LINES[2:])],
        [
            block_at(
                0,
                "a ferry left at six",
                "with crates of books",
                "for a northern town",
                "far up by a cold lake",
            )
        ],
    ],
    ids=["merged", "split", "another page"],
)
def test_a_deletion_takes_no_text_that_the_operator_did_not_see(blocks):
    edit, page = edit_of(page_of(region_of(block_at(0, *LINES))), "delete", 0), page_of(region_of(*blocks))
    before = page.text
    assert (replay(page, [edit]), page.text) == ([edit], before)


def test_what_a_new_run_no_longer_finds_needs_no_deleting_but_cannot_be_moved():
    old, page = mixed_page(), edited(mixed_page(), ("delete", PICTURE))
    edits = [edit_of(old, "delete", PICTURE), edit_of(old, "after", FIRST, PICTURE)]
    assert replay(page, edits) == edits[1:]


ROWS = [["Year", "Rye", "Oats"], ["1901", "", "7"], ["1902", "15", "9"]]


@pytest.mark.parametrize(
    ("place", "was", "text", "middle"),
    [
        ((6, 6, 8), "", "11", ["1901", "11", "7"]),
        ((6, 14, 15), "", "t", ["1901", "", "7 t"]),
        ((6, 12, 13), "7", "", ["1901", "", ""]),
        ((6, 0, 4), "1901", "in 01", ["in 01", "", "7"]),
    ],
)
def test_typing_in_a_table_changes_one_cell(place, was, text, middle):
    assert grid(typed(mixed_page(), place, text, was)) == [ROWS[0], middle, ROWS[2]]


def test_text_that_no_engine_found_makes_a_row_and_text_under_the_table_stays_out_of_it():
    page = page_of(table_at(0, ROWS[0], None, ROWS[2]))
    typed(typed(typed(page, (1, 12, 13), "7"), (1, 0, 4), "1901"), (3, 0, 6), "Source")
    assert (grid(page), order(page)) == (ROWS, ["Year", "Source"])


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_turned_table_is_typed_in_by_its_own_rows(quarters):
    page, whole = page_of(table_at(0, ROWS[0], None, ROWS[2])), page_of(table_at(0, *ROWS))
    for turned in (page, whole):
        turn_page(turned, quarters, mark=True)
    for word in whole.words[3:5]:
        box = (word.box.left, word.box.top, word.box.right, word.box.bottom)
        replay(page, [Edit(kind="words", page="p", box=box, was="", text=word.text)])
    assert grid(page) == ROWS


def test_a_journal_of_version_1_stays_so_until_it_holds_a_blocks_edit(tmp_path):
    (path := tmp_path / NAME).write_text('{"format": "ocrfuse-corrections", "version": 1}\n')
    Journal(tmp_path).add([Edit(kind="words", page="p", box=cells(8, 20, 22), was="12", text="13")])
    header, entry = path.read_text().splitlines()
    assert '"version": 1' in header
    Journal(tmp_path).add([edit_of(mixed_page(), "delete", TITLE)])
    assert path.read_text().splitlines()[:2] == [header.replace("1", "3"), entry]
    assert replay(page := mixed_page(), Journal(tmp_path).edits("p")) == []
    assert (order(page)[0], order(page)[-1]) == ("an", "13")
