"""Brings the columns of an article together under its headline.

Cuts along the gutters cannot do that where articles interlock, as one over columns 1 and 2 does with
another, further down, over columns 2 and 3.
"""

from collections.abc import Sequence
from itertools import combinations, compress, groupby
from operator import not_

from ocrfuse.model import Block, Box, Role
from ocrfuse.model.geometry import union, x_overlap

UNDER = 0.2  # of a block's width, that a centred headline covers at least
RIVAL = 0.75  # of the height of a headline's lines; a smaller heading under it is a part of its article
RULE_WIDTH = 0.7  # of a block's width; a shorter rule parts the items of one article

_Placed = list[tuple[int, Block]]  # each block with the number of its column


def by_article(columns: list[list[Block]], rules: Sequence[Box], stops: tuple[str, ...]) -> list[list[Block]]:
    """The same blocks. Those of an article that others interrupt are moved up to its headline."""
    placed = [(number, block) for number, column in enumerate(columns) for block in column]
    tables = {
        n: Block(box=union(o.box for o in column)) for n, column in enumerate(columns) if column[0].cell
    }
    headings = [block for _, block in placed if block.role == Role.HEADING and block.box]
    for headline in headings if len(columns) > 1 else ():
        rivals = [h.box for h in headings if h.box and _size(h) > RIVAL * _size(headline)]
        ends = [*((rule, RULE_WIDTH) for rule in rules), *((box, UNDER) for box in rivals)]
        wholes = [tables.get(number, block) for number, block in placed]
        article = [_is_under(block, headline, ends) for block in wholes]
        boxes = [block.box for block in compress(wholes, article) if block.box]
        if any(x_overlap(a, b) < 0 for a, b in combinations(boxes, 2)) and not _goes_on(
            placed, article, stops
        ):
            placed = _gathered(placed, headline, article)
    return [[block for _, block in run] for _, run in groupby(placed, lambda entry: entry[0])]


def _size(heading: Block) -> float:
    return max(line.box.height if line.box else 0 for line in heading.lines)


def _is_under(block: Block, headline: Block, ends: Sequence[tuple[Box, float]]) -> bool:
    """With none of the `ends` between the two: boxes, each with the share of the block that it must cover."""
    box, top = block.box, headline.box
    if not (box and top) or block.role == Role.FOOTNOTE or box.top < top.bottom - _size(headline) / 2:
        return False
    return x_overlap(box, top) > UNDER * box.width and not any(
        top.bottom + _size(headline) / 2 < end.bottom
        and end.top <= box.top
        and x_overlap(end, box) > share * box.width
        for end, share in ends
    )


def _goes_on(placed: _Placed, article: list[bool], stops: tuple[str, ...]) -> bool:
    """Whether its text continues the column before, as under a masthead, which is no headline."""
    first = article.index(True)
    before, block = placed[first - 1][1], placed[first][1]
    is_next_column = bool(before.box and block.box and before.box.bottom > block.box.bottom)
    return is_next_column and before.role == Role.PARAGRAPH and not before.lines[-1].text.endswith(stops)


def _gathered(placed: _Placed, headline: Block, article: list[bool]) -> _Placed:
    own, others = list(compress(placed, article)), list(compress(placed, map(not_, article)))
    at = next(index for index, (_, block) in enumerate(others, 1) if block is headline)
    return [*others[:at], *own, *others[at:]]
