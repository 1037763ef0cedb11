"""The evidence on whether each voted word is right, as rows of numbers.

A profile's weights belong to these rows as they are: new features go at the end, in a new profile version.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ocrfuse.vote.learned import forms, shapes
from ocrfuse.vote.learned.agreement import Agreement
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.lexicon import tokens
from ocrfuse.vote.learned.network import Matrix
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import LineView, PageStatistics, doubt, whole_words
from ocrfuse.vote.words import VotedWord

KINDS = {"votes": 5, "probabilities": 8, "engines": 12, "characters": 10, "page": 5, "shapes": 1}
KINDS |= {"vocabulary": 1, "language": 6}
KINDS |= {"gaps": 5, "agreement": 4, "neighbours": 3, "forms": 4}  # since version 2

# For each line, by the position of each disputed column: the probability of each candidate.
Posteriors = Sequence[Mapping[int, Mapping[str, float]]]


def word_rows(
    statistics: PageStatistics,
    ink: Ink,
    words: Sequence[Sequence[VotedWord]],
    posteriors: Posteriors,
    shape_model: Ngrams,
) -> Matrix:
    """`statistics.lines` hold the final winners."""
    rows = []
    said = sum(statistics.said, start=Counter[str]())
    contested = {
        key: count * len(statistics.voters) / (said[key] + 10)
        for key, count in statistics.contested.items()
        if key
    }
    reliability = Agreement(statistics).reliability
    expected = [sum(1 - max(odds.values()) for odds in chances.values()) for chances in posteriors]  # errors
    on_page = _rate(sum(expected), sum(len(line.keys) for line in statistics.lines))
    for number, (line, spelt, chances) in enumerate(zip(statistics.lines, words, posteriors, strict=True)):
        if not spelt:
            continue
        support = _support(line)
        mean = [
            sum(filter(None, values)) / max(len(values) - values.count(None), 1)
            for values in zip(*support, strict=True)
        ]
        of_line = [
            math.log10((len(line.disputed) + 0.5) / (len(line.keys) + 10)) + 1.3,
            doubt(sum(mean) / len(mean)),
        ]
        of_page = [math.log10(statistics.dispute_rate) + 1.5, math.log10(statistics.alien) + 1]
        for word in spelt:
            # The spaces on either side are part of getting a word right.
            start, end = max(word.start - 1, 0), min(word.end + 1, len(line.keys))
            own = line.keys[word.start : word.end]
            rows.append([
                *_votes(line, start, end, chances),
                *_probabilities(statistics, [row[start:end] for row in support], mean[start:end]),
                *_characters("".join(own), word.start == 0, word.end == len(line.keys), len(line.keys)),
                *of_line, *of_page, max(contested.get(key, 0) for key in own) ** 0.5,
                _shape(statistics, number, word, shape_model),
                *_language(statistics, number, word),
                *ink.word_features(number, word.start, word.end),
                *_backing(line, start, end, reliability), max(reliability), on_page,
                _rate(expected[number], len(line.keys)),
                doubt(min(mean[max(start - 3, 0) : end + 3])), doubt(min(mean[start], mean[end - 1])),
                *(min(count, 2) for count in forms.oddities("".join(own))),
                statistics.is_early,
                sum(not all(map(voter.can_write, own)) for voter in statistics.voters) / len(line.rows),
            ])  # fmt: skip
    return np.array(rows, dtype=np.float32).reshape(-1, sum(KINDS.values()))


def _rate(errors: float, size: int) -> float:
    return math.log10((errors + 0.05) / (size + 10)) + 2.3


def _backing(line: LineView, start: int, end: int, reliability: Sequence[float]) -> list[float]:
    """How far the best voter that read the word, and the best that did not, fall short of the page's best."""
    sides: list[list[float]] = [[], []]
    for row, own in zip(line.rows, reliability, strict=True):
        sides[row[start:end] != line.keys[start:end]].append(own - max(reliability))
    return [max(side, default=-1) for side in sides]


def _support(line: LineView) -> list[list[float | None]]:
    """For each voter and column, the probability that it gave the winner."""
    return [
        [
            cell and (cell.confidence if cell.key == key else cell.rivals.get(key, 0.0))
            for cell, key in zip(row, line.keys, strict=True)
        ]
        for row in zip(*line.columns, strict=True)
    ]


def _votes(
    line: LineView, start: int, end: int, posteriors: Mapping[int, Mapping[str, float]]
) -> list[float]:
    chances = [posteriors[at].get(line.keys[at], 0.01) for at in range(start, end) if at in posteriors]
    present = [row for row, cell in zip(line.rows, line.columns[(start + end) // 2], strict=True) if cell]
    agreeing = sum(row[start:end] == line.keys[start:end] for row in present) if chances else len(present)
    joint = math.prod(chances)
    return [joint, doubt(joint), math.log1p(len(chances)), agreeing / len(present), min(agreeing, 4) / 2]


def _probabilities(
    statistics: PageStatistics, support: list[list[float | None]], mean: list[float]
) -> list[float]:
    engines = [0.0] * 12
    weakest, unusual, unrated = [], 0.0, 0
    for row, family, own_page in zip(support, statistics.families, statistics.by_voter, strict=True):
        if values := [value for value in row if value is not None]:
            weakest.append(least := min(values))
            unusual += doubt(least) - own_page.doubt
            unrated += not own_page.rated
            for offset, value in enumerate((1, least, doubt(least)), start=3 * family):
                engines[offset] += value / statistics.families.count(family)
    count, inner = len(weakest), mean[1:-1] or mean
    pooled = [min(mean), doubt(min(mean)), doubt(min(inner)), doubt(math.prod(mean)), doubt(max(weakest))]
    return [*pooled, sum(map(doubt, weakest)) / count, unusual / count, unrated / count, *engines]


def _characters(text: str, first: bool, last: bool, line_length: int) -> list[float]:
    shape = shapes.shape_of(text)
    return [
        math.log(len(text)) - 1,
        "0" in shape,
        "A" in shape[1:],
        shape[0] == "A",
        "a" not in shape and "A" not in shape,
        shape[-1] not in "aA0",
        not text.isascii(),
        first,
        last,
        4 / (line_length + 3),
    ]


def _shape(statistics: PageStatistics, number: int, word: VotedWord, model: Ngrams) -> float:
    before, after = statistics.beside(number, word.start, word.end, 3)
    text = before + "".join(statistics.lines[number].keys[word.start : word.end]) + after[:2]
    return min(model.cost(shapes.shape_of(text)), 15) / 4


def _language(statistics: PageStatistics, number: int, word: VotedWord) -> list[float]:
    line = statistics.lines[number]
    before, after = statistics.around(number, word.start, word.end, line.keys)
    text = whole_words(before + "".join(line.keys[word.start : word.end]) + after)
    judged = statistics.lexicon.judge(text)
    counted_itself = not any(word.start <= position < word.end for position in line.disputed)
    elsewhere = min((statistics.vocabulary[token] for token in tokens(text)), default=0) - counted_itself
    return [
        math.log1p(min(max(elsewhere, 0), 5)),
        min(judged.cost, 20) / 10,
        judged.spelling / (judged.letters + 1),
        judged.unlisted > 0,
        judged.alien > 0,
        (judged.alien > 0) * (math.log10(statistics.alien) + 1),
        statistics.lexicon.empty,
    ]
