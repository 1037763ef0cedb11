"""From examples to a profile: count the confusions, train the chooser, then the rater on its choices."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrfuse.training.calibration.descent import (
    FeatureRows,
    Slopes,
    choice_slopes,
    correctness_slopes,
    descend,
    new_scorer,
)
from ocrfuse.training.calibration.examples import TrainingExample, candidate_errors, perfect_keys, right_words
from ocrfuse.vote.learned import disputes as dispute_features
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned import word_rows as word_features
from ocrfuse.vote.learned.disputes import Dispute, dispute_rows, find_disputes
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.network import Matrix, Scorer
from ocrfuse.vote.learned.ngrams import Ngrams, count_ngrams
from ocrfuse.vote.learned.page_statistics import OTHER, PageStatistics
from ocrfuse.vote.learned.profile import Confusions, Profile
from ocrfuse.vote.page import PageVote
from ocrfuse.vote.strategies.auto import Auto

FOLDS = 4
MIN_SEEN = 3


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


def fit_profile(labelled: Sequence[LabelledExample], base: Profile | None = None) -> Profile:
    """With a `base`, adjust it to these pages and these voters; without, start from nothing."""
    tables = folded_tables(labelled, base)
    chooser = fit_chooser(choice_examples(labelled, tables), base.chooser if base else None)
    votes = {group: replace(profile, chooser=chooser) for group, profile in tables.items()}
    rater = fit_rater(word_examples(labelled, votes), base.rater if base else None)
    return replace(_tables(labelled, base), chooser=chooser, rater=rater)


def folded_tables(labelled: Sequence[LabelledExample], base: Profile | None) -> dict[str, Profile]:
    """For each group, tables counted without it, or the networks would learn to trust them too much."""
    groups = sorted({item.example.group for item in labelled})
    folds = [groups[start::FOLDS] for start in range(min(FOLDS, len(groups)))]
    tables = [_tables([item for item in labelled if item.example.group not in fold], base) for fold in folds]
    return {group: profile for fold, profile in zip(folds, tables, strict=True) for group in fold}


def _tables(labelled: Sequence[LabelledExample], base: Profile | None) -> Profile:
    counts: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0.0]))
    for item in labelled:
        statistics, weight = item.statistics, item.example.weight
        names = [f"={voter.name}" for voter in statistics.voters] if base else statistics.family_names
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
        if name != OTHER  # unknown engines share no habits
    }
    if base:
        return replace(base, confusions=base.confusions | confusions)
    truths = dict.fromkeys(truth for item in labelled for truth in item.example.truths if truth)
    shape_counts = count_ngrams(shapes.shape_of(shapes.EDGE.join(truths)), shapes.ORDER)
    return Profile(
        new_scorer(sum(dispute_features.KINDS.values())),
        new_scorer(sum(word_features.KINDS.values())),
        confusions,
        shape_counts,
        list(labelled[0].statistics.known_families),
    )


def choice_examples(labelled: Iterable[LabelledExample], tables: dict[str, Profile]) -> FeatureRows:
    rows, right, sizes, weights = [], [], [], []
    for item in labelled:
        profile = tables[item.example.group]
        features = dispute_rows(
            item.statistics,
            Ink(item.statistics.lines, item.example.images),
            item.disputes,
            profile.confusions,
            Ngrams(profile.shapes, shapes.ORDER),
        )
        rows.append(features[np.array([any(marks) for marks in item.right for _ in marks], dtype=bool)])
        for marks in filter(any, item.right):
            right += marks
            sizes.append(len(marks))
            weights.append(item.example.weight)
    return _examples(rows, right, sizes, weights)


def word_examples(labelled: Iterable[LabelledExample], profiles: dict[str, Profile]) -> FeatureRows:
    rows, right, weights = [], [], []
    for example in (item.example for item in labelled):
        lines, features = PageVote(Auto(), example.lexicon, profiles[example.group]).words_and_features(
            example.lines, example.voters, example.images
        )
        pairs = list(zip(lines, example.truths, strict=True))
        rows.append(features[np.array([bool(truth) for words, truth in pairs for _ in words], dtype=bool)])
        right += [mark for words, truth in pairs if truth for mark in right_words(words, truth)]
        weights += [example.weight] * len(rows[-1])
    return _examples(rows, right, [1] * len(right), weights)


def _examples(rows: list[Matrix], right: list[bool], sizes: list[int], weights: list[float]) -> FeatureRows:
    return FeatureRows(
        np.vstack(rows),
        np.array(right, dtype=bool),
        np.array(sizes, dtype=np.intp),
        np.array(weights, dtype=np.float32),
    )


def fit_chooser(examples: FeatureRows, base: Scorer | None = None) -> Scorer:
    return _fit(examples, choice_slopes, base)


def fit_rater(examples: FeatureRows, base: Scorer | None = None) -> Scorer:
    return _fit(examples, correctness_slopes, base)


def _fit(examples: FeatureRows, slopes: Slopes, base: Scorer | None) -> Scorer:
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
        pull=1.2e-3,
        to_start=False,
    )


def count_precision(examples: Iterable[TrainingExample], names: Collection[str]) -> Confusions:
    """How often each of these voters was right about each character (Belaïd and others, 3.3.1)."""
    tables: Confusions = {name: {} for name in names}
    for example in examples:
        for columns, truth in zip(example.lines, example.truths, strict=True):
            for voter, row in zip(example.voters, zip(*columns, strict=True), strict=False):
                if truth and voter.name in tables:
                    text = "".join(cell.key for cell in row if cell)
                    wrong = {
                        edit.src_pos for edit in Levenshtein.editops(text, truth) if edit.tag != "insert"
                    }
                    for position, character in enumerate(text):
                        right, seen = tables[voter.name].get(character, (0, 0))
                        tables[voter.name][character] = right + (position not in wrong), seen + 1
    return tables
