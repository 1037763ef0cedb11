"""Finds the notes: those beside the body, and the footnotes at the end of a column."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from ocrfuse.layout.type_area import TypeArea
from ocrfuse.layout.type_size import MeasuredLine, usual_size
from ocrfuse.model import Box
from ocrfuse.model.deskew import same_row
from ocrfuse.model.geometry import x_overlap
from ocrfuse.model.text import MIN_LETTERS, letter_count

_NOTE_MARK = re.compile(r"[(\[]\s?\w{1,2}\s?[)\]]|\d{1,2}[.)]?\s+[^\Wa-z\d]|[*†‡¹²³⁴⁵⁶⁷⁸⁹]")

# Marginal notes.
MAX_OVERLAP = 0.02  # of the type area's width; a note's outline may reach so far into it
MAX_WIDTH = 0.35  # of the type area's width; wider lines are another column's
NOTE_GAP = 1.8  # line heights between middles; a blank line starts another note
HEADING_SPACE = 1.5  # leadings; text further above leaves a blank line
MAX_HEADING_LINES = 2
LINES_PER_LABEL = 1.5  # at least, in the text beside a column of headings

# Footnotes.
SMALL_TYPE = 0.9  # of the text's type size; notes and captions are set at least a size smaller
SLIGHTLY_SMALL_TYPE = 0.97  # the same, and enough where both a rule and a mark show a note
FOOTNOTE_GAP = 1.15  # leadings; the first note stands further from the text than a line would
MIN_FOOTNOTE_WORDS = 3  # fewer are a signature or a stray mark
TEXT_SAMPLE = 20  # lines above the notes that give the text's type size
MAX_CANDIDATES = 30  # a column with so many marked lines that start no notes is a list

_Run = list[MeasuredLine]


def notes_and_side_headings(lines: Sequence[MeasuredLine]) -> tuple[list[_Run], list[_Run]]:
    """Runs of short lines outside the type area. Figures there are neither, and are left in their rows."""
    if not lines:
        return [], []
    downwards = sorted(lines, key=lambda line: line.middle)
    body = TypeArea.around(downwards)
    short = [line for line in downwards if line.width < MAX_WIDTH * body.width]
    left = [line for line in short if body.span(line)[1] < MAX_OVERLAP]
    right = [line for line in short if body.span(line)[0] > 1 - MAX_OVERLAP]
    runs = _split_at_gaps(left) + _split_at_gaps(right)
    runs = [run for run in runs if sum(letter_count(line.line.text) for line in run) >= MIN_LETTERS]
    text = [line for line in downwards if line not in left and line not in right]
    headings = [run for run in runs if run[0] in left and _is_side_heading(run, text)]
    return [run for run in runs if run not in headings], headings


def labels_of(column: Sequence[MeasuredLine], text: Sequence[MeasuredLine]) -> list[_Run]:
    """The column as headings, if it holds only those of the paragraphs on its right, as in a form."""
    runs = _split_at_gaps(list(column))
    is_beside = max(line.right for line in column) < min(line.left for line in text)
    is_beside &= all(any(same_row(run[0], line) for line in text) for run in runs)
    is_sparse = len(text) >= LINES_PER_LABEL * len(column)
    return runs if is_beside and is_sparse and all(_is_side_heading(run, text) for run in runs) else []


def _is_side_heading(run: _Run, text: Sequence[MeasuredLine]) -> bool:
    """It is in the text's own type, and is a label, or has blank space above it right across the page."""
    first = run[0]
    leading = median([b.middle - a.middle for a, b in pairwise(text) if not same_row(a, b)] or [first.height])
    above = [first.middle - line.middle for line in text if not same_row(line, first)]
    is_text_above = any(0 < step < HEADING_SPACE * leading for step in above)
    is_label = run[-1].line.text.endswith(":") and len(run) == 1
    return (
        len(run) <= MAX_HEADING_LINES
        and _pitch(run) > SMALL_TYPE * _pitch(text)
        and not first.line.text[0].islower()
        and (is_label or not is_text_above)
    )


def _pitch(lines: Sequence[MeasuredLine]) -> float:
    """The width of a character. For a word or two it tells the type size better than heights do."""
    words = [word for line in lines for word in line.line.words]
    return sum(word.box.width for word in words if word.box) / max(sum(len(word.text) for word in words), 1)


def _split_at_gaps(lines: list[MeasuredLine]) -> list[list[MeasuredLine]]:
    runs: list[list[MeasuredLine]] = []
    for line in lines:
        if not runs or line.middle - runs[-1][-1].middle > NOTE_GAP * line.height:
            runs.append([])
        runs[-1].append(line)
    return runs


def start_of_footnotes(column: list[MeasuredLine], rules: Sequence[Box]) -> int:
    """The index of the first footnote's line, or the column's length if it has none.

    Footnotes are in smaller type down to the column's end, and start with a mark or under a rule.
    """
    leading, candidates = median([b.middle - a.middle for a, b in pairwise(column)] or [0]), 0
    for index, (previous, line) in enumerate(pairwise(column[1:]), start=2):
        if line.middle - previous.middle < FOOTNOTE_GAP * leading:
            continue
        is_ruled, is_marked = _has_rule_between(previous, line, rules), _is_marked(line)
        if not (is_ruled or is_marked):
            continue
        text, notes = column[max(index - TEXT_SAMPLE, 0) : index], column[index:]
        limit = (SLIGHTLY_SMALL_TYPE if is_ruled and is_marked else SMALL_TYPE) * usual_size(text)
        is_small = max(usual_size(notes), usual_size(notes[:2])) < limit
        has_words = sum(len(note.line.words) for note in notes) >= MIN_FOOTNOTE_WORDS
        if is_small and has_words and (is_marked or len(notes) < len(column) / 2):
            return index
        if (candidates := candidates + 1) == MAX_CANDIDATES:
            break
    return len(column)


def split_footnotes(lines: list[MeasuredLine]) -> list[list[MeasuredLine]]:
    """Each line that starts with a note mark starts a footnote."""
    starts = [index for index, line in enumerate(lines) if index == 0 or _is_marked(line)]
    return [lines[start:end] for start, end in pairwise([*starts, len(lines)])]


def _is_marked(line: MeasuredLine) -> bool:
    return bool(_NOTE_MARK.match(line.line.text))


def _has_rule_between(upper: MeasuredLine, lower: MeasuredLine, rules: Sequence[Box]) -> bool:
    if not ((above := upper.line.box) and (below := lower.line.box)):
        return False
    return any(above.top < rule.top < below.top and x_overlap(rule, below) > 0 for rule in rules)
