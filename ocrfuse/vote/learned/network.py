"""A small neural network that gives each row of evidence a score."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.vote.learned.features import Features, Matrix, as_matrix


@dataclass
class Scorer:
    """The mean of several networks with one hidden layer, which is steadier than any one of them."""

    features: list[str]  # the names of its inputs
    hidden: Matrix  # member, feature, unit
    bias: Matrix  # member, 1, unit
    output: Matrix  # member, unit, 1
    direct: Matrix  # member, feature, 1

    @property
    def weights(self) -> dict[str, Matrix]:
        return {name: values for name, values in vars(self).items() if name != "features"}

    def forward(self, rows: Matrix) -> tuple[Matrix, Matrix]:
        """Each member's hidden units, and its scores."""
        units = np.maximum(rows @ self.hidden + self.bias, 0)
        return units, (units @ self.output + rows @ self.direct)[..., 0]

    def __call__(self, features: Features) -> Matrix:
        scores: Matrix = self.forward(as_matrix(features, self.features))[1].mean(axis=0)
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
