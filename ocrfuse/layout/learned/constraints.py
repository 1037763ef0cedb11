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
IN_CAPITALS = 0.7  # of a running title's characters; other text beside a number may be a numbered line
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
    cut = [part for block in rest if block for part in _uninterrupted(pieces, block)]
    downwards = centres[:, 1].argsort(kind="stable")
    tables = [downwards[owners[downwards] == own, None].tolist() for own in np.unique(owners[owners >= 0])]
    text, numbers = _without_page_numbers(pieces, cut)
    chances = block_roles(pieces, blocks := [*numbers, *text, *tables], logits)
    chances[: len(numbers)] = np.array(ROLES) == Role.PAGE_NUMBER
    chances[len(blocks) - len(tables) :] = np.arange(len(ROLES)) == _TABLE
    return blocks, chances


def _without_page_numbers(pieces: Items, blocks: Blocks) -> tuple[Blocks, Blocks]:
    """A number in a top corner of the text stands apart from the running title in its row."""
    text, trait = pieces.boxes[pieces.characters > 0], dict(zip(TRAITS, pieces.traits.T, strict=True))
    is_number = (trait["is a number"] > 0) | ((trait["is a roman number"] > 0) & (trait["capitals"] == 0))
    in_corner = np.minimum(pieces.boxes[:, 0] - text[:, 0].min(), text[:, 2].max() - pieces.boxes[:, 2])
    is_number &= np.maximum(in_corner, pieces.boxes[:, 1] - text[:, 1].min()) < pieces.unit
    for at, (line, *others) in enumerate(blocks):
        title = [piece for piece in line if not is_number[piece]]
        if not others and len(line) == 2 and len(title) == 1 and trait["capitals"][title[0]] > IN_CAPITALS:
            return [*blocks[:at], [title], *blocks[at + 1 :]], [[[o for o in line if is_number[o]]]]
    return blocks, []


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
