"""The evidence on whether each voted word is right.

The text-only error detector is left out, since with it held-out words were ranked no better.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from ocrfuse.vote.learned import forms, shapes
from ocrfuse.vote.learned.features import Array, Features, as_features, doubt, each, most
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics, whole_words
from ocrfuse.vote.words import VotedWord

# For each line, by the position of each disputed column: the probability of each candidate.
Posteriors = Sequence[Mapping[int, Mapping[str, float]]]
Words = Sequence[tuple[int, VotedWord]]  # those of a page, each with the number of its line


def support_features(
    statistics: PageStatistics, words: Words, posteriors: Posteriors, reliability: Array
) -> Features:
    """How surely each word was read. `statistics.lines` hold the final winners."""
    lines, numbers = statistics.lines, np.array([number for number, _ in words])
    edges = np.array([0, *accumulate(len(line.keys) for line in lines)])
    first, last = edges[numbers], edges[numbers + 1]
    # For each column of the page and each voter, the probability that it gave the winner.
    winners = [pair for line in lines for pair in zip(line.columns, line.keys, strict=True)]
    support = np.array([c.chance_of(key) if c else np.nan for column, key in winners for c in column])
    support = support.reshape(len(winners), -1)
    mean = np.nansum(support, axis=1) / np.isfinite(support).sum(axis=1).clip(1)
    chances, errors, disputed = np.ones(len(mean)), np.zeros(len(mean)), np.zeros(len(mean))
    differs = np.zeros(support.shape, bool)
    for edge, line, own in zip(edges, lines, posteriors, strict=False):
        for at, odds in own.items():
            chances[edge + at], errors[edge + at] = odds.get(line.keys[at], 0.01), 1 - max(odds.values())
            disputed[edge + at], differs[edge + at] = 1, [row[at] != line.keys[at] for row in line.rows]
    # The spaces on either side are part of getting a word right.
    start = np.maximum(first + [word.start - 1 for _, word in words], first)
    end = np.minimum(first + [word.end + 1 for _, word in words], last)
    trim = end - start > 2
    joint, lowest = _over(np.multiply, chances, start, end), _over(np.minimum, mean, start, end)
    dissents, present = _over(np.logical_or, differs, start, end), np.isfinite(support[(start + end) // 2])
    agreeing, behind = (present & ~dissents).sum(axis=1), reliability - reliability.max()
    weakest = _over(np.fmin, support, start, end)  # by voter
    has_read, doubts = np.isfinite(weakest), np.nan_to_num(doubt(weakest))
    readers, size = has_read.sum(axis=1), last - first
    return {
        "votes.joint": joint,
        "votes.joint_doubt": doubt(joint),
        "votes.disputes": np.log1p(_over(np.add, disputed, start, end)),
        "votes.share": agreeing / present.sum(axis=1),
        "votes.count": agreeing.clip(max=4) / 2,
        "probabilities.lowest": lowest,
        "probabilities.lowest_doubt": doubt(lowest),
        "probabilities.inner_doubt": doubt(_over(np.minimum, mean, start + trim, end - trim)),
        "probabilities.joint_doubt": doubt(_over(np.multiply, mean, start, end)),
        "probabilities.surest_voter": doubt(most(weakest, has_read)),
        "probabilities.mean_doubt": doubts.sum(axis=1) / readers,
        "probabilities.unusual_doubt": (doubts - has_read * statistics.doubts).sum(axis=1) / readers,
        "probabilities.unrated": has_read @ statistics.unrated / readers,
        **each("engines.present", has_read @ statistics.family_shares),
        **each("engines.lowest", np.nan_to_num(weakest) @ statistics.family_shares),
        **each("engines.doubt", doubts @ statistics.family_shares),
        "page.line_disputes": np.log10((_over(np.add, disputed, first, last) + 0.5) / (size + 10)) + 1.3,
        "page.line_doubt": doubt(_over(np.add, mean, first, last) / size),
        "agreement.backers": most(behind, ~dissents, -1),
        "agreement.opponents": most(behind, dissents, -1),
        "agreement.best": reliability.max(),
        "agreement.page_errors": _rate(errors.sum(), edges[-1]),
        "neighbours.line_errors": _rate(_over(np.add, errors, first, last), size),
        "neighbours.doubt": doubt(_over(np.minimum, mean, (start - 3).clip(first), (end + 3).clip(max=last))),
        "neighbours.edge_doubt": doubt(np.minimum(mean[start], mean[end - 1])),
    }


def _over(operation: np.ufunc, values: Array, starts: Array, ends: Array) -> Array:
    """Reduce each of these runs of rows, which may overlap."""
    return operation.reduceat(np.concatenate([values, values[:1]]), np.c_[starts, ends].ravel())[::2]


def _rate(errors: Array, size: Array) -> Array:
    return np.log10((errors + 0.05) / (size + 10)) + 2.3


def text_features(statistics: PageStatistics, words: Words, ink: Ink, shape_model: Ngrams) -> Features:
    said, voters = sum(statistics.said, start=Counter[str]()), statistics.voters
    contested = {key: n * len(voters) / (said[key] + 10) for key, n in statistics.contested.items() if key}
    rows = []
    for number, word in words:
        line, start, end = statistics.lines[number], word.start, word.end
        text = "".join(keys := line.keys[start:end])
        shape, (odd_case, odd_figures) = shapes.shape_of(text), forms.oddities(text)
        before, after = statistics.beside(number, start, end, 3)
        whole = whole_words(text.join(statistics.around(number, start, end, line.keys)))
        judged = statistics.lexicon.judge(whole)
        counted_itself = not any(start <= position < end for position in line.disputed)
        row = {
            "characters.length": math.log(len(text)) - 1,
            "characters.figure": "0" in shape,
            "characters.inner_capital": "A" in shape[1:],
            "characters.first_capital": shape[0] == "A",
            "characters.no_letter": "a" not in shape and "A" not in shape,
            "characters.last_sign": shape[-1] not in "aA0",
            "characters.special": not text.isascii(),
            "characters.first": start == 0,
            "characters.last": end == len(line.keys),
            "characters.short_line": 4 / (len(line.keys) + 3),
            "page.contested": max([contested.get(key, 0) for key in keys]) ** 0.5,
            "shapes.cost": min(shape_model.cost(shapes.shape_of(before + text + after[:2])), 15) / 4,
            "vocabulary.elsewhere": math.log1p(
                min(max(statistics.occurrences(whole) - counted_itself, 0), 5)
            ),
            "language.cost": min(judged.cost, 20) / 10,
            "language.spelling": judged.spelling / (judged.letters + 1),
            "language.unlisted": judged.unlisted > 0,
            "language.alien": judged.alien > 0,
            "language.alien_on_page": (judged.alien > 0) * statistics.features["page.alien"],
            "forms.odd_case": min(odd_case, 2),
            "forms.odd_figures": min(odd_figures, 2),
            "forms.unwritable": sum([not all(map(voter.can_write, keys)) for voter in voters]) / len(voters),
        }
        rows.append(row | ink[number].word_features(start, end) if number in ink else row)
    return as_features(rows)
