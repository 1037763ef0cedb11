"""Applies a class's label to one of its glyphs.

The operator saw the glyph and not its word, so the word does not count as checked.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import dist

from rapidfuzz.distance.Levenshtein import distance

from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Alternative, Box, Font, Glyph, Line, Page, Word
from ocrfuse.model.geometry import centre, union, x_overlap, y_overlap
from ocrfuse.model.text import graphemes
from ocrfuse.model.tree import OPERATOR
from ocrfuse.runfolder.corrections.edits import LabelEdit
from ocrfuse.runfolder.corrections.places import (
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


def put_label(page: Page, box: Box, edit: LabelEdit) -> Word | None:
    """The word that then holds the label, or that a person had checked. None if its letters are not there."""
    if not (words := words_under(page, box)):
        return None if edit.was else _insert(page, box, edit.text)
    found = [
        (misfit, number, start, end)
        for number, word in enumerate(words)
        for misfit, start, end in _spans(own_glyphs(word), box, edit)
    ]
    if not found:
        return words[0] if is_checked(words[0]) else None
    _, number, start, end = min(found)
    if not is_checked(word := words[number]):
        _replace(word, start, end, edit.text, box)
    return word


def relabel_glyph(page: Page, box: Box, was: str, text: str) -> bool:
    """Apply a label of a journal before version 3, which says only where the shape is."""
    for word in words_under(page, box)[:1]:
        if is_checked(word):
            return True
        if span := _find(own_glyphs(word), box, was, text):
            _replace(word, *span, text, box)
            return True
    return not was and bool(_insert(page, box, text))


def words_under(page: Page, box: Box) -> list[Word]:
    """The words that a shape may belong to, the likeliest first."""
    shared = [
        (x_overlap(word.box, box) * y_overlap(word.box, box), word)
        for line in lines_across(page, box)
        for word in line.words
        if word.box and x_overlap(word.box, box) > 0 and level(word.box, box)
    ]
    return [word for _, word in sorted(shared, key=lambda pair: -pair[0])]


def own_glyphs(word: Word) -> list[Glyph]:
    return word.glyphs if word.glyphs and all(glyph.box for glyph in word.glyphs) else boxed_glyphs(word)


def _spans(glyphs: list[Glyph], box: Box, edit: LabelEdit) -> Iterator[tuple[tuple[int, float], int, int]]:
    """The runs of glyphs that the edit may mean, each with its misfit: first in the text, then in position.

    In the word that the operator saw, one run fits the text exactly. A new run may read it otherwise.
    """
    letters = [glyph.text for glyph in glyphs]
    most_errors = max(len(edit.before + edit.was + edit.after) // 2, 1)
    longest = max(_LONGEST_MISREADING, len(edit.was), len(edit.text))
    for start in range(len(letters) + 1):
        for end in range(start, min(start + longest, len(letters)) + 1):
            before, read, after = (
                "".join(part) for part in (letters[:start], letters[start:end], letters[end:])
            )
            errors = distance(before, edit.before) + distance(after, edit.after)
            errors += min(distance(read, edit.was), distance(read, edit.text))
            if errors > most_errors:
                continue
            place = (
                union(glyph.box for glyph in glyphs[start:end] or glyphs[max(start - 1, 0) : end + 1]) or box
            )
            is_near = min(x_overlap(place, box), y_overlap(place, box)) > -box.width
            if not errors or is_near:
                yield (errors, dist(centre(place), centre(box))), start, end


def _replace(word: Word, start: int, end: int, text: str, box: Box) -> None:
    glyphs = own_glyphs(word)
    place = union(glyph.box for glyph in glyphs[start:end]) or box
    font = glyphs[start].font if end > start else None
    _respell(word, [*glyphs[:start], *_spelt(text, place, font), *glyphs[end:]])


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
