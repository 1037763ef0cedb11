"""Tells text, drawing and background apart by texture alone, with clusters learnt from the book itself."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.structure.texture_maps import MAPS, Floats, texture_maps
from ocrfuse.model.pixels import Pixels

# Clustering gives textures no names. This linear rule, on a cluster's mean maps, does.
NAMING = Path(__file__).parents[2] / "data" / "texture.json"
SAMPLE = 20_000  # cells of a book
AXES = 12
# With only three, drawings are too rare in most books to get one of their own.
CLUSTERS = 96
NEIGHBOURHOOD = 5  # cells


class Layer(IntEnum):
    BACKGROUND = 0
    TEXT = 1
    DRAWING = 2


@dataclass(frozen=True)
class BookTexture:
    mean: Floats
    axes: Floats  # from the maps, less their mean, to the principal components
    centres: Floats
    names: Floats  # for each cluster, the probability of each layer

    def layers(self, page: Pixels) -> Pixels:
        """The `Layer` of each cell."""
        cells = described(page)
        points = (cells.reshape(-1, cells.shape[2]) - self.mean) @ self.axes
        chances = self.names[_nearest(points, self.centres)].reshape(*cells.shape[:2], -1)
        return np.asarray(cv2.blur(chances, (NEIGHBOURHOOD, NEIGHBOURHOOD)).argmax(axis=2), np.uint8)


def described(page: Pixels) -> Floats:
    """Rows by columns of cells by their twenty figures, averaged with their neighbours'."""
    maps = texture_maps(page)
    return np.asarray(cv2.blur(maps.reshape(*maps.shape[:2], -1), (NEIGHBOURHOOD, NEIGHBOURHOOD)), np.float32)


def fit_book(pages: Iterable[Pixels], count: int) -> BookTexture:
    """Looks at one page at a time, of which there are about `count`."""
    random = np.random.default_rng(0)
    sample = np.vstack([_sample(described(page), SAMPLE // count + 1, random) for page in pages])
    mean, spread = sample.mean(axis=0), sample.std(axis=0) + 1e-3
    standard = (sample - mean) / spread
    axes = (np.linalg.eigh(standard.T @ standard)[1][:, -AXES:] / spread[:, None]).astype(np.float32)
    cv2.setRNGSeed(0)
    until = cv2.TERM_CRITERIA_MAX_ITER, 15, 0.0
    unset = np.zeros((len(sample), 1), np.int32)
    points = (sample - mean) @ axes
    labels = cv2.kmeans(points, CLUSTERS, unset, until, 1, cv2.KMEANS_PP_CENTERS)[1].ravel()
    means = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    weights = np.array(json.loads(NAMING.read_bytes()), np.float32)
    return BookTexture(mean, axes, (means - mean) @ axes, chances_of(means, weights))


def chances_of(cells: Floats, weights: Floats) -> Floats:
    """`weights` has a row for each figure and a last one of constants, and a column for each layer."""
    scores = cells @ weights[:-1] + weights[-1]
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float32)


def _sample(cells: Floats, size: int, random: np.random.Generator) -> Floats:
    """Inked cells are likelier, or most clusters would be spent on blank paper."""
    flat = cells.reshape(-1, cells.shape[2])
    weights = flat[:, MAPS.index("runs")].clip(0.01, 0.4).astype(np.float64)
    return flat[random.choice(len(flat), size, p=weights / weights.sum())]


def _nearest(points: Floats, centres: Floats) -> NDArray[np.intp]:
    return np.asarray(((centres * centres).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1), np.intp)
