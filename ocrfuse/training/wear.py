"""Random wear for line images, so that a network learns the letters and not the scans."""

import random
from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.line_image import stretch_contrast
from ocrfuse.model.pixels import Pixels

Ink = NDArray[np.float32]


@cache
def _noise_field(grain: float) -> Ink:
    field = cv2.GaussianBlur(
        np.random.default_rng(0).standard_normal((512, 4096), dtype=np.float32), (0, 0), grain
    )
    normalised: Ink = field / field.std()
    return normalised


def noise(rng: random.Random, shape: tuple[int, ...], grain: float) -> Ink:
    """Unit noise in blobs of about `grain` pixels, cut from a stored field because that is far quicker."""
    field = _noise_field(grain)
    if shape[0] >= field.shape[0] or shape[1] >= field.shape[1]:
        field = np.tile(field, (shape[0] // field.shape[0] + 1, shape[1] // field.shape[1] + 1))
    top, left = (rng.randrange(room - size) for room, size in zip(field.shape, shape, strict=True))
    return field[top : top + shape[0], left : left + shape[1]]


def reframe(rng: random.Random, image: Pixels, height: int) -> Pixels:
    """Scale to `height`, as a slightly different detection of the line would."""
    zoom = rng.uniform(0.88, 1.14)
    width = max(round(image.shape[1] * height / image.shape[0] * zoom * rng.uniform(0.88, 1.12)), 8)
    small = cv2.resize(image, (width, round(height * zoom)), interpolation=cv2.INTER_AREA)
    slant, tilt = rng.gauss(0, 0.05), rng.gauss(0, 0.03) * height / max(width, 4 * height)
    shift = (height - len(small)) / 2 + rng.gauss(0, 0.025) * height - tilt * width / 2
    matrix = np.array([[1, slant, -slant * height / 2], [tilt, 1, shift]])
    moved: Pixels = cv2.warpAffine(small, matrix, (width, height), borderValue=255)
    return moved


def wear(rng: random.Random, image: Pixels) -> Pixels:
    """Thicken, thin, blur or speckle a real line a little."""
    ink = 1 - image.astype(np.float32) / 255
    if rng.random() < 0.6:
        ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.4, 0.9))
        ink += noise(rng, ink.shape, 1.0) * rng.uniform(0, 0.16) * np.sqrt(ink.clip(0))
        ink = (ink - rng.uniform(0.3, 0.58)) * rng.uniform(1.2, 5) + 0.5
    ink = ink.clip(0, 1)
    if rng.random() < 0.4:
        ink *= 1 - rng.uniform(0, 0.25) * (noise(rng, ink.shape, 5.0) + 1).clip(0, 3)
    ink += noise(rng, ink.shape, 0.6) * rng.uniform(0, 0.05)
    return stretch_contrast((255 * (1 - ink.clip(0, 1))).astype(np.uint8))
