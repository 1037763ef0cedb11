"""Runs the two networks on a page's pieces: its blocks, with their roles and in their order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.constraints import constrained
from ocrfuse.layout.learned.grouping import LEVELS, ROLES, group, piece_graph
from ocrfuse.layout.learned.items import Indices, Items
from ocrfuse.layout.learned.network import Weights, log_softmax, scores, shipped_weights
from ocrfuse.layout.learned.opinions import OrderOpinion, heeding, places_in
from ocrfuse.layout.learned.ordering import BEFORE, NEXT, best_order, block_graph
from ocrfuse.layout.learned.roles import ASIDES, chosen_roles
from ocrfuse.model import Role

MAX_BLOCKS = 500  # the time grows with the square. With more, they keep the order that they came in
FIRST_ORDER = 4  # the log odds that cuts along the gutters give to each of their choices
DETECTED_LINE = 2  # the same, that two pieces of a line as it was found belong together
ROLE_OPINION = 3  # the log odds that another model's role adds


@dataclass(frozen=True)
class Evidence:
    """What is known of a page besides its own words and ink."""

    is_word: Callable[[str], bool] = lambda word: True
    orders: Sequence[OrderOpinion] = ()
    first_order: float = FIRST_ORDER  # the weight of the order that the lines come in


@dataclass(frozen=True)
class FoundBlock:
    lines: list[list[int]]  # from the top, each as its pieces from the left
    role: Role
    level: int  # if it is a heading
    # In characters: those that may be grouped wrongly, have another role, be out of place, or lead elsewhere.
    doubts: list[float]


def predict(
    items: Items,
    texts: Sequence[str],
    sources: Indices,
    evidence: Evidence,
    *,
    given_roles: Sequence[str | None] = (),
    grids: Sequence[Sequence[int]] = (),
    weights: Callable[[str], Weights] = shipped_weights,
) -> list[FoundBlock]:
    """The blocks of text: those of the body in their order, then the others."""
    graph = piece_graph(items, sources)
    logits, links = scores(weights("grouping"), graph)
    for own, given in zip(logits, given_roles, strict=False):
        own[:-LEVELS] += ROLE_OPINION * np.array([given == role for role in ROLES])
    links += DETECTED_LINE * (sources[graph.neighbours] == sources[:, None])[..., None]
    grouping = group(items, graph.neighbours, links)
    blocks, chances = constrained(items, grouping.blocks, logits, grids)
    members = [[piece for line in block for piece in line] for block in blocks]
    lengths = np.array([items.characters[own].sum() for own in members])
    roles = {at: role for at, role in enumerate(chosen_roles(items, members, chances)) if lengths[at]}
    body = [at for at, role in roles.items() if role not in ASIDES]
    first = np.array([np.median(members[at]) for at in body])
    doubts = np.zeros((len(blocks), 4))
    doubts[:, 0] = [grouping.doubts[own].sum() for own in members]
    doubts[:, 1] = (1 - chances.max(axis=1)) * lengths
    if len(body) < 2 or len(blocks) > MAX_BLOCKS:
        order, doubts[body, 2:] = first.argsort(), lengths[body, None] * (len(body) > 1)
    else:
        graph = block_graph(items, texts, blocks, chances, evidence.is_word)
        pairs = scores(weights("order"), graph)[1][np.ix_(body, body)]
        own_texts = [" ".join(texts[piece] for piece in members[at]) for at in body]
        others = [(places_in(own_texts, text), weight) for text, weight in evidence.orders]
        heard = heeding(others, lengths[body], pairs[..., BEFORE] - pairs[..., BEFORE].T, pairs[..., NEXT])
        order = best_order(*heeding([(first, evidence.first_order)], lengths[body], *heard))
        # The first order has no say in the doubts, so that they are great where it overrules the network.
        doubts[body, 2:] = _order_doubts(*heard, order, lengths[body])
        order = np.array(sorted(order, key=lambda at: roles[body[at]] == Role.FOOTNOTE))
    levels = [int(logits[own, -LEVELS:].sum(axis=0).argmax()) + 1 for own in members]
    return [
        FoundBlock([list(line) for line in blocks[at]], roles[at], levels[at], doubts[at].tolist())
        for at in [*(body[at] for at in order), *(at for at, role in roles.items() if role in ASIDES)]
    ]


def _order_doubts(before: Floats, following: Floats, order: Indices, lengths: Floats) -> Floats:
    """For each block, the expected characters out of place, by its pairs and by its link to the next."""
    ranks = order.argsort()
    wrong = (1 - np.tanh(before * np.sign(ranks - ranks[:, None]) / 2)) / 2 * (ranks != ranks[:, None])
    after = order[np.minimum(ranks + 1, len(order) - 1)]
    is_unlinked = 1 - np.exp(log_softmax(following)[np.arange(len(order)), after])
    by_pairs = np.minimum(wrong.max(axis=1) * lengths, wrong @ lengths)
    return np.column_stack([by_pairs, is_unlinked * np.minimum(lengths, lengths[after])])
