"""From drawn rules and lines that have been read, to a page's cells."""

import random

import cv2
import numpy as np
import pytest

from ocrfuse.ink.ruling import find_ruling
from ocrfuse.layout.lines.ruled_columns import cut_at_rules
from ocrfuse.model import Medium
from tests.layout.pages import line, paper, prose, structured, turn
from tests.layout.tables.test_grid import grid

SKEWS = [0, -0.03, 0.04]
BODY = [["Coal", "12", "40", "7"], ["Lamp oil", "3", "95", "18"], ["Soap", "61", "2", "30"]]
LEFTS = [110, 310, 430, 550]


def drawn(lines, level=(), vertical=(), shaded=(), skew=0.0):
    """Rules are (at, start, end), and shaded bands (top, bottom)."""
    pixels = paper()
    for top, bottom in shaded:
        pixels[top:bottom, 100:660] = 225
    for y, left, right in level:
        pixels[y : y + 2, left:right] = 0
    for x, top, bottom in vertical:
        pixels[top:bottom, x : x + 2] = 0
    for made in lines:
        turn(made, skew)
    matrix = np.array([[np.cos(skew), -np.sin(skew), 0], [np.sin(skew), np.cos(skew), 0]])
    return cv2.warpAffine(pixels, matrix, pixels.shape[::-1], borderValue=255)


def analysed(lines, **ruling):
    words = sorted(word.text for made in lines for word in made.words)
    page = structured(lines, drawn(lines, **ruling), language="en", is_arranged=False)
    assert sorted(word.text for word in page.words) == words
    return page


def tables(page):
    """Each cell's text, by its row, column and spans."""
    return [
        {
            (b.cell.row, b.cell.column, b.cell.rows, b.cell.columns): " ".join(o.text for o in b.lines)
            for b in region.blocks
        }
        for region in page.regions
        if region.medium == Medium.TABLE
    ]


def plain(rows, first=0):
    return {(r, c, 1, 1): text for r, row in enumerate(rows, first) for c, text in enumerate(row) if text}


def headers(page):
    return {block.cell.row for block in page.blocks if block.cell and block.cell.header}


def full_grid(top, rows):
    level = [(top + 30 * n, 100, 660) for n in range(rows + 1)]
    return level, [(x, top, top + 30 * rows) for x in (100, 300, 420, 540, 660)]


@pytest.mark.parametrize("skew", SKEWS)
def test_missing_rules_make_spanning_cells(skew):
    lines = [
        line("Goods", 110, 120),
        line("Sold", 460, 105),
        *grid([["", "May", "June", "July"]], LEFTS, 135),
    ]
    lines += [*grid([BODY[0], ["", "3", "95", "18"], BODY[2]], LEFTS, 165)]
    level = [(y, 300 if y in (130, 190) else 100, 660) for y in range(100, 251, 30)]
    vertical = [(x, 130 if x in (420, 540) else 100, 250) for x in (100, 300, 420, 540, 660)]
    page = analysed(lines, level=level, vertical=vertical, skew=skew)
    spanning = {(0, 0, 2, 1): "Goods", (0, 1, 1, 3): "Sold", (2, 0, 2, 1): "Coal"}
    others = [["", "May", "June", "July"], ["", *BODY[0][1:]], ["", *BODY[1][1:]], BODY[2]]
    assert tables(page) == [spanning | plain(others, 1)]
    assert headers(page) == {0, 1}


@pytest.mark.parametrize("skew", SKEWS)
def test_an_open_table_has_its_whole_head_but_not_its_title_or_its_rules(skew):
    title = line("Table 2. What the shop sold in the summer", 110, 70)
    head = grid(
        [["", "", "Sold", ""], ["", "Before", "", ""], ["Goods", "June", "June", "July"]], LEFTS, 105, 27
    )
    level = [(100, 100, 660), (128, 300, 660), (186, 100, 660), (285, 100, 660)]
    page = analysed([title, *head, *grid(BODY, LEFTS, 195)], level=level, skew=skew)
    cells = {(0, 0, 2, 1): "Goods", (0, 1, 1, 3): "Sold"} | plain([["", "Before June", "June", "July"]], 1)
    assert tables(page) == [cells | plain(BODY, 2)]
    assert headers(page) == {0, 1}
    assert {block.medium for block in page.blocks} == {Medium.TEXT}


def test_grids_close_under_each_other_are_two_tables_without_headers():
    (a, b), (c, d) = full_grid(100, 3), full_grid(208, 3)
    page = analysed(grid(BODY, LEFTS, 105) + grid(BODY, LEFTS, 213), level=a + c, vertical=b + d)
    assert tables(page) == [plain(BODY)] * 2
    assert not headers(page)


def test_a_second_head_starts_another_open_table():
    rows = [["Goods", "May", "June", "July"], *BODY]
    assert tables(analysed(grid(rows, LEFTS, 100) + grid(rows, LEFTS, 260))) == [plain(rows)] * 2


def test_a_title_and_a_note_in_the_frame_are_no_cells():
    title, note = (
        line("What the shop sold in the summer", 110, 75),
        line("Taken from the till's own roll", 110, 195),
    )
    level, vertical = full_grid(100, 3)
    level, vertical = [*level, (70, 100, 660), (220, 100, 660)], [*vertical, (100, 70, 220), (660, 70, 220)]
    assert tables(analysed([title, *grid(BODY, LEFTS, 105), note], level=level, vertical=vertical)) == [
        plain(BODY)
    ]


