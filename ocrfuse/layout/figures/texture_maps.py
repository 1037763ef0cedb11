"""Five maps of texture at four resolutions: twenty features for each small cell of a page."""

import cv2
import numpy as np
from numpy.typing import NDArray

from ocrfuse.ink.scaling import on_white_paper
from ocrfuse.model.pixels import Pixels

Floats = NDArray[np.float32]

SIDE = 900  # the page is scaled to the area of such a square
RESOLUTIONS = 4  # each half the last
CELL = 8  # pixels of the first resolution, and one of the last
WINDOW = 15  # pixels, at every resolution
DIRECTIONS = 8  # in half a turn
LONGEST_LAG = 5  # pixels along each direction
RUN_LENGTHS = 4  # each half the last
INK_PERCENTILE = 2  # the page's darkest pixels give the grey level of its ink
PALEST_BLACK = 130  # grey level; keeps the grain of a blank page from counting as ink
DARKEST_PAPER = 225  # grey level, once the paper is evened out
GRAIN = 0.003  # a variance that blank paper stays under, so that it shows no direction
MAPS = ("direction", "strength", "anisotropy", "transitions", "runs")


def texture_maps(page: Pixels) -> Floats:
    """The features of each cell. The shape is (rows, columns, resolutions, `MAPS`)."""
    zoom = SIDE / page.size**0.5
    rows, columns = (min(max(round(extent * zoom / CELL), 1), SIDE) for extent in page.shape)
    small = cv2.resize(page, (columns * CELL, rows * CELL), interpolation=cv2.INTER_AREA)
    ink = _darkness(on_white_paper(small))
    levels = []
    for level in range(RESOLUTIONS):
        image = _resized(ink, (columns * CELL >> level, rows * CELL >> level))
        maps = (*_rose_maps(image), _transitions(image), _runs(image))
        levels.append(np.stack([_resized(values, (columns, rows)) for values in maps], axis=-1))
    return np.stack(levels, axis=-2)


def _darkness(page: Pixels) -> Floats:
    """From 0 for paper to 1 for this page's ink, however pale."""
    black = min(float(np.percentile(page[::3, ::3], INK_PERCENTILE)), PALEST_BLACK)
    darkness: Floats = ((DARKEST_PAPER - page.astype(np.float32)) / (DARKEST_PAPER - black)).clip(0, 1)
    return darkness


def _rose_maps(image: Floats) -> tuple[Floats, Floats, Floats]:
    """The rose of directions sums each window's autocorrelation along rays.

    That sum is the window's mean of the image times its blur along the ray, which filters give at once.
    """
    centred = image - _mean(image)
    variance = _mean(centred * centred) + GRAIN
    angles = np.arange(DIRECTIONS, dtype=np.float32) * np.pi / DIRECTIONS
    rose = np.stack([_mean(centred * cv2.filter2D(centred, -1, _ray(angle))) / variance for angle in angles])
    # The main direction is given as its sine, from 0 (horizontal) to 1 (vertical), since 0° and 180° are one.
    return np.sin(angles)[rose.argmax(axis=0)], rose.max(axis=0), rose.std(axis=0)


def _ray(angle: float) -> Floats:
    kernel = np.zeros((2 * LONGEST_LAG + 1,) * 2, np.float32)
    for lag in range(1, LONGEST_LAG + 1):
        row, column = round(lag * np.sin(angle)), round(lag * np.cos(angle))
        kernel[LONGEST_LAG + row, LONGEST_LAG + column] += 1 / LONGEST_LAG
    return kernel


def _transitions(image: Floats) -> Floats:
    """How much a window's rows differ in their changes from ink to paper, as lines and their gaps do."""
    by_row = _mean(np.abs(np.diff(image, axis=1, prepend=image[:, :1])), WINDOW, 1)
    variance = _mean(by_row * by_row, 1, WINDOW) - _mean(by_row, 1, WINDOW) ** 2
    return np.sqrt(variance.clip(0))


def _runs(image: Floats) -> Floats:
    """The mean ink around each pixel, along horizontal and vertical runs of several lengths."""
    lengths = [(2 * WINDOW >> cut) | 1 for cut in range(RUN_LENGTHS)]
    runs = [_mean(image, *shape) for length in lengths for shape in ((length, 1), (1, length))]
    return np.mean(runs, axis=0, dtype=np.float32)


def _mean(image: Floats, width: int = WINDOW, height: int = WINDOW) -> Floats:
    return np.asarray(cv2.blur(image, (width, height)), np.float32)


def _resized(image: Floats, size: tuple[int, int]) -> Floats:
    return np.asarray(cv2.resize(image, size, interpolation=cv2.INTER_AREA), np.float32)
