"""Straight strokes in a mask: the one way in which rules, frames and underlining are told from letters."""

import cv2
import numpy as np

from ocrfuse.model.pixels import Pixels


def runs(mask: Pixels, height: int, width: int) -> Pixels:
    """The parts of the mask that are at least so high and so wide."""
    kernel = np.ones((height | 1, width | 1), np.uint8)
    return np.asarray(cv2.morphologyEx(mask, cv2.MORPH_OPEN, kernel, borderValue=0))


def thickened(mask: Pixels, height: int, width: int) -> Pixels:
    """A stroke that slopes has straight runs only once it is thickened."""
    return np.asarray(cv2.dilate(mask, np.ones((height, width), np.uint8)))


def straight_strokes(mask: Pixels, length: int, thickness: int) -> Pixels:
    """The horizontal and the vertical strokes of that length, except where they have that thickness."""
    horizontal, vertical = runs(thickened(mask, 3, 1), 1, length), runs(thickened(mask, 1, 3), length, 1)
    return (horizontal ^ runs(horizontal, thickness, 1)) | (vertical ^ runs(vertical, 1, thickness))