def test_shaded_bands_part_rows():
    lines = grid(
        [["Goods", "Where"], ["Coal", "The Yard"], ["Best Welsh", "North Quay"]], [110, 400], 104, 26
    )
    lines += grid([["Soap", "The Loft"], ["", "Top Shelf"], ["Oil", "The Shed"]], [110, 400], 182, 26)
    rows = [["Goods", "Where"], ["Coal Best Welsh", "The Yard North Quay"], ["Soap", "The Loft Top Shelf"]]
    page = analysed(lines + prose(320, 3), shaded=[(100, 127), (179, 231)], level=[(258, 100, 660)])
    assert tables(page) == [plain([*rows, ["Oil", "The Shed"]])]


def test_close_figures_are_cut_at_their_columns_but_not_at_their_thousands():
    rows = [
        ["Goods", "May", "June"],
        ["Coal", "12 400", "7.5"],
        ["Oil", "13 950", "8.5"],
        ["Tea", "61 200", "3.5"],
    ]
    lines = [*grid(rows[:3], [110, 310, 400]), line("Tea", 110, 190), line("61 200 3.5", 310, 190)]
    assert tables(analysed(lines)) == [plain(rows)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Name:", "Ada Wells"], ["Seat:", "By the door"]],
        [["Bell, Ann", "112"], ["Cole, Hugh", "34"], ["Dean, Mary", "87"]],
        [["I.", "The Mill", "3"], ["II.", "The Flood", "19"], ["III.", "The Sale", "42"]],
    ],
)
def test_a_form_an_index_and_contents_are_read_in_rows_but_not_marked(rows):
    page = analysed(grid(rows, [110, 310, 600][: len(rows[0])]))
    assert (tables(page), page.text.splitlines()) == ([], [" ".join(row) for row in rows])


def test_ruled_columns_of_prose_are_no_table():
    lines = grid([["and the mill was let", "for seven years more"]] * 20, [110, 400], 135, 24)
    level = [(y, 100, 660) for y in (100, 130, 620)]
    head = grid([["The Mill", "Page 4"]], [110, 400], 105)
    assert tables(analysed(head + lines, level=level, vertical=[(380, 100, 620)])) == []


def test_a_bar_chart_is_no_table():
    level = [(y, 100, 660) for y in range(100, 401, 50)]
    bars = [(150 + 130 * n, top) for n, top in enumerate([330, 180, 280, 130])]
    lines = [line(str(400 - top), x + 10, top - 24) for x, top in bars]
    lines += [line(str(400 - y), 55, y - 10) for y, _, _ in level]
    lines += grid([["May", "June", "July", "Sept"]], [x for x, _ in bars], 410)
    vertical = [(100, 100, 400), *((x + side, top, 400) for x, top in bars for side in (0, 60))]
    assert tables(analysed(lines, level=level + [(y, x, x + 60) for x, y in bars], vertical=vertical)) == []


@pytest.mark.parametrize("skew", SKEWS)
def test_only_a_line_through_an_vertical_rule_is_cut_before_reading(skew):
    lines = [line("x" * 18, 110, 105), line("x" * 18, 330, 135), line("x" * 50, 110, 220)]
    level, vertical = full_grid(100, 3)
    pixels = drawn(lines, level, vertical, skew=skew)
    first, before, after, last = cut_at_rules(lines, find_ruling(pixels, lines))
    assert first is lines[0] and last is lines[2]
    rule = 421 * np.cos(skew) - 145 * np.sin(skew)
    assert before.box.right == after.box.left == pytest.approx(rule, abs=3)


def test_a_narrow_heading_does_not_draw_the_cells_under_it_out_of_their_table():
    heading = line("WHAT WAS SOLD", 250, 60, size=36)
    assert tables(analysed([heading, *grid(BODY, LEFTS, 150), *prose(300, 4)])) == [plain(BODY)]


def test_underlined_labels_are_no_ruling():
    rows = [
        ["Lease", "it runs for seven years"],
        ["Heirs", "they may take it up"],
        ["Fines", "none are due"],
    ] * 2
    level = [(119 + 24 * row, 110, 160) for row in range(len(rows))]
    assert tables(analysed(grid(rows, [110, 300], step=24), level=level)) == []


def test_worn_rules_still_hold_their_table():
    level = [(y, 100, 520) for y in (100, 130, 220)]
    vertical = [(300, 100, 220), (420, 100, 150), (420, 170, 220), (540, 100, 220)]
    rows = [["Goods", "May", "June", "July"], *BODY]
    assert tables(analysed(grid(rows, LEFTS, 105), level=level, vertical=vertical)) == [plain(rows)]


@pytest.mark.parametrize("seed", range(25))
def test_any_jumble_of_cells_and_rules_keeps_each_word_once_and_each_place_to_one_cell(seed):
    pick = random.Random(seed)
    texts = [
        "",
        "",
        "12",
        "3.5  40",
        "1999",
        "Coal",
        "and the rest of it",
        "Name:",
        "-",
        "Sold in May and June",
    ]
    rows = [pick.choices(texts, k=4) for _ in range(pick.randint(2, 9))]
    lines = grid(rows, LEFTS, 105, pick.choice([22, 30])) + prose(500, pick.randint(0, 3))
    xs, ys = [100, 300, 420, 540, 660], range(100, 400, 30)
    level = [(y, *sorted(pick.sample(xs, 2))) for y in pick.sample(ys, pick.randint(0, 10))]
    vertical = [(x, *sorted(pick.sample(ys, 2))) for x in pick.sample(xs, pick.randint(0, 5))]
    for cells in tables(analysed(lines, level=level, vertical=vertical)):
        places = [(r + i, c + j) for r, c, down, across in cells for i in range(down) for j in range(across)]
        assert len(places) == len(set(places))
