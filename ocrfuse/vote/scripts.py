"""A line in several scripts: each stretch of it is voted by the engines that can read that stretch.

An engine reads a script that it lacks as look-alike letters of its own, and two such engines can outvote
the one that is right. Their readings do not align with the right one, so the line is cut by position.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from ocrfuse.align.cells import UNRATED, Cell
from ocrfuse.align.columns import Column, to_columns
from ocrfuse.model import Glyph
from ocrfuse.model.languages import letters_by_script, scripts
from ocrfuse.vote.column import Voter
from ocrfuse.vote.look_alikes import in_one_script

# A stretch in a script that was not asked for needs so many letters, read so surely, to be believed.
UNASKED_LETTERS, UNASKED_CONFIDENCE = 3, 0.9


@dataclass(frozen=True)
class Stretch:
    """Neighbouring words of one reading, all in one script."""

    script: str | None
    glyphs: list[Glyph]

    def distance(self, x: float) -> float:
        boxes = [glyph.box for glyph in self.glyphs if glyph.box]
        left, right = min(box.left for box in boxes), max(box.right for box in boxes)
        return max(left - x, x - right)


def align_by_script(
    readings: Sequence[list[Glyph]], voters: Sequence[Voter], languages: Sequence[str]
) -> list[Column]:
    """As `to_columns`, but a voter abstains wherever the line is in a script that it does not read."""
    known = [voter.scripts for voter in voters if voter.scripts is not None]
    seen = letters_by_script({glyph.text for glyphs in readings for glyph in glyphs}).keys()
    if len(frozenset().union(*known)) < 2 or (len(seen) == 1 and all(seen <= read for read in known)):
        return to_columns(readings)
    cut = [_stretches(glyphs, voter) for glyphs, voter in zip(readings, voters, strict=True)]
    readings = [[glyph for stretch in stretches for glyph in stretch.glyphs] for stretches in cut]

    def is_contested(stretch: Stretch) -> bool:
        return stretch.script is not None and not all(stretch.script in read for read in known)

    # The guide says where the scripts change: it is the voter that read most of what others cannot.
    evidence = [sum(_confidence(g) for s in own if is_contested(s) for g in s.glyphs) for own in cut]
    guide = max(range(len(voters)), key=lambda index: (evidence[index], voters[index].name))
    if not evidence[guide] or not all(any(g.box for g in stretch.glyphs) for stretch in cut[guide]):
        return to_columns(readings)
    shares = [_shared_out(glyphs, cut[guide]) for glyphs in readings]
    shares[guide] = [stretch.glyphs for stretch in cut[guide]]
    columns: list[Column] = []
    believed = False
    for stretch, parts in zip(cut[guide], zip(*shares, strict=True), strict=True):
        able = [voter.scripts is None or stretch.script in voter.scripts for voter in voters]
        rivals = [part for part, can in zip(parts, able, strict=True) if not can]
        if is_contested(stretch) and _is_believed(stretch, rivals, languages):
            parts = tuple(part if can else [] for part, can in zip(parts, able, strict=True))
            believed = True
        if columns:
            columns.append([Cell(" ", mean_confidence(part), text=" ") if part else None for part in parts])
        columns += to_columns(parts)
    return columns if believed else to_columns(readings)


def _stretches(glyphs: list[Glyph], voter: Voter) -> list[Stretch]:
    """A word without letters goes with the word before it."""
    if voter.scripts is not None and len(voter.scripts) < 2:
        has_letters = any(glyph.text.isalpha() for glyph in glyphs)
        return [Stretch(min(voter.scripts, default=None) if has_letters else None, glyphs)]
    ends = [at + 1 for at, glyph in enumerate(glyphs[:-1]) if glyph.text == " "]
    words = [glyphs[start:end] for start, end in pairwise([0, *ends, len(glyphs)])]
    stretches: list[Stretch] = []
    for word in in_one_script(words):
        counts = letters_by_script(glyph.text for glyph in word)
        script = max(counts, key=counts.__getitem__, default=None)
        if stretches and (None in (script, stretches[-1].script) or script == stretches[-1].script):
            last = stretches.pop()
            script, word = last.script or script, last.glyphs + word
        stretches.append(Stretch(script, word))
    return stretches


def _shared_out(glyphs: Sequence[Glyph], stretches: Sequence[Stretch]) -> list[list[Glyph]]:
    """Each glyph goes to the stretch that it lies in; one without a box follows the glyph before it."""
    parts: list[list[Glyph]] = [[] for _ in stretches]
    nearest = 0
    for glyph in glyphs:
        if glyph.box and glyph.text.strip():
            middle = (glyph.box.left + glyph.box.right) / 2
            nearest = min((stretch.distance(middle), at) for at, stretch in enumerate(stretches))[1]
        parts[nearest].append(glyph)
    return parts


def _is_believed(stretch: Stretch, rivals: Sequence[list[Glyph]], languages: Sequence[str]) -> bool:
    """Not where all the others read those words more surely in their own script: then the guide has erred."""
    confidence = mean_confidence(stretch.glyphs)
    letters = letters_by_script(glyph.text for glyph in stretch.glyphs).total()
    if stretch.script not in scripts(languages) and (
        letters < UNASKED_LETTERS or confidence < UNASKED_CONFIDENCE
    ):
        return False
    return not all(
        mean_confidence(rival) > confidence and 2 * len(_printed(rival)) >= letters for rival in rivals
    )


def _printed(glyphs: Sequence[Glyph]) -> list[Glyph]:
    return [glyph for glyph in glyphs if glyph.text.strip()]


def _confidence(glyph: Glyph) -> float:
    return UNRATED if glyph.confidence is None else glyph.confidence


def mean_confidence(glyphs: Sequence[Glyph]) -> float:
    return fmean(list(map(_confidence, _printed(glyphs))) or [0])
