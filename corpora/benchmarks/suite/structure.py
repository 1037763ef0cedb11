"""Roles, tables and styles as bags of items, so that a page's can be compared with its truth's."""

import json
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import regex

from corpora.benchmarks.suite.conventions import fold
from ocrfuse.model import Block, CellRole, Page
from ocrfuse.model.tables import has_cells

Items = Counter[Hashable]
Table = Sequence[tuple[CellRole, str]]

_MARGINS = ("margin", "running-title", "header", "footer", "page-number")
_ROLES = {"heading": "heading", "caption": "caption"} | dict.fromkeys(_MARGINS, "margin")


def _text(block: Block) -> str:
    return " ".join(line.text for line in block.lines)


def _runs(text: str) -> list[str]:
    return regex.findall(r"\w+", fold(text).lower())


def _role_items(blocks: Iterable[tuple[str | None, str]]) -> Items:
    """Each word with its block's role, so that it does not matter where blocks are cut."""
    return Counter((_ROLES[role], run) for role, text in blocks if role in _ROLES for run in _runs(text))


def _true_roles(content: str) -> Items:
    return _role_items((block["role"], block["text"]) for block in json.loads(content))


def _found_roles(page: Page) -> Items:
    return _role_items((block.role, _text(block)) for block in page.blocks)


def _adjacent_cells(tables: Iterable[Table]) -> Items:
    """The ICDAR 2013 measure: each cell that has text, with the next such cell across and down."""
    items = Items()
    for table in tables:
        texts = ["".join(_runs(text)) for _, text in table]
        tracks: dict[tuple[str, int], list[tuple[int, int]]] = {}  # each row's and column's cells
        for number, (cell, _) in enumerate(table):
            for row in range(cell.row, cell.row + cell.rows) if texts[number] else ():
                tracks.setdefault(("across", row), []).append((cell.column, number))
            for column in range(cell.column, cell.column + cell.columns) if texts[number] else ():
                tracks.setdefault(("down", column), []).append((cell.row, number))
        # A set, since two cells that both span are neighbours only once.
        pairs = {
            (way, a, b) for (way, _), cells in tracks.items() for (_, a), (_, b) in pairwise(sorted(cells))
        }
        items.update((way, texts[a], texts[b]) for way, a, b in pairs)
    return items


def _true_tables(content: str) -> Items:
    return _adjacent_cells(
        [
            (CellRole(cell["row"], cell["column"], cell["rows"], cell["columns"]), cell["text"])
            for cell in table
        ]
        for table in json.loads(content)
    )


def _found_tables(page: Page) -> Items:
    return _adjacent_cells(
        [(block.cell, _text(block)) for block in region.blocks if block.cell]
        for region in page.regions
        if has_cells(region)
    )


def _style_items(words: Iterable[tuple[str, bool, bool]]) -> Items:
    """Each bold word and each italic word, if it has three letters or more."""
    return Counter(
        (style, run)
        for text, bold, italic in words
        for style in ["bold"] * bold + ["italic"] * italic
        for run in regex.findall(r"\p{L}{3,}", text)
    )


def _true_styles(content: str) -> Items:
    rows = (row.partition("\t") for row in content.splitlines())
    return _style_items((text, "bold" in style, "italic" in style) for text, _, style in rows)


def _found_styles(page: Page) -> Items:
    return _style_items(
        (word.text, font.bold, font.italic)
        for block in page.blocks
        for line in block.lines
        for word in line.words
        if (font := word.font or line.font or block.font)
    )


class Measure(NamedTuple):
    suffix: str  # of the truth's file; a page without one is not scored
    true: Callable[[str], Items]
    found: Callable[[Page], Items]


MEASURES = {
    "roles": Measure(".regions.json", _true_roles, _found_roles),
    "tables": Measure(".tables.json", _true_tables, _found_tables),
    "styles": Measure(".words.tsv", _true_styles, _found_styles),
}
