"""The evidence on a candidate that comes from the text that it makes."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ocrfuse.model.text import without_accents
from ocrfuse.vote.learned import forms, shapes
from ocrfuse.vote.learned.disputes import Dispute
from ocrfuse.vote.learned.lexicon import tokens
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics


def character_features(statistics: PageStatistics, dispute: Dispute, candidate: str) -> list[float]:
    others = {cell.key for cell in dispute.column if cell} - {candidate}
    keys, bare = statistics.lines[dispute.line].keys, without_accents(candidate)
    near = "".join(keys[max(dispute.position - 4, 0) : dispute.position] + keys[dispute.position + 1 :][:4])
    capitals = (sum(map(str.isupper, near)) - sum(map(str.islower, near))) / (sum(map(str.isalpha, near)) + 1)
    return [
        not candidate,
        candidate == " ",
        candidate.isalpha(),
        (candidate.isupper() - candidate.islower()) * capitals,
        candidate.isdigit(),
        candidate in (".", ",", "-", "'"),
        bare != candidate,
        min(len(candidate), 4) - min(max(map(len, others)), 4),
        "" in others,
        " " in others,
        any(other.lower() == candidate.lower() for other in others),
        any(without_accents(other) == bare for other in others),
        dispute.position == 0,
        dispute.position == len(keys) - 1,
        len(keys) < 8,
    ]


def form_features(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
    odd = [
        [min(counts) for counts in zip(*map(forms.oddities, words), strict=True)] for words in dispute.words
    ]
    least = [min(counts) for counts in zip(*odd, strict=True)]
    rows = []
    for candidate, words, counts in zip(dispute.candidates, dispute.words, odd, strict=True):
        twin = len(_twins(dispute, candidate)) > 1
        rows.append([
            *(min(count - fewest, 2) for count, fewest in zip(counts, least, strict=True)),
            any(map(forms.is_address, words)),
            statistics.is_early,
            twin and statistics.is_early,
            twin and any(forms.is_old_spelling(token, statistics.lexicon) for token in tokens(words[0])),
            *(float(shape in shapes.shape_of(words[0])) for shape in "0a"),
        ])  # fmt: skip
    return rows


def _twins(dispute: Dispute, candidate: str) -> list[int]:
    """The candidates that differ from this one only as old and modern spelling do, itself among them."""
    merged = forms.old_letters_merged(candidate)
    return [
        index for index, other in enumerate(dispute.candidates) if forms.old_letters_merged(other) == merged
    ]


def shape_features(statistics: PageStatistics, dispute: Dispute, model: Ngrams) -> list[list[float]]:
    """By print in general, then by this page's own shapes and letters."""
    before, after = statistics.beside(dispute.line, dispute.position, dispute.position + 1, shapes.ORDER)
    texts = [before + candidate + after for candidate in dispute.candidates]
    forms = list(map(shapes.shape_of, texts))
    costs = map(model.cost, forms), map(statistics.shapes.cost, forms), map(statistics.letters.cost, texts)
    return [list(row) for row in zip(*(_behind_best(list(each), 3) for each in costs), strict=True)]


def vocabulary_features(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
    def familiarity(text: str) -> float:
        return math.log1p(min((statistics.vocabulary[token] for token in tokens(text)), default=0))

    counts = [max(map(familiarity, words)) for words in dispute.words]
    return [[float(count > 0), count - max(counts)] for count in counts]


def language_features(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
    judged = [[statistics.lexicon.judge(text) for text in words] for words in dispute.words]
    if statistics.is_early:  # a modern word list has no say between vn and un
        judged = [min((judged[twin] for twin in _twins(dispute, key)), key=min) for key in dispute.candidates]
    best = [min(options) for options in judged]
    features = [
        _behind_best([option.cost for option in best], 5),
        _behind_best([option.spelling for option in best], 4),
        _behind_best([options[0].cost for options in judged], 5),
        _behind_best([options[0].spelling for options in judged], 4),
        _behind_best([min(option.alien for option in options) for options in judged], 6),
        [float(option.unlisted > 0) for option in best],
        [float(option.alien > 0) for option in best],
        [min(option.cost, 20) / 10 for option in best],
        [min(option.letters, 12) / 6 for option in best],
        [float(statistics.lexicon.empty)] * len(best),
    ]
    return [list(row) for row in zip(*features, strict=True)]


def _behind_best(costs: Sequence[float], scale: float) -> list[float]:
    least = min(costs)
    return [-2 * math.tanh((cost - least) / scale / 2) for cost in costs]


_Leanings = dict[tuple[str, str], list[float]]


def page_leanings(disputes: Sequence[Dispute], language: Sequence[list[list[float]]]) -> _Leanings:
    """For each pair of candidates, how the word list leant over all the page's disputes between them."""
    totals: _Leanings = defaultdict(lambda: [0.0, 0])
    for dispute, rows in zip(disputes, language, strict=True):
        for a, ours in zip(dispute.candidates, rows, strict=True):
            for b, theirs in zip(dispute.candidates, rows, strict=True):
                totals[a, b][0] += ours[0] - theirs[0]
                totals[a, b][1] += 1
    return totals


def leaning_feature(dispute: Dispute, index: int, rows: list[list[float]], leanings: _Leanings) -> float:
    chosen = {cell.key for cell in dispute.column if cell}
    elsewhere = []
    for other, theirs in zip(dispute.candidates, rows, strict=True):
        if other in chosen and other != dispute.candidates[index]:
            total, count = leanings[dispute.candidates[index], other]
            elsewhere.append(2 * (total - (rows[index][0] - theirs[0])) / (count + 1))
    return min(elsewhere)
