"""Applies a class's label to one of its glyphs.

The operator saw the glyph and not its word, so the word does not count as checked.
"""

from dataclasses import replace

from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Alternative, Box, Font, Glyph, Line, Page, Word
from ocrfuse.model.geometry import union, x_overlap, y_overlap
from ocrfuse.model.text import graphemes
from ocrfuse.runfolder.corrections.places import (
    OPERATOR,
    box_of,
    boxed_glyphs,
    comes_before,
    insert_words,
    is_checked,
    level,
    line_for,
    lines_across,
)

RELABELLED = "glyph-class"  # the source of a word whose text a label changed
_WORD_GAP = 0.2  # of the line's height
# A shape may be unmatched though its letter was read. One this near, in widths, is not written twice.
_NEARBY = -0.25
_LONGEST_MISREADING = 3  # as `iii` for `m`


def relabel_glyph(page: Page, box: Box, was: str, text: str) -> Word | None:
    """The word that then holds the label, or that a person had checked. None if the glyph is not there."""
    if word := _word_under(page, box):
        if is_checked(word):
            return word
        glyphs = word.glyphs if word.glyphs and all(g.box for g in word.glyphs) else boxed_glyphs(word)
        if span := _find(glyphs, box, was, text):
            start, end = span
            place = union(glyph.box for glyph in glyphs[start:end]) or box
            _respell(word, [*glyphs[:start], *_spelt(text, place, glyphs[start].font), *glyphs[end:]])
            return word
    return None if was else _insert(page, box, text)


def _word_under(page: Page, box: Box) -> Word | None:
    shared = [
        (x_overlap(word.box, box) * y_overlap(word.box, box), word)
        for line in lines_across(page, box)
        for word in line.words
        if word.box and x_overlap(word.box, box) > 0 and level(word.box, box)
    ]
    return max(shared, key=lambda pair: pair[0])[1] if shared else None


def _find(glyphs: list[Glyph], box: Box, was: str, text: str) -> tuple[int, int] | None:
    """The engines' glyph boxes are approximate, so what was read there counts for more than the overlap."""
    runs = []
    for start in range(len(glyphs)):
        for end in range(start + 1, min(start + max(_LONGEST_MISREADING, len(was)), len(glyphs)) + 1):
            place = union(glyph.box for glyph in glyphs[start:end]) or box
            fit = x_overlap(place, box) / max(place.width, box.width, 1e-9)
            read = "".join(glyph.text for glyph in glyphs[start:end])
            if read == was and fit > 0:
                runs.append((fit + 0.5, start, end))
            elif read == text and fit > (0.5 if was or glyphs[start].source == OPERATOR else _NEARBY):
                runs.append((fit + (0.25 if was else 2), start, end))
            elif fit > 0.5 and (was or end == start + 1):
                runs.append((fit, start, end))
    return max(runs)[1:] if runs else None


def _spelt(text: str, box: Box, font: Font | None = None) -> list[Glyph]:
    glyphs = glyphs_of([Word(text, box=box, confidence=1.0)])
    return [replace(glyph, source=OPERATOR, font=font) for glyph in glyphs]


def _respell(word: Word, glyphs: list[Glyph]) -> None:
    text = "".join(glyph.text for glyph in glyphs)
    if text != word.text:
        if word.source != RELABELLED:
            word.alternatives = [Alternative(word.text, word.confidence, word.source), *word.alternatives]
        word.source = RELABELLED
    # A label that is a combining mark joins its neighbour, and the glyphs would then not spell the word.
    word.text, word.glyphs = text, glyphs if len(graphemes(text)) == len(glyphs) else []


def _insert(page: Page, box: Box, text: str) -> Word:
    line = line_for(page, box)
    reach = _WORD_GAP * (line.box or box).height
    beside = [word for word in line.words if x_overlap(box_of(word, line), box) > -reach]
    if not (beside := [word for word in beside if not is_checked(word)]):
        # Its other letters may still be missing, so it goes to the head of the queue.
        word = Word(text, _spelt(text, box), box=box, confidence=0.0, source=RELABELLED)
        insert_words(line, [word], box)
        return word
    # The gap between two words may be this very glyph.
    first, *others = beside
    glyphs = [glyph for word in beside for glyph in word.glyphs or boxed_glyphs(word)]
    position = sum(not comes_before(box, glyph.box or box, line.text) for glyph in glyphs)
    first.text = Line(beside).text
    _respell(first, [*glyphs[:position], *_spelt(text, box), *glyphs[position:]])
    first.box = union([box, *(word.box for word in beside)])
    first.confidence = min(word.confidence or 0 for word in beside)
    line.words = [word for word in line.words if all(word is not other for other in others)]
    return first
