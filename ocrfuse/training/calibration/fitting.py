"""From examples to a profile: count the confusions, train the chooser, then the rater on its choices."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocrfuse.training.calibration.descent import FeatureRows, choice_slopes, correctness_slopes, descend
from ocrfuse.training.calibration.examples import LabelledExample, TrainingExample, right_words
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned.features import Features, as_matrix
from ocrfuse.vote.learned.network import Scorer
from ocrfuse.vote.learned.ngrams import count_ngrams
from ocrfuse.vote.learned.page_statistics import OTHER
from ocrfuse.vote.learned.profile import Confusions, Profile, shipped_profile
from ocrfuse.vote.page import PageEvidence, PageVote
from ocrfuse.vote.strategies.auto import Auto

FOLDS = 4
MIN_SEEN = 3
MAX_SEEN = 5  # times in one group: one book's gothic h must not make every b doubtful


# An example with a vote whose tables were counted without the example's group, and that vote's evidence.
Examined = tuple[LabelledExample, PageVote, PageEvidence]


def fit_profile(labelled: Sequence[LabelledExample], base: Profile | None = None) -> Profile:
    """With a `base`, adjust it to these pages and these voters; without, start from nothing."""
    examined = examine(labelled, base)
    chooser = descend(choice_examples(examined), choice_slopes, base.chooser if base else None)
    rater = descend(word_examples(examined, chooser), correctness_slopes, base.rater if base else None)
    return replace(_tables(labelled, base), chooser=chooser, rater=rater)


def examine(labelled: Sequence[LabelledExample], base: Profile | None) -> list[Examined]:
    """Each by tables counted without its group, or the networks would learn to trust them too much."""
    groups = sorted({item.example.group for item in labelled})
    examined = []
    for fold in (groups[start::FOLDS] for start in range(min(FOLDS, len(groups)))):
        tables = _tables([item for item in labelled if item.example.group not in fold], base)
        for item in (item for item in labelled if item.example.group in fold):
            vote = PageVote(Auto(), item.example.lexicon, tables)
            examined.append((item, vote, vote.examine(item.statistics, item.disputes, item.example.images)))
    return examined


def _count_confusions(labelled: Sequence[LabelledExample], by_name: bool) -> Confusions:
    counts: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(dict)  # by voter and pair, then group
    for item in labelled:
        statistics, group, weight = item.statistics, item.example.group, item.example.weight
        names = [f"={voter.name}" for voter in statistics.voters] if by_name else statistics.families
        for dispute, right in zip(item.disputes, item.right, strict=True):
            for cell, name in zip(dispute.column, names, strict=True):
                if cell and any(right) and name != OTHER:  # unknown engines share no habits
                    for candidate, was_right in zip(dispute.candidates, right, strict=True):
                        count = counts[name, f"{cell.key}\t{candidate}"].setdefault(group, [0, 0])
                        count[0], count[1] = count[0] + weight * was_right, count[1] + weight
    confusions: Confusions = {}
    for (name, pair), groups in sorted(counts.items()):
        capped = [(won * min(MAX_SEEN / seen, 1), min(seen, MAX_SEEN)) for won, seen in groups.values()]
        won, seen = map(sum, zip(*capped, strict=True))
        if seen >= MIN_SEEN:
            confusions.setdefault(name, {})[pair] = round(won, 1), round(seen, 1)
    return confusions


def _tables(labelled: Sequence[LabelledExample], base: Profile | None) -> Profile:
    """A profile with the counts of these examples, whose networks are still to be fitted."""
    confusions = _count_confusions(labelled, by_name=base is not None)
    if base:
        return replace(base, confusions=base.confusions | confusions)
    truths = dict.fromkeys(truth for item in labelled for truth in item.example.truths if truth)
    shape_counts = count_ngrams(shapes.shape_of(shapes.EDGE.join(truths)), shapes.ORDER)
    families = list(labelled[0].statistics.known_families)
    return replace(shipped_profile(), confusions=confusions, shapes=shape_counts, families=families, about={})


def choice_examples(examined: Iterable[Examined]) -> FeatureRows:
    return _examples(
        [
            (evidence.features, [(marks, item.example.weight * any(marks)) for marks in item.right])
            for item, _, evidence in examined
        ]
    )


def word_examples(examined: Iterable[Examined], chooser: Scorer) -> FeatureRows:
    pages = []
    for item, vote, evidence in examined:
        vote.profile = replace(vote.profile, chooser=chooser)
        lines, features = vote.words_and_features(evidence)
        pairs, weight = zip(lines, item.example.truths, strict=True), item.example.weight
        marks = [([mark], weight * bool(t)) for words, t in pairs for mark in right_words(words, t or "")]
        pages.append((features, marks))
    return _examples(pages)


def _examples(pages: Sequence[tuple[Features, list[tuple[list[bool], float]]]]) -> FeatureRows:
    """From each page's features, and each group's right rows and weight. One without weight is left out."""
    names = sorted({name for features, _ in pages for name in features})
    groups = [group for _, own in pages for group in own]
    sizes = np.array([len(marks) for marks, _ in groups], np.intp)
    weights = np.array([weight for _, weight in groups], np.float32)
    kept = np.repeat(weights > 0, sizes)
    rows = np.vstack([as_matrix(features, names) for features, _ in pages])[kept]
    right = np.array([mark for marks, _ in groups for mark in marks], bool)[kept]
    return FeatureRows(dict(zip(names, rows.T, strict=True)), right, sizes[weights > 0], weights[weights > 0])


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
