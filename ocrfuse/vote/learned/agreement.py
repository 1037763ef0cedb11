"""How reliable each voter is on this page, judged by how often all the others contradict it."""

from collections import Counter
from collections.abc import Collection

import numpy as np

from ocrfuse.vote.learned.disputes import Candidates
from ocrfuse.vote.learned.features import Features, each, least, most
from ocrfuse.vote.learned.page_statistics import PageStatistics

PRIOR_SIZE = 50  # characters, one of them wrong, that stand in for what a short page cannot show
USUAL = 2.0  # -log10 of an ordinary share of errors
SPACES, FIGURES, LETTERS, SIGNS = KINDS = range(4)


def _kind(keys: Collection[str]) -> int:
    text = "".join(keys)
    if " " in keys or any(map(str.isdigit, text)):
        return SPACES if " " in keys else FIGURES
    return LETTERS if text.isalpha() or not text else SIGNS


class Agreement:
    def __init__(self, statistics: PageStatistics) -> None:
        self._statistics = statistics
        outvoted: Counter[tuple[int, str, str]] = Counter()  # a voter, what it said, what the others did
        for column in (line.columns[position] for line in statistics.lines for position in line.disputed):
            for index, (cell, voter) in enumerate(zip(column, statistics.voters, strict=True)):
                others = [other.key for other in column if other and other is not cell]
                if cell and len(others) > 1 and len(set(others)) == 1 and voter.can_write(others[0]):
                    outvoted[index, cell.key, others[0]] += 1
        sizes = np.zeros((len(KINDS), 1))
        for key, count in Counter([key for line in statistics.lines for key in line.keys]).items():
            sizes[_kind([key])] += count
        errors, by_kind = np.ones(len(statistics.voters)), np.zeros((len(KINDS), len(statistics.voters)))
        for (index, own, other), count in outvoted.items():
            # A dispute that recurs is one habit, and may be the others': two engines read every ſ as f.
            errors[index] += count**0.5
            by_kind[_kind([own, other]), index] += count
        shares = errors / (sizes.sum() + PRIOR_SIZE)
        self.reliability = -np.log10(shares) - USUAL
        self._by_kind = -np.log10((by_kind + PRIOR_SIZE * shares) / (sizes + PRIOR_SIZE)) - USUAL

    def features(self, candidates: Candidates) -> Features:
        statistics, present, signs = self._statistics, candidates.present, candidates.signs
        features = each("agreement.engines", signs * self.reliability @ (statistics.family_shares > 0))
        by_kind = candidates.repeated(
            [self._by_kind[_kind(dispute.chosen)] for dispute in candidates.disputes]
        )
        for name, values in ("agreement.overall", self.reliability), ("agreement.kind", by_kind):
            mean = (values * present).sum(axis=1, keepdims=True) / present.sum(axis=1, keepdims=True)
            features[f"{name}.lead"] = (signs * (values - mean)).sum(axis=1)
            features[f"{name}.backers"] = most(values, candidates.backs)
            features[f"{name}.opponents"] = most(values, candidates.opposes)
        # An opponent that hardly ever writes the candidate on this page may be unable to see it.
        said = np.log1p(candidates.table(lambda _, index, key: statistics.said[index][key] if key else 0)) / 2
        return features | {
            "agreement.unseen_by_all": said.max(axis=1) - most(said, candidates.opposes),
            "agreement.unseen_by_one": said.max(axis=1) - least(said, candidates.opposes),
        }
