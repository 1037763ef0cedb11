"""A page's readings beside its truth, and what the right choices would have been."""

from collections.abc import Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from ocrfuse.align.columns import Column
from ocrfuse.ink.line import LineInk
from ocrfuse.model import Word
from ocrfuse.model.conventions import compared, written_line
from ocrfuse.vote.column import Voter
from ocrfuse.vote.learned.disputes import Dispute, find_disputes
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.page_statistics import PageStatistics


@dataclass(frozen=True)
class TrainingExample:
    group: str  # examples of one group are alike (one page, one book), so none may vouch for another
    lines: Sequence[Sequence[Column]]
    truths: Sequence[str | None]  # as `comparable` gives them; None where the truth lacks the line
    voters: Sequence[Voter]
    lexicon: Lexicon
    weight: float = 1.0
    images: Sequence[LineInk | None] = ()  # by line


@dataclass(frozen=True)
class LabelledExample:
    example: TrainingExample
    statistics: PageStatistics
    disputes: list[Dispute]
    # For each dispute's candidates. None of them is right where the truth does not tell them apart.
    right: list[list[bool]]


def label(example: TrainingExample, families: Sequence[str]) -> LabelledExample:
    statistics = PageStatistics(example.lines, example.voters, example.lexicon, families)
    disputes = find_disputes(statistics)
    best = perfect_keys(statistics, disputes, example.truths)
    right = []
    for dispute in disputes:
        truth = example.truths[dispute.line]
        errors = (
            candidate_errors(dispute, best[dispute.line], truth) if truth else [0] * len(dispute.candidates)
        )
        right.append([count == min(errors) < max(errors) for count in errors])
    return LabelledExample(example, statistics, disputes, right)


def comparable(text: str) -> str:
    return written_line(compared(text))


def perfect_keys(
    statistics: PageStatistics, disputes: Sequence[Dispute], truths: Sequence[str | None]
) -> list[list[str]]:
    """For each line, the candidates that bring it nearest to its truth."""
    best = [
        list(
            min([line.keys, *line.rows], key=lambda keys: _errors(keys, truth or "")) if truth else line.keys
        )
        for line, truth in zip(statistics.lines, truths, strict=True)
    ]
    for dispute in [*disputes, *disputes]:
        if truth := truths[dispute.line]:
            keys = best[dispute.line]
            costs = dict(zip(dispute.candidates, candidate_errors(dispute, keys, truth), strict=True))
            keys[dispute.position] = min([keys[dispute.position], *costs], key=costs.__getitem__)
    return best


def candidate_errors(dispute: Dispute, keys: Sequence[str], truth: str) -> list[int]:
    before, after = "".join(keys[: dispute.position]), "".join(keys[dispute.position + 1 :])
    return [_errors([before, candidate, after], truth) for candidate in dispute.candidates]


def _errors(keys: Sequence[str], truth: str) -> int:
    """As the line would be written, where a doubled space is no error."""
    return Levenshtein.distance(written_line("".join(keys)), truth)


def right_words(words: Sequence[Word], truth: str) -> list[bool]:
    right = [False] * len(words)
    for block in Levenshtein.editops(
        [compared(word.text) for word in words], truth.split()
    ).as_matching_blocks():
        right[block.a : block.a + block.size] = [True] * block.size
    return right
