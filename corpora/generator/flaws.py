"""Flaws of a page that show in a line's image, whether the line is real or generated."""

import random

import cv2
import numpy as np

from ocrfuse.ink.line_image import stretch_contrast
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.wear import noise


def with_flaws(rng: random.Random, image: Pixels) -> Pixels:
    """Most lines get none, or one. Sizes are for lines of the usual height, 64 pixels."""
    for share, flaw in (
        (0.25, _warped),
        (0.07, _in_the_gutter),
        (0.06, _clogged),
        (0.05, _crossed),
        (0.1, _on_rough_paper),
        (0.1, _coarse),
    ):
        if rng.random() < share and image.shape[1] > len(image):
            image = flaw(rng, image)
    return stretch_contrast(image)


def _warped(rng: random.Random, image: Pixels) -> Pixels:
    """Slightly other letter shapes, as in a face that the model has not seen."""
    rows, columns = np.indices(image.shape, dtype=np.float32)
    x, y = (axis + noise(rng, image.shape, 5.0) * rng.uniform(0.3, 0.9) for axis in (columns, rows))
    return np.asarray(cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE))


def _in_the_gutter(rng: random.Random, image: Pixels) -> Pixels:
    """One end curves into the binding, where it is narrower, darker and off the line."""
    side = rng.choice([1, -1])
    height, width = image.shape
    depth = np.exp(-np.arange(width, dtype=np.float32) / (height * rng.uniform(1, 2.5)))
    x = np.cumsum(1 + depth * rng.uniform(0.5, 1.5)) - 1
    x, depth = x[x < width], depth[x < width]
    y = np.arange(height, dtype=np.float32)[:, None] + depth * height * rng.uniform(-0.12, 0.12)
    bent = cv2.remap(image[:, ::side], np.tile(x, (height, 1)), y, cv2.INTER_LINEAR, borderValue=255)
    return np.asarray(bent * (1 - depth * rng.uniform(0, 0.55)), dtype=np.uint8)[:, ::side].copy()


def _clogged(rng: random.Random, image: Pixels) -> Pixels:
    """Ink fills the bowls of the letters, as from dirty type or on newsprint."""
    filled = cv2.morphologyEx(image, cv2.MORPH_OPEN, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7)))
    share = (rng.uniform(0.25, 0.6) + 0.2 * noise(rng, image.shape, 5.0)).clip(0, 0.85)
    return np.asarray(cv2.GaussianBlur(image * (1 - share) + filled * share, (0, 0), 0.8), dtype=np.uint8)


def _crossed(rng: random.Random, image: Pixels) -> Pixels:
    """By a pen, a stamp's rim or a fold."""
    height, width = image.shape
    strokes = np.full_like(image, 255)
    for _ in range(rng.randint(1, 3)):
        centre = rng.randrange(width), rng.randint(-height, 2 * height)
        axes = rng.randint(height // 4, 3 * height), rng.randint(height // 2, 2 * height)
        start, shade = rng.randrange(360), rng.randint(20, 170)
        cv2.ellipse(strokes, centre, axes, 0, start, start + 200, shade, rng.randint(1, 2), cv2.LINE_AA)
    return np.minimum(image, strokes)


def _on_rough_paper(rng: random.Random, image: Pixels) -> Pixels:
    """Pale, thin type, among fibres and specks that are nearly as dark."""
    ink = (1 - image.astype(np.float32) / 255) ** rng.uniform(1, 2.5)
    ink *= 1 - (noise(rng, ink.shape, 1.0) * rng.uniform(0.05, 0.25) + 0.15).clip(0, 0.8)
    specks = (noise(rng, ink.shape, rng.choice([1.0, 1.6])) - rng.uniform(2.3, 3.2)).clip(0) * 0.7
    ink += specks + 0.1 + noise(rng, ink.shape, 0.6) * rng.uniform(0.02, 0.07)
    return np.asarray(255 * (1 - ink.clip(0, 1)), dtype=np.uint8)


def _coarse(rng: random.Random, image: Pixels) -> Pixels:
    """Scanned or stored at a low resolution."""
    zoom = rng.uniform(0.26, 0.45)
    small = cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    return np.asarray(cv2.resize(small, image.shape[::-1], interpolation=cv2.INTER_CUBIC))
