"""What the handwriting model is shown: real and generated lines, varied and batched."""

import random
from collections.abc import Sequence
from itertools import accumulate

import cv2
import numpy as np

from corpora.generator.hand import ROOM, HandFont, random_hand_line
from corpora.train.hand.real_lines import HandLine
from corpora.train.trainer import of_like_width
from ocrfuse.ink.line_image import stretch_contrast
from ocrfuse.model.pixels import Pixels
from ocrfuse.training import Sample
from ocrfuse.training.batches import Batch, as_batch
from ocrfuse.training.wear import noise, wear

GENERATED_SHARE, LONGEST_GENERATED = 0.3, 44
MASKED_SHARE = 0.25  # of real lines are shown without their neighbours
LONGEST = 28  # frame heights; longer lines are few, and would fill a batch
COLUMNS_A_BATCH = 8000


class HandSource:
    def __init__(self, lines: Sequence[HandLine], fonts: Sequence[HandFont], height: int) -> None:
        self._lines = [line for line in lines if not line.is_set_aside]
        self._weights = list(accumulate(line.source.weight for line in self._lines))
        self._fonts, self._height = fonts, height

    def draw(self, rng: random.Random, count: int) -> list[Sample]:
        real = rng.choices(self._lines, cum_weights=self._weights, k=round(count * (1 - GENERATED_SHARE)))
        drawn = [(_masked(line) if rng.random() < MASKED_SHARE else line.image, line.text) for line in real]
        while len(drawn) < count:
            drawn.append(random_hand_line(rng, rng.choice(self._fonts), rng.randint(6, LONGEST_GENERATED)))
        varied = [(_varied(rng, image, self._height), text) for image, text in drawn]
        return [(image, text) for image, text in varied if image.shape[1] < LONGEST * self._height]

    def batches(self, rng: random.Random, count: int) -> list[Batch]:
        samples = self.draw(rng, count)
        groups = of_like_width(rng, [image for image, _ in samples], COLUMNS_A_BATCH)
        return [as_batch([samples[index] for index in group]) for group in groups]


def framed(line: HandLine) -> Pixels:
    """The line in the detector's frame, without the room around it."""
    image = line.image
    room = round(len(image) * ROOM / (1 + 2 * ROOM))
    return stretch_contrast(image[room:-room].copy())


def _masked(line: HandLine) -> Pixels:
    image = line.image
    inside = cv2.fillPoly(np.zeros_like(image), [line.outline], 1)
    return np.where(inside, image, np.uint8(np.quantile(image, 0.6)))


def _varied(rng: random.Random, image: Pixels, height: int) -> Pixels:
    """The line as another writer might slant and space it, in another frame."""
    frame = len(image) / (1 + 2 * ROOM)
    zoom = frame * rng.uniform(0.84, 1.2) / height
    width = max(round(image.shape[1] / zoom * rng.uniform(0.82, 1.22)), 16)
    rows, columns = np.indices((height, width), dtype=np.float32)
    rows -= height / 2
    x = (columns + rows * rng.gauss(0, 0.18)) * (image.shape[1] / width)
    tilt = rng.gauss(0, 0.08) * frame * (columns / width - 0.5)
    y = rows * zoom + tilt + len(image) / 2 + rng.gauss(0, 0.04) * frame
    if rng.random() < 0.7:
        x += noise(rng, x.shape, 9.0) * rng.uniform(0.3, 1.6)
        y += noise(rng, y.shape, 9.0) * rng.uniform(0.3, 1.3)
    moved = stretch_contrast(cv2.remap(image, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE))
    if rng.random() < 0.2:  # a small scan
        shrink = rng.uniform(0.45, 0.8)
        small = cv2.resize(moved, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
        moved = stretch_contrast(cv2.resize(small, (width, height), interpolation=cv2.INTER_CUBIC))
    if rng.random() < 0.15:  # writing that shows through from the back
        back = 255 - (255 - moved[:, ::-1]) * rng.uniform(0.1, 0.4)
        moved = np.minimum(moved, cv2.GaussianBlur(np.roll(back, rng.randrange(height), 0), (0, 0), 1))
    return wear(rng, moved) if rng.random() < 0.6 else moved.astype(np.uint8)
