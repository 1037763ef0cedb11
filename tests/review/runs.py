"""Finished runs made without engines: every character is a cell of 10 by 20 pixels."""

from contextlib import contextmanager

from PIL import Image, ImageDraw

import ocrfuse
from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Alternative, Area, Block, Box, CellRole, Document, Line, Medium, Page, Region, Word
from ocrfuse.model.geometry import union
from ocrfuse.review.app import create_app
from ocrfuse.review.session import open_session
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import page_files, tally
from ocrfuse.runfolder.store import Store

SIZE = (500, 300)


def cells(row, start, end):
    return (20.0 + 10 * start, 20.0 + 30 * row, 20.0 + 10 * end, 40.0 + 30 * row)


def typeset(*texts, doubts=None):
    """`doubts` gives some words a confidence and another engine's reading."""
    lines = []
    for row, text in enumerate(texts):
        words, start = [], 0
        for piece in text.split(" "):
            if piece:
                confidence, other = (doubts or {}).get(piece, (0.99, None))
                box = Box(*cells(row, start, start + len(piece)))
                word = Word(piece, box=box, confidence=confidence, source="one")
                word.glyphs = glyphs_of([word])
                word.alternatives = [Alternative(other, source="two")] if other else []
                words.append(word)
            start += len(piece) + 1
        lines.append(Line(words, box=union(word.box for word in words)))
    box = union(line.box for line in lines)
    page = Page([Region([Block(lines, box=box)], box=box)] if lines else [], *SIZE)
    mark_hyphenation(page)
    return page


def block_at(row, *texts, start=0, **fields):
    lines = typeset(*[""] * row, *(" " * start + text for text in texts)).lines[row:]
    return Block(lines, box=union(line.box for line in lines), **fields)


def region_of(*blocks, **fields):
    return Region(list(blocks), box=union(block.box for block in blocks), **fields)


def table_at(row, *rows):
    """Its columns are six characters apart, and its first row is the header. None leaves a row out."""
    printed = [(row + offset, texts) for offset, texts in enumerate(rows) if texts]
    blocks = [
        block_at(at, text, start=6 * column, cell=CellRole(number, column, header=not number))
        for number, (at, texts) in enumerate(printed)
        for column, text in enumerate(texts)
        if text
    ]
    return region_of(*blocks, medium=Medium.TABLE)


def mixed_page():
    """In reading order: a running title, three paragraphs, a picture, an unread line, a table, a number."""
    paragraphs = [block_at(1, "an ex-"), block_at(2, "Mill news"), block_at(3, "ample of it")]
    for block in paragraphs:
        block.role = "paragraph"
    regions = [
        region_of(block_at(0, "The Mill", role="running-title"), area=Area.TOP_MARGIN),
        region_of(*paragraphs),
        region_of(Block(box=Box(300, 50, 450, 130), medium=Medium.IMAGE)),
        region_of(Block(box=Box(*cells(4, 0, 12)), role="illegible")),
        table_at(5, ["Year", "Rye", "Oats"], ["1901", "", "7"], ["1902", "15", "9"]),
        region_of(block_at(8, "12", start=20, role="paragraph")),
    ]
    page = Page(regions, *SIZE)
    mark_hyphenation(page)
    return page


@contextmanager
def opened(out, scans=None):
    with open_session(out, scans) as session:
        yield create_app(session, 0.985).test_client()
        session.writer.afterwards(lambda: None)


def finished_run(folder, pages, kinds="alto,txt", printed=None):
    """The scans show the pages, or those of `printed` where the engines are to have misread."""
    job, stored_pages = Job(output=folder / "out", format=kinds), []
    with Store(job.output) as store:
        for name, page in pages.items():
            scan = Image.new("L", SIZE, 255)
            for glyph in (glyph for word in (printed or pages)[name].words for glyph in word.glyphs):
                ImageDraw.Draw(scan).text((glyph.box.left, glyph.box.top), glyph.text, font_size=16)
            scan.save(path := folder / f"{len(stored_pages)}.png")
            report, document = PageReport(name, str(path), "book"), Document([page])
            tally(report, document, job)
            store.save(report, "", page_files(document, name, job))
            stored_pages.append(StoredPage(name, path))
        save_document(store, StoredDocument("book", stored_pages, job))
    return job.output


def fused_run(folder, pages, source="layout", kinds="alto,txt"):
    """Fuses two equal sources. A page may be a list of pages, which then share a file."""
    for name, page in pages.items():
        for voter in "ab":
            formats.write(Document(page if isinstance(page, list) else [page]), folder / voter / name, source)
    return ocrfuse.fuse([folder / "a", folder / "b"], lang="en", output=folder / "out", format=kinds).output
