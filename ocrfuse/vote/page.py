"""Decides a page: a strategy chooses the characters, and the profile says how far to trust each word."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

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
from ocrfuse.vote.learned.agreement import Agreement
from ocrfuse.vote.learned.disputes import Candidates, Dispute, find_disputes
from ocrfuse.vote.learned.features import Features, as_features
from ocrfuse.vote.learned.ink import Ink, aligned_ink, ink_features
from ocrfuse.vote.learned.lexicon import Lexicon
from ocrfuse.vote.learned.network import sigmoid, softmax_within
from ocrfuse.vote.learned.ngrams import Ngrams
from ocrfuse.vote.learned.page_statistics import PageStatistics
from ocrfuse.vote.learned.profile import Profile
from ocrfuse.vote.learned.text_evidence import context_features, language_features, spelling_features
from ocrfuse.vote.learned.voter_evidence import confusion_features, standing_features, vote_features
from ocrfuse.vote.learned.word_features import Posteriors, support_features, text_features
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
    agreement: Agreement
    candidates: Candidates
    features: Features  # of each candidate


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
        words, features = self.words_and_features(self.examine(statistics, find_disputes(statistics), images))
        for word, chance in zip(chain(*words), sigmoid(self.profile.rater(features)).tolist(), strict=True):
            word.confidence = as_confidence(chance)
        return words

    def examine(
        self, statistics: PageStatistics, disputes: Sequence[Dispute], images: Sequence[LineInk | None]
    ) -> PageEvidence:
        ink = aligned_ink(statistics.lines, images)
        agreement, candidates = Agreement(statistics), Candidates(disputes)
        features: Features = dict(statistics.features)
        if disputes:
            features |= (
                vote_features(statistics, candidates)
                | confusion_features(statistics, candidates, self.profile.confusions)
                | standing_features(statistics, candidates)
                | agreement.features(candidates)
                | spelling_features(statistics, candidates)
                | context_features(statistics, candidates, self._shapes)
                | language_features(statistics, candidates)
                | as_features([row for dispute in disputes for row in ink_features(ink, dispute)])
            )
        return PageEvidence(statistics, ink, agreement, candidates, features)

    def words_and_features(self, evidence: PageEvidence) -> tuple[list[list[Word]], Features]:
        """The words of each line, and the features that say whether each word is right."""
        statistics, posteriors = evidence.statistics, self._posteriors(evidence)
        lines = []
        for line, keys, chances in zip(
            statistics.lines, self._ask_strategy(statistics, posteriors), posteriors, strict=True
        ):
            for position in line.disputed:
                line.keys[position] = keys[position]
            lines.append(spell(line.columns, line.keys, statistics.voters, chances))
        features: Features = dict(statistics.features)
        if words := [(number, word) for number, line in enumerate(lines) for word in line]:
            features |= support_features(statistics, words, posteriors, evidence.agreement.reliability)
            features |= text_features(statistics, words, evidence.ink, self._shapes)
        return [[voted.word for voted in line] for line in lines], features

    def _ask_strategy(self, statistics: PageStatistics, posteriors: Posteriors) -> list[list[str]]:
        lines = [
            [
                ColumnPosition(column, statistics.voters, chances.get(at))
                for at, column in enumerate(line.columns)
            ]
            for line, chances in zip(statistics.lines, posteriors, strict=True)
        ]
        chosen = list(map(list, self.strategy.decide_page(AlignedPage(lines, self.lexicon.languages))))
        if list(map(len, chosen)) != list(map(len, lines)):
            raise EngineError(f"the strategy {self.strategy.name} did not give one text for each position")
        return chosen

    def _posteriors(self, evidence: PageEvidence) -> Posteriors:
        statistics, candidates = evidence.statistics, evidence.candidates
        posteriors: list[dict[int, dict[str, float]]] = [{} for _ in statistics.lines]
        if not candidates.disputes:
            return posteriors
        scores = self.profile.chooser(evidence.features)
        scores += WEIGHT_POWER * (candidates.backs @ np.log([voter.weight for voter in statistics.voters]))
        chances = candidates.by_dispute(softmax_within(scores, candidates.starts).tolist())
        for dispute, odds in zip(candidates.disputes, chances, strict=True):
            posteriors[dispute.line][dispute.position] = odds
        for number, (line, own) in enumerate(zip(statistics.lines, posteriors, strict=True)):
            if own:
                apply_safeguards(line, own, statistics.voters, self.lexicon, evidence.ink.get(number))
        return posteriors
