"""What the press, the years and the scanner do to clean type."""

import random

import cv2
import numpy as np

from corpora.generator.typeset import Ink
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.wear import noise


def age(rng: random.Random, ink: Ink, severity: float) -> Pixels:
    """`ink` is type at 48 pixels to the em; `severity` runs from 0 to 1."""
    shape = ink.shape
    spread = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.6, 1.0 + 0.9 * severity))
    rough = noise(rng, shape, rng.choice([1.0, 1.6])) * rng.uniform(0.03, 0.06 + 0.17 * severity)
    rough += noise(rng, shape, 5.0) * rng.uniform(0, 0.14 * severity)
    # A low threshold fattens the letters and a high one breaks their hairlines.
    threshold = min(rng.uniform(0.36 - 0.22 * severity, 0.42 + 0.08 * severity), 0.55 * float(spread.max()))
    printed = ((spread + rough * np.sqrt(spread) - threshold) * rng.uniform(2, 8) + 0.5).clip(0, 1)
    printed *= (spread * 12).clip(0, 1)
    if rng.random() < 0.4:
        printed *= 1 - rng.uniform(0, 0.22 * severity) * (noise(rng, shape, 5.0) + 1).clip(0, 3)
    if rng.random() < 0.3:
        verso = np.roll(cv2.blur(spread, (4, 4))[:, ::-1], rng.randrange(shape[0]), axis=0)
        printed = np.maximum(printed, verso * rng.uniform(0.1, 0.15 + 0.35 * severity))
    if rng.random() < 0.4:
        printed = np.maximum(
            printed, ((noise(rng, shape, 1.6) - rng.uniform(3.6 - severity, 4)) * 4).clip(0, 1)
        )
    return _scan(rng, printed, severity)


def render(rng: random.Random, ink: Ink) -> Pixels:
    """As a PDF viewer draws type, or a good office scanner sees it: whole, but often small."""
    zoom = rng.choice([rng.uniform(0.24, 0.45), rng.uniform(0.35, 0.9)])
    small = cv2.resize(ink, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA) ** rng.uniform(0.6, 1.4)
    if rng.random() < 0.12 and zoom > 0.45:
        small = (small > rng.uniform(0.3, 0.5)).astype(np.float32)
    elif rng.random() < 0.2:
        small = cv2.GaussianBlur(small, (0, 0), rng.uniform(0.4, 0.7))
    paper = rng.choice([255, 255, rng.uniform(150, 255)])
    grain = noise(rng, small.shape, 0.6) * rng.choice([0, 0, rng.uniform(0, 10)])
    grey = (paper * (1 - small * rng.uniform(0.6, 1)) + grain).clip(0, 255).astype(np.uint8)
    if rng.random() < 0.3:
        grey = _as_jpeg(grey, rng.randint(40, 90))
    enlarged: Pixels = cv2.resize(grey, ink.shape[::-1], interpolation=cv2.INTER_CUBIC)
    return enlarged


def _as_jpeg(grey: Pixels, quality: int) -> Pixels:
    _, jpeg = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, quality])
    decoded: Pixels = cv2.imdecode(jpeg, cv2.IMREAD_GRAYSCALE)
    return decoded


def _scan(rng: random.Random, printed: Ink, severity: float) -> Pixels:
    zoom = rng.uniform(0.75 - 0.45 * severity, 1)
    small = cv2.resize(printed, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    if rng.random() < 0.25 and zoom > 0.45:
        grey = np.where(small > 0.42, 0, 255).astype(np.uint8)
    else:
        if rng.random() < 0.4:
            small = cv2.GaussianBlur(small, (0, 0), rng.uniform(0.4, 0.8))
        grain = noise(rng, small.shape, 0.6) * rng.uniform(0, 3 + 7 * severity)
        grey = (225 - small * rng.uniform(110, 215) + grain).clip(0, 255).astype(np.uint8)
        if rng.random() < 0.3:
            grey = _as_jpeg(grey, rng.randint(25, 80))
    scanned: Pixels = cv2.resize(grey, printed.shape[::-1], interpolation=cv2.INTER_LINEAR)
    return scanned
