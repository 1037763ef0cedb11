"""A page as the browser draws it."""

from contextlib import suppress
from dataclasses import astuple, replace

from ocrfuse.formats.building import extent, page_size
from ocrfuse.formats.running_text import role_of, spans
from ocrfuse.formats.words import STYLES
from ocrfuse.model import Block, Box, Line, Medium, Page, Region, Role, Unit, Word
from ocrfuse.model.errors import InputError
from ocrfuse.model.tables import has_cells, table_rows
from ocrfuse.quality.important import important_words
from ocrfuse.review.pictures import scan_size
from ocrfuse.review.queue import urgencies
from ocrfuse.review.session import PageEntry
from ocrfuse.review.views import Json
from ocrfuse.runfolder.corrections.blocks import ROLES
from ocrfuse.runfolder.corrections.cells import empty_cell_box
from ocrfuse.runfolder.corrections.items import PageItem, items_of
from ocrfuse.runfolder.corrections.places import box_of, is_checked
from ocrfuse.runfolder.corrections.replay import size_of


def page_view(entry: PageEntry, page: Page) -> Json:
    """Words are listed once, in reading order, each with the numbers of its line and block."""
    items = items_of(page)
    lines = [
        (n, block, line) for n, item in enumerate(items) for block in item.blocks for line in block.lines
    ]
    parents = [(number, *parent) for number, parent in enumerate(lines) for _ in parent[2].words]
    facts = zip(page.words, parents, urgencies(page), important_words(page), strict=True)
    width, height = _size(entry, page)
    return {
        "number": entry.number,
        "name": entry.stored.name,
        "document": entry.document.name,
        "language": entry.document.job.lang[0],
        "width": width,
        "height": height,
        "roles": ROLES,
        "blocks": [_block_view(item, [line for *_, line in lines]) for item in items],
        "unread": [_box(block.box) for block in page.blocks if block.is_unread and block.box],
        "words": [
            _word_view(word, line, block, entry.document.job.keep_long_s)
            | {"block": item, "line": number, "urgency": urgency, "important": important}
            for word, (number, item, block, line), urgency, important in facts
        ],
    }


def _size(entry: PageEntry, page: Page) -> tuple[float, float]:
    """The browser stretches the scan to this. OCR that states no size is taken to be in the scan's pixels."""
    if not size_of(page) and page.unit == Unit.PIXEL and not entry.no_scan:
        with suppress(InputError):
            return scan_size(entry.stored)
    width, height = page_size(page)
    return width or 1, height or 1


def _box(box: Box | None) -> tuple[float, ...] | None:
    return (box.left, box.top, box.right, box.bottom) if box else None


def _block_view(item: PageItem, lines: list[Line]) -> Json:
    return {
        "box": astuple(item.box),
        "content": item.content,
        "role": _role(item),
        "area": item.region.area,
        "rows": _rows(item.region, lines) if has_cells(item.region) else None,
    }


def _role(item: PageItem) -> str:
    if not item.block:
        return Role.TABLE
    usual = {Medium.IMAGE: Role.ILLUSTRATION, Medium.TEXT: Role.PARAGRAPH}
    return role_of(item.block) or usual.get(item.block.medium, item.block.medium)


def _rows(table: Region, lines: list[Line]) -> list[list[Json]]:
    """An empty cell has the box in which its text can be typed."""
    rows = table_rows(table)
    placed = [(cell, box) for row in rows for cell, block in row if (box := extent(block))]
    return [
        [
            {"rows": cell.rows, "columns": cell.columns, "header": cell.header}
            | {"lines": [lines.index(line) for line in block.lines if line.words]}
            | {"box": _box(extent(block) or empty_cell_box(table, placed, cell.row, cell.column))}
            for cell, block in row
        ]
        for row in rows
    ]


def _word_view(word: Word, line: Line, block: Block, keep_long_s: bool) -> Json:
    readers: dict[str, list[str]] = {}
    for text, source in [(word.text, word.source), *((a.text, a.source) for a in word.alternatives)]:
        if not keep_long_s and text != word.text:
            text = text.replace("ſ", "s")
        readers.setdefault(text.strip(), []).extend(source.split(",") if source else [])
    styled = spans([replace(word, font=word.font or line.font or block.font)])
    return {
        "text": word.text,
        "spans": [(text, [style for style in STYLES if getattr(font, style)]) for text, font in styled],
        "box": _box(box_of(word, line)),
        "confidence": word.confidence or 0,
        "checked": is_checked(word),
        "readings": [{"text": text, "by": by} for text, by in readers.items() if text],
    }
