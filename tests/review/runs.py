"""Finished runs made without engines: every character is a cell of 10 by 20 pixels."""

from PIL import Image, ImageDraw

from ocrfuse.config.job import Job
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Alternative, Block, Box, Document, Line, Page, Region, Word
from ocrfuse.model.geometry import union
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


def finished_run(folder, pages, formats="alto,txt", printed=None):
    """The scans show the pages, or those of `printed` where the engines are to have misread."""
    job, stored_pages = Job(output=folder / "out", format=formats), []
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
