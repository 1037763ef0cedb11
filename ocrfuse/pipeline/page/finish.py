"""Completes a page: its languages, type sizes and broken words, in the scan's own coordinates."""

import unicodedata
from dataclasses import replace

from ocrfuse.config.job import Job
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.language import language_of
from ocrfuse.layout.type_size import sizes_in_points
from ocrfuse.model import Area, Font, Page, Word
from ocrfuse.model.copies import copy_page
from ocrfuse.model.roles import BLANK_BODY, BLANK_PAGE
from ocrfuse.pipeline.page.find_lines import Segmentation


def finish(page: Page, segmentation: Segmentation, job: Job) -> Page:
    page = copy_page(page)
    for word in () if job.keep_long_s else page.words:
        _write_round_s(word)
    if segmentation.ink:
        _set_languages_and_sizes(page, job.lang, page.dpi and page.dpi * segmentation.transform.zoom)
        if not any(region.area == Area.BODY for region in page.regions):
            page.role = BLANK_BODY if page.regions else BLANK_PAGE
    mark_hyphenation(page)
    return segmentation.transform.to_scan(page)


def _write_round_s(word: Word) -> None:
    if "ſ" in word.text:
        word.glyphs = [
            replace(g, text=unicodedata.normalize("NFC", g.text.replace("ſ", "s"))) if "ſ" in g.text else g
            for g in word.glyphs
        ]
        word.text = "".join(glyph.text for glyph in word.glyphs)


def _set_languages_and_sizes(page: Page, languages: list[str], dpi: float | None) -> None:
    main, blocks = language_of(page.text, languages[0], languages), [b for b in page.blocks if b.lines]
    for block, size in zip(blocks, sizes_in_points(blocks, dpi), strict=True):
        block.language = language_of(" ".join(line.text for line in block.lines), main, languages)
        block.font = Font(size=size)
        # A word's font stands in for its block's, so it must hold the size too.
        for word in (word for line in block.lines for word in line.words):
            word.font = word.font and replace(word.font, size=size)
            word.glyphs = [replace(g, font=replace(g.font, size=size)) if g.font else g for g in word.glyphs]
