import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrfuse.ink.ruling import Rule, Ruling
from ocrfuse.layout.tables.grid import grid_of
from ocrfuse.layout.type_size import measure
from tests.layout.pages import line, structured, turn


def grid(rows, lefts, top=100, step=30):
    return [
        line(text, left, top + step * number)
        for number, row in enumerate(rows)
        for text, left in zip(row, lefts, strict=True)
        if text
    ]


def found(lines, rules=(), skew=0.0):
    lines = random.Random(0).sample(lines, len(lines))
    table = grid_of(measure(lines, skew), Ruling([Rule(y, 0, 900) for y in rules], [], 20, skew))
    return [[[cell.text for cell in row] for row in table.rows]]


@settings(max_examples=30, derandomize=True)
@given(st.integers(3, 12), st.integers(1, 6), st.floats(-0.06, 0.06), st.integers(22, 60), st.randoms())
def test_labels_with_figures_are_rows_at_any_skew(count, columns, skew, step, random):
    labels = ["Coal", "Lamp oil", "Wages of the night porter", "Stamps"]
    rows = [
        [random.choice(labels), *(str(random.randint(-999, 9999)) for _ in range(columns))]
        for _ in range(count)
    ]
    lines = grid(rows, [0, *range(300, 300 + 110 * columns, 110)], step=step)
    for made in lines:
        turn(made, skew)
    assert found(lines, skew=skew) == [rows]


def test_an_empty_cell_leaves_the_others_in_their_columns():
    rows = [["Coal", "1", "20"], ["Oil", "", "35"], ["Soap", "3", "40"], ["", "4", "95"]]
    table = grid_of(measure(grid(rows, [0, 200, 300]), 0), Ruling())
    assert [[cell.columns[0] for cell in row] for row in table.rows] == [[0, 1, 2], [0, 2], [0, 1, 2], [1, 2]]


def test_a_cell_of_several_lines_stays_whole():
    lines = [
        *grid([["Screws", "4.10"], ["Hanging the two new doors", "80.00"]], [0, 400], step=40),
        line("and making good the old", 0, 162),
        line("frames", 0, 184),
        *grid([["Varnish for the", "9.50"], ["doors", ""]], [0, 400], top=224, step=22),
    ]
    assert found(lines) == [
        [
            ["Screws", "4.10"],
            ["Hanging the two new doors and making good the old frames", "80.00"],
            ["Varnish for the doors", "9.50"],
        ]
    ]


def test_rules_make_rows_of_running_text():
    left, right = "the lease runs for seven years", "and may then be taken up again"
    lines = [made for top in (100, 200, 300) for made in grid([[left, right]] * 3, [20, 450], top, 24)]
    assert found(lines, rules=[90, 190, 290, 390]) == [[[" ".join([left] * 3), " ".join([right] * 3)]] * 3]


@pytest.mark.parametrize(
    "rows",
    [
        [["Name:", "Ada Wells"], ["Seat:", "By the door"]],
        [["Surname", "Wells, born Whitlock"], ["Trade", "Teacher of music"], ["Parish", "Saint Mary, Lynn"]],
    ],
)
def test_a_form_is_rows(rows):
    assert found(grid(rows, [0, 300])) == [rows]


def test_an_index_in_two_columns_is_read_column_by_column():
    rows = [[f"Bell {name}", "12", f"Wood {name}", "340"] for name in ("Ann", "Hugh", "Mary", "Tom")]
    page = structured(grid(rows * 5, [20, 270, 420, 660], step=24), language="en")
    assert [word.text for word in page.words if word.text in ("Bell", "Wood")] == ["Bell"] * 20 + [
        "Wood"
    ] * 20


NAMES = ["Abbott", "Baker", "Cole", "Dean", "Evans", "Field", "Grant"]
NOT_TABLES = {
    "prose": [["and the mill was let to them", "for a term of seven years"]] * 6,
    "verse": [["The wind is up,", "The boats are in;"], ["And I alone", "Upon the quay"]] * 3,
    "narrow prose beside a list": [
        [text, f"Pecten {n}", str(n)]
        for n, text in enumerate(["Pecten est bi-", "valvis, ex om-", "ni parte"] * 2)
    ],
    "sorted names": [[f"{name}, {given}.", f"{name}son, {given}."] for name in NAMES for given in "ABC"],
    "numbered verse": [["The wind is up and the boats are in", "" if n % 4 else str(n)] for n in range(13)],
    "notes beside verse": [
        [note, "The wind is up and the boats are in"] for note in ("Of the", "wind", "at sea.")
    ],
    "prose beside figures": [["and the mill was let to them", str(1900 + n)] for n in range(12)],
}


@pytest.mark.parametrize("kind", NOT_TABLES)
def test_columns_of_text_are_no_table(kind):
    rows = NOT_TABLES[kind]
    page = structured(grid(rows, [20, 450, 700][: len(rows[0])], step=24), language="en")
    assert not any(block.cell for block in page.blocks)
