"""Write a table as CSV that opens rightly in a spreadsheet."""

import csv
import io
import re

from ocrfuse.formats.running_text import plain_text, words_of
from ocrfuse.model import Document
from ocrfuse.model.tables import cell_grid, has_cells

_SIGNED_NUMBER = re.compile(r"[-+−–][$€£]?[.,]?\d[\d.,]*(?: \d{3}[\d.,]*)* ?[%€]?")
_FORMULA = re.compile(r"[=@＝＠]|[-+－＋](?!-*$)")  # a dash alone is a missing figure


def render(document: Document, *, glyphs: bool = False) -> bytes:
    """Several tables are parted by an empty row. The byte-order mark tells Excel that it is UTF-8."""
    out = io.StringIO()
    tables = (region for page in document.pages for region in page.regions if has_cells(region))
    for number, table in enumerate(tables):
        rows = [[_as_cell(plain_text(words_of(block))) for block in row] for row in cell_grid(table)]
        csv.writer(out).writerows([[], *rows] if number else rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def _as_cell(text: str) -> str:
    """A spreadsheet knows only one minus sign, and would run text that starts as a formula does."""
    if _SIGNED_NUMBER.fullmatch(text):
        return text if text[0] == "+" else f"-{text[1:]}"
    return f"'{text}" if _FORMULA.match(text.lstrip()) else text
