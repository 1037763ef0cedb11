"""The columns on which the voters differ, each with its candidates."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ocrfuse.align.cells import Cell
from ocrfuse.align.columns import Column, keys_of
from ocrfuse.vote.learned.features import Array
from ocrfuse.vote.learned.page_statistics import PageStatistics, whole_words

MIN_RIVAL = 0.04  # the summed probability at which an alternative that nobody chose is a candidate
MAX_RIVALS = 2


@dataclass(slots=True)
class Dispute:
    line: int
    position: int
    column: Column
    chosen: set[str]  # what the voters read
    # Each candidate with the words that it makes: among the winners so far, then among each voter's letters.
    candidates: dict[str, list[str]]


def find_disputes(statistics: PageStatistics) -> list[Dispute]:
    disputes = []
    for number, line in enumerate(statistics.lines):
        for at in line.disputed:
            contexts = dict.fromkeys(
                statistics.around(number, at, at + 1, row) for row in [line.keys, *line.rows]
            )
            keys = sorted(chosen := keys_of(line.columns[at])) + _rivals(line.columns[at], chosen)
            candidates = {key: [whole_words(a + key + b) for a, b in contexts] for key in keys}
            disputes.append(Dispute(number, at, line.columns[at], chosen, candidates))
    return disputes


def _rivals(column: Column, chosen: set[str]) -> list[str]:
    rivals: dict[str, float] = defaultdict(float)
    for cell in filter(None, column):
        for rival in cell.rivals.keys() - chosen:
            rivals[rival] += cell.rivals[rival]
    likely = sorted((-round(chance, 6), rival) for rival, chance in rivals.items() if chance >= MIN_RIVAL)
    return [rival for _, rival in likely[:MAX_RIVALS]]


class Candidates:
    """The candidates of a page's disputes. A table has a row for each, and a column for each voter."""

    def __init__(self, disputes: Sequence[Dispute]) -> None:
        self.disputes, self._sizes = disputes, [len(dispute.candidates) for dispute in disputes]
        self.all = [(dispute, key) for dispute in disputes for key in dispute.candidates]
        self.starts = np.cumsum(self._sizes) - self._sizes
        self.signs = self.table(lambda cell, _, key: 1 if cell.key == key else -1)
        self.present, self.backs, self.opposes = self.signs != 0, self.signs > 0, self.signs < 0

    def table(self, value: Callable[[Cell, int, str], float]) -> Array:
        """`value` takes a voter's cell, its number and the candidate. One who abstains gets zero."""
        rows = [[value(c, at, key) if c else 0 for at, c in enumerate(d.column)] for d, key in self.all]
        return np.array(rows, float)

    def repeated(self, values: Any) -> Array:
        """From a value for each dispute to one for each candidate."""
        return np.repeat(values, self._sizes, axis=0)

    def above_least(self, values: Any) -> Array:
        """How far each value lies above the least of its dispute."""
        return np.asarray(values) - self.repeated(np.minimum.reduceat(values, self.starts))

    def by_dispute(self, values: Iterable[float]) -> list[dict[str, float]]:
        values = iter(values)
        return [{key: next(values) for key in dispute.candidates} for dispute in self.disputes]
