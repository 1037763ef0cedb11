"""Gathers each picture with its labels and its caption, and gives it a place among the text."""

from collections.abc import Sequence
from itertools import compress

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.assemble import group
from ocrfuse.model import Block, Box, Medium, Region, Role
from ocrfuse.model.geometry import share_inside, union, x_overlap, y_overlap

# In line heights.
LABEL_REACH = 2.5  # to the picture, or to another label
CAPTION_REACH = 4
MIN_DRAWING = 2  # a smaller shape near a label is a letter
PADDING = 1.5  # from a table's text to its outer rules
MOSTLY = 0.6  # of a box's area


def figures_of(pictures: Sequence[Block], text: Sequence[Block], ink: PageInk, height: float) -> list[Region]:
    """A region for each block without lines, and for each chart."""
    figures = _charts(pictures, text, ink, height)
    charts = [own[0].box for own in figures]
    figures += [
        [block]
        for block in pictures
        if block.is_unread or not any(share_inside(block.box, chart) > MOSTLY for chart in charts)
    ]
    for caption in (block for block in text if block.role == Role.CAPTION):
        rivals = [*(own for own in figures if own[0].medium == Medium.IMAGE), *([o] for o in text if o.cell)]
        nearest = min(rivals, key=lambda own: _gap(caption, own[0]), default=None)
        if nearest and not nearest[0].cell and _gap(caption, nearest[0]) < CAPTION_REACH * height:
            nearest.append(caption)
    return [group(own, role=Role.ILLUSTRATION if own[1:] else None) for own in figures]


def _charts(
    pictures: Sequence[Block], text: Sequence[Block], ink: PageInk, height: float
) -> list[list[Block]]:
    """Each as a picture and its labels. A chart has too little ink to be found without them."""
    if not (labels := [block for block in text if block.role == Role.LABEL]):
        return []
    prose = [block.box for block in text if block.role != Role.LABEL]
    stats = ink.shapes[1][1:]
    shapes = (
        ink.box(*own) for own in stats[stats[:, 2:4].max(1) * ink.scale > MIN_DRAWING * height, :4].tolist()
    )
    drawn = [Block(box=box) for box in shapes] + [
        o for o in pictures if o.medium == Medium.IMAGE and not o.role
    ]
    drawn = [block for block in drawn if not any(share_inside(box, block.box) > MOSTLY for box in prose)]
    members = labels + drawn
    owners = list(range(len(members)))
    for at, label in enumerate(labels):
        near = {
            own
            for own, other in zip(owners, members, strict=True)
            if _gap(label, other) < LABEL_REACH * height
        }
        owners = [owners[at] if own in near else own for own in owners]
    charts = (
        list(compress(members, (own == chart for own in owners)))
        for chart in dict.fromkeys(owners[: len(labels)])
    )
    return [
        [Block(box=union(block.box for block in own), medium=Medium.IMAGE), *(o for o in own if o.lines)]
        for own in charts
        if not own[-1].lines  # or nothing is drawn there
    ]


def without_ruling(pictures: Sequence[Block], table: Sequence[Block], height: float) -> list[Block]:
    """A table's rules and shading are no graphics. A picture in a cell stays: shading has text on it."""
    box, pad = union(cell.box for cell in table) or Box(0, 0, 0, 0), PADDING * height
    box = Box(box.left - pad, box.top - pad, box.right + pad, box.bottom + pad)
    return [
        picture
        for picture in pictures
        if share_inside(picture.box, box) <= MOSTLY
        or picture.is_unread
        or not (picture.role == Role.RULE or any(share_inside(cell.box, picture.box) > 0 for cell in table))
    ]


def with_figures(columns: Sequence[Sequence[Block]], figures: Sequence[Region]) -> list[Region]:
    """A figure with text stands where its longest is read, and another before the first block under it."""
    owners = {id(block): figure for figure in figures for block in figure.blocks if block.lines}
    longest = {
        id(max(o.blocks, key=lambda block: sum(len(line.text) for line in block.lines))) for o in figures
    }
    waiting = {id(o): o for o in sorted(figures, key=lambda figure: figure.box.top if figure.box else 0)}
    regions: list[Region] = []
    for column in columns:
        run: list[Block] = []
        for block in column:
            figure = owners.get(id(block))
            due = [o for o in waiting.values() if not o.blocks[1:] and _precedes(o, block)]
            due += [figure] if figure and id(block) in longest else []
            if due and not (run and block.cell):  # a table stays whole
                regions += [*([group(run)] if run else []), *(waiting.pop(id(own)) for own in due)]
                run = []
            run += [] if figure else [block]
        regions += [group(run)] if run else []
    return [*regions, *waiting.values()]


def _gap(a: Block, b: Block) -> float:
    return -min(x_overlap(a.box, b.box), y_overlap(a.box, b.box)) if a.box and b.box else float("inf")


def _precedes(figure: Region, block: Block) -> bool:
    if not (figure.box and block.box):
        return False
    return x_overlap(block.box, figure.box) > 0 and block.box.bottom > figure.box.top + 1
