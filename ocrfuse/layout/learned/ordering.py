"""Which block comes next: the graph of a page's blocks, and the search for the order that fits it best."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.graph import Graph, graph_of, squashed
from ocrfuse.layout.learned.items import Indices, Items
from ocrfuse.layout.learned.network import log_softmax

BEFORE, NEXT = 0, 1  # the network's outputs for two blocks. A block that is its own next is the last
PAIR_WEIGHT = 4  # that of all a block's pairs together, where its link to the next block has 1
MAX_CUTS = 50  # the weakest links, at which the search tries to exchange parts of the order
_BROKEN, _START = re.compile(r"([^\W\d_]+)[-¬⸗]$"), re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"\W?(\d{1,4})\b")

Blocks = Sequence[Sequence[Sequence[int]]]  # as `Grouping.blocks`


def block_graph(
    pieces: Items, texts: Sequence[str], blocks: Blocks, roles: Floats, is_word: Callable[[str], bool]
) -> Graph:
    """`roles` has each block's probabilities."""
    members = [[piece for line in block for piece in line] for block in blocks]
    first, last = ([own[end] for own in members] for end in (0, -1))
    boxes = pieces.around(members)
    items = replace(
        pieces,
        boxes=boxes,
        scales=np.array([np.average(pieces.scales[own], 0, pieces.characters[own] + 1) for own in members]),
        traits=np.hstack([pieces.traits[first], pieces.traits[last], roles]),
        characters=np.array([pieces.characters[own].sum() for own in members]),
    )
    nodes = [
        np.log([len(block) for block in blocks]),
        np.log1p(items.characters) / 3,
        squashed(pieces.boxes[first, 0] - boxes[:, 0], items.unit),
        squashed(boxes[:, 2] - pieces.boxes[last, 2], items.unit),
    ]
    numbers = np.array([int(n[1]) if (n := _NUMBER.match(texts[at])) else np.nan for at in first])
    edges = [
        _completions([texts[at] for at in last], [texts[at] for at in first], is_word),
        numbers - numbers[:, None] == 1,
        numbers > numbers[:, None],
    ]
    for axis in (0, 1):
        start, end, middle = boxes[:, axis], boxes[:, axis + 2], boxes[:, 1 - axis] + boxes[:, 3 - axis]
        overlap = np.minimum(end, end[:, None]) - np.maximum(start, start[:, None])
        past = ((overlap > items.unit / 4) & (middle > middle[:, None])).astype(np.float32)
        between = past @ past
        direct = past * (between == 0)
        reached = past
        for _ in range(4):
            reached = (reached + reached @ reached).clip(0, 1)
        edges += [own for one_way in (direct, np.log1p(between), reached) for own in (one_way, one_way.T)]
        # How many blocks both come under or over, as the columns of one headline do.
        edges += [np.log1p(both) for own in (past, direct) for both in (own.T @ own, own @ own.T)]
    return graph_of(items, np.tile(np.arange(len(blocks)), (len(blocks), 1)), nodes, edges)


def _completions(ends: Sequence[str], starts: Sequence[str], is_word: Callable[[str], bool]) -> Floats:
    """1 where a block's broken word is completed by another's first letters, and -1 where it is not."""
    found = np.zeros((len(ends), len(starts)))
    rests = {at: rest[0] for at, text in enumerate(starts) if (rest := _START.match(text))}
    for row, text in zip(found, ends, strict=True):
        if stem := _BROKEN.search(text):
            row[:] = -1
            row[[at for at, rest in rests.items() if not rest[0].isupper() and is_word(stem[1] + rest)]] = 1
    return found


def best_order(before: Floats, following: Floats) -> Indices:
    """From the log odds that a block is before another, and the logits that the other is the very next.

    The blocks are sorted by how many come before them. Then two neighbouring parts of the order are
    exchanged for as long as that makes it likelier.
    """
    count = len(before)
    links = np.zeros((count + 1, count + 1))  # the last is the page's start, and its end
    links[:count, :count] = log_softmax(following)
    links[:count, count] = links.diagonal()[:count]
    pairs = before * PAIR_WEIGHT / count
    order = np.argsort(-np.tanh(before / 2).sum(axis=1), kind="stable")
    for _ in range(2 * count):
        path = np.array([count, *order, count])
        held = links[path[:-1], path[1:]]  # the link at each place where the order can be cut
        cuts = np.sort(np.argsort(np.r_[-np.inf, held[1:]], kind="stable")[:MAX_CUTS])
        sums = np.zeros((count + 1, count + 1))
        sums[1:, 1:] = pairs[np.ix_(order, order)].cumsum(0).cumsum(1)
        a, b, c = np.ix_(cuts, cuts, cuts)
        gains = links[path[a], path[b + 1]] + links[path[c], path[a + 1]] + links[path[b], path[c + 1]]
        gains -= held[a] + held[b] + held[c] + sums[b, c] - sums[a, c] - sums[b, b] + sums[a, b]
        gains[(a >= b) | (b >= c)] = 0
        if gains.max() < 1e-6:
            break
        start, middle, end = cuts[list(np.unravel_index(gains.argmax(), gains.shape))]
        order = np.r_[order[:start], order[middle:end], order[start:middle], order[end:]]
    return order
