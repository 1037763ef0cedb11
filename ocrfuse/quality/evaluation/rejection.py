"""Recognition, error, reject and reliability rates (Belaïd et al. 2000, section 3.3)."""

from collections import Counter
from dataclasses import dataclass, field
from math import inf

from ocrfuse.quality.evaluation.comparison import Comparison, ratio
from ocrfuse.quality.evaluation.edits import AlignedSpan
from ocrfuse.quality.evaluation.transcript import Character, Characters

_REJECT_MARKS = ("~", "\ufffd")  # what engines write for a character that they refuse
_ALWAYS, _NEVER = -inf, inf
# Whoever checks a doubtful character sees a few lost beside it, but not a lost line.
_LOSS_IN_SIGHT = 3


@dataclass(frozen=True, slots=True)
class RejectRates:
    """Shares of the truth's characters, when those less sure than `threshold` are rejected."""

    threshold: float
    recognition: float
    error: float
    reject: float
    reliability: float | None  # the share of what is accepted that is right


@dataclass(slots=True)
class RejectTally:
    characters: int = 0
    right: Counter[float] = field(default_factory=Counter)  # by confidence
    wrong: Counter[float] = field(default_factory=Counter)

    def add(self, comparison: Comparison) -> None:
        self.characters += comparison.counts.characters
        output = comparison.output.characters
        right: Characters = []
        for edit in comparison.edits:
            found = output[edit.output.start : edit.output.stop]
            if edit.same:
                right += found
                continue
            self.wrong.update(_ALWAYS if c.text in _REJECT_MARKS else _level(c) for c in found)
            if lost := edit.errors - len(found):
                self.wrong[_level_of_loss(edit, output) if lost <= _LOSS_IN_SIGHT else _NEVER] += lost
        self.right.update(map(_level, right))

    def rates(self, threshold: float) -> RejectRates | None:
        if not self.characters:
            return None
        caught = _count_below(self.wrong, threshold)
        error = (self.wrong.total() - caught) / self.characters
        reject = (_count_below(self.right, threshold) + caught) / self.characters
        recognition = max(0.0, 1 - error - reject)  # insertions can outnumber the truth's characters
        return RejectRates(threshold, recognition, error, reject, ratio(recognition, recognition + error))

    def curve(self) -> list[RejectRates]:
        """The rates at each hundredth of confidence; empty if the output has no confidences."""
        if not (self.right.keys() | self.wrong.keys()) - {_ALWAYS, _NEVER}:
            return []
        return [rates for step in range(101) if (rates := self.rates(step / 100))]


def _level(character: Character) -> float:
    # Rounding bounds the tally's size.
    return _NEVER if character.confidence is None else round(character.confidence, 4)


def _level_of_loss(edit: AlignedSpan, output: Characters) -> float:
    beside = output[max(edit.output.start - 1, 0) : edit.output.stop + 1]
    return min(map(_level, beside), default=_NEVER)


def _count_below(levels: Counter[float], threshold: float) -> int:
    return sum(count for level, count in levels.items() if level < threshold)
