"""Trains a `Scorer` by gradient descent, in numpy, so that calibration runs on the base install."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.vote.learned.features import Features, Matrix, as_matrix
from ocrfuse.vote.learned.network import Scorer, sigmoid, softmax_within

MEMBERS, UNITS, BATCH = 6, 32, 256
FROM_NOTHING, FROM_A_BASE = (4000, 0.008), (600, 0.003)  # the steps and the learning rate
DECAY = 2e-3


@dataclass(frozen=True)
class FeatureRows:
    """Rows in groups. A group of one is a yes-or-no question; in a larger one, the right rows should win."""

    features: Features
    right: NDArray[np.bool_]
    sizes: NDArray[np.intp]
    weights: Matrix  # one for each group


def new_scorer(features: Sequence[str]) -> Scorer:
    random, size = np.random.default_rng(0), len(features)
    hidden = random.normal(0, size**-0.5, (MEMBERS, size, UNITS)).astype(np.float32)
    output = random.normal(0, 0.1, (MEMBERS, UNITS, 1)).astype(np.float32)
    bias, direct = (np.zeros(shape, np.float32) for shape in ((MEMBERS, 1, UNITS), (MEMBERS, size, 1)))
    return Scorer(list(features), hidden, bias, output, direct)


def choice_slopes(scores: Matrix, right: NDArray[np.bool_], starts: NDArray[np.intp]) -> Matrix:
    return softmax_within(scores, starts) - softmax_within(np.where(right, scores, -1e4), starts)


def correctness_slopes(scores: Matrix, right: NDArray[np.bool_], starts: NDArray[np.intp]) -> Matrix:
    return sigmoid(scores) - right


Slopes = Callable[[Matrix, NDArray[np.bool_], NDArray[np.intp]], Matrix]


def descend(
    examples: FeatureRows,
    slopes: Slopes,
    base: Scorer | None = None,
    schedule: tuple[int, float] = FROM_NOTHING,
) -> Scorer:
    """Adam. The weights are drawn towards zero or, the fewer the examples, towards those of a `base`."""
    start = base or new_scorer(list(examples.features))
    if not len(examples.sizes):
        return start
    (steps, rate), pull = (FROM_A_BASE, 30 / (len(examples.sizes) + 1)) if base else (schedule, DECAY)
    random, scorer = np.random.default_rng(0), deepcopy(start)
    inputs = as_matrix(examples.features, start.features)
    moments = {name: np.zeros((2, *weights.shape), np.float32) for name, weights in start.weights.items()}
    firsts = np.cumsum(examples.sizes) - examples.sizes
    draws = random.choice(
        len(firsts), (steps, BATCH), p=examples.weights.astype(float) / examples.weights.sum(dtype=float)
    )
    for step, groups in enumerate(draws, start=1):
        sizes = examples.sizes[groups]
        starts = np.cumsum(sizes) - sizes
        chosen = np.repeat(firsts[groups] - starts, sizes) + np.arange(sizes.sum())
        active, scores = scorer.forward(rows := inputs[chosen])
        slope = slopes(scores, examples.right[chosen], starts)[..., None] / BATCH
        inner = (active > 0) * slope * scorer.output.transpose(0, 2, 1)
        gradients = {
            "hidden": rows.T @ inner,
            "bias": inner.sum(axis=1, keepdims=True),
            "output": active.transpose(0, 2, 1) @ slope,
            "direct": rows.T @ slope,
        }
        for name, gradient in gradients.items():
            weights, (mean, square) = getattr(scorer, name), moments[name]
            gradient += pull * (weights - getattr(start, name) if base else weights)
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            weights -= rate * (1 - step / (steps + 1)) * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-7)
    return scorer
