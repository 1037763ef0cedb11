"""Places any page's blocks as the profile demands: on the page, and none over another of its level."""

from dataclasses import dataclass, replace
from itertools import combinations, count, groupby

from ocrfuse.formats.building import extent
from ocrfuse.model import Area, Block, Box, Page, Role
from ocrfuse.model.geometry import box_around, centre, corners, union, x_overlap, y_overlap

_SHALLOW = 0.5  # of the smaller box, across or down


@dataclass
class BlockGroup:
    """One block, or the several of a ComposedBlock."""

    blocks: dict[int, Block]  # in order, by their index in `page.blocks`
    box: Box

    @property
    def has_text(self) -> bool:
        return any(block.lines or block.is_unread for block in self.blocks.values())

    def parts(self, frame: Box) -> list["BlockGroup"]:
        """Its blocks. Text may lie over a picture, but not over other text."""
        parts = [BlockGroup({at: block}, clipped(extent(block), frame)) for at, block in self.blocks.items()]
        for a, b in combinations([part for part in parts if part.has_text], 2):
            _split_overlap(a, b)
        return parts


def cut_around_others(page: Page) -> None:
    """Text that runs round a smaller block is cut above and below that one, to fit more closely (5.9.2)."""
    boxes = [box for block in page.blocks if block.lines and (box := extent(block))]

    def pieces(block: Block) -> list[Block]:
        own = extent(block)
        inner = [box for box in boxes if own and box.height < own.height and _is_deep(box, own)]
        if not inner or block.rotation or not all(map(extent, block.lines)):
            return [block]
        runs = groupby(block.lines, lambda o: [b.top < centre(extent(o) or b)[1] < b.bottom for b in inner])
        return [
            replace(block, lines=part, polygon=[], box=union(map(extent, part)))
            for part in ([*run] for _, run in runs)
        ]

    for region in page.regions:
        region.blocks = [piece for block in region.blocks for piece in pieces(block)]


def clipped(box: Box | None, frame: Box) -> Box:
    """In whole pixels. What has no box gets the frame."""
    if box is None:
        return frame
    left, right = (round(min(max(x, frame.left), frame.right)) for x in sorted((box.left, box.right)))
    top, bottom = (round(min(max(y, frame.top), frame.bottom)) for y in sorted((box.top, box.bottom)))
    return Box(left, top, right, bottom)


def arrange(page: Page, frame: Box) -> dict[Area, list[BlockGroup]]:
    """The areas that hold anything, each in reading order."""
    areas: dict[Area, list[BlockGroup]] = {}
    notes: list[BlockGroup] = []
    indices = count()
    for region in page.regions:
        groups: list[BlockGroup] = []
        for block in region.blocks:
            group = BlockGroup({next(indices): block}, clipped(extent(block), frame))
            (notes if block.role == Role.MARGINAL_NOTE else groups).append(group)
        if groups and region.role == Role.ILLUSTRATION:
            groups = [_merged(groups)]
        areas.setdefault(region.area, []).extend(groups)
    # Side notes belong to the page's own text, and come last (5.3.2).
    areas.setdefault(Area.BODY, []).extend(notes)
    for groups in areas.values():
        _compose_overlapping(groups)
        for a, b in combinations(groups, 2):
            _split_overlap(a, b)
    return {area: groups for area, groups in areas.items() if groups}


def _merged(groups: list[BlockGroup]) -> BlockGroup:
    blocks = {index: block for group in groups for index, block in group.blocks.items()}
    return BlockGroup(blocks, box_around(point for group in groups for point in corners(group.box)))


def _depths(a: Box, b: Box) -> tuple[float, float] | None:
    """How far two boxes overlap across and down, as shares of the smaller. None if they do not."""
    across, down = x_overlap(a, b), y_overlap(a, b)
    if across <= 0 or down <= 0:
        return None
    return across / min(a.width, b.width), down / min(a.height, b.height)


def _is_deep(a: Box, b: Box) -> bool:
    return min(_depths(a, b) or [0]) > _SHALLOW


def _first_deep_overlap(groups: list[BlockGroup]) -> tuple[int, int] | None:
    for (first, a), (last, b) in combinations(enumerate(groups), 2):
        if _is_deep(a.box, b.box):
            return first, last
    return None


def _compose_overlapping(groups: list[BlockGroup]) -> None:
    """Blocks that overlap too deeply to be cut apart share a ComposedBlock (5.9.2)."""
    while pair := _first_deep_overlap(groups):
        first, last = pair
        if groups[first].has_text and groups[last].has_text:
            # With all that is read between them, to keep the order.
            groups[first : last + 1] = [_merged(groups[first : last + 1])]
        else:
            # A picture may come anywhere in the order (5.9.3).
            stays, moves = (last, first) if groups[last].has_text else (first, last)
            groups[stays] = _merged([groups[first], groups[last]])
            del groups[moves]


def _split_overlap(a: BlockGroup, b: BlockGroup) -> None:
    """Halve an overlap, as between the paragraphs of a skewed scan. Lines and words keep their boxes."""
    if not (depths := _depths(a.box, b.box)):
        return
    if depths[0] < depths[1]:
        a, b = sorted((a, b), key=lambda group: centre(group.box)[0])
        cut = (max(a.box.left, b.box.left) + min(a.box.right, b.box.right)) // 2
        a.box, b.box = replace(a.box, right=cut), replace(b.box, left=cut)
    else:
        a, b = sorted((a, b), key=lambda group: centre(group.box)[1])
        cut = (max(a.box.top, b.box.top) + min(a.box.bottom, b.box.bottom)) // 2
        a.box, b.box = replace(a.box, bottom=cut), replace(b.box, top=cut)
