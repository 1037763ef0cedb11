"""Which pieces make a line, which lines make a block, and the role of each."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ocrfuse.ink.components import Flags, Floats
from ocrfuse.layout.learned.graph import ALIGNED, Graph, graph_of, squashed
from ocrfuse.layout.learned.items import Indices, Items
from ocrfuse.model import Role

ROLES = (
    *(Role.PARAGRAPH, Role.HEADING, Role.LIST_ITEM, Role.CAPTION, Role.FOOTNOTE, Role.MARGINAL_NOTE),
    *(Role.TABLE, Role.LABEL, Role.FORMULA, Role.ADVERTISEMENT),
    *(Role.RUNNING_TITLE, Role.PAGE_NUMBER, Role.FOOTER, Role.SIGNATURE, Role.CATCHWORD),
)
LEVELS = 3  # of headings. The network's outputs for a piece are the ROLES and then these
SAME_LINE, SAME_BLOCK = 0, 1  # its outputs for two neighbours
# A piece's neighbours, by direction: in its row, in its column, and any others over and under it.
IN_ROW, IN_COLUMN, OTHERS = 2, 3, 1
RIGHT = slice(0, IN_ROW)
AT_ONCE = 500  # pieces are compared with all the others, which bounds the memory
MAX_GAP = 4  # line heights. Text may run on across a wider one, but as another block
ROW_REACH, NEARBY = 0.9, 8  # in line heights: between the middles of a row, and for edges in line


class Grouping(NamedTuple):
    blocks: list[list[list[int]]]  # for each: its lines from the top, each as its pieces from the left
    doubts: Floats  # for each piece: how many of its characters one may expect to be in the wrong block


def piece_graph(items: Items, sources: Indices) -> Graph:
    """`sources` tells which pieces were cut from one line."""
    own, top, bottom = np.arange(len(items)), *items.boxes.T[1::2].astype(np.float32)
    parts = (_surroundings(items, own[at : at + AT_ONCE]) for at in range(0, len(items), AT_ONCE))
    neighbours, nodes = map(np.vstack, zip(*parts, strict=True))
    gaps = np.maximum(top[neighbours], top[:, None]) - np.minimum(bottom[neighbours], bottom[:, None])
    under = gaps[:, 2 * IN_ROW][neighbours[:, 2 * IN_ROW] != own]
    leading = np.quantile(under, 0.4) if len(under) else 0
    edges = [sources[neighbours] == sources[:, None], squashed(gaps - leading, items.unit / 2)]
    return graph_of(items, neighbours, [nodes], [*edges, *np.eye(neighbours.shape[1])])


def _surroundings(items: Items, own: Indices) -> tuple[Indices, Floats]:
    """For these pieces: their neighbours, and what else the pieces round them show."""
    left, top, right, bottom = items.boxes.T.astype(np.float32)
    unit, x, y, rows = items.unit, (left + right) / 2, (top + bottom) / 2, np.arange(len(own))
    across = np.maximum(left, left[own, None]) - np.minimum(
        right, right[own, None]
    )  # negative if they overlap
    down, steps = np.maximum(top, top[own, None]) - np.minimum(bottom, bottom[own, None]), y - y[own, None]
    in_row = (down < (ROW_REACH - 1) * unit) & (across > -unit)
    is_free = np.arange(len(items)) != own[:, None]

    def nearest(candidates: Flags, costs: Floats, count: int) -> Iterator[Indices]:
        costs = np.where(candidates & is_free, costs, np.inf)
        for _ in range(count):
            best = np.where(np.isfinite(costs.min(axis=1)), costs.argmin(axis=1), own)
            costs[rows, best], is_free[rows, best] = np.inf, False
            yield best

    found: list[Indices] = []
    for side in (x > x[own, None], x < x[own, None]):
        found += nearest(side & in_row, across + 6 * abs(steps), IN_ROW)
    for side in (steps > 0, steps < 0):
        found += nearest(side & (across < 0), down + abs(left - left[own, None]) / 1000, IN_COLUMN)
        found += nearest(side & ~in_row, down + across.clip(0) / 4, OTHERS)

    near = abs(steps) < NEARBY * unit
    nodes = [np.log((near & (abs(at - at[own, None]) < ALIGNED * unit)).sum(1)) for at in (left, x, right)]
    # How far the space just beyond each end stays open, up and down: far in a gutter, not between words.
    for at in (left[own, None] - ALIGNED * unit, right[own, None] + ALIGNED * unit):
        crosses = (left < at) & (at < right) & ~in_row
        nodes += [squashed(np.where(crosses & (s > 0), s, np.inf).min(1), 2 * unit) for s in (steps, -steps)]
    return np.column_stack(found), np.column_stack(nodes)


def group(items: Items, neighbours: Indices, links: Floats) -> Grouping:
    """`links` are the network's log odds for each piece and each of its neighbours."""
    own, is_text = np.arange(len(items))[:, None], items.characters > 0
    is_edge = (neighbours != own) & is_text[neighbours] & is_text[:, None]
    top, bottom = items.boxes[:, 1], items.boxes[:, 3]
    gaps = np.maximum(top[neighbours], top[own]) - np.minimum(bottom[neighbours], bottom[own])
    is_edge &= gaps < MAX_GAP * np.maximum(bottom - top, items.unit)[own]
    lines = _lines(neighbours[:, RIGHT], np.where(is_edge, links[..., SAME_LINE], -np.inf)[:, RIGHT])
    line_of = np.zeros(len(items), np.intp)
    for number, line in enumerate(lines):
        line_of[line] = number
    a, b = np.broadcast_to(own, neighbours.shape)[is_edge], neighbours[is_edge]
    odds = links[..., SAME_BLOCK][is_edge]
    block_of = _clusters(len(lines), line_of[a], line_of[b], odds)
    middles = items.boxes[:, 1] + items.boxes[:, 3]
    blocks: dict[int, list[list[int]]] = defaultdict(list)
    for number in sorted(range(len(lines)), key=lambda number: middles[lines[number]].mean()):
        blocks[block_of[number]].append(lines[number])
    owners = block_of[line_of]
    wrong = 1 / (1 + np.exp(np.where(owners[a] == owners[b], odds, -odds).clip(-30, 30)))
    doubts = np.bincount(a, wrong, len(items)) * items.characters / neighbours.shape[1]
    return Grouping(list(blocks.values()), doubts)


