"""Tables in every format that has them."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from ocrfuse.formats import render, write
from ocrfuse.formats.layout import SCHEMA
from ocrfuse.formats.tei import render_tei
from ocrfuse.model import Block, Box, CellRole, Document, Line, Medium, Page, Region, Word
from ocrfuse.model.tables import cell_grid
from tests.schemas import assert_valid

CELLS = {
    CellRole(0, 0, rows=2, header=True): "Item",
    CellRole(0, 1, columns=2, header=True): "Sums paid",
    CellRole(1, 1): "-18.25",
    CellRole(1, 2): "1,204",
    CellRole(2, 0): "Rent",
    CellRole(2, 2): "7",
}


def table(cells):
    blocks = [
        Block([Line([Word(word) for word in text.split()])], box=Box(0, 0, 9, 9), cell=cell)
        for cell, text in (cells.items() if isinstance(cells, dict) else cells)
    ]
    return Document([Page([Region(blocks, medium=Medium.TABLE)], 100, 100)])


def cells_of(document):
    return {block.cell: block.lines[0].text for block in document.pages[0].blocks}


def as_csv(document):
    return list(csv.reader(io.StringIO(render(document, "csv").decode("utf-8-sig"))))


@pytest.mark.parametrize("format", ["page", "hocr", "layout"])
def test_cells_survive(load, format):
    copy = load(render(table(CELLS), format))
    assert cells_of(copy) == CELLS
    assert [region.medium for region in copy.pages[0].regions] == [Medium.TABLE]


def test_tables_are_valid(shared):
    assert_valid(render(table(CELLS), "page"), shared / "schemas/pagecontent-2019-07-15.xsd")
    assert_valid(render(table(CELLS), "alto"), shared / "schemas/alto-4-4.xsd")
    assert_valid(render(table(CELLS), "layout"), SCHEMA)


def test_layout_xml_is_of_version_2_only_with_cells():
    documents = table(CELLS), Document([Page()])
    assert [etree.fromstring(render(d, "layout")).get("version") for d in documents] == ["2", "1"]


def test_abbyy_rows_leave_out_what_a_cell_from_above_covers(load):
    def cell(text, spans=""):
        return f"<cell {spans}><text><par><line><formatting>{text}</formatting></line></par></text></cell>"

    rows = [
        cell("Item", 'rowSpan="2"') + cell("Sums paid", 'colSpan="2"'),
        cell("-18.25") + cell("1,204"),
        cell("Rent") + "<cell/>" + cell("7"),
    ]
    block = "".join(f"<row>{row}</row>" for row in rows)
    document = load(f'<document><page><block blockType="Table">{block}</block></page></document>')
    assert as_csv(document) == [["Item", "Sums paid", ""], ["", "-18.25", "1,204"], ["Rent", "", "7"]]


def test_text_and_tei_go_row_by_row():
    assert render(table(CELLS), "txt") == b"Item Sums paid\n-18.25 1,204\nRent 7\n"
    rows = etree.fromstring(render_tei("t", "en", table(CELLS).pages)).findall(".//{*}table/{*}row")
    assert [[cell.text for cell in row] for row in rows][1:] == [["-18.25", "1,204"], ["Rent", None, "7"]]
    assert (rows[0].get("role"), rows[0][0].get("rows"), rows[0][1].get("cols")) == ("label", "2", "2")


@pytest.mark.parametrize(
    ("text", "written"),
    [
        *((text, text) for text in ("-18.25", "+4", "-1 200,50", "-", "---", 'a "b", c', "-5%")),
        ("−7", "-7"),
        *((text, f"'{text}") for text in ("=1+1", "@SUM(A1)", "-2+3", "+cmd|x", "- see note")),
    ],
)
def test_a_spreadsheet_gets_text_as_text_and_numbers_as_numbers(text, written):
    assert as_csv(table({CellRole(0, 0): text})) == [[written]]


def test_each_table_has_its_own_csv_file(tmp_path):
    document = Document([*table(CELLS).pages, Page(), *table({CellRole(0, 0): "é"}).pages])
    first, second = write(document, tmp_path / "p", "csv")
    assert (first.name, second.read_bytes()) == ("p.table1.csv", b"\xef\xbb\xbf\xc3\xa9\r\n")
    assert write(Document([Page()]), tmp_path / "q", "csv") == []


places = st.integers(0, 3) | st.just(10**9)


@given(st.lists(st.none() | st.builds(CellRole, places, places, places, places), max_size=6))
def test_cells_that_overlap_or_lie_far_apart_lose_no_text(roles):
    cells = [(cell, f"w{number}") for number, cell in enumerate([CellRole(1, 1), *roles])]
    grid = cell_grid(table(cells).pages[0].regions[0])
    assert len({len(row) for row in grid}) == 1
    found = [line.text for row in grid for block in row for line in block.lines]
    assert sorted(found) == [text for _, text in cells]
