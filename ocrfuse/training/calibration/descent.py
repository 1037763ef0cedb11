"""Trains a `Scorer` by gradient descent, in numpy, so that calibration runs on the base install."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ocrfuse.vote.learned.network import Matrix, Scorer, sigmoid, softmax_within

MEMBERS, UNITS, BATCH = 6, 32, 256


@dataclass(frozen=True)
class FeatureRows:
    """Rows in groups. A group of one is a yes-or-no question; in a larger one, the right rows should win."""

    rows: Matrix
    right: NDArray[np.bool_]
    sizes: NDArray[np.intp]
    weights: Matrix  # one for each group


def new_scorer(features: int) -> Scorer:
    random = np.random.default_rng(0)
    hidden = random.normal(0, features**-0.5, (MEMBERS, features, UNITS)).astype(np.float32)
    output = random.normal(0, 0.1, (MEMBERS, UNITS, 1)).astype(np.float32)
    bias, direct = (np.zeros(shape, np.float32) for shape in ((MEMBERS, 1, UNITS), (MEMBERS, features, 1)))
    return Scorer(hidden, bias, output, direct)


def choice_slopes(scores: Matrix, right: NDArray[np.bool_], starts: NDArray[np.intp]) -> Matrix:
    return softmax_within(scores, starts) - softmax_within(np.where(right, scores, -1e4), starts)


def correctness_slopes(scores: Matrix, right: NDArray[np.bool_], starts: NDArray[np.intp]) -> Matrix:
    return sigmoid(scores) - right


Slopes = Callable[[Matrix, NDArray[np.bool_], NDArray[np.intp]], Matrix]


def descend(
    start: Scorer,
    examples: FeatureRows,
    slopes: Slopes,
    *,
    steps: int,
    rate: float,
    pull: float,
    to_start: bool,
) -> Scorer:
    """Adam. `pull` draws the weights towards zero or, for a small corpus, towards where they started."""
    if not len(examples.sizes):
        return start
    random = np.random.default_rng(0)
    scorer = replace(start, **{name: weights.copy() for name, weights in vars(start).items()})
    moments = {
        name: [np.zeros_like(weights), np.zeros_like(weights)] for name, weights in vars(start).items()
    }
    firsts = np.cumsum(examples.sizes) - examples.sizes
    draws = random.choice(
        len(firsts), (steps, BATCH), p=examples.weights.astype(float) / examples.weights.sum(dtype=float)
    )
    for step, groups in enumerate(draws, start=1):
        sizes = examples.sizes[groups]
        starts = np.cumsum(sizes) - sizes
        chosen = np.repeat(firsts[groups] - starts, sizes) + np.arange(sizes.sum())
        rows = examples.rows[chosen]
        active = np.maximum(rows @ scorer.hidden + scorer.bias, 0)
        slope = (
            slopes((active @ scorer.output + rows @ scorer.direct)[..., 0], examples.right[chosen], starts)[
                ..., None
            ]
            / BATCH
        )
        inner = (active > 0) * slope * scorer.output.transpose(0, 2, 1)
        gradients = {
            "hidden": rows.T @ inner,
            "bias": inner.sum(axis=1, keepdims=True),
            "output": active.transpose(0, 2, 1) @ slope,
            "direct": rows.T @ slope,
        }
        for name, gradient in gradients.items():
            weights, (mean, square) = getattr(scorer, name), moments[name]
            gradient += pull * (weights - getattr(start, name) if to_start else weights)
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            weights -= rate * (1 - step / (steps + 1)) * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-7)
    return scorer
