"""Fits the rule that names clusters of texture: python -m corpora.train.texture PAGES

PAGES is as for `corpora.benchmarks.structure`. The rule is written to ocrfuse/data/texture.json.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corpora.benchmarks.scoring import truths_of
from corpora.benchmarks.structure import painted, zones
from corpora.train.provenance import record
from ocrfuse.formats.images import SUFFIXES, load_scan
from ocrfuse.layout.figures.texture import NAMING, Layer, chances_of, described
from ocrfuse.layout.figures.texture_maps import Floats
from ocrfuse.model import Page

# How many cells of each layer the rule learns from, which sets how readily it says each.
CELLS = {Layer.BACKGROUND: 8000, Layer.TEXT: 20_000, Layer.DRAWING: 16_000}
UNKNOWN = -1
STEPS, RATE, DECAY = 1500, 0.5, 0.002


def true_layers(truth: Page, shape: tuple[int, ...]) -> NDArray[np.int64]:
    layers = np.where(painted(truth.blocks, truth, shape), UNKNOWN, Layer.BACKGROUND)
    layers[painted(truth.lines, truth, shape)] = Layer.TEXT
    layers[painted(zones(truth, "GraphicZone"), truth, shape)] = Layer.DRAWING
    layers[painted(zones(truth, "DropCapitalZone", "StampZone"), truth, shape)] = UNKNOWN
    return layers


def fit(cells: Floats, layers: NDArray[np.int64]) -> Floats:
    """A softmax regression."""
    random = np.random.default_rng(0)
    chosen = np.concatenate([random.choice(np.flatnonzero(layers == layer), n) for layer, n in CELLS.items()])
    mean, spread = cells[chosen].mean(axis=0), cells[chosen].std(axis=0)
    standard, wanted = (cells[chosen] - mean) / spread, np.eye(len(Layer), dtype=np.float32)[layers[chosen]]
    weights = np.zeros((cells.shape[1] + 1, len(Layer)), np.float32)
    for _ in range(STEPS):
        errors = (chances_of(standard, weights) - wanted) / len(wanted)
        weights -= RATE * (np.vstack([standard.T @ errors, errors.sum(axis=0)]) + DECAY * weights)
    slopes = weights[:-1] / spread[:, None]
    return np.vstack([slopes, weights[-1] - mean @ slopes])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path)
    pages = parser.parse_args().pages
    scans = {path.stem: path for path in pages.iterdir() if path.suffix.lower() in SUFFIXES}
    cells, layers = [], []
    for name, truth in truths_of(pages).items():
        page = described(load_scan(scans[name]).pixels)
        cells.append(page.reshape(-1, page.shape[2]))
        layers.append(true_layers(truth, page.shape[:2]).ravel())
    weights = fit(np.vstack(cells), np.concatenate(layers))
    NAMING.write_text(json.dumps(weights.astype(float).round(3).tolist()) + "\n")
    books = sorted({name.rpartition("_")[0] or name for name in truths_of(pages)})
    data = f"{len(cells)} pages of {', '.join(books)}"
    record(NAMING, "python -m corpora.train.texture PAGES", data, STEPS)


if __name__ == "__main__":
    main()
