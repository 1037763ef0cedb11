"""The columns on which the voters differ, each with its candidates."""

from collections import defaultdict
from dataclasses import dataclass, field

from ocrfuse.align.columns import Column
from ocrfuse.vote.learned.page_statistics import PageStatistics, whole_words

MIN_RIVAL = 0.04  # the summed probability at which an alternative that nobody chose is a candidate
MAX_RIVALS = 2


@dataclass(slots=True)
class Dispute:
    line: int
    position: int
    column: Column
    candidates: list[str]
    # The words that each candidate makes: among the winners so far, then among each voter's letters.
    words: list[list[str]] = field(default_factory=list)


def find_disputes(statistics: PageStatistics) -> list[Dispute]:
    disputes = []
    for number, line in enumerate(statistics.lines):
        for position in line.disputed:
            dispute = Dispute(number, position, line.columns[position], _candidates(line.columns[position]))
            contexts = dict.fromkeys(
                statistics.around(number, position, position + 1, row) for row in [line.keys, *line.rows]
            )
            dispute.words = [
                [whole_words(a + candidate + b) for a, b in contexts] for candidate in dispute.candidates
            ]
            disputes.append(dispute)
    return disputes


def _candidates(column: Column) -> list[str]:
    chosen = {cell.key for cell in column if cell}
    rivals: dict[str, float] = defaultdict(float)
    for cell in filter(None, column):
        for rival, chance in cell.rivals.items():
            if rival not in chosen:
                rivals[rival] += chance
    likely = sorted((-round(chance, 6), rival) for rival, chance in rivals.items() if chance >= MIN_RIVAL)
    return sorted(chosen) + [rival for _, rival in likely[:MAX_RIVALS]]