def _lines(to_the_right: Indices, odds: Floats) -> list[list[int]]:
    """The likeliest links first. A piece has one piece on each side at most."""
    following: dict[int, int] = {}
    followers = set()
    for at in np.argsort(-odds, axis=None, kind="stable")[: (odds > 0).sum()].tolist():
        piece, other = at // odds.shape[1], int(to_the_right.flat[at])
        if piece not in following and other not in followers:
            following[piece] = other
            followers.add(other)
    lines = [[piece] for piece in range(len(odds)) if piece not in followers]
    for line in lines:
        while line[-1] in following:
            line.append(following[line[-1]])
    return lines


def _clusters(count: int, a: Indices, b: Indices, odds: Floats) -> Indices:
    """Correlation clustering: two clusters are merged while the links between them are, in sum, for it."""
    sums: list[dict[int, float]] = [defaultdict(float) for _ in range(count)]
    for one, other, value in zip(a.tolist(), b.tolist(), odds.tolist(), strict=True):
        if one != other:
            sums[one][other] = sums[other][one] = sums[one][other] + value
    waiting = [
        (-value, one, other) for one, own in enumerate(sums) for other, value in own.items() if value > 0
    ]
    heapq.heapify(waiting)
    labels = np.arange(count)
    while waiting:
        value, kept, merged = heapq.heappop(waiting)
        if sums[kept].get(merged) != -value:
            continue  # one of the two has changed since
        if len(sums[kept]) < len(sums[merged]):
            kept, merged = merged, kept
        labels[labels == merged] = kept
        for other, value in sums[merged].items():
            del sums[other][merged]
            if other != kept:
                sums[kept][other] = sums[other][kept] = total = sums[kept][other] + value
                if total > 0:
                    heapq.heappush(waiting, (-total, kept, other))
        sums[merged] = {}
    return labels
