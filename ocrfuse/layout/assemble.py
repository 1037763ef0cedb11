"""Puts a page's lines into the regions that a layout model found. No word is lost, whatever it found."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ocrfuse.layout.lines.cutting import with_only
from ocrfuse.model import Area, Block, Box, Line, Medium, Page, Region, Role
from ocrfuse.model.geometry import centre, share_inside, union, x_overlap, y_overlap
from ocrfuse.model.roles import FURNITURE

MIN_PROBABILITY = 0.5  # a less likely region changes nothing
INSIDE = 0.5  # of a line's box, or of a picture's


def assemble(page: Page, found: Sequence[Region], *, is_ordered: bool) -> Page:
    """Raises ValueError if the regions hold lines, but not the page's own."""
    if (grouped := replace(page, regions=list(found))).lines:
        if _content(grouped) != _content(page):
            raise ValueError("its regions do not hold each word and each unread line of the page once")
        return grouped
    likely = [region for region in found if region.box and _is_likely(region)]
    placed: list[tuple[int | None, Region, Block]] = []  # with the number of the found region that holds it
    for region in page.regions:
        for block in region.blocks:
            placed += [(number, region, part) for number, part in _parts(block, likely)]
    for number, own in enumerate(likely):
        placed = _with_region(placed, number, own, (page.height or 0) / 2)
    if is_ordered:
        # What no region holds stays after the block that it followed.
        ranks = [-1]
        for holder, *_ in placed:
            ranks.append(ranks[-1] if holder is None else holder)
        placed = [entry for _, entry in sorted(zip(ranks[1:], placed, strict=True), key=lambda pair: pair[0])]
    runs = (list(run) for _, run in groupby(placed, key=lambda entry: id(entry[1])))
    regions = [
        replace(run[0][1], blocks=[block for *_, block in run], box=union(block.box for *_, block in run))
        for run in runs
    ]
    margins = {Area.TOP_MARGIN: -1, Area.BOTTOM_MARGIN: 1}
    return replace(page, regions=sorted(regions, key=lambda region: margins.get(region.area, 0)))


def group(blocks: list[Block], area: Area = Area.BODY, role: str | None = None) -> Region:
    medium = Medium.TABLE if blocks[0].cell else Medium.TEXT
    return Region(blocks, area, role, box=union(block.box for block in blocks), medium=medium)


def _is_likely(region: Region) -> bool:
    return region.confidence is None or region.confidence >= MIN_PROBABILITY


def _content(page: Page) -> Counter[str | None]:
    return Counter([*(word.text for word in page.words), *(None for block in page.blocks if block.is_unread)])


def _parts(block: Block, regions: Sequence[Region]) -> Iterator[tuple[int | None, Block]]:
    """The block, cut where its lines pass from one region to another. A line is the smallest one's."""

    def holder(node: Line | Block) -> int | None:
        boxes = {n: r.box for n, r in enumerate(regions) if r.box and share_inside(node.box, r.box) > INSIDE}
        return min(boxes, key=lambda number: boxes[number].width * boxes[number].height, default=None)

    runs = [(number, list(lines)) for number, lines in groupby(block.lines, holder)]
    if block.cell or len(runs) < 2:
        yield runs[0][0] if runs else holder(block), block
    else:
        yield from ((n, replace(block, lines=lines, box=union(o.box for o in lines))) for n, lines in runs)


_Placed = list[tuple[int | None, Region, Block]]


def _with_region(placed: _Placed, number: int, found: Region, middle: float) -> _Placed:
    own = [at for at, entry in enumerate(placed) if entry[0] == number]
    text = [at for at in own if placed[at][2].lines]
    if found.role == Role.ILLUSTRATION:
        # Text in it stays text. Parts of it that were found before give way to the whole.
        parts = [at for at in own if placed[at][2].medium != Medium.TEXT]
        wholes = (block.box for *_, block in placed if block.medium == Medium.IMAGE)
        if not parts and any(share_inside(found.box, box) > INSIDE for box in wholes):
            return placed
        under = (at for at, (*_, block) in enumerate(placed) if _is_under(block.box, found.box))
        at = (parts or own or [next(under, len(placed))])[0]
        picture = Block(box=found.box, medium=Medium.IMAGE)
        return _replaced(placed, parts, at, [(number, placed[at][1] if parts else group([picture]), picture)])
    if text and (cells := [block for block in found.blocks if block.cell and block.box]):
        table = group(_in_cells([line for at in text for line in placed[at][2].lines], cells))
        return _replaced(placed, text, text[0], [(number, table, block) for block in table.blocks])
    result = list(placed)
    for at in text if found.role not in (None, Role.TABLE) else ():
        _, region, block = placed[at]
        if block.cell:
            continue
        if found.role in FURNITURE or region.area != Area.BODY:
            margin = Area.TOP_MARGIN if found.box and centre(found.box)[1] < middle else Area.BOTTOM_MARGIN
            region = replace(region, area=margin if found.role in FURNITURE else Area.BODY)
        result[at] = number, region, replace(block, role=found.role)
    return result


def _is_under(box: Box | None, picture: Box | None) -> bool:
    return bool(box and picture and x_overlap(box, picture) > 0 and box.bottom > picture.top)


def _replaced(placed: _Placed, old: Sequence[int], at: int, new: _Placed) -> _Placed:
    """`at` is the first of the `old`, if there are any."""
    return placed[:at] + new + [entry for index, entry in enumerate(placed[at:], at) if index not in old]


def _in_cells(lines: Sequence[Line], cells: Sequence[Block]) -> list[Block]:
    """Each word goes to the cell that it lies in, or else to the nearest."""

    def nearest(box: Box | None) -> int:
        gaps = [
            (min(x_overlap(box, c.box), 0) + min(y_overlap(box, c.box), 0), share_inside(box, c.box))
            for c in cells
            if box and c.box
        ]
        return gaps.index(max(gaps)) if gaps else 0

    filled = [Block(cell=cell.cell, box=cell.box) for cell in cells]
    for line in lines:
        for at, words in groupby(line.words, lambda word: nearest(word.box)):
            filled[at].lines.append(with_only(line, list(words)))
    return sorted((b for b in filled if b.lines), key=lambda b: (b.cell.row, b.cell.column) if b.cell else ())
