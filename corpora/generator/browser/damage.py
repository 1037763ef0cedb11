"""What printing, age and scanning do to a whole page."""

import copy
import random
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from corpora.generator.browser.truth import Json, enclosing, words_of

Image = NDArray[Any]


def damaged(rng: random.Random, image: Image, truth: Json) -> tuple[Image, Json]:
    """A grey image of the same size, with the truth's boxes moved to match. The arguments are not changed."""
    if rng.random() < 0.18:
        return image, truth
    truth = copy.copy(truth)
    truth["blocks"] = [
        block | {"lines": [line | {"words": list(map(dict, line["words"]))} for line in block["lines"]]}
        for block in truth["blocks"]
    ]
    sizes = [line["size"] for block in truth["blocks"] for line in block["lines"]]
    size = float(np.median(sizes))
    noise = np.random.default_rng(rng.getrandbits(32))
    image = image.copy()
    if rng.random() < 0.4:
        _break_rules(rng, image, truth)
    if rng.random() < 0.12:  # the other side shows through
        back = cv2.blur(np.roll(cv2.flip(image, 1), rng.randint(3, 15), 0), (5, 5))
        strength = rng.uniform(0.05, 0.16)
        image = cv2.min(image, cv2.convertScaleAbs(back, alpha=strength, beta=255 * (1 - strength)))
    if rng.random() < 0.3:
        _border(rng, image, truth)
    if rng.random() < 0.8:
        image = _warp(rng, image, truth, size)
    if rng.random() < 0.65:
        image = cv2.GaussianBlur(image, (5, 5), rng.uniform(0.4, min(1.4, size / 21)))
    binary = rng.random() < 0.25
    if not binary and rng.random() < 0.75:
        ink, paper = rng.triangular(0, 70, 10), rng.triangular(195, 255, 255)
        light = (
            paper - noise.random((rng.randint(2, 6), rng.randint(2, 6))) * rng.triangular(2, 45, 5)
        ).astype(np.uint8)
        image = cv2.convertScaleAbs(image, alpha=1 - ink / 255, beta=ink)
        image = cv2.multiply(image, cv2.resize(light, image.shape[::-1]), scale=1 / 255)
    if binary or rng.random() < 0.6:
        grain = noise.normal(0, rng.uniform(2, 10), (331, 317)).astype(np.int8)
        tiled = np.tile(grain, (image.shape[0] // 331 + 1, image.shape[1] // 317 + 1))
        image = cv2.add(image, tiled[: image.shape[0], : image.shape[1]], dtype=cv2.CV_8U)
    if binary:
        image = cv2.threshold(image, rng.uniform(150, 185), 255, cv2.THRESH_BINARY)[1]
    for _ in range(rng.choice([0, 0, 0, 20, 200])):
        spot = rng.randrange(image.shape[1]), rng.randrange(image.shape[0])
        cv2.circle(image, spot, rng.choice([0, 1, 1, 2]), (rng.randint(0, 90),), -1)
    return image, truth


def _break_rules(rng: random.Random, image: Image, truth: Json) -> None:
    """Whitens patches of whatever is outside the blocks."""
    patches = np.random.default_rng(rng.getrandbits(32)).random((rng.randint(40, 200),) * 2) < rng.uniform(
        0.05, 0.4
    )
    gaps = cv2.resize(patches.astype(np.uint8) * 255, image.shape[::-1], interpolation=cv2.INTER_NEAREST)
    # Tints and dark grounds are not rules: they outlast a dilation.
    ground = cv2.dilate(image, np.ones((7, 7), np.uint8))
    for block in truth["blocks"]:
        left, top, right, bottom = block["box"]
        gaps[max(0, top - 5) : bottom + 5, max(0, left - 3) : right + 3] = 0
    cv2.copyTo(ground, gaps, image)


def _border(rng: random.Random, image: Image, truth: Json) -> None:
    """The scanner's lid or the edge of the facing page, in the margins."""
    left, top, right, bottom = enclosing(block["box"] for block in truth["blocks"])
    height, width = image.shape
    if rng.random() < 0.35:
        at_left = rng.random() < 0.5
        strip = int((left if at_left else width - right) * rng.uniform(0.25, 0.6))
        if 4 < strip < right - left:
            text = np.roll(
                image[:, right - strip : right] if at_left else image[:, left : left + strip],
                rng.randint(5, 60),
                0,
            )
            start, fold = (0, strip * 5 // 4) if at_left else (width - strip, width - strip * 5 // 4)
            image[:, start : start + strip] = text
            cv2.line(
                image, (fold, 0), (fold, height), (rng.randint(30, 170),), rng.randint(2, max(2, strip // 5))
            )
        return
    tone = rng.randint(0, 80)
    for view, room in (
        (image, top),
        (image[::-1], height - bottom),
        (image.T, left),
        (image.T[::-1], width - right),
    ):
        if rng.random() < 0.6:
            view[: int(min(room, 120) * rng.uniform(0.1, 0.6))] = tone


def _warp(rng: random.Random, image: Image, truth: Json, size: float) -> Image:
    """Skews and bends the image, and moves the boxes. Nothing is done that would push a block off it."""
    height, width = image.shape
    skew = np.radians(np.clip(rng.gauss(0, rng.choice([0.2, 0.5, 1])), -2.5, 2.5))
    bend = rng.uniform(-0.7, 0.7) * size * (rng.random() < 0.4)
    spine, waves, tilt = rng.choice([0, width]), rng.uniform(2, 7), rng.uniform(-2, 0.5)

    def shift(x: Image, y: Image) -> tuple[Image, Image]:
        """From a place in the result to its source."""
        away = np.abs(x - spine) / width
        curve = (np.exp(-5 * away) + 0.25 * np.sin(waves * away)) * (1 + tilt * y / height)
        return -skew * (y - height / 2), skew * (x - width / 2) + bend * curve

    holders = [holder for block in truth["blocks"] for holder in words_of(block) or [block]]
    boxes = np.array([holder["box"] for holder in holders], float)
    x, y = boxes[:, [0, 2, 2, 0]], boxes[:, [1, 1, 3, 3]]
    dx, dy = shift(x, y)
    dx, dy = shift(x - dx, y - dy)
    x, y = x - dx, y - dy
    if x.min() < 0 or y.min() < 0 or x.max() > width or y.max() > height:
        return image
    for holder, box in zip(
        holders,
        np.stack([x.min(1), y.min(1), x.max(1), y.max(1)], 1).round().astype(int).tolist(),
        strict=True,
    ):
        holder["box"] = box
    for block in truth["blocks"]:
        if words := words_of(block):
            block["box"] = enclosing(word["box"] for word in words)
    # The shift is smooth, so it is worked out at the centres of a coarse grid and enlarged.
    x, y = np.meshgrid((np.arange(64) + 0.5) * width / 64, (np.arange(64) + 0.5) * height / 64)
    across, down = (cv2.resize(part.astype(np.float32), (width, height)) for part in shift(x, y))
    across += np.arange(width, dtype=np.float32)
    down += np.arange(height, dtype=np.float32)[:, None]
    return cv2.remap(image, across, down, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
