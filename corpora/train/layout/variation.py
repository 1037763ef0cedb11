"""Makes new pages of those that were read, so that the model learns no one page and no one face."""

from dataclasses import replace

import numpy as np

from corpora.train.layout.examples import LayoutExample
from corpora.train.layout.truth import UNKNOWN
from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.grouping import ROLES
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.traits import CASE, SCALES, STYLES, TRAITS
from ocrfuse.model import Role
from ocrfuse.model.roles import FURNITURE

_FURNITURE = [ROLES.index(role) for role in FURNITURE]
# With the chance that a page has none of them.
_LOST_TRAITS = [
    (CASE, 0.04),
    ((*CASE, "spaces", "words"), 0.04),
    (STYLES, 0.15),
    (("starts with a bullet",), 0.15),
    (("shade", "ink near", "ink around"), 0.1),
]


def excerpt(rng: np.random.Generator, page: LayoutExample) -> LayoutExample:
    """A few blocks or a few rows, alone on the page. Generated pages are full, and real ones need not be."""
    items, true = page.items, page.labels
    known = np.flatnonzero((true.block != UNKNOWN) & ~np.isin(true.role, _FURNITURE))
    if len(known) < 2:
        return page
    cells = known[true.role[known] == ROLES.index(Role.TABLE)]
    seed = rng.choice(cells if len(cells) and rng.random() < 0.6 else known)
    before, after = rng.geometric(0.4, 2) - 1
    blocks = np.unique(true.block[known])
    at = np.searchsorted(blocks, true.block[seed])
    is_kept = np.isin(true.block, blocks[max(at - before, 0) : at + after + 1]) & ~np.isin(
        true.role, _FURNITURE
    )
    middles = (items.boxes[:, 1] + items.boxes[:, 3]) / 2
    if rng.random() < 0.4:
        is_kept = is_kept | (rng.random() < 0.4)
        is_kept &= middles < middles[is_kept].min() + items.unit * rng.uniform(3.5, 18)
    low, high = items.boxes[is_kept, :2].min(axis=0), items.boxes[is_kept, 2:].max(axis=0)
    low, high = low - items.unit * np.array([2, 0.8]), high + items.unit * np.array([2, 0.8])
    is_kept |= (true.line == UNKNOWN) & (items.boxes[:, :2] > low).all(1) & (items.boxes[:, 2:] < high).all(1)
    if not items.characters[is_kept].any():
        return page

    def within(rules: Floats, axis: int) -> Floats:
        ends = rules[:, 1:].clip(low[1 - axis], high[1 - axis])
        is_in = (low[axis] < rules[:, 0]) & (rules[:, 0] < high[axis]) & (ends[:, 1] > ends[:, 0])
        return np.column_stack([rules[:, 0], ends])[is_in]

    page = page.only(np.flatnonzero(is_kept))
    items = replace(page.items, vertical=within(items.vertical, 0), horizontal=within(items.horizontal, 1))
    if np.isin(page.labels.role, _FURNITURE).any():
        return replace(page, items=items)
    size = np.maximum(
        (high - low) * np.exp(rng.uniform(0, [0.5, 1.8])), (high - low)[0] * rng.uniform(0, 1.4)
    )
    return replace(page, items=_moved(items, (size - high + low) * rng.uniform(0, [1, 0.5]) - low, size))


def varied(rng: np.random.Generator, page: LayoutExample) -> LayoutExample:
    """As if it were set in another face, scanned otherwise, or read worse."""
    items = _distorted(rng, page.items)
    scales = items.scales + rng.normal(0, rng.uniform(0, [0.05, 0.04, 0.04, 0.12, 0.08]), items.scales.shape)
    traits = items.traits.copy()
    for names, chance in _LOST_TRAITS:
        traits[:, [TRAITS.index(name) for name in names]] *= rng.random() > chance
    traits[:, TRAITS.index("confidence")] *= min(rng.uniform(0.6, 2), 1)
    lost = rng.choice([0, 0, 0, 0, 0.3, 1])
    horizontal, vertical = (own[rng.random(len(own)) >= lost] for own in (items.horizontal, items.vertical))
    items = replace(items, scales=scales, traits=traits, horizontal=horizontal, vertical=vertical)
    # The scan is cropped closer, or shows more around the page.
    room = np.array([items.boxes[:, :2].min(axis=0), items.page - items.boxes[:, 2:].max(axis=0)]).clip(0)
    before, after = (np.exp(rng.normal(0, 0.6, (2, 2))) - 1).clip(max=1.5) * room * (rng.random() < 0.6)
    return replace(page, items=_moved(items, before, items.page + before + after))


def _distorted(rng: np.random.Generator, items: Items) -> Items:
    wide, tall, high = np.exp(rng.normal(0, [0.14, 0.08, 0.1]))
    left, top, right, bottom = items.boxes.T
    x, y = (left + right) / 2, (top + bottom) / 2
    shear, slope = rng.normal(0, 0.008, 2) * (rng.random() < 0.4)
    shift, y = shear * (y - y.mean()), (y + slope * (x - x.mean())) * tall
    half = (bottom - top) / 2 * np.where(items.characters > 0, high, tall)
    boxes = np.column_stack([(left + shift) * wide, y - half, (right + shift) * wide, y + half])
    boxes += rng.normal(0, rng.uniform(0, 0.05) * items.unit, boxes.shape)
    boxes[:, 2] = np.maximum(boxes[:, 2], boxes[:, 0] + 1)
    return replace(
        items,
        boxes=boxes,
        scales=items.scales + np.log(high) * (np.array(SCALES) == "height"),
        horizontal=items.horizontal * (tall, wide, wide),
        vertical=items.vertical * (wide, tall, tall),
        page=items.page * (wide, tall),
    )


def _moved(items: Items, by: Floats, page: Floats) -> Items:
    horizontal, vertical = items.horizontal + by[[1, 0, 0]], items.vertical + by[[0, 1, 1]]
    return replace(
        items, boxes=items.boxes + np.tile(by, 2), horizontal=horizontal, vertical=vertical, page=page
    )
