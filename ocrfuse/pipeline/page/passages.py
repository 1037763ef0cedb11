"""Places a passage that only a transcript has on ink that nothing else explains, if it fits there."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median

from rapidfuzz.distance import Levenshtein

from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage, cut_line_image
from ocrfuse.layout.leftovers.likeness import LONG_ROW, looks_like_text
from ocrfuse.layout.leftovers.rows import find_rows
from ocrfuse.layout.matching.commentary import OMISSION, is_remark
from ocrfuse.layout.matching.common_layout import insert_line
from ocrfuse.model import Glyph, Line, Word
from ocrfuse.model.conventions import written_line
from ocrfuse.model.geometry import centre, x_overlap
from ocrfuse.model.text import graphemes
from ocrfuse.pipeline.page.ink_room import give_boxes
from ocrfuse.pipeline.page.readings import LineReadings
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage
from ocrfuse.vote.transcripts.settling import TranscriptVote

MIN_RELIABILITY = 0.85  # for a transcript to be believed where no engine bears it out
MAX_GARBLES = 0.4  # of its differences from the vote; with more it is OCR, and its own lines are noise
READ = 0.5  # a line whose words have this mean confidence is explained
FIT = 0.7, 1.4  # a passage's characters, over those that the ink would hold in the page's type
LOOSE_FIT = 0.4, 2.5  # the same, where an engine read something like it
ALIKE = 0.4  # the similarity to an engine's reading that unrelated text seldom reaches
CONFIDENCE = 0.5  # times the transcript's reliability: no engine confirms these words


@dataclass(frozen=True)
class LonePassage:
    text: str
    before: int | None  # the lines that the transcript has next to it
    after: int | None


def place_passages(
    voted: VotedPage,
    passages: Sequence[LonePassage],
    matched: Collection[int],
    vote: TranscriptVote,
) -> list[LonePassage]:
    """Returns those that found no place."""
    guides = [line for index in matched if (line := voted.lines[index]).image]
    is_believed = vote.reliability.overall >= MIN_RELIABILITY and vote.reliability.garbles <= MAX_GARBLES
    if not (passages and guides and is_believed):
        return list(passages)
    pitch = median(_length(line.image) / len(Line(line.words).text) for line in guides if line.image)
    known = list(zip(voted.lines, voted.readings.lines, strict=True))
    free = {
        at: pair for at, pair in enumerate(known) if at not in matched and _is_unexplained(pair[0], voted)
    }
    rows, unplaced = _unexplained_rows(voted), []
    for passage in passages:
        above, below = (None if at is None else known[at][0] for at in (passage.before, passage.after))
        first = -1 if passage.before is None else passage.before
        last = len(known) if passage.after is None else passage.after
        inside = [at for at in free if first < at < last and (above or below)]
        if not all(at in free or not known[at][0].words for at in range(first + 1, last)):
            # Other text lies between its neighbours, so it can only be right next to one of them.
            inside = [at for at in inside if at in (first + 1, last - 1)][:1]
        new = [row for row in rows if _lies_between(row[0].line, above, below)]
        own = [free[at] for at in inside]
        for places in (sorted(own + new, key=lambda pair: _top(pair[0].line)) if new else [], own):
            if places and (texts := _shared_out(passage.text, places, pitch)):
                break
        else:
            unplaced.append(passage)
            continue
        previous = above
        for (line, read), text in zip(places, texts, strict=True):
            if any(line is row[0] for row in rows):
                rows = [row for row in rows if row[0] is not line]
                _add_line(voted, line, read, previous)
            free = {at: pair for at, pair in free.items() if pair[0] is not line}
            _write(line, read, text, vote)
            previous = line
    return unplaced


def _is_unexplained(line: VotedLine, page: VotedPage) -> bool:
    is_capital = any(line.line is capital.letter for capital in page.segmentation.drop_capitals)
    sureness = sum((word.confidence or 0) * len(word.text) for word in line.words)
    return bool(line.image) and not is_capital and sureness <= READ * sum(len(w.text) for w in line.words)


def _unexplained_rows(voted: VotedPage) -> list[tuple[VotedLine, LineReadings]]:
    """Horizontal rows of components that look like text, and that lie in no line."""
    if not (ink := voted.segmentation.ink):
        return []
    rest = ink.components[~ink.components.covered_by([line.line for line in voted.lines if line.line.box])]
    lines = [
        row.line(0)
        for row in find_rows(rest)
        if not row.is_vertical and len(row.letters) >= LONG_ROW and looks_like_text(row, rest, ink.bounds)
    ]
    images = [cut_line_image(ink.pixels, line, erase_rules=True) for line in lines]
    return [(VotedLine(a, b, []), LineReadings(a, b)) for a, b in zip(lines, images, strict=True)]


def _lies_between(row: Line, above: VotedLine | None, below: VotedLine | None) -> bool:
    boxes = [line and line.line.box for line in (above, below)]
    if not row.box or not any(box and x_overlap(box, row.box) > 0 for box in boxes):
        return False
    y, (top, bottom) = centre(row.box)[1], boxes
    return (not top or centre(top)[1] < y) and (not bottom or y < centre(bottom)[1])


def _shared_out(
    text: str, places: Sequence[tuple[VotedLine, LineReadings]], pitch: float
) -> list[str] | None:
    """The passage's words for each line, in proportion to its ink. None if they do not fit."""
    if OMISSION in text or is_remark(text):
        return None
    lengths = [_length(line.image) / pitch if line.image else 0 for line, _ in places]
    words, texts, used = written_line(text).split(), [], 0
    for count in range(1, len(places) + 1):
        due = len(text) * sum(lengths[:count]) / max(sum(lengths), 1e-9)
        end = min(range(used, len(words) + 1), key=lambda end: abs(len(" ".join(words[:end])) - due))
        end = len(words) if count == len(places) else end
        texts.append(" ".join(words[used:end]))
        used = end
    for (line, read), own, length in zip(places, texts, lengths, strict=True):
        others = ["".join(glyph.text for glyph in glyphs).lower() for glyphs in read.glyphs.values()]
        is_alike = any(Levenshtein.normalized_similarity(own.lower(), other) >= ALIKE for other in others)
        low, high = LOOSE_FIT if is_alike else FIT
        # What the engines read, however badly, gives way only to something like it.
        if not low * length < len(own) < high * length or not (
            is_alike or (not line.words and len(own) >= LONG_ROW)
        ):
            return None
    return texts


def _write(line: VotedLine, read: LineReadings, text: str, vote: TranscriptVote) -> None:
    confidence, name = round(CONFIDENCE * vote.reliability.overall, 4), vote.voter.name
    line.words = [
        Word(
            word,
            [Glyph(g, confidence=confidence) for g in graphemes(word)],
            confidence=confidence,
            source=name,
        )
        for word in text.split()
    ]
    read.glyphs[vote.voter] = [Glyph(glyph) for glyph in graphemes(text)]
    if line.image:
        give_boxes(line.words, line.image)


def _add_line(voted: VotedPage, line: VotedLine, read: LineReadings, after: VotedLine | None) -> None:
    readings = voted.readings
    insert_line(readings.layout, line.line, after.line if after else None)
    place = next(at for at, other in enumerate(readings.layout.lines) if other is line.line)
    voted.lines.insert(place, line)
    readings.lines.insert(place, read)


def _length(image: LineImage) -> float:
    """From its first ink to its last, in heights of the line."""
    inked = image.ink.inked.nonzero()[0]
    return float(inked[-1] - inked[0] + 1) / HEIGHT if len(inked) else 1 / HEIGHT


def _top(line: Line) -> float:
    return centre(line.box)[1] if line.box else 0
