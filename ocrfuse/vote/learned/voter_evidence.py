"""The evidence on each candidate that comes from who read it, and how surely."""

import numpy as np

from ocrfuse.align.cells import Cell
from ocrfuse.vote.learned.disputes import Candidates
from ocrfuse.vote.learned.features import Features, doubt, each, least
from ocrfuse.vote.learned.page_statistics import LineView, PageStatistics
from ocrfuse.vote.learned.profile import Confusions


def vote_features(statistics: PageStatistics, candidates: Candidates) -> Features:
    """Those on alphabets are of the vote among the voters that can write the candidate."""
    voters, present, backs, signs = statistics.voters, candidates.present, candidates.backs, candidates.signs
    chances = candidates.table(lambda cell, _, key: cell.chance_of(key))
    doubts = doubt(candidates.table(lambda cell, *_: cell.confidence)) * present
    logs = np.log10(chances + 0.001) / 3 * present
    able = backs | (candidates.table(lambda _, index, key: voters[index].can_write(key)) > 0)
    is_limited = candidates.repeated(
        [[not all(map(v.can_write, d.chosen)) for v in voters] for d in candidates.disputes]
    )
    count, able_count = present.sum(axis=1), able.sum(axis=1)
    return {
        "votes.share": backs.sum(axis=1) / count,
        "votes.none": ~backs.any(axis=1),
        "votes.fewness": 2 / count,
        "votes.unable": 1 - able_count / count,
        "probabilities.mean": chances.sum(axis=1) / count,
        "probabilities.mean_log": logs.sum(axis=1) / count,
        "probabilities.surest_backer": (doubts * backs).min(axis=1, initial=0),
        "probabilities.surest_opponent": (doubts * candidates.opposes).min(axis=1, initial=0),
        "probabilities.doubt": (signs * doubts).sum(axis=1),
        "probabilities.unusual_doubt": (signs * (doubts - statistics.doubts)).sum(axis=1),
        **each("engines.present", present @ statistics.family_shares),
        **each("engines.side", signs @ statistics.family_shares),
        **each("engines.log", logs @ statistics.family_shares),
        **each("engines.doubt", signs * doubts @ statistics.family_shares),
        "alphabets.mean": (able_count < count) * (chances * able).sum(axis=1) / able_count.clip(1),
        "alphabets.unopposed": (able_count < count) & (able == backs).all(axis=1),
        "alphabets.forced": 2 * (backs & is_limited).sum(axis=1) / count,
    }


def confusion_features(
    statistics: PageStatistics, candidates: Candidates, confusions: Confusions
) -> Features:
    """The log odds that the candidate was right, the other times that each voter said what it says here."""
    tables = [
        [confusions[name] for name in (family, f"={voter.name}") if name in confusions]
        for voter, family in zip(statistics.voters, statistics.families, strict=True)
    ]

    def odds(cell: Cell, index: int, key: str) -> float:
        usual = 0.6 if cell.key == key else 0.3
        right, seen = 6 * usual, 6.0
        for table in tables[index]:
            counts = table.get(f"{cell.key}\t{key}", (0, 0))
            right, seen = right + counts[0], seen + counts[1]
        return right / (seen - right) * (1 - usual) / usual

    # Which case is right depends on the word, not on the engine.
    counts = candidates.repeated([[len(set(map(str.lower, d.chosen))) > 1] for d in candidates.disputes])
    logs = counts * np.log(candidates.table(odds) + ~candidates.present) / 3
    return {
        "confusions.backers": (logs * candidates.backs).sum(axis=1),
        "confusions.opponents": (logs * candidates.opposes).sum(axis=1),
        "confusions.most_opposed": (logs * candidates.opposes).max(axis=1, initial=0),
    }


def standing_features(statistics: PageStatistics, candidates: Candidates) -> Features:
    """How the two sides fare on the page, in the line, and just beside this column."""

    def habit(cell: Cell, index: int, key: str) -> float:
        repeats = statistics.opposed[index, cell.key, key] - 1 if cell.key else 0
        return repeats / (statistics.said[index][cell.key] + 3)

    near = candidates.repeated([_near(statistics.lines[d.line], d.position) for d in candidates.disputes])
    lone = candidates.repeated([statistics.lone_in_line[dispute.line] for dispute in candidates.disputes])
    troubles = {
        "page.alien": statistics.aliens,
        "page.lone": statistics.lone / 2,
        "neighbours.doubt": doubt(near[..., 0]),
        "neighbours.dissent": near[..., 1] / 2,
        "neighbours.lone": np.log1p(lone) / 2,
    }
    return {
        **{f"{name}.backers": least(values, candidates.backs) for name, values in troubles.items()},
        **{f"{name}.opponents": least(values, candidates.opposes) for name, values in troubles.items()},
        "page.doubt": candidates.signs @ statistics.doubts,
        "page.unrated": candidates.signs @ statistics.unrated,
        "page.habit": 2 * candidates.table(habit).max(axis=1, initial=0) ** 0.5,
    }


def _near(line: LineView, at: int) -> list[tuple[float, int]]:
    """For each voter, its lowest confidence beside a column, and how often it dissents there."""
    places = [place for place in range(max(at - 3, 0), min(at + 4, len(line.keys))) if place != at]
    found = []
    for index, own in enumerate(line.columns[at]):
        cells = [(cell, line.keys[place]) for place in places if (cell := line.columns[place][index])]
        lowest = min([cell.confidence for cell, _ in cells], default=own.confidence if own else 0)
        found.append((lowest, sum([cell.key != key for cell, key in cells])))
    return found
