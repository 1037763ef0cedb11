"""Measures the layout model on the pages that are set aside, and fits its confidence there."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from corpora.train.layout.examples import REAL, LayoutExample, lexicon_of
from corpora.train.layout.truth import UNKNOWN
from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.confidence import doubt_features
from ocrfuse.layout.learned.grouping import ROLES
from ocrfuse.layout.learned.network import Weights
from ocrfuse.layout.learned.prediction import Evidence, predict
from ocrfuse.layout.learned.roles import ASIDES
from ocrfuse.model import Role

MAX_COST = 0.02  # of a page's characters; with more errors from its order, that is not right
COLUMNS = ["Pages", "Errors from the order, %", "Pages in the wrong order", "Roles other than paragraph, F"]


class Outcome(NamedTuple):
    kind: str
    errors: int
    characters: int
    right_roles: int  # characters whose role is right, and other than paragraph
    roles: int  # characters that were given such a role, and those that have one
    doubts: Floats


def outcome(page: LayoutExample, weights: Callable[[str], Weights]) -> Outcome:
    true, evidence = page.labels, Evidence(lexicon_of(page.language).lists)
    found = predict(page.items, page.texts, page.sources, evidence, weights=weights)
    roles = {piece: ROLES.index(block.role) for block in found for line in block.lines for piece in line}
    # A table's cells get their order later, so its pieces are taken in the true one.
    order = [
        piece
        for block in found
        for own in [[piece for line in block.lines for piece in line]]
        for piece in (sorted(own, key=lambda at: true.line[at]) if block.role == Role.TABLE else own)
        if true.is_ordered[piece] and (true.role[piece] == UNKNOWN or ROLES[true.role[piece]] not in ASIDES)
    ]
    right = sorted(order, key=lambda at: (true.line[at], page.items.boxes[at, 0]))
    ours, theirs = (" ".join(page.texts[at] for at in own) for own in (order, right))
    known = [at for at in roles if true.role[at] != UNKNOWN]
    given, wanted = np.array([roles[at] for at in known]), true.role[known]
    counts = np.array([(given == wanted) & (given > 0), given > 0, wanted > 0]) @ page.items.characters[known]
    errors, doubts = Levenshtein.distance(ours, theirs), doubt_features(page.items, found)
    return Outcome(page.kind, errors, len(theirs), int(counts[0]), int(counts[1:].sum()), doubts)


def figures(outcomes: Sequence[Outcome]) -> dict[str, list[str]]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for own in sorted(outcomes, key=lambda own: own.kind):
        counts = {
            "pages": 1,
            "errors": own.errors,
            "characters": own.characters,
            "wrong": int(not _is_right(own)),
        }
        sums[own.kind].update(counts | {"right": 2 * own.right_roles, "roles": own.roles})
    sums["All"] = sum(sums.values(), Counter[str]())
    return {
        kind: [
            str(own["pages"]),
            f"{100 * own['errors'] / max(own['characters'], 1):.2f}",
            str(own["wrong"]),
            f"{own['right'] / max(own['roles'], 1):.2f}",
        ]
        for kind, own in sums.items()
    }


def fit_confidence(outcomes: Sequence[Outcome]) -> Floats:
    """Logistic regression, by Newton's method. The few real pages count as much as all the generated ones."""
    features, is_right = np.array([own.doubts for own in outcomes]), np.array(list(map(_is_right, outcomes)))
    weights, ridge = np.zeros(features.shape[1]), 0.01 * np.eye(features.shape[1])
    is_real = np.array([own.kind == REAL for own in outcomes])
    counts = np.where(is_real, (~is_real).sum() / max(is_real.sum(), 1), 1)
    for _ in range(25):
        chances = 1 / (1 + np.exp(-features @ weights))
        curvature = features.T * (counts * chances * (1 - chances)) @ features + ridge
        weights += np.linalg.solve(curvature, features.T @ (counts * (is_right - chances)) - ridge @ weights)
    return weights


def _is_right(own: Outcome) -> bool:
    return own.errors <= MAX_COST * own.characters
