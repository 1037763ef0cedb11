"""Applies what an operator said of whole words: confirms, replaces, splits, joins, deletes or adds them."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from ocrfuse.layout.matching.glyphs import glyphs_of
from ocrfuse.model import Alternative, Box, Font, Glyph, Line, Page, Word
from ocrfuse.model.geometry import centre, share_inside, union, x_overlap, y_overlap
from ocrfuse.model.text import graphemes
from ocrfuse.model.tree import OPERATOR
from ocrfuse.runfolder.corrections.places import (
    box_of,
    boxed_glyphs,
    insert_words,
    is_checked,
    level,
    line_for,
    lines_across,
    remove_line,
)

_ALIKE = 0.5
_MOSTLY = 0.5  # of an area
_SAME_EDGE = 0.3  # of the height

_Span = tuple[Line, int, int]  # a line's words from one index up to another


def correct_words(page: Page, box: Box, was: str, text: str, kept: Sequence[Box] = ()) -> bool:
    """False, and the page as it was, if these words are not there. Words in a `kept` box stay whole."""
    if span := find_exactly(page, box, was) or _find_again(page, box, was, text, kept):
        line, start, end = span
        line.words[start:end] = _checked(line.words[start:end], text, box)
        if not line.words:
            remove_line(page, line)
        return True
    if not was and text:
        insert_words(line_for(page, box), _checked([], text, box), box)
        return True
    # A speck that was deleted, and that this run did not read.
    return not text and not any(_is_under(box_of(w, line), box) for line in page.lines for w in line.words)


def find_exactly(page: Page, box: Box, was: str) -> _Span | None:
    for line in lines_across(page, box):
        for start, first in enumerate(line.words):
            if was.startswith(first.text):
                words = line.words[start : start + was.count(" ") + 1]
                if Line(words).text == was and union(box_of(word, line) for word in words) == box:
                    return line, start, start + len(words)
    return None


def boxes_across(page: Page, box: Box) -> list[Box]:
    """The boxes of the words that text in `box` could be taken for."""
    boxes = (box_of(word, line) for line in lines_across(page, box) for word in line.words)
    return [other for other in boxes if min(x_overlap(other, box), y_overlap(other, box)) >= 0]


def _is_under(other: Box, box: Box) -> bool:
    return level(other, box) and x_overlap(other, box) >= 0.5 * min(other.width, box.width)


def _is_kept(box: Box, kept: Sequence[Box]) -> bool:
    return any(box == other or share_inside(box, other) >= _MOSTLY for other in kept)


def _find_again(page: Page, box: Box, was: str, text: str, kept: Sequence[Box]) -> _Span | None:
    """In another run's words. One that runs on past the box is cut there."""
    candidates = []
    for line in lines_across(page, box):
        boxes = [box_of(word, line) for word in line.words]
        under = [n for n, other in enumerate(boxes) if _is_under(other, box) and not _is_kept(other, kept)]
        if found := union(boxes[index] for index in under):
            candidates.append((x_overlap(found, box) * y_overlap(found, box), line, under[0], under[-1] + 1))
    if not candidates:
        return None
    _, line, start, end = max(candidates, key=lambda candidate: candidate[0])
    words = line.words[start:end]
    before, inside, after = _cut([word for word in words if not _is_kept(box_of(word, line), kept)], box)
    before += [word for word in words if _is_kept(box_of(word, line), kept)]
    found = union(box_of(word, line) for word in inside)
    # Another scan under the same name has other words there, which must not be overwritten.
    if not found or not (_has_same_edges(found, box) or _is_alike(Line(inside).text, was, text)):
        return None
    line.words[start:end] = [*before, *inside, *after]
    return line, start + len(before), start + len(before) + len(inside)


def _has_same_edges(a: Box, b: Box) -> bool:
    return max(abs(a.left - b.left), abs(a.right - b.right)) <= _SAME_EDGE * b.height


def _is_alike(read: str, *texts: str) -> bool:
    return any(SequenceMatcher(None, read, text).ratio() >= _ALIKE for text in texts)


def _cut(words: list[Word], box: Box) -> tuple[list[Word], list[Word], list[Word]]:
    """What comes before the box, in it, and after it."""
    parts: tuple[list[Word], list[Word], list[Word]] = [], [], []
    for word in words:
        glyphs = boxed_glyphs(word)
        inside = [n for n, g in enumerate(glyphs) if not g.box or box.left <= centre(g.box)[0] <= box.right]
        if not inside or len(inside) == len(glyphs):
            parts[1].append(word)
            continue
        start, end = inside[0], inside[-1] + 1
        for part, piece in zip(parts, (glyphs[:start], glyphs[start:end], glyphs[end:]), strict=True):
            if piece:
                text, around = "".join(g.text for g in piece), union(g.box for g in piece)
                part.append(replace(word, id=None, text=text, glyphs=piece, box=around, alternatives=[]))
    return parts


def _checked(old: list[Word], text: str, box: Box) -> list[Word]:
    texts = text.split()
    box = union(word.box for word in old) or box
    glyphs = [glyph for word in old for glyph in glyphs_of([word])]
    letters = [graphemes(piece) for piece in texts]
    if sum(map(len, letters)) != len(glyphs):
        glyphs = [glyph for glyph in glyphs_of([Word(text, box=box)]) if glyph.text != " "]
    places, former, words = iter(glyphs), _former_readings(old), []
    fonts = iter(_fonts(old, [cluster for clusters in letters for cluster in clusters]))
    for piece, clusters in zip(texts, letters, strict=True):
        own = [next(fonts) for _ in clusters]
        spelt = [
            Glyph(cluster, box=next(places, Glyph("")).box, confidence=1.0, font=font)
            for cluster, (_, font) in zip(clusters, own, strict=True)
        ]
        around = union(glyph.box for glyph in spelt) if len(texts) > 1 else None
        word = Word(piece, spelt, list(former), box=around or box, confidence=1.0, source=OPERATOR)
        words.append(replace(word, font=own[0][0]))
    return words


def _fonts(old: list[Word], letters: list[str]) -> list[tuple[Font | None, Font | None]]:
    """For each new letter, the word's font and the glyph's own font of the old letter in its place."""
    before = [(word, glyph) for word in old for glyph in boxed_glyphs(word)]
    if not before:
        return [(None, None)] * len(letters)
    fonts = []
    matcher = SequenceMatcher(None, [glyph.text for _, glyph in before], letters, autojunk=False)
    for _, start, end, first, last in matcher.get_opcodes():
        for offset in range(last - first):
            word, glyph = before[max(min(start + offset, end - 1), 0)]
            fonts.append((word.font, glyph.font if end > start else None))
    return fonts


def _former_readings(old: list[Word]) -> list[Alternative]:
    """First what the vote read, however often it has been corrected since."""
    if len(old) == 1 and is_checked(old[0]):
        return list(old[0].alternatives)
    voted = [
        word.alternatives[0]
        if is_checked(word) and word.alternatives
        else Alternative(word.text, word.confidence, word.source)
        for word in old
    ]
    if len(old) == 1:
        return [*voted, *old[0].alternatives]
    # The pieces of a split word share one former reading.
    voted = [reading for n, reading in enumerate(voted) if not n or reading is not voted[n - 1]]
    confidence = min((reading.confidence or 0 for reading in voted), default=0.0)
    return [Alternative(" ".join(reading.text for reading in voted), confidence)]
