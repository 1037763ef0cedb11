"""From the readings of a page to its one text: align, vote, place the words."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, median

from ocrfuse.align.columns import Column, keys_of, to_columns
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.word_boxes import fit_to_ink
from ocrfuse.model import Block, Line, Medium, Page, Word
from ocrfuse.model.geometry import union
from ocrfuse.pipeline.page.finish import finish, join_initials
from ocrfuse.pipeline.page.readings import Evidence
from ocrfuse.vote.column import Voter
from ocrfuse.vote.page import PageVote

# What stands on one engine's word alone must be read at least this surely.
LONE_CONFIDENCE = 0.8
LONG_LINE = 12
PALE, PALE_CONFIDENCE = 0.4, 0.7


def fuse(evidence: Evidence, jury: PageVote, *, keep_long_s: bool = False) -> Page:
    lines, voters = evidence.page.lines, evidence.voters
    columns = [to_columns(list(map(jury.rated, evidence.of_line(line), voters))) for line in lines]
    if not evidence.keeps_lines:
        asked = [sum(id(line) in evidence.readings[voter] for voter in voters) for line in lines]
        columns = [[] if _is_noise(line, count) else line for line, count in zip(columns, asked, strict=True)]
    read = dict(zip(map(id, lines), jury.decide(columns, voters), strict=True))
    if not evidence.keeps_lines:
        read |= {key: [] for key in _show_through(evidence, read)}
    for key, words in read.items():
        if strip := evidence.strips.get(key):
            fit_to_ink(words, strip)
        if not keep_long_s:
            _write_round_s(words)
    # Without strips the words have no boxes on the page to judge by.
    sheet = evidence.sheet if evidence.strips or not lines else None
    unread = join_initials(sheet, read, jury.lexicon) if sheet else []
    page = _filled(evidence, read)
    if sheet:
        finish(page, sheet, unread)
    page.source = ",".join(voter.name for voter in voters)
    mark_hyphenation(page)
    return page


def alone(evidence: Evidence, voter: Voter) -> Evidence:
    return replace(evidence, readings={voter: evidence.readings[voter]})


def _is_noise(columns: Sequence[Column], asked: int) -> bool:
    """A picture or a stain: the engines read little in it, each something else, and none is sure."""
    if not columns:
        return True
    rows = [[cell for cell in row if cell and cell.key] for row in zip(*columns, strict=True)]
    rows = [row for row in rows if row]
    agreed = sum(len(keys_of(column)) == 1 for column in columns) if len(rows) > 1 else 0
    surest = max(sum(cell.confidence for cell in row) / len(row) for row in rows)
    if asked == 1 or len(columns) >= LONG_LINE:
        return surest < 0.5 and 2 * agreed < len(columns)
    texts = ["".join(cell.key for cell in row) for row in rows]
    return len(set(texts)) == len(texts) and 2 * agreed < len(columns) and surest < LONE_CONFIDENCE


def _show_through(evidence: Evidence, read: dict[int, list[Word]]) -> list[int]:
    """The lines of the leaf's other side: far paler than the page's own, and read with little confidence."""
    contrasts = {key: strip.contrast for key, strip in evidence.strips.items() if read[key]}
    usual = median([contrast for key, contrast in contrasts.items() for _ in read[key]] or [0])
    return [
        key
        for key, contrast in contrasts.items()
        if contrast < PALE * usual and fmean(word.confidence or 0 for word in read[key]) < PALE_CONFIDENCE
    ]


def _write_round_s(words: Sequence[Word]) -> None:
    for word in words:
        if "ſ" in word.text:
            for glyph in word.glyphs:
                glyph.text = unicodedata.normalize("NFC", glyph.text.replace("ſ", "s"))
            word.text = "".join(glyph.text for glyph in word.glyphs)


def _filled(evidence: Evidence, read: dict[int, list[Word]]) -> Page:
    """A copy of the common layout, holding these words."""

    def fill_line(line: Line) -> Line:
        words = read[id(line)]
        confidence = sum(word.confidence or 0 for word in words) / len(words) if words else None
        box = line.box if evidence.keeps_lines else union(word.box for word in words) or line.box
        polygon, baseline = (
            [(min(max(x, 0), width), min(max(y, 0), height)) for x, y in path]
            for path in (line.polygon, line.baseline)
        )
        return replace(line, words=words, confidence=confidence, box=box, polygon=polygon, baseline=baseline)

    def fill_block(block: Block) -> Block:
        lines = [fill_line(line) for line in block.lines if evidence.keeps_lines or read[id(line)]]
        box = (
            block.box
            if evidence.keeps_lines or block.polygon
            else union(line.box for line in lines) or block.box
        )
        return replace(block, lines=lines, box=box)

    width, height = evidence.page.width or float("inf"), evidence.page.height or float("inf")
    regions = []
    for region in evidence.page.regions:
        blocks = [
            b
            for b in map(fill_block, region.blocks)
            if b.lines or b.medium != Medium.TEXT or evidence.keeps_lines
        ]
        if blocks or evidence.keeps_lines:
            box = region.box if evidence.keeps_lines else union(block.box for block in blocks)
            regions.append(replace(region, blocks=blocks, box=box))
    return replace(evidence.page, regions=regions)
