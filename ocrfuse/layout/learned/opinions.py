"""What other readings of a page say of the order of its blocks."""

from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.network import log_softmax

ANCHOR = 10  # letters and digits; so many in a row are seldom twice on a page
MIN_FOUND = 0.15  # of a block's anchors, for it to have a place in a text
SURE = 0.95  # a probability from the network
SAY = 0.5, 0.8  # the shares of the sure pairs on which a reading must agree, to have any say and all of it
MAX_ODDS = 8  # the network is never surer than this


class OrderOpinion(NamedTuple):
    text: str  # of the page, in the order that is proposed
    weight: float  # the log odds that it gives to each of its choices


def heeding(
    orders: Iterable[tuple[Floats, float]], lengths: Floats, before: Floats, following: Floats
) -> tuple[Floats, Floats]:
    """The scores for `best_order`, with other orders added: each as the blocks' places, and its weight."""
    is_sure = before > np.log(SURE / (1 - SURE))
    before, following = before.clip(-MAX_ODDS, MAX_ODDS), log_softmax(following).clip(-MAX_ODDS)
    for places, full_weight in orders:
        signs = np.sign(np.nan_to_num(places - places[:, None]))
        pairs = np.outer(lengths, lengths) ** 0.5 * (is_sure & (signs != 0))
        agreement = (pairs[signs > 0].sum() + 1) / (pairs.sum() + 1)
        weight = np.interp(agreement, SAY, [0, full_weight])
        # It rules out the links that go back, or past a block, and says nothing of blocks that it lacks.
        placed = np.argsort(places)[: np.isfinite(places).sum()]
        is_wrong = signs != 0
        is_wrong[placed[:-1], placed[1:]], is_wrong[placed[:-1], placed[:-1]] = False, True
        before, following = before + weight * signs, following - weight * is_wrong
    return before, following


def places_in(blocks: Sequence[str], text: str) -> Floats:
    """Where each block stands in the text; NaN if it is not found."""
    known: dict[str, int | None] = {}
    for at, anchor in enumerate(_anchors(text)):
        known[anchor] = None if anchor in known else at
    places = []
    for anchors in map(_anchors, blocks):
        found = [place for anchor in anchors if (place := known.get(anchor)) is not None]
        places.append(median(found) if len(found) > MIN_FOUND * len(anchors) else np.nan)
    return np.array(places)


def _anchors(text: str) -> list[str]:
    letters = "".join(filter(str.isalnum, text.casefold()))
    return [letters[at : at + ANCHOR] for at in range(len(letters) - ANCHOR + 1)]
