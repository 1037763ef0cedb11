"""What holds whatever the network says: a table is whole, and no block is in another."""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.grouping import ROLES
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.ordering import Blocks
from ocrfuse.layout.learned.roles import block_roles
from ocrfuse.layout.learned.traits import TRAITS
from ocrfuse.model import Role

MIN_RULED = 0.1  # the probability of a table that a grid of rules needs; columns and charts have less
_TABLE = ROLES.index(Role.TABLE)


def constrained(
    pieces: Items, blocks: Blocks, logits: Floats, grids: Sequence[Sequence[int]]
) -> tuple[Blocks, Floats]:
    """The blocks and their roles, once each table has all that lies in its rules or amid its cells."""
    owners = np.full(len(pieces), -1)
    for number, grid in enumerate(grids):
        own = [piece for piece in grid if owners[piece] < 0]
        if own and block_roles(pieces, [[own]], logits)[0, _TABLE] > MIN_RULED:
            owners[own] = number
    centres = (pieces.boxes[:, :2] + pieces.boxes[:, 2:]) / 2
    members = [[piece for line in block for piece in line if owners[piece] < 0] for block in blocks]
    for number in np.flatnonzero(block_roles(pieces, blocks, logits).argmax(axis=1) == _TABLE).tolist():
        if len(own := members[number]) == sum(map(len, blocks[number])) and (owners[own] < 0).all():
            low, high = pieces.boxes[own, :2].min(axis=0), pieces.boxes[own, 2:].max(axis=0)
            is_amid = (low < centres).all(axis=1) & (centres < high).all(axis=1) & (pieces.characters > 0)
            for other in (other for other in members if is_amid[other].all()):
                owners[other] = len(grids) + number
    rest = [[own for line in block if (own := [at for at in line if owners[at] < 0])] for block in blocks]
    rest = [part for block in rest if block for part in _uninterrupted(pieces, block)]
    downwards = centres[:, 1].argsort(kind="stable")
    tables = [downwards[owners[downwards] == own, None].tolist() for own in np.unique(owners[owners >= 0])]
    chances = block_roles(pieces, blocks := [*rest, *tables], logits)
    chances[len(blocks) - len(tables) :] = np.arange(len(ROLES)) == _TABLE
    return blocks, chances


def _uninterrupted(pieces: Items, lines: list[list[int]]) -> list[list[list[int]]]:
    """A block, cut wherever other text stands between its lines, which would else be read out of turn."""
    left, top, right, bottom = pieces.around(lines).T[:, :, None]
    starts, ends = np.maximum(left[1:], left[:-1]), np.minimum(right[1:], right[:-1])
    is_picture = (pieces.characters == 0) & (pieces.traits[:, TRAITS.index("unread")] == 0)
    others = np.delete(pieces.boxes, [*chain(*lines), *np.flatnonzero(is_picture)], axis=0)
    middles = (others[:, 1] + others[:, 3]) / 2
    is_between = (
        (bottom[:-1] < middles) & (middles < top[1:]) & (others[:, 0] < ends) & (starts < others[:, 2])
    )
    return [lines[a:b] for a, b in pairwise([0, *np.flatnonzero(is_between.any(axis=1)) + 1, None])]
