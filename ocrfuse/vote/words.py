"""Spells the winners of a line's columns as words, with boxes, confidences and alternatives."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ocrfuse.align.cells import Cell
from ocrfuse.align.columns import Column
from ocrfuse.model import Alternative, Box, Glyph, Word
from ocrfuse.model.conventions import NO_SPACE_AFTER, NO_SPACE_BEFORE, compared
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes
from ocrfuse.vote.column import Voter
from ocrfuse.vote.confidence import MAX_CONFIDENCE

MAX_ALTERNATIVES = 3
MIN_ALTERNATIVE = 0.01


@dataclass(slots=True)
class VotedWord:
    """A word, and the columns that it came from."""

    word: Word
    start: int
    end: int


@dataclass(slots=True)
class _Draft:
    start: int
    end: int = 0
    glyphs: list[Glyph] = field(default_factory=list)


def spell(
    columns: Sequence[Column],
    keys: Sequence[str],
    voters: Sequence[Voter],
    posteriors: Mapping[int, Mapping[str, float]],
) -> list[VotedWord]:
    """`posteriors` hold the probabilities of the candidates of each disputed column, by its position."""
    drafts: list[_Draft] = []
    spaced = True
    for position, (column, key) in enumerate(zip(columns, keys, strict=True)):
        if key == " ":
            spaced = True
            continue
        if position in posteriors or len(key) != 1:
            glyphs = _disputed(column, key, voters, posteriors.get(position, {key: MAX_CONFIDENCE}))
        else:
            glyphs = [_agreed(column, key, voters)]
        for glyph in glyphs:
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
        VotedWord(
            _word(_as_clusters(draft.glyphs), columns[draft.start : draft.end], voters),
            draft.start,
            draft.end,
        )
        for draft in drafts
    ]


def _agreed(column: Column, key: str, voters: Sequence[Voter]) -> Glyph:
    """Most columns are these, so it is kept quick."""
    seen = [(cell, voter) for cell, voter in zip(column, voters, strict=True) if cell]
    doubt, boxes, plain = 0.0, [], True
    rivals: dict[str, float] = {}
    for cell, _ in seen:
        doubt += 1 - cell.confidence
        plain = plain and cell.text == key
        if cell.box:
            boxes.append(cell.box)
        for rival, chance in cell.rivals.items():
            rivals[rival] = rivals.get(rival, 0) + chance / len(seen) ** 2
    # Agreement divides the mean doubt by the number of voters: they err together too often for a product.
    confidence = min(1 - doubt / len(seen) ** 2, MAX_CONFIDENCE)
    text = key if plain else _as_written(key, seen)
    return Glyph(text, _ranked(rivals) if rivals else [], confidence=confidence, box=_middle(boxes))


def _ranked(chances: Mapping[str, float]) -> list[Alternative]:
    ranked = sorted(
        (-round(chance, 3), rival) for rival, chance in chances.items() if chance >= MIN_ALTERNATIVE
    )
    return [Alternative(rival, -chance) for chance, rival in ranked[:MAX_ALTERNATIVES]]


def _disputed(column: Column, key: str, voters: Sequence[Voter], chances: Mapping[str, float]) -> list[Glyph]:
    votes = [(cell, voter) for cell, voter in zip(column, voters, strict=True) if cell]
    confidence = min(chances.get(key, 0), MAX_CONFIDENCE)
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
        glyphs[0].alternatives = _ranked({rival: chance for rival, chance in chances.items() if rival != key})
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
        if result and not glyph.text.isascii() and len(graphemes(result[-1].text + glyph.text)) == 1:
            result[-1].text = unicodedata.normalize("NFC", result[-1].text + glyph.text)
        else:
            result.append(glyph)
        index += 1
    return result


def _word(glyphs: list[Glyph], columns: Sequence[Column], voters: Sequence[Voter]) -> Word:
    text = "".join([glyph.text for glyph in glyphs])
    key, font = compared(text), None
    boxes, backers = [], []
    others: dict[str, list[str]] = {}
    for voter, row in zip(voters, zip(*columns, strict=True), strict=True):
        if not (characters := [character for cell in row if cell for character in cell.characters]):
            continue
        if box := union([character.box for character in characters if character.key != " "]):
            boxes.append(box)
        font = font or characters[0].font
        if "".join([character.key for character in characters]) == key:
            backers.append(voter.name)
        else:
            others.setdefault("".join(character.text for character in characters), []).append(voter.name)
    alternatives = [Alternative(other, source=",".join(names)) for other, names in others.items()]
    return Word(text, glyphs, alternatives, box=_middle(boxes), font=font, source=",".join(backers) or None)


def _middle(boxes: list[Box]) -> Box | None:
    """The one whose centre is the median, so that one engine's stray box does not count."""
    if len(boxes) > 2:
        boxes.sort(key=lambda box: box.left + box.right)
    return boxes[(len(boxes) - 1) // 2] if boxes else None
