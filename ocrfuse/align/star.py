"""Multiple alignment around the centre string (Belaïd and others, section 5.3)."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

Symbols = Sequence[str]
# For each sequence, the index of its symbol in this column; None where it has a gap.
Places = list[int | None]


def centre_of(sequences: Sequence[Symbols]) -> int:
    """The sequence nearest to all the others. Ties go by content, so the order given does not matter."""

    def rank(index: int) -> tuple[int, int, list[str]]:
        own = sequences[index]
        distance = sum(Levenshtein.distance(own, other) for other in sequences if other is not own)
        return distance, -len(own), list(own)

    return min(range(len(sequences)), key=rank)


def align(sequences: Sequence[Symbols]) -> list[Places]:
    """Columns that hold every symbol of every sequence once, in order."""
    present = [index for index, sequence in enumerate(sequences) if sequence]
    if not present:
        return []
    centre = sequences[present[centre_of([sequences[index] for index in present])]]
    columns: list[Places] = [[None] * len(sequences) for _ in centre]
    inserted: dict[int, dict[int, range]] = {}  # before a column: each sequence's extra symbols
    for index in present:
        for edit in Levenshtein.opcodes(centre, sequences[index]):
            own = range(edit.dest_start, edit.dest_end)
            if edit.tag == "insert":
                inserted.setdefault(edit.src_start, {})[index] = own
            elif edit.tag != "delete":
                for column, place in zip(columns[edit.src_start : edit.src_end], own, strict=True):
                    column[index] = place
    # What several sequences insert at one place is aligned too, or their votes for it would scatter.
    for position, runs in sorted(inserted.items(), reverse=True):
        spans = [runs.get(index, range(0)) for index in range(len(sequences))]
        extras = align(
            [sequence[span.start : span.stop] for sequence, span in zip(sequences, spans, strict=True)]
        )
        columns[position:position] = [
            [None if place is None else span[place] for place, span in zip(places, spans, strict=True)]
            for places in extras
        ]
    return columns
