"""Tells text, drawing and background apart by texture alone, with clusters learnt from the book itself."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.layout.figures.texture_maps import MAPS, Floats, texture_maps
from ocrfuse.model.pixels import Pixels

# The weights of a linear classifier that gives each cluster a layer, from the cluster's mean features.
NAMING = Path(__file__).parents[2] / "data" / "texture.json"
SAMPLE = 20_000  # cells of a book
AXES = 12  # principal components that are kept
# With only three, drawings are too rare in most books to get one of their own.
CLUSTERS = 96
KMEANS_ITERATIONS = 15  # the clusters need not be exact, as each is classified afterwards
NEIGHBOURHOOD = 5  # cells each way that are averaged, since one cell is smaller than a letter
MIN_SPREAD = 1e-3  # added to a feature's deviation, which is 0 on blank pages
# A cell is sampled by its share of ink, within these limits: paper must appear, and black must not dominate.
MIN_WEIGHT, MAX_WEIGHT = 0.01, 0.4


class Layer(IntEnum):
    BACKGROUND = 0
    TEXT = 1
    DRAWING = 2


@dataclass(frozen=True)
class BookTexture:
    mean: Floats
    axes: Floats  # from the features, less their mean, to the principal components
    centres: Floats
    probabilities: Floats  # of each layer, for each cluster

    def layers(self, page: Pixels) -> Pixels:
        """The `Layer` of each cell."""
        cells = described(page)
        points = (cells.reshape(-1, cells.shape[2]) - self.mean) @ self.axes
        chances = self.probabilities[_nearest(points, self.centres)].reshape(*cells.shape[:2], -1)
        return np.asarray(cv2.blur(chances, (NEIGHBOURHOOD, NEIGHBOURHOOD)).argmax(axis=2), np.uint8)


def described(page: Pixels) -> Floats:
    """Each cell's features, averaged with its neighbours'. The shape is (rows, columns, features)."""
    maps = texture_maps(page)
    return np.asarray(cv2.blur(maps.reshape(*maps.shape[:2], -1), (NEIGHBOURHOOD, NEIGHBOURHOOD)), np.float32)


def fit_book(pages: Iterable[Pixels], count: int) -> BookTexture:
    """Cluster a sample of the book's cells. `count` is about how many pages there are."""
    random = np.random.default_rng(0)
    sample = np.vstack([_sample(described(page), SAMPLE // count + 1, random) for page in pages])
    mean, spread = sample.mean(axis=0), sample.std(axis=0) + MIN_SPREAD
    standard = (sample - mean) / spread
    axes = (np.linalg.eigh(standard.T @ standard)[1][:, -AXES:] / spread[:, None]).astype(np.float32)
    cv2.setRNGSeed(0)
    until = cv2.TERM_CRITERIA_MAX_ITER, KMEANS_ITERATIONS, 0.0
    unset = np.zeros((len(sample), 1), np.int32)
    points = (sample - mean) @ axes
    labels = cv2.kmeans(points, CLUSTERS, unset, until, 1, cv2.KMEANS_PP_CENTERS)[1].ravel()
    means = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    weights = np.array(json.loads(NAMING.read_bytes()), np.float32)
    return BookTexture(mean, axes, (means - mean) @ axes, chances_of(means, weights))


def chances_of(cells: Floats, weights: Floats) -> Floats:
    """Each layer's probability for each cell.

    `weights` has a column for each layer, a row for each feature and a last row of biases.
    """
    scores = cells @ weights[:-1] + weights[-1]
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float32)


def _sample(cells: Floats, size: int, random: np.random.Generator) -> Floats:
    """Inked cells are likelier, or most clusters would be spent on blank paper."""
    flat = cells.reshape(-1, cells.shape[2])
    weights = flat[:, MAPS.index("runs")].clip(MIN_WEIGHT, MAX_WEIGHT).astype(np.float64)
    return flat[random.choice(len(flat), size, p=weights / weights.sum())]


def _nearest(points: Floats, centres: Floats) -> NDArray[np.intp]:
    return np.asarray(((centres * centres).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1), np.intp)
