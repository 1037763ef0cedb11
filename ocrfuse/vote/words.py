"""Spells the winners of a line's columns as words, with boxes, confidences and alternatives."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ocrfuse.align.cells import Cell
from ocrfuse.align.columns import Column
from ocrfuse.model import Alternative, Box, Glyph, Word
from ocrfuse.model.conventions import NO_SPACE_AFTER, NO_SPACE_BEFORE, compared
from ocrfuse.model.geometry import union
from ocrfuse.model.text import graphemes
from ocrfuse.vote.column import Voter, votes_of
from ocrfuse.vote.confidence import MAX_CONFIDENCE

MAX_ALTERNATIVES = 3
MIN_ALTERNATIVE = 0.01


@dataclass(slots=True)
class VotedWord:
    """A word, and the columns that it came from."""

    word: Word
    start: int
    end: int


def spell(
    columns: Sequence[Column],
    keys: Sequence[str],
    voters: Sequence[Voter],
    posteriors: Mapping[int, Mapping[str, float]],
) -> list[VotedWord]:
    """`posteriors` hold the probabilities of the candidates of each disputed column, by its position."""
    words: list[VotedWord] = []
    spaced, last = True, ""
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
            if spaced and not (words and (glyph.text in NO_SPACE_BEFORE or last in NO_SPACE_AFTER)):
                words.append(VotedWord(Word(""), position, position))
            words[-1].word.glyphs.append(glyph)
            spaced, last, words[-1].end = False, glyph.text, position + 1
    for voted in words:
        _complete(voted.word, columns[voted.start : voted.end], voters)
    return words


def _agreed(column: Column, key: str, voters: Sequence[Voter]) -> Glyph:
    """Most columns are these, so it is kept quick."""
    cells = list(filter(None, column))
    # Agreement divides the mean doubt by the number of voters: they err together too often for a product.
    doubt, divisor, boxes, text = 0.0, len(cells) ** 2, [], key
    rivals: dict[str, float] = {}
    for cell in cells:
        doubt += 1 - cell.confidence
        if cell.text != key:
            text = _as_written(key, votes_of(column, voters))
        if cell.box:
            boxes.append(cell.box)
        for rival, chance in cell.rivals.items():
            rivals[rival] = rivals.get(rival, 0) + chance / divisor
    ranked = _ranked(rivals) if rivals and max(rivals.values()) >= MIN_ALTERNATIVE else []
    return Glyph(text, ranked, confidence=min(1 - doubt / divisor, MAX_CONFIDENCE), box=_middle(boxes))


def _ranked(chances: Mapping[str, float]) -> list[Alternative]:
    ranked = [(-round(chance, 3), rival) for rival, chance in chances.items() if chance >= MIN_ALTERNATIVE]
    return [Alternative(rival, -chance) for chance, rival in sorted(ranked)[:MAX_ALTERNATIVES]]


def _disputed(column: Column, key: str, voters: Sequence[Voter], chances: Mapping[str, float]) -> list[Glyph]:
    votes = votes_of(column, voters)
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


def _complete(word: Word, columns: Sequence[Column], voters: Sequence[Voter]) -> None:
    """Give a word that has only its glyphs its text, box, font, sources and alternatives."""
    word.glyphs = _as_clusters(word.glyphs)
    word.text = "".join([glyph.text for glyph in word.glyphs])
    key, boxes, backers = compared(word.text), [], []
    others: dict[str, list[str]] = {}
    for voter, row in zip(voters, zip(*columns, strict=True), strict=True):
        if not (characters := [part for cell in row if cell and cell.key for part in cell.parts or (cell,)]):
            continue
        if box := union([character.box for character in characters if character.key != " "]):
            boxes.append(box)
        word.font = word.font or characters[0].font
        if "".join([character.key for character in characters]) == key:
            backers.append(voter.name)
        else:
            others.setdefault("".join(character.text for character in characters), []).append(voter.name)
    word.alternatives = [Alternative(other, source=",".join(names)) for other, names in others.items()]
    word.box, word.source = _middle(boxes), ",".join(backers) or None


def _middle(boxes: list[Box]) -> Box | None:
    """The one whose centre is the median, so that one engine's stray box does not count."""
    if len(boxes) > 2:
        boxes.sort(key=lambda box: box.left + box.right)
    return boxes[(len(boxes) - 1) // 2] if boxes else None
