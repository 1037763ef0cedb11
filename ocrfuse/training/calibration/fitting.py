"""From lessons to a profile: count the confusions, train the chooser, then the rater on its choices."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrfuse.training.calibration.descent import (
    Examples,
    Slopes,
    choice_slopes,
    descend,
    new_scorer,
    verdict_slopes,
)
from ocrfuse.training.calibration.examples import TrainingExample, candidate_errors, perfect_keys, right_words
from ocrfuse.vote.learned import disputes as dispute_evidence
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned import word_rows as word_evidence
from ocrfuse.vote.learned.disputes import Dispute, dispute_rows, find_disputes
from ocrfuse.vote.learned.network import Matrix, Scorer
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams
from ocrfuse.vote.learned.page_statistics import FAMILY_NAMES, PageStatistics
from ocrfuse.vote.learned.profile import Confusions, Profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

FOLDS = 4
MIN_SEEN = 3


@dataclass(frozen=True)
class LabelledExample:
    lesson: TrainingExample
    statistics: PageStatistics
    disputes: list[Dispute]
    right: list[
        list[bool]
    ]  # for each dispute's candidates; none are where the truth does not tell them apart


def study(lesson: TrainingExample) -> LabelledExample:
    statistics = PageStatistics(lesson.lines, lesson.voters, lesson.lexicon)
    disputes = find_disputes(statistics)
    best = perfect_keys(statistics, disputes, lesson.truths)
    right = []
    for dispute in disputes:
        truth = lesson.truths[dispute.line]
        errors = (
            candidate_errors(dispute, best[dispute.line], truth) if truth else [0] * len(dispute.candidates)
        )
        right.append([count == min(errors) < max(errors) for count in errors])
    return LabelledExample(lesson, statistics, disputes, right)


def fit_profile(studied: Sequence[LabelledExample], base: Profile | None = None) -> Profile:
    """With a `base`, adjust it to these pages and these voters; without, start from nothing."""
    tables = folded_tables(studied, base)
    chooser = fit_chooser(choice_examples(studied, tables), base.chooser if base else None)
    juries = {group: replace(profile, chooser=chooser) for group, profile in tables.items()}
    rater = fit_rater(word_examples(studied, juries), base.rater if base else None)
    return replace(_tables(studied, base), chooser=chooser, rater=rater)


def folded_tables(studied: Sequence[LabelledExample], base: Profile | None) -> dict[str, Profile]:
    """For each group, tables counted without it, or the networks would learn to trust them too much."""
    groups = sorted({item.lesson.group for item in studied})
    folds = [groups[start::FOLDS] for start in range(min(FOLDS, len(groups)))]
    tables = [_tables([item for item in studied if item.lesson.group not in fold], base) for fold in folds]
    return {group: profile for fold, profile in zip(folds, tables, strict=True) for group in fold}


def _tables(studied: Sequence[LabelledExample], base: Profile | None) -> Profile:
    counts: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0.0]))
    for item in studied:
        statistics, weight = item.statistics, item.lesson.weight
        names = (
            [f"={voter.name}" for voter in statistics.voters]
            if base
            else [FAMILY_NAMES[f] for f in statistics.families]
        )
        for dispute, right in zip(item.disputes, item.right, strict=True):
            for cell, name in zip(dispute.column, names, strict=True):
                for candidate, was_right in (
                    zip(dispute.candidates, right, strict=True) if cell and any(right) else ()
                ):
                    count = counts[name][f"{cell and cell.key}\t{candidate}"]
                    count[0], count[1] = count[0] + weight * was_right, count[1] + weight
    confusions: Confusions = {
        name: {
            pair: (round(right, 1), round(seen, 1))
            for pair, (right, seen) in sorted(table.items())
            if seen >= MIN_SEEN
        }
        for name, table in sorted(counts.items())
    }
    if base:
        return replace(base, confusions=base.confusions | confusions)
    truths = dict.fromkeys(truth for item in studied for truth in item.lesson.truths if truth)
    shape_counts = count_ngrams(shapes.shape_of(shapes.EDGE.join(truths)), shapes.ORDER)
    return Profile(
        new_scorer(sum(dispute_evidence.KINDS.values())),
        new_scorer(sum(word_evidence.KINDS.values())),
        confusions,
        shape_counts,
    )


def choice_examples(studied: Iterable[LabelledExample], tables: dict[str, Profile]) -> Examples:
    rows, right, sizes, weights = [], [], [], []
    for item in studied:
        profile = tables[item.lesson.group]
        evidence = dispute_rows(
            item.statistics, item.disputes, profile.confusions, Ngrams(profile.shapes, shapes.ORDER)
        )
        rows.append(evidence[np.array([any(marks) for marks in item.right for _ in marks], dtype=bool)])
        for marks in filter(any, item.right):
            right += marks
            sizes.append(len(marks))
            weights.append(item.lesson.weight)
    return _examples(rows, right, sizes, weights)


def word_examples(studied: Iterable[LabelledExample], profiles: dict[str, Profile]) -> Examples:
    rows, right, weights = [], [], []
    for lesson in (item.lesson for item in studied):
        lines, evidence = PageVote(Auto(), lesson.lexicon, profiles[lesson.group]).deliberate(
            lesson.lines, lesson.voters
        )
        pairs = list(zip(lines, lesson.truths, strict=True))
        rows.append(evidence[np.array([bool(truth) for words, truth in pairs for _ in words], dtype=bool)])
        right += [mark for words, truth in pairs if truth for mark in right_words(words, truth)]
        weights += [lesson.weight] * len(rows[-1])
    return _examples(rows, right, [1] * len(right), weights)


def _examples(rows: list[Matrix], right: list[bool], sizes: list[int], weights: list[float]) -> Examples:
    return Examples(
        np.vstack(rows),
        np.array(right, dtype=bool),
        np.array(sizes, dtype=np.intp),
        np.array(weights, dtype=np.float32),
    )


def fit_chooser(examples: Examples, base: Scorer | None = None) -> Scorer:
    return _fit(examples, choice_slopes, base)


def fit_rater(examples: Examples, base: Scorer | None = None) -> Scorer:
    return _fit(examples, verdict_slopes, base)


def _fit(examples: Examples, slopes: Slopes, base: Scorer | None) -> Scorer:
    if base:
        # The fewer the examples, the nearer it stays to what it knew.
        pull = 30 / (len(examples.sizes) + 1)
        return descend(base, examples, slopes, steps=600, rate=0.003, pull=pull, to_start=True)
    return descend(
        new_scorer(examples.rows.shape[1]),
        examples,
        slopes,
        steps=4000,
        rate=0.008,
        pull=7e-4,
        to_start=False,
    )


def count_precision(lessons: Iterable[TrainingExample], names: Collection[str]) -> Confusions:
    """How often each of these voters was right about each character (Belaïd and others, 3.3.1)."""
    tables: Confusions = {name: {} for name in names}
    for lesson in lessons:
        for columns, truth in zip(lesson.lines, lesson.truths, strict=True):
            for voter, row in zip(lesson.voters, zip(*columns, strict=True), strict=False):
                if truth and voter.name in tables:
                    text = "".join(cell.key for cell in row if cell)
                    wrong = {
                        edit.src_pos for edit in Levenshtein.editops(text, truth) if edit.tag != "insert"
                    }
                    for position, character in enumerate(text):
                        right, seen = tables[voter.name].get(character, (0, 0))
                        tables[voter.name][character] = right + (position not in wrong), seen + 1
    return tables
