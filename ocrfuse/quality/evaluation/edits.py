"""A minimal alignment of two sequences, as alternating stretches that agree and that differ."""

from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

# With a hint rapidfuzz computes only a band around the diagonal, and widens it as needed.
_FIRST_BAND = 64


class AlignedSpan(NamedTuple):
    same: bool
    truth: range
    output: range

    @property
    def errors(self) -> int:
        return 0 if self.same else max(len(self.truth), len(self.output))


def distance(truth: Sequence[str], output: Sequence[str]) -> int:
    return Levenshtein.distance(truth, output, score_hint=_FIRST_BAND)


def align(truth: Sequence[str], output: Sequence[str]) -> list[AlignedSpan]:
    stretches = []
    in_truth = in_output = 0
    for block in Levenshtein.editops(truth, output, score_hint=_FIRST_BAND).as_matching_blocks():
        if (in_truth, in_output) != (block.a, block.b):
            stretches.append(AlignedSpan(False, range(in_truth, block.a), range(in_output, block.b)))
        in_truth, in_output = block.a + block.size, block.b + block.size
        if block.size:
            stretches.append(AlignedSpan(True, range(block.a, in_truth), range(block.b, in_output)))
    return stretches


def cut(sequence: Sequence[str], part: range) -> Sequence[str]:
    return sequence[part.start : part.stop]
