"""In a dense table the detector's outlines are taller than the rows, and run on across the rules."""

import pytest
from PIL import ImageFont

from ocrfuse.ink.ruling import find_ruling
from ocrfuse.layout.lines.ruled_columns import cut_at_rules
from ocrfuse.model import Line
from ocrfuse.model.geometry import box_around
from tests.drawing import Drawing
from tests.layout.pages import line
from tests.layout.tables.test_marking import analysed, plain, tables

MARGIN = 60


def row_outline(left, right, middle, height):
    top, bottom, base = middle - height / 2, middle + height / 2, middle + 0.23 * height
    polygon = [(left, top), (right, top), (right, bottom), (left, bottom)]
    return Line(polygon=polygon, baseline=[(left, base), (right, base)], box=box_around(polygon))


@pytest.mark.parametrize("overlap", [1.0, 1.3, 1.6])
@pytest.mark.parametrize(("width", "pitch", "text"), [(80, 34, "60494"), (66, 40, "7281"), (130, 30, "35")])
def test_every_row_is_cut_at_every_rule(width, pitch, text, overlap):
    rows, columns, font = 40, 30, ImageFont.load_default(22)
    right, bottom = MARGIN + columns * width, MARGIN + rows * pitch
    page = Drawing(right + MARGIN, bottom + MARGIN)
    for top in range(MARGIN, bottom, pitch):
        for left in range(MARGIN, right, width):
            page.pen.rectangle([left, top, left + width, top + pitch], outline=0)
            page.pen.text((left + 8, top + pitch / 2), text, 0, font, "lm")
    lines = [row_outline(MARGIN, right, MARGIN + (n + 0.5) * pitch, overlap * pitch) for n in range(rows)]
    ruling = find_ruling(page.pixels, lines)
    assert (len(ruling.horizontal), len(ruling.vertical)) == (rows + 1, columns + 1)
    assert len(cut_at_rules(lines, ruling)) == rows * columns


def test_the_first_and_last_rows_keep_their_cells():
    cells = [[f"{row + 1}{column}7" for column in range(5)] for row in range(8)]
    lines = [
        line(text, 110 + 100 * column, 96 + 16 * row, size=24)
        for row, texts in enumerate(cells)
        for column, text in enumerate(texts)
    ]
    level = [(100 + 16 * n, 100, 600) for n in range(9)]
    page = analysed(lines, level=level, vertical=[(x, 100, 228) for x in range(100, 601, 100)])
    assert tables(page) == [plain(cells)]
