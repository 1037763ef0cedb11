"""A smooth field of slopes, fitted to noisy samples, and the curves that follow it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.warp import Curves, Points

Values = NDArray[np.float64]
Slopes = tuple[Points, Values, Values]  # where each was measured, its value and its standard error

MAX_SLOPE = 0.6
MIN_ERROR = 0.003
TOLERANCES = (30, 8, 3, 2)  # in each round, the miss in standard errors at which a sample counts a quarter
# In each axis the field is a straight line plus so many Gaussian bumps.
BUMPS = 7
# The slopes that their products are expected to reach. Paper bends along its lines more than it ripples.
PLANE, CURL, RIPPLE = 0.2, 0.1, 0.02
# Their scales to choose from. Mere perspective needs no bumps, and is carried further without them.
BUMPINESS = (1, 0.2, 0.04)
INDEPENDENT = 0.3  # the share of the samples that count in that choice: those of one line err alike
USUAL = 0.7  # the quantile of the usual slope: a slanted label or inset does not reach it
MARGIN, KNOTS = 0.1, 49  # the curves reach beyond the text by this share of its size, and are so many


@dataclass(frozen=True)
class SlopeField:
    corner: Values  # of the text
    size: Values
    weights: Values  # by term in x, then by term in y
    usual_slope: float  # without its sign, where it was measured; 0 on next to no evidence

    @classmethod
    def fit(cls, text: Points, samples: list[Slopes], repeats: int = 1) -> "SlopeField":
        """A robust ridge regression. `repeats` says how many samples rest on the same evidence."""
        points, slopes, errors = map(np.concatenate, zip(*samples, strict=True))
        corner, size = text.min(axis=0), np.ptp(text, axis=0) + 1
        across, down = map(_terms, ((points - corner) / size).T)
        terms = (across[:, :, None] * down[:, None, :]).reshape(len(points), (BUMPS + 2) ** 2)
        errors, fitted = errors + MIN_ERROR, np.zeros_like(slopes)
        for tolerance in TOLERANCES:
            trust = 1 / (1 + ((slopes - fitted) / (tolerance * errors)) ** 2) ** 2 / repeats
            weighted = terms.T * (trust / errors**2)
            equations = weighted @ terms, weighted @ slopes
            fitted = terms @ _solve(*equations, 1)[1]
        _, weights = min((_solve(*equations, bumpiness) for bumpiness in BUMPINESS), key=lambda fit: fit[0])
        steepness = np.abs(terms @ weights)
        evidence = np.cumsum((trust / errors)[order := steepness.argsort()])
        usual = steepness[order[evidence.searchsorted(USUAL * evidence[-1])]] if trust.sum() > 1 else 0
        return cls(corner, size, weights.reshape(BUMPS + 2, -1), float(usual))

    def curves(self) -> Curves:
        """Traced outwards from the middle of the text, where they keep their places."""
        shares = np.linspace(-MARGIN, 1 + MARGIN, KNOTS)
        xs, levels = (self.corner + shares[:, None] * self.size).T
        between = _terms((shares[1:] + shares[:-1]) / 2) @ self.weights
        ys, middle = np.tile(levels, (KNOTS, 1)), KNOTS // 2
        for step in (-1, 1):
            for at in range(middle, middle + step * middle, step):
                slopes = _terms((ys[at] - self.corner[1]) / self.size[1]) @ between[min(at, at + step)]
                ys[at + step] = ys[at] + slopes.clip(-MAX_SLOPE, MAX_SLOPE) * (xs[at + step] - xs[at])
        return Curves(xs, levels, ys)


def _solve(normal: Values, right: Values, bumpiness: float) -> tuple[float, Values]:
    """How unlikely the samples are with so much bumpiness (a log marginal likelihood), and the weights."""
    expected = np.full((BUMPS + 2, BUMPS + 2), bumpiness * RIPPLE)
    expected[:, :2] = bumpiness * CURL
    expected[:2, :2] = [[PLANE, PLANE], [PLANE, CURL]]
    normal = normal + np.diag(expected.ravel() ** -2)
    weights = np.linalg.solve(normal, right)
    complexity = np.linalg.slogdet(normal)[1] + 2 * np.log(expected).sum()
    return float(complexity - INDEPENDENT * weights @ right), weights


def _terms(shares: Values) -> Values:
    shares = shares.clip(-MARGIN, 1 + MARGIN)[:, None]
    bumps = np.exp(-((shares * (BUMPS - 1) - np.arange(BUMPS)) ** 2))
    return np.hstack([np.ones_like(shares), shares - 0.5, bumps])
