"""How reliable each voter is on this page, judged by how often all the others contradict it."""

import math
from collections import Counter

from ocrfuse.align.columns import Column
from ocrfuse.vote.learned.page_statistics import PageStatistics
from ocrfuse.vote.learned.profile import FAMILIES

PRIOR_SIZE = 50  # characters, one of them wrong, that stand in for what a short page cannot show
USUAL = 2.0  # -log10 of an ordinary share of errors


def _kind(keys: set[str]) -> str:
    text = "".join(keys)
    if " " in keys or any(map(str.isdigit, text)):
        return " " if " " in keys else "0"
    return "a" if all(map(str.isalpha, filter(None, keys))) else "."


class Agreement:
    def __init__(self, statistics: PageStatistics) -> None:
        self._statistics = statistics
        outvoted: list[Counter[tuple[str, str]]] = [Counter() for _ in statistics.voters]
        written: Counter[str] = Counter()
        for line in statistics.lines:
            written.update(line.keys)
            for column in (line.columns[position] for position in line.disputed):
                for index, (cell, voter) in enumerate(zip(column, statistics.voters, strict=True)):
                    others = [other.key for other in column if other and other is not cell]
                    if cell and len(others) > 1 and len(set(others)) == 1 and voter.can_write(others[0]):
                        outvoted[index][cell.key, others[0]] += 1
        sizes: Counter[str] = Counter()
        for key, count in written.items():
            sizes[_kind({key})] += count
        # A dispute that recurs is one habit, and may be the others': two engines read every ſ as f.
        errors = [
            (sum(count**0.5 for count in pairs.values()) + 1) / (sizes.total() + PRIOR_SIZE)
            for pairs in outvoted
        ]
        self.reliability = [-math.log10(share) - USUAL for share in errors]
        self._by_kind: dict[str, list[float]] = {kind: [] for kind in " 0a."}
        for pairs, share in zip(outvoted, errors, strict=True):
            for kind, values in self._by_kind.items():
                wrong = sum(count for pair, count in pairs.items() if _kind(set(pair)) == kind)
                values.append(-math.log10((wrong + PRIOR_SIZE * share) / (sizes[kind] + PRIOR_SIZE)) - USUAL)

    def features(self, column: Column, candidate: str) -> list[float]:
        statistics = self._statistics
        signs = {index: 1 if cell.key == candidate else -1 for index, cell in enumerate(column) if cell}
        row = []
        for values in (self.reliability, self._by_kind[_kind({cell.key for cell in column if cell})]):
            mean = sum(values[index] for index in signs) / len(signs)
            row.append(sum(sign * (values[index] - mean) for index, sign in signs.items()))
            row += [max((values[i] for i in signs if signs[i] == side), default=0) for side in (1, -1)]
        by_family = [0.0] * (FAMILIES + 1)
        for index, sign in signs.items():
            by_family[statistics.families[index]] += sign * self.reliability[index]
        # An opponent that hardly ever writes the candidate on this page may be unable to see it.
        said = [math.log1p(statistics.said[index][candidate]) if candidate else 0 for index in signs]
        opposing = [count for count, sign in zip(said, signs.values(), strict=True) if sign < 0]
        return [*row, *by_family, (max(said) - max(opposing)) / 2, (max(said) - min(opposing)) / 2]
