"""Aligns the readings of one line into columns, each of which is one question for the vote."""

from collections.abc import Sequence
from itertools import compress, groupby

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.cells import Cell, Reading, join_cells, to_reading
from ocrfuse.align.star import align
from ocrfuse.model import Glyph

# One cell for each reading; None where it abstains.
Column = list[Cell | None]

GARBAGE = 0.6  # of the characters differ from every other reading
SHORT_LINE = 4  # characters; too few to tell garbage from an honest mistake
LOST_END = 6  # a reading that lacks so many columns at one end did not see that part
LONGEST_JOIN = 4


def to_columns(glyphs: Sequence[Sequence[Glyph]]) -> list[Column]:
    readings = _without_garbage([to_reading(reading) for reading in glyphs])
    places = align([reading.keys for reading in readings])
    rows = [_row(reading, [column[index] for column in places]) for index, reading in enumerate(readings)]
    _excuse_lost_end(rows, range(len(places)))
    _excuse_lost_end(rows, range(len(places))[::-1])
    columns: list[Column] = []
    for tangled, group in groupby(map(list, zip(*rows, strict=True)), key=_disputes_letters):
        run = list(group)
        columns += [_joined(run)] if tangled and _is_one_shape(run) else run
    return columns


def keys_of(column: Column) -> set[str]:
    return {cell.key for cell in column if cell}


def _without_garbage(readings: list[Reading]) -> list[Reading]:
    """Empty the readings that resemble no other. If none resembles another, the surest stays."""
    present = [reading for reading in readings if reading.cells]
    if len(present) < 2 or max(len(reading.cells) for reading in present) <= SHORT_LINE:
        return readings
    kept = [a for a in present if any(a is not b and _resemble(a.keys, b.keys) for b in present)]
    kept = kept or [max(present, key=lambda r: (r.confidence * len(r.cells) ** 0.25, r.keys))]
    return [reading if any(reading is other for other in kept) else Reading([], {}) for reading in readings]


def _resemble(a: list[str], b: list[str]) -> bool:
    """Whole, or as a part to the whole."""
    short, long = sorted([len(a), len(b)])
    edits = Levenshtein.distance(a, b)
    return edits <= GARBAGE * long or (short >= 2 * SHORT_LINE and edits - (long - short) <= 0.1 * short)


def _row(reading: Reading, places: list[int | None]) -> list[Cell | None]:
    if not reading.cells:
        return [None] * len(places)
    row: list[Cell | None] = []
    following = 0
    for place in places:
        if place is None:
            row.append(reading.gap(following))
        else:
            row.append(reading.cells[place])
            following = place + 1
    return row


def _excuse_lost_end(rows: list[list[Cell | None]], inwards: range) -> None:
    """Those who did not see an end of the line abstain there, unless they are the majority."""
    present = [row for row in rows if any(row)]
    blanks = [
        inwards[: next(n for n, at in enumerate(inwards) if (c := row[at]) and c.key)] for row in present
    ]
    # A short word may be a speck that one engine made up, so it takes a majority to vouch for it.
    outnumbered = 2 * sum(map(bool, blanks)) < len(present)
    lost = [
        len(blank) >= LOST_END
        or (outnumbered and any((c := row[at]) and c.key == " " for row in present for at in blank))
        for blank in blanks
    ]
    if 2 * sum(lost) <= len(present):
        for row, blank in compress(zip(present, blanks, strict=True), lost):
            for position in blank:
                row[position] = None


def _disputes_letters(column: Column) -> bool:
    keys = keys_of(column)
    return len(keys) > 1 and " " not in keys


def _is_one_shape(run: list[Column]) -> bool:
    """Such as m against rn: voting on each column apart could elect mn, which nobody saw."""
    rows = list(zip(*run, strict=True))
    return (
        1 < len(run) <= LONGEST_JOIN
        and any(cell and not cell.key for row in rows for cell in row)
        and all(all(row) or not any(row) for row in rows)
    )


def _joined(run: list[Column]) -> Column:
    rows = ([cell for cell in row if cell] for row in zip(*run, strict=True))
    return [join_cells(row) if row else None for row in rows]
