"""Checks the lines against the page's ink, and reads what they leave: in any size and direction."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ocrfuse.ink.components import Components
from ocrfuse.layout.leftovers.likeness import LONG_ROW, may_be_text, stands_alone
from ocrfuse.layout.leftovers.rows import Row, find_rows
from ocrfuse.layout.rotation import direction_of, line_along
from ocrfuse.model import Box, Line
from ocrfuse.model.deskew import outline
from ocrfuse.model.geometry import centre, share_inside, x_overlap, y_overlap
from ocrfuse.model.writing import WritingSystem
from ocrfuse.pipeline.page.candidates import LEAD, Candidate, LineTrial, TrialReader
from ocrfuse.pipeline.page.engines import PageEngines
from ocrfuse.pipeline.page.find_lines import Segmentation, lay_out
from ocrfuse.pipeline.page.legibility import LEGIBLE, SURE
from ocrfuse.pipeline.page.prepare import UprightPage
from ocrfuse.pipeline.page.readings import PageReadings

# A line's length, in its heights.
SLENDER = 2.5  # a shorter line takes the direction of its neighbours
LONG = 10  # a shorter line can be half legible when it is cut or turned wrongly
OVERLAP = 0.5  # of the smaller box; two lines that share more are the same ink
REPLACED = 0.75  # of a doubtful line's ink, which better lines must hold to take its place
NOISE = 0.3  # the legibility of a line that any better one replaces
SIMILAR_SIZE = 0.35, 1.3  # the heights of a row's letters over that of a line's outline, in type of one size
MAX_ROWS = 400  # only the longest are read; a page with more left over is mostly pictures


def recover(
    upright: UprightPage, readings: PageReadings, engines: PageEngines, writing: WritingSystem
) -> Segmentation | None:
    """A new segmentation, if a line was added or turned. With nothing left over, no engine is asked."""
    ink = readings.segmentation.ink
    if not (ink and engines.pool.line_readers):
        return None
    reader = TrialReader(upright.image, engines)
    letters = [capital.letter for capital in readings.segmentation.drop_capitals]
    parts = ink.components[~ink.components.covered_by(letters)]
    lines = [Candidate.of(line) for line in readings.lines if line.image and line.line not in letters]
    turned = _turned(reader, lines, readings.segmentation.tall)
    lines = [line for line in lines if not _is_among(line.line, turned)] + turned
    rest = parts[~parts.covered_by([line.line for line in lines])]
    lines = [
        replace(line, score=min(line.score, LEGIBLE)) if _is_cut_short(line.line, rest) else line
        for line in lines
    ]
    found = _leftovers(reader, parts, lines)
    if not (turned or found):
        return None
    return lay_out(upright, [line.line for line in _merged(lines, found, parts)], ink, writing)


def _is_doubtful(line: Candidate) -> bool:
    return line.legibility < LEGIBLE if _is_longer(line.line, LONG) else line.score < SURE


def _is_cut_short(line: Line, rest: Components) -> bool:
    """Whether a letter that no line holds reaches into its box."""
    if not (box := line.box):
        return False
    low, high = SIMILAR_SIZE
    near = rest[rest.touching(box) & (abs(rest.centres[:, 1] - centre(box)[1]) < low * box.height)]
    return bool(((near.heights > low * box.height) & (near.heights < high * box.height)).any())


def _turned(reader: TrialReader, horizontal: Sequence[Candidate], tall: Sequence[Line]) -> list[Candidate]:
    """The lines that read better another way: long ones by trial, short ones like the nearest long one."""
    doubtful = [line for line in horizontal if _is_doubtful(line) and _is_longer(line.line, SLENDER)]
    trials = [LineTrial(_directions(line, 1, 3)) for line in tall]
    trials += [LineTrial(_directions(line.line, 2), max(line.score + LEAD, LEGIBLE)) for line in doubtful]
    turned = [line for line in reader.best_directions(trials, screened=True) if line.characters >= LONG_ROW]
    if not turned:
        return []
    guides = turned + [line for line in horizontal if line.score >= SURE and _is_longer(line.line, SLENDER)]
    short = [(line.line, line.score - LEAD) for line in horizontal if not _is_longer(line.line, SLENDER)]
    short += [(line, 0.0) for line in tall if not _is_among(line, turned)]
    trials = [
        LineTrial(_directions(line, way), least)
        for line, least in short
        if (way := _nearest_direction(line, guides))
    ]
    return turned + reader.best_directions(trials)


def _leftovers(reader: TrialReader, parts: Components, lines: Sequence[Candidate]) -> list[Candidate]:
    """Rows of the parts that lie in no legible line, if they read well."""
    legible, doubtful = ([line for line in lines if _is_doubtful(line) == which] for which in (False, True))
    rest = parts[~parts.covered_by([line.line for line in legible])]
    page = Box(0, 0, *reader.image.pixels.shape[::-1])
    rows = [row for row in find_rows(rest) if _is_worth_reading(row, rest, page, legible)]
    rows = sorted(rows, key=lambda row: -len(row.letters))[:MAX_ROWS]
    guides, found = [line for line in legible if _is_longer(line.line, SLENDER)], []
    # The long rows first, since they show the short ones their direction.
    for is_long in (True, False):
        trials = []
        for row in (row for row in rows if (len(row.letters) >= LONG_ROW) == is_long):
            directions = [row.line(way) for way in _directions_to_try(row, guides)]
            rivals = [line.score + LEAD for line in doubtful if _overlap(line.line, directions[0])]
            trials.append(LineTrial(directions, max(rivals, default=0), SURE))
        found += reader.best_directions(trials)
        guides += [line for line in found if _is_longer(line.line, SLENDER)]
    return found


def _merged(lines: Sequence[Candidate], found: list[Candidate], parts: Components) -> list[Candidate]:
    """New lines replace the doubtful ones whose ink they hold. A piece never replaces a whole line."""
    kept = []
    for old in lines:
        if _is_doubtful(old) and (better := [line.line for line in found if _overlap(line.line, old.line)]):
            own = parts[parts.covered_by([old.line])]
            if (
                old.legibility < NOISE
                or own.areas[own.covered_by(better)].sum() >= REPLACED * own.areas.sum()
            ):
                continue
            # From the start again: these pieces may already have replaced another line.
            return _merged(lines, [line for line in found if line.line not in better], parts)
        kept.append(old)
    return kept + found


def _is_worth_reading(row: Row, rest: Components, page: Box, lines: Sequence[Candidate]) -> bool:
    """A part or two can be read as anything, so they must stand alone, or be in the type of the page."""
    if not may_be_text(row, rest, page):
        return False
    if len(row.letters) >= LONG_ROW:
        return True
    heights = [min(box.width, box.height) for line in lines if (box := line.line.box)]
    if not heights:
        return stands_alone(row, rest)
    size = float(row.letters.sizes.max())
    horizontal = [
        box.height for line in lines if (box := line.line.box) and y_overlap(box, row.parts.box) > size / 2
    ]
    low, high = SIMILAR_SIZE
    if horizontal and low < size / min(horizontal) < high:
        return True
    return low < size / median(heights) and stands_alone(row, rest)


def _directions_to_try(row: Row, guides: Sequence[Candidate]) -> tuple[int, ...]:
    if len(row.letters) >= LONG_ROW:
        return (1, 3) if row.is_vertical else (0, 2)
    if guides:
        return (_nearest_direction(row.line(0), guides),)
    return (0, 1, 2, 3)


def _directions(line: Line, *quarters: int) -> list[Line]:
    return [line_along(outline(line), way) for way in quarters]


def _nearest_direction(line: Line, guides: Sequence[Candidate]) -> int:
    def distance(guide: Candidate) -> float:
        a, b = line.box, guide.line.box
        return float(np.hypot(min(x_overlap(a, b), 0), min(y_overlap(a, b), 0))) if a and b else np.inf

    return direction_of(min(guides, key=distance).line)


def _is_longer(line: Line, heights: float) -> bool:
    box = line.box
    return box is not None and max(box.width, box.height) > heights * min(box.width, box.height)


def _overlap(a: Line, b: Line) -> bool:
    return max(share_inside(a.box, b.box), share_inside(b.box, a.box)) > OVERLAP


def _is_among(line: Line, others: Sequence[Candidate]) -> bool:
    return sum(share_inside(line.box, other.line.box) for other in others) > OVERLAP
