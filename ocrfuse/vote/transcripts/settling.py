"""Decides between a voted line and a transcript, word by word."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ocrfuse.model import Alternative, Glyph, Word
from ocrfuse.vote.column import Voter
from ocrfuse.vote.confidence import as_confidence
from ocrfuse.vote.page import WEIGHT_POWER
from ocrfuse.vote.transcripts import weighing
from ocrfuse.vote.transcripts.comparison import WordSpan, count_letters
from ocrfuse.vote.transcripts.reliability import Reliability

# A transcript must be this likely to be right, and more by the share of its differences that are garbled:
# where both are wrong, the engines are nearer the ink.
MIN_CHANCE = 0.25
MAX_SPECK = 3  # letters, where one engine saw nothing and the others each something else
SETTLED_WORD = 0.95  # no transcript changes a word that has this confidence


@dataclass(frozen=True)
class TranscriptVote:
    voter: Voter
    page: weighing.TranscriptEvidence

    @property
    def reliability(self) -> Reliability:
        return self.page.reliability

    def settle(self, line: Sequence[WordSpan], may_win: Callable[[WordSpan], bool]) -> list[Word]:
        """The line's words. `may_win` says whether the ink allows the transcript's text for a stretch."""
        words: list[Word] = []
        likeness = weighing.likeness_of(line)
        for stretch in line:
            if stretch.agrees and not stretch.is_overruled:
                words += map(self._confirmed, stretch.words)
                continue
            if stretch.is_overruled or (not stretch.theirs and _is_skipped(stretch)):
                words += stretch.words
                continue
            theirs, ours = weighing.chances(weighing.features(stretch, likeness, self.page))
            if (
                stretch.confidence < SETTLED_WORD
                and theirs * self.voter.weight**WEIGHT_POWER
                > max(ours, MIN_CHANCE + self.reliability.garbles)
                and may_win(stretch)
            ):
                words += self._won(stretch, theirs)
            else:
                words += [self._disputed(word, stretch, ours) for word in stretch.words]
        return words

    def _confirmed(self, word: Word) -> Word:
        chance = weighing.chance_if_agreed(word.confidence or 0, self.reliability)
        sources = ",".join(sorted({*filter(None, (word.source or "").split(",")), self.voter.name}))
        return replace(word, confidence=max(as_confidence(chance), word.confidence or 0), source=sources)

    def _disputed(self, word: Word, stretch: WordSpan, chance: float) -> Word:
        if len(stretch.words) > 1 or not stretch.theirs:
            return word
        rival = Alternative(stretch.theirs, source=self.voter.name)
        confidence = min(as_confidence(chance), word.confidence or 0)
        return replace(word, confidence=confidence, alternatives=[*word.alternatives, rival])

    def _won(self, stretch: WordSpan, chance: float) -> list[Word]:
        """Words without a box, whose glyphs keep the boxes of those that they replace."""
        confidence, name = as_confidence(chance), self.voter.name
        glyphs = [
            pair.ours
            if pair.ours and pair.agrees
            else Glyph(
                pair.theirs, confidence=confidence, box=pair.ours.box if pair.ours else None, source=name
            )
            for pair in stretch.pairs
            if pair.theirs
        ]
        runs = [list(run) for is_space, run in groupby(glyphs, lambda g: g.text == " ") if not is_space]
        first = stretch.words[0] if stretch.words else Word("")
        rivals = [Alternative(stretch.ours, source=first.source)] if len(runs) == 1 and stretch.ours else []
        return [
            Word(
                "".join(g.text for g in run),
                run,
                list(rivals),
                confidence=confidence,
                font=first.font,
                source=name,
            )
            for run in runs
        ]


def _is_skipped(stretch: WordSpan) -> bool:
    """A transcript may take out a speck that was read as a sign or a letter, but never a word."""
    readings = stretch.readings
    is_disputed = "" in readings and len(set(readings)) == len(readings) > 2
    longest = MAX_SPECK if is_disputed else 1
    return any(count_letters(word.text) > longest for word in stretch.words) or any(
        pair.is_clear for pair in stretch.pairs if pair.word is not None
    )
