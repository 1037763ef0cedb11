"""The probability that a page's text is in the right order, from the doubts of the two networks."""

from collections.abc import Sequence

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.network import shipped_weights
from ocrfuse.layout.learned.prediction import FoundBlock

FLOOR = 0.002  # of the page's characters; a smaller doubt is no better than this


def doubt_features(items: Items, blocks: Sequence[FoundBlock]) -> Floats:
    """The share of the page under each kind of doubt, as a logarithm, and a constant."""
    shares = np.sum([block.doubts for block in blocks], axis=0) / items.characters.sum()
    return np.r_[np.log(shares + FLOOR), 1]


def block_confidences(items: Items, blocks: Sequence[FoundBlock]) -> list[float]:
    """Their product is the page's confidence, which is shared out by each block's doubts."""
    page = 1 / (1 + np.exp(-doubt_features(items, blocks) @ shipped_weights("order")["confidence"]))
    doubts = np.array([sum(block.doubts) for block in blocks]) + 1e-9
    confidences: list[float] = (page ** (doubts / doubts.sum())).tolist()
    return confidences
