"""Builds the finished page from the voted lines: its structure, broken words, and the scan's coordinates."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from ocrfuse.config.job import Job
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.rotation import turn_page
from ocrfuse.layout.styles.marking import give_block_sizes
from ocrfuse.model import Block, Line, Medium, Page, Word
from ocrfuse.model.geometry import union
from ocrfuse.pipeline.page.fuse import VotedLine, VotedPage
from ocrfuse.pipeline.page.structure import give_structure


def finish(voted: VotedPage, job: Job) -> Page:
    segmentation = voted.segmentation
    page = _with_words(segmentation.layout, voted.lines, is_fixed=segmentation.is_fixed)
    if not job.keep_long_s:
        _write_round_s(page.words)
    # If all the lines came from existing OCR, their words may have no boxes to judge by.
    if segmentation.detection and (not voted.lines or any(line.image for line in voted.lines)):
        give_structure(page, segmentation, voted.unread_capitals, job.lang)
        give_block_sizes(page)
    mark_hyphenation(page)
    page.source = ",".join(voter.name for voter in voted.voters)
    turn_page(page, segmentation.quarters, mark=True)
    return page


def _with_words(layout: Page, voted: Sequence[VotedLine], *, is_fixed: bool) -> Page:
    """A copy of the layout that holds the words. Unless it is fixed, it closes around them."""
    width, height = layout.width or math.inf, layout.height or math.inf
    remaining = iter(voted)

    def fill_line(line: Line, words: list[Word]) -> Line:
        confidence = sum(word.confidence or 0 for word in words) / len(words) if words else None
        box = line.box if is_fixed else union(word.box for word in words) or line.box
        polygon, baseline = (
            [(min(max(x, 0), width), min(max(y, 0), height)) for x, y in path]
            for path in (line.polygon, line.baseline)
        )
        return replace(line, words=words, confidence=confidence, box=box, polygon=polygon, baseline=baseline)

    def fill_block(block: Block) -> Block:
        lines = [fill_line(line, next(remaining).words) for line in block.lines]
        lines = [line for line in lines if is_fixed or line.words]
        box = block.box if is_fixed or block.polygon else union(line.box for line in lines) or block.box
        return replace(block, lines=lines, box=box)

    regions = []
    for region in layout.regions:
        blocks = [
            b
            for b in map(fill_block, region.blocks)
            if is_fixed or b.lines or b.is_unread or b.medium != Medium.TEXT
        ]
        if is_fixed or blocks:
            box = region.box if is_fixed else union(block.box for block in blocks)
            regions.append(replace(region, blocks=blocks, box=box))
    return replace(layout, regions=regions)


def _write_round_s(words: Sequence[Word]) -> None:
    for word in words:
        if "ſ" in word.text:
            for glyph in word.glyphs:
                glyph.text = unicodedata.normalize("NFC", glyph.text.replace("ſ", "s"))
            word.text = "".join(glyph.text for glyph in word.glyphs)
