"""The evidence on a candidate that comes from who read it, and how surely."""

import math
from collections.abc import Sequence

from ocrfuse.align.columns import Column
from ocrfuse.vote.learned.disputes import Dispute
from ocrfuse.vote.learned.page_statistics import PageStatistics, doubt


def vote_features(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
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


def alphabet_features(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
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


def confusion_features(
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


def page_features(statistics: PageStatistics, column: Column, candidate: str) -> list[float]:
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


def neighbour_features(statistics: PageStatistics, dispute: Dispute, candidate: str) -> list[float]:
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
