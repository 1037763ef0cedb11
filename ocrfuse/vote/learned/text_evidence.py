"""The evidence on each candidate that comes from the text that it makes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ocrfuse.model.text import without_accents
from ocrfuse.vote.learned import forms, shapes
from ocrfuse.vote.learned.disputes import Candidates, Dispute
from ocrfuse.vote.learned.features import Array, Features, Row, as_features
from ocrfuse.vote.learned.lexicon import tokens
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics


def spelling_features(statistics: PageStatistics, candidates: Candidates) -> Features:
    odd = [
        [*map(min, zip(*map(forms.oddities, d.candidates[key]), strict=True))] for d, key in candidates.all
    ]
    case, figures = candidates.above_least(odd).clip(max=2).T
    features = as_features([_spelling(statistics, dispute, key) for dispute, key in candidates.all])
    return features | {"forms.odd_case": case, "forms.odd_figures": figures}


def _spelling(statistics: PageStatistics, dispute: Dispute, key: str) -> Row:
    others, bare, words = dispute.chosen - {key}, without_accents(key), dispute.candidates[key]
    keys, at, lexicon = statistics.lines[dispute.line].keys, dispute.position, statistics.lexicon
    near = "".join(keys[max(at - 4, 0) : at] + keys[at + 1 : at + 5])
    capitals = (sum(map(str.isupper, near)) - sum(map(str.islower, near))) / (sum(map(str.isalpha, near)) + 1)
    special = [character for character in key if not character.isascii()]
    native = [lexicon.may_hold(character) for character in special if character.isalpha()]
    has_twin, shape = len(_twins(dispute, key)) > 1, shapes.shape_of(words[0])
    return {
        "characters.nothing": not key,
        "characters.space": key == " ",
        "characters.letter": key.isalpha(),
        "characters.case_fits": (key.isupper() - key.islower()) * capitals,
        "characters.figure": key.isdigit(),
        "characters.small_sign": key in (".", ",", "-", "'"),
        "characters.accent": bare != key,
        "characters.longer": min(len(key), 4) - min(max(map(len, others)), 4),
        "characters.against_nothing": "" in others,
        "characters.against_space": " " in others,
        "characters.against_case": key.lower() in map(str.lower, others),
        "characters.against_accent": bare in map(without_accents, others),
        "characters.first": at == 0,
        "characters.last": at == len(keys) - 1,
        "characters.short_line": len(keys) < 8,
        "alphabets.native_letter": any(native) and not lexicon.empty,
        "alphabets.foreign_letter": not all(native),
        "alphabets.special_sign": len(special) > len(native),
        "forms.address": any(map(forms.is_address, words)),
        "forms.early_twin": has_twin and statistics.is_early,
        "forms.old_spelling": has_twin and any(forms.is_old_spelling(t, lexicon) for t in tokens(words[0])),
        "forms.has_figure": "0" in shape,
        "forms.has_small_letter": "a" in shape,
    }


def _twins(dispute: Dispute, key: str) -> list[str]:
    """The candidates that differ from this one only as old and modern spelling do, itself among them."""
    merged = forms.old_letters_merged(key)
    return [other for other in dispute.candidates if forms.old_letters_merged(other) == merged]


def context_features(statistics: PageStatistics, candidates: Candidates, model: Ngrams) -> Features:
    """By the shapes of print in general, then by this page's own shapes, letters and words."""
    texts = []
    for dispute in candidates.disputes:
        before, after = statistics.beside(dispute.line, dispute.position, dispute.position + 1, shapes.ORDER)
        texts += [before + key + after for key in dispute.candidates]
    shaped = list(map(shapes.shape_of, texts))
    counts = np.log1p([max(map(statistics.occurrences, d.candidates[key])) for d, key in candidates.all])
    return {
        "shapes.fit": _behind_best(candidates, list(map(model.cost, shaped)), 3),
        "vocabulary.shapes": _behind_best(candidates, list(map(statistics.shapes.cost, shaped)), 3),
        "vocabulary.letters": _behind_best(candidates, list(map(statistics.letters.cost, texts)), 3),
        "vocabulary.known": counts > 0,
        "vocabulary.behind": -candidates.above_least(-counts),
    }


def language_features(statistics: PageStatistics, candidates: Candidates) -> Features:
    """Of the best word that a candidate makes, and of the one that it makes among the winners so far."""
    judged = []
    for dispute, key in candidates.all:
        # On an early page, a modern word list has no say between vn and un.
        twins = _twins(dispute, key) if statistics.is_early else [key]
        judged.append(min(([*map(statistics.lexicon.judge, dispute.candidates[t])] for t in twins), key=min))
    cost, spelling, unlisted, alien, letters = np.array(list(map(min, judged))).T
    fit = _behind_best(candidates, cost, 5)
    return {
        "language.best_word": fit,
        "language.best_spelling": _behind_best(candidates, spelling, 4),
        "language.word": _behind_best(candidates, [words[0].cost for words in judged], 5),
        "language.spelling": _behind_best(candidates, [words[0].spelling for words in judged], 4),
        "language.fewest_alien": _behind_best(
            candidates, [min(w.alien for w in words) for words in judged], 6
        ),
        "language.unlisted": unlisted > 0,
        "language.alien": alien > 0,
        "language.cost": cost.clip(max=20) / 10,
        "language.length": letters.clip(max=12) / 6,
        "page.leaning": _leanings(candidates.disputes, candidates.by_dispute(fit.tolist())),
    }


def _behind_best(candidates: Candidates, costs: Sequence[float] | Array, scale: float) -> Array:
    return -2 * np.tanh(candidates.above_least(costs) / scale / 2)


def _leanings(disputes: Sequence[Dispute], fits: Sequence[dict[str, float]]) -> list[float]:
    """How the word list leant in the page's other disputes between each candidate and its strongest rival."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for fit in fits:
        for a, b in permutations(fit, 2):
            totals[a, b] += fit[a] - fit[b]
    counts = Counter(pair for fit in fits for pair in permutations(fit, 2))
    return [
        min(2 * (totals[a, b] - (fit[a] - fit[b])) / (counts[a, b] + 1) for b in dispute.chosen - {a})
        for dispute, fit in zip(disputes, fits, strict=True)
        for a in fit
    ]
