"""The role of each block, from those of its pieces."""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.grouping import LEVELS, ROLES
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.network import log_softmax
from ocrfuse.layout.learned.ordering import Blocks
from ocrfuse.model import Role
from ocrfuse.model.roles import FURNITURE

ASIDES = FURNITURE | {Role.MARGINAL_NOTE}  # these are read before or after the body, not within it
MIN_RULED = 0.1  # the probability of a table that a grid of rules needs; columns and charts have less
MIN_FORMULA = 0.9  # its probability, since its words are dropped
MIN_BODY = 25  # characters; a shorter block may be a stray mark, and shows no margin
_TABLE = ROLES.index(Role.TABLE)


def block_roles(pieces: Items, blocks: Blocks, logits: Floats) -> Floats:
    """For each block, the probability of each of the ROLES."""
    chances = np.exp(log_softmax(logits[:, :-LEVELS])) * (pieces.characters > 0)[:, None]
    members = ([piece for line in block for piece in line] for block in blocks)
    return np.array([np.average(chances[own], 0, (pieces.characters[own] + 1) ** 0.5) for own in members])


def chosen_roles(pieces: Items, members: Sequence[Sequence[int]], chances: Floats) -> list[Role]:
    """Each block's likeliest role that its place allows. A role that moves it out of the body needs a margin."""
    left, top, right, bottom = pieces.around(members).T
    is_body = ~np.isin(np.array(ROLES)[chances.argmax(axis=1)], [*ASIDES, Role.FOOTNOTE, Role.LABEL])
    is_body &= np.array([pieces.characters[own].sum() for own in members]) >= MIN_BODY
    above, below = is_body & (bottom < top[:, None]), is_body & (top > bottom[:, None])
    in_column = (left < right[:, None]) & (left[:, None] < right)
    barred = dict.fromkeys(FURNITURE, above.any(axis=1) & below.any(axis=1))
    barred[Role.FOOTNOTE] = (below & in_column).any(axis=1)
    barred[Role.FORMULA] = chances[:, ROLES.index(Role.FORMULA)] < MIN_FORMULA
    allowed = np.column_stack([~barred.get(role, np.zeros(len(top), bool)) for role in ROLES])
    return [ROLES[at] for at in ((chances + 1) * allowed).argmax(axis=1)]


def with_whole_tables(
    pieces: Items, blocks: Blocks, logits: Floats, grids: Sequence[Sequence[int]]
) -> tuple[Blocks, Floats]:
    """The blocks and their roles, once each table has all that lies in its grid of rules, or amid its cells."""
    owners = np.full(len(pieces), -1)
    for number, grid in enumerate(grids):
        own = [piece for piece in grid if owners[piece] < 0]
        if own and block_roles(pieces, [[own]], logits)[0, _TABLE] > MIN_RULED:
            owners[own] = number
    centres = (pieces.boxes[:, :2] + pieces.boxes[:, 2:]) / 2
    members = [[piece for line in block for piece in line if owners[piece] < 0] for block in blocks]
    for number in np.flatnonzero(block_roles(pieces, blocks, logits).argmax(axis=1) == _TABLE):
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
    """A block, cut wherever other text stands between two of its lines, which would else be read out of turn."""
    left, top, right, bottom = pieces.around(lines).T[:, :, None]
    starts, ends = np.maximum(left[1:], left[:-1]), np.minimum(right[1:], right[:-1])
    others = np.delete(pieces.boxes, [*chain(*lines), *np.flatnonzero(pieces.characters == 0)], axis=0)
    middles = (others[:, 1] + others[:, 3]) / 2
    is_between = (
        (bottom[:-1] < middles) & (middles < top[1:]) & (others[:, 0] < ends) & (starts < others[:, 2])
    )
    return [lines[a:b] for a, b in pairwise([0, *np.flatnonzero(is_between.any(axis=1)) + 1, None])]
