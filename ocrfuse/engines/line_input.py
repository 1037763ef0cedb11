"""A line image as kraken's recognition networks take it, and their output as glyphs."""

from collections.abc import Sequence

import cv2
import numpy as np

from ocrfuse.engines import ctc
from ocrfuse.engines.homoglyphs import one_script_a_word
from ocrfuse.engines.runtime import Floats, Network
from ocrfuse.model import Glyph
from ocrfuse.model.languages import scripts, scripts_in
from ocrfuse.model.pixels import Pixels

PADDING = 16


def as_network_input(line: Pixels, height: int) -> Floats:
    """Shape (1, 1, height, width), with ink as 1."""
    width = max(round(line.shape[1] * height / line.shape[0]), 1)
    scaled = cv2.resize(line, (width, height), interpolation=cv2.INTER_AREA)
    return np.pad(1 - scaled.astype(np.float32) / 255, [(0, 0), (PADDING, PADDING)])[None, None]


def read_lines(
    network: Network, lines: Sequence[Pixels], height: int, labels: Sequence[str], languages: Sequence[str]
) -> list[list[Glyph]]:
    known, asked = scripts_in(frozenset(labels)), scripts(languages)
    return [one_script_a_word(read_line(network, line, height, labels), known, asked) for line in lines]


def read_line(network: Network, line: Pixels, height: int, labels: Sequence[str]) -> list[Glyph]:
    """`network` gives probabilities, frame by class."""
    batch = as_network_input(line, height)
    frames = network(batch)
    zoom = line.shape[1] / (batch.shape[3] - 2 * PADDING)
    step = batch.shape[3] / len(frames) * zoom
    return ctc.logical_order(ctc.decode(frames, labels, left=-PADDING * zoom, step=step, size=line.shape))
