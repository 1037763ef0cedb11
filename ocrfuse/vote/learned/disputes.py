"""The evidence for each candidate of each disputed column, as rows of numbers.

A profile's weights belong to these rows as they are: new features go at the end, in a new profile version.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ocrfuse.align.columns import Column
from ocrfuse.model.text import without_accents
from ocrfuse.vote.learned import forms, shapes
from ocrfuse.vote.learned.agreement import Agreement
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.lexicon import tokens
from ocrfuse.vote.learned.network import Matrix
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics, doubt, whole_words
from ocrfuse.vote.learned.profile import Confusions

MIN_RIVAL = 0.04  # the summed probability at which an alternative that nobody chose is a candidate
MAX_RIVALS = 2
# Each kind of evidence with its number of features, in the order of a row.
KINDS = {"votes": 4, "probabilities": 6, "engines": 16, "characters": 15, "confusions": 3, "page": 10}
KINDS |= {"neighbours": 6, "shapes": 1, "vocabulary": 4, "language": 10}
KINDS |= {"alphabets": 6, "agreement": 12, "forms": 8, "gaps": 3, "likeness": 4}  # since version 2


@dataclass(slots=True)
class Dispute:
    line: int
    position: int
    column: Column
    candidates: list[str]
    # The words that each candidate makes: among the winners so far, then among each voter's letters.
    words: list[list[str]] = field(default_factory=list)


def find_disputes(statistics: PageStatistics) -> list[Dispute]:
    disputes = []
    for number, line in enumerate(statistics.lines):
        for position in line.disputed:
            dispute = Dispute(number, position, line.columns[position], _candidates(line.columns[position]))
            contexts = dict.fromkeys(
                statistics.around(number, position, position + 1, row) for row in [line.keys, *line.rows]
            )
            dispute.words = [
                [whole_words(a + candidate + b) for a, b in contexts] for candidate in dispute.candidates
            ]
            disputes.append(dispute)
    return disputes


def _candidates(column: Column) -> list[str]:
    chosen = {cell.key for cell in column if cell}
    rivals: dict[str, float] = defaultdict(float)
    for cell in filter(None, column):
        for rival, chance in cell.rivals.items():
            if rival not in chosen:
                rivals[rival] += chance
    likely = sorted((-round(chance, 6), rival) for rival, chance in rivals.items() if chance >= MIN_RIVAL)
    return sorted(chosen) + [rival for _, rival in likely[:MAX_RIVALS]]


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
    language = [_language(statistics, dispute) for dispute in disputes]
    leanings = _leanings(disputes, language)
    agreement = Agreement(statistics)
    rows = []
    for dispute, plausibility in zip(disputes, language, strict=True):
        parts = zip(
            _shapes(statistics, dispute, shape_model),
            _vocabulary(statistics, dispute),
            plausibility,
            _forms(statistics, dispute),
            ink.gap_features(dispute.line, dispute.position, dispute.candidates),
            ink.likeness_features(dispute.line, dispute.position, dispute.candidates),
            strict=True,
        )
        for index, (shape, vocabulary, words, form, gap, likeness) in enumerate(parts):
            candidate = dispute.candidates[index]
            rows.append([
                *_votes(statistics, dispute.column, candidate),
                *_characters(statistics, dispute, candidate),
                *_confusions(dispute.column, candidate, tables),
                *_page(statistics, dispute.column, candidate),
                _leaning(dispute, index, plausibility, leanings),
                *_neighbours(statistics, dispute, candidate),
                *shape, *vocabulary, *words,
                *_alphabets(statistics, dispute.column, candidate),
                *agreement.features(dispute.column, candidate),
                *form, *gap, *likeness,
            ])  # fmt: skip
    return np.array(rows, dtype=np.float32).reshape(-1, sum(KINDS.values()))


def _votes(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
    count = backers = blind = 0
    chances, logs = 0.0, 0.0
    backing, opposing = [0.0], [0.0]  # the doubts of each side
    unusual = 0.0
    engines = [0.0] * 16
    for cell, voter, family, own_page in zip(
        column, statistics.voters, statistics.families, statistics.by_voter, strict=True
    ):
        if cell is None:
            continue
        backs = cell.key == candidate
        sign = 1 if backs else -1
        chance = cell.confidence if backs else cell.rivals.get(candidate, 0.0)
        own_doubt, log = doubt(cell.confidence), math.log10(chance + 0.001) / 3
        count, backers, chances, logs = count + 1, backers + backs, chances + chance, logs + log
        blind += not backs and not voter.can_write(candidate)
        (backing if backs else opposing).append(own_doubt)
        unusual += sign * (own_doubt - own_page.doubt)
        for offset, value in enumerate((1, sign, log, sign * own_doubt), start=4 * family):
            engines[offset] += value / statistics.families.count(family)
    votes = [backers / count, float(backers == 0), 2 / count, blind / count]
    return [
        *votes,
        chances / count,
        logs / count,
        min(backing),
        min(opposing),
        sum(backing) - sum(opposing),
        unusual,
        *engines,
    ]


def _alphabets(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
    """The vote among those who can write the candidate, and how many of its backers had no other choice."""
    votes = [(cell, voter) for cell, voter in zip(column, statistics.voters, strict=True) if cell]
    able = [cell for cell, voter in votes if cell.key == candidate or voter.can_write(candidate)]
    forced = sum(
        cell.key == candidate and not all(voter.can_write(other.key) for other, _ in votes)
        for cell, voter in votes
    )
    chances = [cell.confidence if cell.key == candidate else cell.rivals.get(candidate, 0) for cell in able]
    special = [c for c in candidate if not c.isascii()]
    letters = [statistics.lexicon.may_hold(c) for c in special if c.isalpha()]
    return [
        sum(chances) / len(able) if 0 < len(able) < len(votes) else 0,
        len(able) < len(votes) and all(cell.key == candidate for cell in able),
        2 * forced / len(votes),
        any(letters) and not statistics.lexicon.empty,
        not all(letters),
        len(special) > len(letters),
    ]


def _forms(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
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


def _characters(statistics: PageStatistics, dispute: Dispute, candidate: str) -> list[float]:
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


def _confusions(
    column: Column, candidate: str, tables: Sequence[Sequence[dict[str, tuple[float, float]]]]
) -> list[float]:
    """The log odds that the candidate was right, the other times that each voter said what it says here."""
    backing, opposing = 0.0, [0.0]
    if len({cell.key.lower() for cell in column if cell}) == 1:
        return [0, 0, 0]  # which case is right depends on the word, not on the engine
    for cell, own in zip(column, tables, strict=True):
        if cell:
            counts = [table.get(f"{cell.key}\t{candidate}", (0, 0)) for table in own]
            right, seen = sum(count[0] for count in counts), sum(count[1] for count in counts)
            usual = 0.6 if cell.key == candidate else 0.3
            odds = math.log((right + 6 * usual) / (seen - right + 6 * (1 - usual)) * (1 - usual) / usual) / 3
            if cell.key == candidate:
                backing += odds
            else:
                opposing.append(odds)
    return [backing, sum(opposing), max(opposing)]


def _page(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
    """How the two sides fare elsewhere on the page, and whether this dispute is a habit of theirs."""
    sides: list[list[int]] = [[], []]
    habit = 0.0
    for index, cell in enumerate(column):
        if cell:
            sides[cell.key != candidate].append(index)
            if cell.key != candidate and cell.key:
                repeats = statistics.opposed[index, cell.key, candidate] - 1
                habit = max(habit, repeats / (statistics.said[index][cell.key] + 3))
    backers, opponents = ([statistics.by_voter[index] for index in side] for side in sides)
    return [
        *(min((own_page.alien for own_page in side), default=0) for side in (backers, opponents)),
        *(min((own_page.lone for own_page in side), default=0) / 2 for side in (backers, opponents)),
        sum(s.doubt for s in backers) - sum(s.doubt for s in opponents),
        sum(not s.rated for s in backers) - sum(not s.rated for s in opponents),
        2 * habit**0.5,
        math.log10(statistics.dispute_rate) + 1.5,
        math.log10(statistics.alien) + 1,
    ]


def _neighbours(statistics: PageStatistics, dispute: Dispute, candidate: str) -> list[float]:
    """An engine that is in trouble just beside this column, or all along the line, is less to be believed."""
    line, at = statistics.lines[dispute.line], dispute.position
    near = [place for place in range(max(at - 3, 0), min(at + 4, len(line.keys))) if place != at]
    sides: list[list[tuple[float, float, float]]] = [[], []]
    for index, own in enumerate(dispute.column):
        if own:
            cells = [(cell, line.keys[place]) for place in near if (cell := line.columns[place][index])]
            weakest = doubt(min((cell.confidence for cell, _ in cells), default=own.confidence))
            dissent = sum(cell.key != key for cell, key in cells) / 2
            sides[own.key != candidate].append(
                (weakest, dissent, math.log1p(statistics.lone_in_line[dispute.line][index]) / 2)
            )
    return [min(values) for side in sides for values in zip(*side or [(0, 0, 0)], strict=True)]


def _shapes(statistics: PageStatistics, dispute: Dispute, model: Ngrams) -> list[list[float]]:
    """By print in general, then by this page's own shapes and letters."""
    before, after = statistics.beside(dispute.line, dispute.position, dispute.position + 1, shapes.ORDER)
    texts = [before + candidate + after for candidate in dispute.candidates]
    forms = list(map(shapes.shape_of, texts))
    costs = map(model.cost, forms), map(statistics.shapes.cost, forms), map(statistics.letters.cost, texts)
    return [list(row) for row in zip(*(_behind_best(list(each), 3) for each in costs), strict=True)]


