"""Which tokens and characters of a reading are wrong, and how well a detector finds them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq, Levenshtein

Flags = NDArray[np.bool_]


class DetectionScore(NamedTuple):
    precision: float
    recall: float
    f_measure: float


def wrong_tokens(reading: Sequence[str], truth: Sequence[str]) -> Flags:
    """A token is right if it is in the longest sequence of tokens that the two texts share."""
    wrong = np.ones(len(reading), bool)
    for block in LCSseq.editops(reading, truth).as_matching_blocks():
        wrong[block.a : block.a + block.size] = False
    return wrong


def wrong_characters(reading: str, truth: str) -> Flags:
    """A lost character is charged to the one after it."""
    wrong = np.zeros(len(reading), bool)
    for edit in Levenshtein.editops(reading, truth):
        wrong[min(edit.src_pos, len(reading) - 1)] = True
    return wrong


def score(flagged: Flags, wrong: Flags) -> DetectionScore:
    found, flags, errors = int((flagged & wrong).sum()), int(flagged.sum()), int(wrong.sum())
    return DetectionScore(found / max(flags, 1), found / max(errors, 1), 2 * found / max(flags + errors, 1))
