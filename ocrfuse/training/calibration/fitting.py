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
from ocrfuse.training.calibration.examples import LabelledExample, TrainingExample, right_words
from ocrfuse.vote.learned import dispute_rows as dispute_features
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned import word_rows as word_features
from ocrfuse.vote.learned.network import Matrix, Scorer
from ocrfuse.vote.learned.ngrams import count_ngrams
from ocrfuse.vote.learned.page_statistics import OTHER
from ocrfuse.vote.learned.profile import Confusions, Profile
from ocrfuse.vote.page import PageEvidence, PageVote
from ocrfuse.vote.strategies.auto import Auto

FOLDS = 4
MIN_SEEN = 3
MAX_SEEN = 5  # times in one group: one book's gothic h must not make every b doubtful


@dataclass(frozen=True)
class ExaminedExample:
    labelled: LabelledExample
    tables: Profile  # counted without this example's group
    evidence: PageEvidence


def fit_profile(labelled: Sequence[LabelledExample], base: Profile | None = None) -> Profile:
    """With a `base`, adjust it to these pages and these voters; without, start from nothing."""
    examined = examine(labelled, base)
    chooser = fit_chooser(choice_examples(examined), base.chooser if base else None)
    rater = fit_rater(word_examples(examined, chooser), base.rater if base else None)
    return replace(_tables(labelled, base), chooser=chooser, rater=rater)


def examine(labelled: Sequence[LabelledExample], base: Profile | None) -> list[ExaminedExample]:
    """Each by tables counted without its group, or the networks would learn to trust them too much."""
    groups = sorted({item.example.group for item in labelled})
    folds = [groups[start::FOLDS] for start in range(min(FOLDS, len(groups)))]
    tables = [_tables([item for item in labelled if item.example.group not in fold], base) for fold in folds]
    by_group = {group: profile for fold, profile in zip(folds, tables, strict=True) for group in fold}
    examined = []
    for item in labelled:
        vote = PageVote(Auto(), item.example.lexicon, by_group[item.example.group])
        evidence = vote.examine(item.statistics, item.disputes, item.example.images)
        examined.append(ExaminedExample(item, vote.profile, evidence))
    return examined


def _count_confusions(
    labelled: Sequence[LabelledExample], by_name: bool
) -> dict[str, dict[str, list[float]]]:
    counts: dict[tuple[str, str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for item in labelled:
        statistics, weight = item.statistics, item.example.weight
        names = [f"={voter.name}" for voter in statistics.voters] if by_name else statistics.family_names
        for dispute, right in zip(item.disputes, item.right, strict=True):
            for cell, name in zip(dispute.column, names, strict=True):
                for candidate, was_right in (
                    zip(dispute.candidates, right, strict=True) if cell and any(right) else ()
                ):
                    count = counts[name, f"{cell and cell.key}\t{candidate}", item.example.group]
                    count[0], count[1] = count[0] + weight * was_right, count[1] + weight
    totals: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0.0]))
    for (name, pair, _), (right_weight, seen) in counts.items():
        share, total = min(MAX_SEEN / seen, 1), totals[name][pair]
        total[0], total[1] = total[0] + share * right_weight, total[1] + share * seen
    return totals


def _tables(labelled: Sequence[LabelledExample], base: Profile | None) -> Profile:
    counts = _count_confusions(labelled, by_name=base is not None)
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


def choice_examples(examined: Iterable[ExaminedExample]) -> FeatureRows:
    rows, right, sizes, weights = [], [], [], []
    for item, features in ((each.labelled, each.evidence.rows) for each in examined):
        rows.append(features[np.array([any(marks) for marks in item.right for _ in marks], dtype=bool)])
        for marks in filter(any, item.right):
            right += marks
            sizes.append(len(marks))
            weights.append(item.example.weight)
    return _examples(rows, right, sizes, weights)


def word_examples(examined: Iterable[ExaminedExample], chooser: Scorer) -> FeatureRows:
    rows, right, weights = [], [], []
    for item in examined:
        example = item.labelled.example
        vote = PageVote(Auto(), example.lexicon, replace(item.tables, chooser=chooser))
        lines, features = vote.words_and_features(item.evidence)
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
        pull=2e-3,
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
