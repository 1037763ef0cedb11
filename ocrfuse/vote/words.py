"""Spells the winners of a line's columns as words, with boxes, confidences and alternatives."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from ocrfuse.align.cells import Cell
from ocrfuse.align.columns import Column
from ocrfuse.model import Alternative, Box, Glyph, Word
from ocrfuse.model.conventions import NO_SPACE_AFTER, NO_SPACE_BEFORE, compared
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes
from ocrfuse.vote.election import Voter

MAX_CONFIDENCE = 0.99  # 1.0 is kept for what a person has checked
MAX_ALTERNATIVES = 3
MIN_ALTERNATIVE = 0.01


@dataclass(slots=True)
class Spelt:
    """A word, and the columns that it came from."""

    word: Word
    start: int
    end: int


@dataclass(slots=True)
class _Draft:
    start: int
    end: int = 0
    glyphs: list[Glyph] = field(default_factory=list)


def spell(columns: Sequence[Column], keys: Sequence[str], voters: Sequence[Voter]) -> list[Spelt]:
    drafts: list[_Draft] = []
    spaced = True
    for position, (column, key) in enumerate(zip(columns, keys, strict=True)):
        for glyph in _glyphs(column, key, voters):
            if glyph.text == " ":
                spaced = True
                continue
            attached = drafts and (
                glyph.text in NO_SPACE_BEFORE or drafts[-1].glyphs[-1].text in NO_SPACE_AFTER
            )
            if spaced and not attached:
                drafts.append(_Draft(position))
            spaced = False
            drafts[-1].glyphs.append(glyph)
            drafts[-1].end = position + 1
    return [
        Spelt(
            _word(_as_clusters(draft.glyphs), columns[draft.start : draft.end], voters),
            draft.start,
            draft.end,
        )
        for draft in drafts
    ]


def _glyphs(column: Column, key: str, voters: Sequence[Voter]) -> list[Glyph]:
    votes = [(cell, voter) for cell, voter in zip(column, voters, strict=True) if cell]
    total = sum(voter.weight for _, voter in votes)
    shares: dict[str, float] = {}
    for cell, voter in votes:
        for candidate, chance in [(cell.key, cell.confidence), *cell.rivals.items()]:
            shares[candidate] = shares.get(candidate, 0) + chance * voter.weight / total
    confidence = min(shares.pop(key, 0), MAX_CONFIDENCE)
    ranked = sorted((-share, rival) for rival, share in shares.items() if share >= MIN_ALTERNATIVE)
    backers = [(cell.characters, voter) for cell, voter in votes if cell.key == key]
    source = ",".join(voter.name for _, voter in backers) or None
    letters = [key] if len(key) == 1 else graphemes(key)
    glyphs = []
    for index, letter in enumerate(letters):
        seen = [
            (characters[index], voter) for characters, voter in backers if len(characters) == len(letters)
        ]
        boxes = [cell.box for cell, _ in seen if cell.box] or [
            c.box for v, _ in votes for c in v.characters if c.box
        ]
        glyphs.append(
            Glyph(_as_written(letter, seen), confidence=confidence, box=_middle(boxes), source=source)
        )
    if len(glyphs) == 1:
        glyphs[0].alternatives = [
            Alternative(rival, min(-share, 1)) for share, rival in ranked[:MAX_ALTERNATIVES]
        ]
    return glyphs


def _as_written(letter: str, seen: Sequence[tuple[Cell, Voter]]) -> str:
    """A special form (ſ, œ, —) stands if half of those who could have written it did."""
    for form in sorted({cell.text for cell, _ in seen} - {letter, ""}):
        able = sum(voter.weight for cell, voter in seen if cell.text == form or voter.can_write(form))
        if 2 * sum(voter.weight for cell, voter in seen if cell.text == form) >= able:
            return form
    return letter


def _as_clusters(glyphs: list[Glyph]) -> list[Glyph]:
    """Let a ligature stand for the letters that were voted on apart, and a mark join its letter."""
    result: list[Glyph] = []
    index = 0
    while index < len(glyphs):
        glyph = glyphs[index]
        if not glyph.text.isascii():
            letters = graphemes(compared(glyph.text))
            if [other.text for other in glyphs[index + 1 : index + len(letters)]] == letters[1:]:
                index += len(letters) - 1
            else:
                glyph.text = letters[0]
        if result and len(graphemes(result[-1].text + glyph.text)) == 1:
            result[-1].text = unicodedata.normalize("NFC", result[-1].text + glyph.text)
        else:
            result.append(glyph)
        index += 1
    return result


def _word(glyphs: list[Glyph], columns: Sequence[Column], voters: Sequence[Voter]) -> Word:
    text = "".join(glyph.text for glyph in glyphs)
    key = compared(text)
    boxes, backers, others = [], [], {}
    for voter, row in zip(voters, zip(*columns, strict=True), strict=True):
        characters = [character for cell in row if cell for character in cell.characters]
        if box := union(character.box for character in characters if character.key != " "):
            boxes.append(box)
        if "".join(character.key for character in characters) == key:
            backers.append(voter.name)
        elif characters:
            others["".join(character.text for character in characters)] = None
    return Word(
        text,
        glyphs,
        [Alternative(other) for other in others],
        box=_middle(boxes),
        confidence=min(math.prod(glyph.confidence or 0 for glyph in glyphs), MAX_CONFIDENCE),
        source=",".join(backers) or None,
    )


def _middle(boxes: Sequence[Box]) -> Box | None:
    if len(boxes) < 2:
        return boxes[0] if boxes else None
    return Box(*map(median, zip(*((box.left, box.top, box.right, box.bottom) for box in boxes), strict=True)))
