"""Describes a shape by the directions of its edges, which inking changes less than it does pixels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ocrfuse.glyphs.shapes import SIDE, Shape

Vectors = NDArray[np.float32]

# Edges are summed around these rows and columns, which are closest where the small letters lie.
_STATIONS = np.array([-12, -7.5, -4.2, -1.4, 1.4, 4.2, 7.5, 12])
_REACH = np.gradient(_STATIONS) * 0.45
_POOL = np.exp(-0.5 * ((np.arange(SIDE)[:, None] - (SIDE - 1) / 2 - _STATIONS) / _REACH) ** 2).astype("f4")
_DIRECTIONS = 8
_BATCH = 128


def describe(shapes: Sequence[Shape]) -> Vectors:
    """A vector of length 1 for each shape, so that the product of two is their likeness."""
    vectors = np.empty((len(shapes), _DIRECTIONS * len(_STATIONS) ** 2), np.float32)
    for start in range(0, len(shapes), _BATCH):
        pictures = np.array([shape.picture for shape in shapes[start : start + _BATCH]], np.float32)
        down, across = np.gradient(pictures, axis=(1, 2))
        # Each gradient is split between the nearest axis and the nearest diagonal.
        diagonal = np.minimum(abs(down), abs(across))
        level, upright = across - np.sign(across) * diagonal, down - np.sign(down) * diagonal
        falling = (np.sign(across) + np.sign(down)) * diagonal * 0.7
        rising = (np.sign(across) - np.sign(down)) * diagonal * 0.7
        edges = np.stack([level, upright, falling, rising], axis=1)
        edges = np.concatenate([edges, -edges], axis=1).clip(min=0)
        pooled = _POOL.T @ (edges.reshape(-1, SIDE) @ _POOL).reshape(-1, SIDE, len(_STATIONS))
        vectors[start : start + _BATCH] = normalised(pooled.reshape(len(pictures), -1) ** 0.75)
    return vectors


def measure(shapes: Sequence[Shape]) -> Vectors:
    """Width, height and level on the line. Only the level tells a comma from an apostrophe."""
    sizes = [(shape.extent.width, shape.extent.height, shape.centroid[1] / 2) for shape in shapes]
    return np.array(sizes, np.float32).reshape(-1, 3)


def normalised(vectors: Vectors) -> Vectors:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(min=1e-6), np.float32)
