"""The evidence for each candidate of each disputed column, as rows of numbers.

A profile's weights belong to these rows as they are: new features go at the end, in a new profile version.
"""

from collections.abc import Sequence

import numpy as np

from ocrfuse.vote.learned.agreement import Agreement
from ocrfuse.vote.learned.disputes import Dispute
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.network import Matrix
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics
from ocrfuse.vote.learned.profile import Confusions
from ocrfuse.vote.learned.text_evidence import (
    character_features,
    form_features,
    language_features,
    leaning_feature,
    page_leanings,
    shape_features,
    vocabulary_features,
)
from ocrfuse.vote.learned.voter_evidence import (
    alphabet_features,
    confusion_features,
    neighbour_features,
    page_features,
    vote_features,
)

# Each kind of evidence with its number of features, in the order of a row.
KINDS = {"votes": 4, "probabilities": 6, "engines": 16, "characters": 15, "confusions": 3, "page": 10}
KINDS |= {"neighbours": 6, "shapes": 1, "vocabulary": 4, "language": 10}
KINDS |= {"alphabets": 6, "agreement": 12, "forms": 8, "gaps": 3, "likeness": 4}  # since version 2


def dispute_rows(
    statistics: PageStatistics,
    ink: Ink,
    disputes: Sequence[Dispute],
    confusions: Confusions,
    shape_model: Ngrams,
) -> Matrix:
    tables = [
        [confusions.get(name, {}) for name in (family, f"={voter.name}")]
        for voter, family in zip(statistics.voters, statistics.family_names, strict=True)
    ]
    language = [language_features(statistics, dispute) for dispute in disputes]
    leanings = page_leanings(disputes, language)
    agreement = Agreement(statistics)
    rows = []
    for dispute, plausibility in zip(disputes, language, strict=True):
        parts = zip(
            shape_features(statistics, dispute, shape_model),
            vocabulary_features(statistics, dispute),
            plausibility,
            form_features(statistics, dispute),
            ink.gap_features(dispute.line, dispute.position, dispute.candidates),
            ink.likeness_features(dispute.line, dispute.position, dispute.candidates),
            strict=True,
        )
        for index, (shape, vocabulary, words, form, gap, likeness) in enumerate(parts):
            candidate = dispute.candidates[index]
            rows.append([
                *vote_features(statistics, dispute.column, candidate),
                *character_features(statistics, dispute, candidate),
                *confusion_features(dispute.column, candidate, tables),
                *page_features(statistics, dispute.column, candidate),
                leaning_feature(dispute, index, plausibility, leanings),
                *neighbour_features(statistics, dispute, candidate),
                *shape, *vocabulary, *words,
                *alphabet_features(statistics, dispute.column, candidate),
                *agreement.features(dispute.column, candidate),
                *form, *gap, *likeness,
            ])  # fmt: skip
    return np.array(rows, dtype=np.float32).reshape(-1, sum(KINDS.values()))