def _vocabulary(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
    def familiarity(text: str) -> float:
        return math.log1p(min((statistics.vocabulary[token] for token in tokens(text)), default=0))

    counts = [max(map(familiarity, words)) for words in dispute.words]
    return [[float(count > 0), count - max(counts)] for count in counts]


def _language(statistics: PageStatistics, dispute: Dispute) -> list[list[float]]:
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


def _leanings(disputes: Sequence[Dispute], language: Sequence[list[list[float]]]) -> _Leanings:
    """For each pair of candidates, how the word list leant over all the page's disputes between them."""
    totals: _Leanings = defaultdict(lambda: [0.0, 0])
    for dispute, rows in zip(disputes, language, strict=True):
        for a, ours in zip(dispute.candidates, rows, strict=True):
            for b, theirs in zip(dispute.candidates, rows, strict=True):
                totals[a, b][0] += ours[0] - theirs[0]
                totals[a, b][1] += 1
    return totals


def _leaning(dispute: Dispute, index: int, rows: list[list[float]], leanings: _Leanings) -> float:
    chosen = {cell.key for cell in dispute.column if cell}
    elsewhere = []
    for other, theirs in zip(dispute.candidates, rows, strict=True):
        if other in chosen and other != dispute.candidates[index]:
            total, count = leanings[dispute.candidates[index], other]
            elsewhere.append(2 * (total - (rows[index][0] - theirs[0])) / (count + 1))
    return min(elsewhere)
