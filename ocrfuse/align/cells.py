"""One reading as cells: what it says at each place, with conventions folded away."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ocrfuse.model import Box, Font, Glyph
from ocrfuse.model.conventions import NO_SPACE_AFTER, NO_SPACE_BEFORE, compared, written
from ocrfuse.model.text import graphemes

UNRATED = 0.8  # stands in where an engine gives no confidence


@dataclass(slots=True)
class Cell:
    key: str  # the text as compared; empty for "no character here"
    confidence: float
    rivals: dict[str, float] = field(default_factory=dict)  # other keys, best first
    text: str = ""  # as written; a ligature such as œ stands in the first of its cells
    box: Box | None = None
    font: Font | None = None
    parts: Sequence["Cell"] = ()  # the characters of a cell that spans several columns

    @property
    def characters(self) -> Sequence["Cell"]:
        return self.parts or ([self] if self.key else [])

    def chance_of(self, key: str) -> float:
        return self.confidence if key == self.key else self.rivals.get(key, 0.0)


@dataclass
class Reading:
    cells: list[Cell]
    near_misses: dict[int, Cell]  # by the index of the cell that follows

    @cached_property
    def keys(self) -> list[str]:
        return [cell.key for cell in self.cells]

    @property
    def confidence(self) -> float:
        return sum(cell.confidence for cell in self.cells) / max(len(self.cells), 1)

    def gap(self, index: int) -> Cell:
        """Its vote for "no character" before a cell.

        Where the engine nearly saw one, it said how nearly. Elsewhere a lost character would have
        disturbed its neighbours, so the gap is as sure as they are.
        """
        if index in self.near_misses:
            return self.near_misses[index]
        neighbours = [cell.confidence for cell in self.cells[max(index - 1, 0) : index + 1]]
        return Cell("", math.prod(neighbours) ** (1 / len(neighbours)))


def to_reading(glyphs: Sequence[Glyph]) -> Reading:
    reading = Reading([], {})
    cells = reading.cells
    for glyph in glyphs:
        key = compared(glyph.text)
        confidence = UNRATED if glyph.confidence is None else glyph.confidence
        rivals: dict[str, float] = {}
        share = 1.0  # of the doubt, for an alternative that has no confidence
        for other in glyph.alternatives:
            share /= 2
            chance = (1 - confidence) * share if other.confidence is None else other.confidence
            if (rival := compared(other.text)) == key:
                confidence = min(confidence + chance, 1.0)
            else:
                rivals[rival] = rivals.get(rival, 0) + chance
        if key == " " and (not cells or cells[-1].key == " " or cells[-1].key in NO_SPACE_AFTER):
            continue
        if key in NO_SPACE_BEFORE and cells and cells[-1].key == " ":
            cells.pop()
        if key == "'" and cells and cells[-1].key == "'":  # the two strokes of one quotation mark
            cells[-1] = Cell('"', min(confidence, cells[-1].confidence), text='"', box=cells[-1].box)
        elif len(key) == 1:
            cells.append(Cell(key, confidence, rivals, written(glyph.text), glyph.box, glyph.font))
        elif key:
            cells += _spelt_out(glyph, graphemes(key), confidence, rivals)
        else:
            reading.near_misses[len(cells)] = Cell("", confidence, rivals)
    if cells and cells[-1].key == " ":
        cells.pop()
    return reading


def _spelt_out(glyph: Glyph, keys: list[str], confidence: float, rivals: dict[str, float]) -> list[Cell]:
    texts = graphemes(written(glyph.text))
    if len(texts) != len(keys):
        texts = [written(glyph.text), *[""] * (len(keys) - 1)]
    return [
        Cell(key, confidence, rivals if len(keys) == 1 else {}, text, glyph.box, glyph.font)
        for key, text in zip(keys, texts, strict=True)
    ]


def join_cells(cells: Sequence[Cell]) -> Cell:
    """One cell for a run of them. Each of its rivals differs from it in one place."""
    keys = [cell.key for cell in cells]
    key, confidence = "".join(keys), math.prod(cell.confidence for cell in cells)
    rivals: dict[str, float] = {}
    for index, cell in enumerate(cells):
        for rival, chance in cell.rivals.items():
            if (other := "".join([*keys[:index], rival, *keys[index + 1 :]])) != key:
                rivals[other] = max(
                    rivals.get(other, 0), confidence * chance / max(cell.confidence, chance, 1e-9)
                )
    ranked = dict(sorted(rivals.items(), key=lambda item: -item[1]))
    return Cell(key, confidence, ranked, parts=[cell for cell in cells if cell.key])
