"""Decides a page: a strategy chooses the characters, and the profile says how far to trust each word."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ocrfuse.align.columns import Column
from ocrfuse.ink.line import LineInk
from ocrfuse.model import Glyph, Word
from ocrfuse.model.conventions import compared
from ocrfuse.model.errors import EngineError
from ocrfuse.vote.base import AlignedPage, Strategy
from ocrfuse.vote.column import ColumnPosition, Voter
from ocrfuse.vote.confidence import as_confidence
from ocrfuse.vote.learned import shapes
from ocrfuse.vote.learned.dispute_rows import dispute_rows
from ocrfuse.vote.learned.disputes import Dispute, find_disputes
from ocrfuse.vote.learned.ink import Ink
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.network import Matrix, sigmoid, softmax_within
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics
from ocrfuse.vote.learned.profile import Profile
from ocrfuse.vote.learned.word_rows import Posteriors, word_rows
from ocrfuse.vote.safeguards import apply_safeguards
from ocrfuse.vote.scripts import align_by_script
from ocrfuse.vote.words import spell

# Twice the weight multiplies the odds of what an engine says by 2 to this power.
WEIGHT_POWER = 3


@dataclass(frozen=True)
class PageEvidence:
    """All that is known before the disputes are settled."""

    statistics: PageStatistics
    ink: Ink
    disputes: Sequence[Dispute]
    rows: Matrix  # one for each candidate of each dispute


class PageVote:
    def __init__(self, strategy: Strategy, lexicon: Lexicon, profile: Profile) -> None:
        self.strategy, self.lexicon, self.profile = strategy, lexicon, profile
        self._shapes = Ngrams(profile.shapes, shapes.ORDER)

    def align(self, readings: Sequence[list[Glyph]], voters: Sequence[Voter]) -> list[Column]:
        """One line's readings, one for each voter."""
        rated = [self.rated(glyphs, voter) for glyphs, voter in zip(readings, voters, strict=True)]
        return align_by_script(rated, voters, self.lexicon.languages)

    def rated(self, glyphs: list[Glyph], voter: Voter) -> list[Glyph]:
        """Where an engine gives no confidence, how often it was right about that character in calibration."""
        if not (table := self.profile.precision.get(voter.name)):
            return glyphs
        usual = sum(right for right, _ in table.values()) / sum(seen for _, seen in table.values())

        def rate(glyph: Glyph) -> Glyph:
            right, seen = table.get(compared(glyph.text), (0, 0))
            return replace(glyph, confidence=(right + 2 * usual) / (seen + 2.1))

        return [rate(glyph) if glyph.confidence is None else glyph for glyph in glyphs]

    def decide(
        self,
        lines: Sequence[Sequence[Column]],
        voters: Sequence[Voter],
        images: Sequence[LineInk | None] = (),
    ) -> list[list[Word]]:
        """`images` are the lines' own, in whose pixels the glyphs have their boxes."""
        statistics = PageStatistics(lines, voters, self.lexicon, self.profile.families)
        words, rows = self.words_and_features(self.examine(statistics, find_disputes(statistics), images))
        chances = sigmoid(self.profile.rater(rows)).tolist()
        for word, chance in zip((word for line in words for word in line), chances, strict=True):
            word.confidence = as_confidence(chance)
        return words

    def examine(
        self, statistics: PageStatistics, disputes: Sequence[Dispute], images: Sequence[LineInk | None]
    ) -> PageEvidence:
        ink = Ink(statistics.lines, images)
        rows = dispute_rows(statistics, ink, disputes, self.profile.confusions, self._shapes)
        return PageEvidence(statistics, ink, disputes, rows)

    def words_and_features(self, evidence: PageEvidence) -> tuple[list[list[Word]], Matrix]:
        """The words of each line, and for each word the features that say whether it is right."""
        statistics, posteriors = evidence.statistics, self._posteriors(evidence)
        words = []
        for line, keys, chances in zip(
            statistics.lines, self._ask_strategy(statistics, posteriors), posteriors, strict=True
        ):
            for position in line.disputed:
                line.keys[position] = keys[position]
            words.append(spell(line.columns, line.keys, statistics.voters, chances))
        rows = word_rows(statistics, evidence.ink, words, posteriors, self._shapes)
        return [[voted.word for voted in line] for line in words], rows

    def _ask_strategy(self, statistics: PageStatistics, posteriors: Posteriors) -> list[list[str]]:
        lines = [
            [
                ColumnPosition(column, statistics.voters, chances.get(at) or {key: 1.0}, at in chances)
                for at, (column, key) in enumerate(zip(line.columns, line.keys, strict=True))
            ]
            for line, chances in zip(statistics.lines, posteriors, strict=True)
        ]
        chosen = [
            list(line) for line in self.strategy.decide_page(AlignedPage(lines, self.lexicon.languages))
        ]
        if list(map(len, chosen)) != list(map(len, lines)):
            raise EngineError(f"the strategy {self.strategy.name} did not give one text for each position")
        return chosen

    def _posteriors(self, evidence: PageEvidence) -> Posteriors:
        statistics, disputes = evidence.statistics, evidence.disputes
        posteriors: list[dict[int, dict[str, float]]] = [{} for _ in statistics.lines]
        if not disputes:
            return posteriors
        scores = self.profile.chooser(evidence.rows)
        if any(voter.weight != 1 for voter in statistics.voters):
            scores += [
                WEIGHT_POWER
                * sum(
                    math.log(v.weight)
                    for c, v in zip(dispute.column, statistics.voters, strict=True)
                    if c and c.key == key
                )
                for dispute in disputes
                for key in dispute.candidates
            ]
        starts = np.cumsum([0, *(len(dispute.candidates) for dispute in disputes[:-1])])
        chances = iter(softmax_within(scores, starts).tolist())
        for dispute in disputes:
            posteriors[dispute.line][dispute.position] = {key: next(chances) for key in dispute.candidates}
        for number, (line, own) in enumerate(zip(statistics.lines, posteriors, strict=True)):
            if own:
                apply_safeguards(
                    line, own, statistics.voters, self.lexicon, partial(evidence.ink.height, number)
                )
        return posteriors
