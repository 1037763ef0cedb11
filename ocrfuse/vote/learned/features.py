"""Evidence as named features. A name's first part is its kind, as in `votes.share`.

A profile stores the names that its weights belong to, so a name must keep its meaning for ever.
A new one goes at the end of `features.toml` too.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]
Array = NDArray[Any]
Row = dict[str, float]  # the features of one candidate, word or line
Features = dict[str, Any]  # by name, a value for each row, or one for them all


def as_features(rows: Sequence[Row]) -> Features:
    """A feature that a row lacks is zero there."""
    return {name: [row.get(name, 0) for row in rows] for name in dict.fromkeys(chain(*rows))}


def as_matrix(features: Features, names: Sequence[str]) -> Matrix:
    """A column for each name. It is zero for a feature that the page lacks, or that a release has dropped."""
    size = max((len(values) for values in features.values() if not np.isscalar(values)), default=0)
    rows = np.empty((size, len(names)), np.float32)
    for column, name in zip(rows.T, names, strict=True):
        column[:] = features.get(name, 0)
    return rows


def each(name: str, columns: Array) -> Features:
    """A numbered feature for each column, such as one for each of a profile's families of engines."""
    return {f"{name}.{number}": values for number, values in enumerate(columns.T)}


def least(values: Array, chosen: Array, default: float = 0) -> Array:
    """In each row, the least of the chosen values."""
    return np.where(chosen.any(axis=1), np.where(chosen, values, np.inf).min(axis=1), default)


def most(values: Array, chosen: Array, default: float = 0) -> Array:
    return -least(-values, chosen, -default)


def doubt(confidence: Array) -> Array:
    """From -1 (sure) to 0."""
    return np.log10(1.001 - confidence) / 3
