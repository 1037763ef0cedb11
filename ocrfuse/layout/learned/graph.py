"""What a network is given: each item's place on the page, and how it lies to each of its neighbours."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.items import Indices, Items

Array = Any  # numpy's, or in training PyTorch's
FAR = 1e6  # pixels
ALIGNED = 0.35  # line heights, between edges that are in line


class Graph(NamedTuple):
    nodes: Array  # for each item, its features
    neighbours: Array  # for each item, as many others. It stands in itself for one that is missing
    edges: Array  # for each item and each of its neighbours, their features


def graph_of(items: Items, neighbours: Indices, nodes: Sequence[Array], edges: Sequence[Array]) -> Graph:
    """`nodes` and `edges` are further features."""
    rules = list(_nearest_rules(items))
    node_features = np.column_stack([items.traits, *_places(items, rules), *nodes])
    features = [*_relations(items, neighbours, rules), *edges]
    edge_features = np.empty((len(features), *neighbours.shape), np.float32)
    for row, feature in zip(edge_features, features, strict=True):
        row[:] = feature
    return Graph(node_features.astype(np.float32), neighbours, np.moveaxis(edge_features, 0, -1))


def squashed(lengths: Floats, unit: float) -> Floats:
    """Fine near zero and coarse far from it, as a reader sees a distance."""
    return np.asarray(np.arcsinh(lengths.clip(-60 * unit, 60 * unit) * (3 / unit)) / 3)


class _Side(NamedTuple):
    """For each item, the nearest rule on one side of its centre."""

    axis: int  # along which the rule lies from the item: 0 for x
    sign: int
    at: Floats
    start: Floats
    end: Floats


def _nearest_rules(items: Items) -> Iterator[_Side]:
    centres = (items.boxes[:, :2] + items.boxes[:, 2:]) / 2
    for axis, found in enumerate([items.vertical, items.horizontal]):
        across, along = centres[:, axis, None], centres[:, 1 - axis, None]
        for sign in (-1, 1):
            rules = np.vstack([found, (sign * FAR, -FAR, FAR)])
            steps = sign * (rules[:, 0] - across)
            is_there = (steps > 0) & (rules[:, 1] < along) & (along < rules[:, 2])
            yield _Side(axis, sign, *rules[np.where(is_there, steps, np.inf).argmin(axis=1)].T)


def _places(items: Items, rules: Sequence[_Side]) -> Iterator[Floats]:
    boxes, unit = items.boxes, items.unit
    text = boxes[items.characters > 0] if items.characters.any() else boxes
    low, high = text[:, :2].min(axis=0), text[:, 2:].max(axis=0)
    sizes, span = boxes[:, 2:] - boxes[:, :2], (high - low).clip(unit)
    yield (3 * (items.scales - items.usual)).clip(-4, 4) * (items.characters > 0)[:, None]
    yield squashed(sizes, unit)
    yield squashed(np.hstack([boxes[:, :2] - low, high - boxes[:, 2:]]), unit)
    yield squashed(boxes[:, 0] + boxes[:, 2] - low[0] - high[0], 2 * unit)
    yield (2 * (boxes - np.tile(low, 2)) / np.tile(span, 2) - 1).clip(-2, 2)
    yield (2 * boxes / np.tile(items.page, 2) - 1).clip(-2, 2)
    yield (2 * sizes / span).clip(0, 3)
    yield np.tile(np.log([*(span / unit / 30), items.page[0] / items.page[1]]), (len(items), 1))
    for axis, sign, at, start, end in rules:
        is_found = abs(at) < FAR
        lengths = (
            sign * (at - boxes[:, axis + 1 + sign]),
            boxes[:, 1 - axis] - start,
            end - boxes[:, 3 - axis],
        )
        yield np.column_stack([is_found, *(is_found * squashed(length, unit) for length in lengths)])


def _relations(items: Items, neighbours: Indices, rules: Sequence[_Side]) -> Iterator[Array]:
    boxes, unit = items.boxes.T.astype(np.float32), items.unit
    own, other = boxes[:, :, None], boxes[:, neighbours]
    centres = (boxes[:2] + boxes[2:]) / 2
    yield neighbours == np.arange(len(items))[:, None]
    for axis in (0, 1):
        start, end, other_start, other_end = own[axis], own[axis + 2], other[axis], other[axis + 2]
        for step in (
            other_start - start,
            other_end - end,
            centres[axis, neighbours] - centres[axis, :, None],
        ):
            yield squashed(step, unit)
            yield (1 - abs(step) / (2 * ALIGNED * unit)).clip(0)
        yield squashed(other_start - end, unit)
        yield squashed(start - other_end, unit)
        shared = (np.minimum(end, other_end) - np.maximum(start, other_start)).clip(0)
        yield shared / (end - start).clip(1)
        yield shared / (other_end - other_start).clip(1)
    is_text = (items.characters > 0)[:, None] & (items.characters > 0)[neighbours]
    for scale in items.scales.T:
        yield (4 * (scale[neighbours] - scale[:, None])).clip(-3, 3) * is_text
    for axis, sign, at, start, end in rules:
        across, along = centres[axis, neighbours], centres[1 - axis, neighbours]
        yield sign * (across - at[:, None]) > 0
        yield (abs(at) < FAR)[:, None] & (start[:, None] < along) & (along < end[:, None])
        yield (abs(at) < FAR)[:, None] & (abs(at[neighbours] - at[:, None]) < unit / 2)
