"""The role of each block, from those of its pieces."""

from collections.abc import Sequence

import numpy as np

from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.grouping import LEVELS, ROLES
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.network import log_softmax
from ocrfuse.layout.learned.ordering import Blocks
from ocrfuse.layout.learned.traits import TRAITS
from ocrfuse.model import Role
from ocrfuse.model.roles import FURNITURE

ASIDES = FURNITURE | {Role.MARGINAL_NOTE}  # these are read before or after the body, not within it
MIN_FORMULA = 0.9  # its probability, since its words are dropped
MAX_FURNITURE = 200  # characters. Markdown and TEI leave it out, so a longer block is kept as text
MIN_BODY = 12  # characters; a shorter block may be a stray mark, and shows no margin


def block_roles(pieces: Items, blocks: Blocks, logits: Floats) -> Floats:
    """For each block, the probability of each of the ROLES."""
    chances = np.exp(log_softmax(logits[:, :-LEVELS])) * (pieces.characters > 0)[:, None]
    members = ([piece for line in block for piece in line] for block in blocks)
    return np.array([np.average(chances[own], 0, (pieces.characters[own] + 1) ** 0.5) for own in members])


def chosen_roles(pieces: Items, members: Sequence[Sequence[int]], chances: Floats) -> list[Role]:
    """Each block's likeliest role that its place allows, since some roles take it out of the text."""
    left, top, right, bottom = pieces.around(members).T
    is_body = ~np.isin(np.array(ROLES)[chances.argmax(axis=1)], [*ASIDES, Role.FOOTNOTE, Role.LABEL])
    lengths = np.array([pieces.characters[own].sum() for own in members])
    is_body &= lengths >= MIN_BODY
    above, below = is_body & (bottom < top[:, None]), is_body & (top > bottom[:, None])
    in_column = (left < right[:, None]) & (left[:, None] < right)
    barred = dict.fromkeys(FURNITURE, (above.any(axis=1) & below.any(axis=1)) | (lengths > MAX_FURNITURE))
    barred[Role.HEADING] = np.full(len(top), np.count_nonzero(lengths) < 2)  # it would head nothing
    barred[Role.FOOTNOTE] = (below & in_column).any(axis=1)
    has_relation = np.array([pieces.traits[own, TRAITS.index("has a relation")].any() for own in members])
    barred[Role.FORMULA] = (chances[:, ROLES.index(Role.FORMULA)] < MIN_FORMULA) | ~has_relation
    allowed = np.column_stack([~barred.get(role, np.zeros(len(top), bool)) for role in ROLES])
    roles = [ROLES[at] for at in ((chances + 1) * allowed).argmax(axis=1)]
    # A gathering may be marked by a bare number too, but far more often that is the page's.
    is_number = [pieces.traits[own, TRAITS.index("is a number")].all() for own in members]
    return [
        Role.PAGE_NUMBER if number and role in FURNITURE else role
        for role, number in zip(roles, is_number, strict=True)
    ]
