"""A small neural network that gives each row of evidence a score."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]


@dataclass
class Scorer:
    """The mean of several networks with one hidden layer, which is steadier than any one of them."""

    hidden: Matrix  # member, feature, unit
    bias: Matrix  # member, 1, unit
    output: Matrix  # member, unit, 1
    direct: Matrix  # member, feature, 1

    def by_member(self, rows: Matrix) -> Matrix:
        scores: Matrix = (np.maximum(rows @ self.hidden + self.bias, 0) @ self.output + rows @ self.direct)[
            ..., 0
        ]
        return scores

    def __call__(self, rows: Matrix) -> Matrix:
        scores: Matrix = self.by_member(rows).mean(axis=0)
        return scores


def softmax_within(scores: Matrix, starts: NDArray[np.intp]) -> Matrix:
    """Along the last axis, in groups that begin at `starts`."""
    sizes = np.diff(starts, append=scores.shape[-1])
    odds = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts, axis=-1), sizes, axis=-1))
    shares: Matrix = odds / np.repeat(np.add.reduceat(odds, starts, axis=-1), sizes, axis=-1)
    return shares


def sigmoid(scores: Matrix) -> Matrix:
    chances: Matrix = 1 / (1 + np.exp(-scores.clip(-30, 30)))
    return chances
