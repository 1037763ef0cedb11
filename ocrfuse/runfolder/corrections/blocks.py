"""Applies what an operator said of a block: gives it a role, moves it in the reading order or deletes it."""

from dataclasses import replace

from ocrfuse.formats.building import extent, page_size
from ocrfuse.model import Area, Block, Medium, Page, Region, Role
from ocrfuse.model.geometry import centre, union
from ocrfuse.model.tree import OPERATOR
from ocrfuse.runfolder.corrections.edits import Content
from ocrfuse.runfolder.corrections.items import PageItem

_MARGIN_OF: dict[str, Area] = {
    Role.RUNNING_TITLE: Area.TOP_MARGIN,
    Role.SIGNATURE: Area.BOTTOM_MARGIN,
    Role.CATCHWORD: Area.BOTTOM_MARGIN,
}
_MEDIUM_OF: dict[str, Medium] = {
    Role.ILLUSTRATION: Medium.IMAGE,
    **dict.fromkeys([Role.ORNAMENT, Role.RULE, Role.STAMP], Medium.GRAPHIC),
    **dict.fromkeys([Role.FORMULA, Role.MUSIC], Medium.IMAGE),
}
_OF_PICTURE = Role.LABEL, Role.CAPTION
ROLES: dict[Content, tuple[str, ...]] = {
    "text": (
        Role.PARAGRAPH,
        Role.HEADING,
        Role.FOOTNOTE,
        Role.MARGINAL_NOTE,
        Role.CAPTION,
        Role.PAGE_NUMBER,
        *_MARGIN_OF,
        Role.ADVERTISEMENT,
        Role.LIST_ITEM,
        Role.LABEL,
    ),
    "picture": tuple(_MEDIUM_OF),
    "table": (Role.PARAGRAPH,),  # for a false table, whose text is to stay
    "unread": (),
}


def give_role(page: Page, item: PageItem, role: str) -> bool:
    """False if it can have no such role."""
    if role not in ROLES[item.content]:
        return False
    if not (block := item.block):
        item.region.medium, item.region.role = Medium.TEXT, None
        item.region.blocks = [
            replace(cell, cell=None, medium=Medium.TEXT, role=role) if cell.lines else cell
            for cell in item.blocks
            if cell.lines or not cell.cell
        ]
        return True
    block.medium, block.role = _MEDIUM_OF.get(role, Medium.TEXT), None if role == Role.ILLUSTRATION else role
    block.level = block.level if role == Role.HEADING else None
    block.source = OPERATOR  # so that no later guess overrules the role
    if item.content == "text" and (area := _area_for(page, item, role)) != item.region.area:
        _change_area(page, item, area)
    elif role in _OF_PICTURE or item.region.role == Role.ILLUSTRATION:
        _set_apart(page, item)
    _join_captions(page)
    return True


def move(page: Page, item: PageItem, other: PageItem, *, after: bool) -> bool:
    """False if one is in a margin and the other is not: most formats could not keep that order."""
    if item.region.area != other.region.area or item.blocks[0] is other.blocks[0]:
        return False
    if item.block and other.block and item.region is other.region:
        blocks = item.region.blocks
        del blocks[_index(blocks, item.block)]
        blocks.insert(_index(blocks, other.block) + after, item.block)
    else:
        _put(page, _take_out(page, item), other, after=after)
        _join_captions(page)
    return True


def delete(page: Page, item: PageItem) -> None:
    _take_out(page, item)
    _join_captions(page)


def _area_for(page: Page, item: PageItem, role: str) -> Area:
    area = item.region.area
    if role == Role.PAGE_NUMBER:
        is_high = centre(item.box)[1] < page_size(page)[1] / 2
        return area if area != Area.BODY else Area.TOP_MARGIN if is_high else Area.BOTTOM_MARGIN
    if role == Role.MARGINAL_NOTE and area in (Area.LEFT_MARGIN, Area.RIGHT_MARGIN):
        return area
    return _MARGIN_OF.get(role, Area.BODY)


def _change_area(page: Page, item: PageItem, area: Area) -> None:
    """It is read where the margin meets the body."""
    is_at_top = area == Area.TOP_MARGIN or (area, item.region.area) == (Area.BODY, Area.TOP_MARGIN)
    region = replace(_take_out(page, item), area=area, role=None)
    earlier = {Area.TOP_MARGIN} if is_at_top else {Area.TOP_MARGIN, Area.BODY}
    ends = (number for number, other in enumerate(page.regions, 1) if other.area in earlier)
    page.regions.insert(max(ends, default=0), region)


def _set_apart(page: Page, item: PageItem) -> None:
    """Give it a region of its own, at the same place in the order."""
    blocks = item.region.blocks
    if item.block and len(blocks) > 1:
        position = _index(blocks, item.block)
        neighbour = PageItem(item.region, blocks[position - 1 if position else 1])
        _put(page, _take_out(page, item), neighbour, after=position > 0)
    else:
        _fill(item.region, blocks)


def _take_out(page: Page, item: PageItem) -> Region:
    if len(item.blocks) == len(item.region.blocks):
        del page.regions[_index(page.regions, item.region)]
        return item.region
    _fill(item.region, [block for block in item.region.blocks if block is not item.block])
    return Region(item.blocks, item.region.area, box=item.box)


def _put(page: Page, region: Region, other: PageItem, *, after: bool) -> None:
    """The other's region is cut in two if need be."""
    blocks, position = other.region.blocks, _index(page.regions, other.region)
    cut = _index(blocks, other.block) + after if other.block else len(blocks) * after
    if 0 < cut < len(blocks):
        page.regions.insert(position + 1, rest := replace(other.region, id=None))
        _fill(other.region, blocks[:cut])
        _fill(rest, blocks[cut:])
    page.regions.insert(position + (cut > 0), region)


def _fill(region: Region, blocks: list[Block]) -> None:
    region.blocks, region.box = blocks, union(map(extent, blocks))
    if region.role == Role.ILLUSTRATION and not (len(blocks) > 1 and any(map(_is_picture, blocks))):
        region.role = None


def _join_captions(page: Page) -> None:
    """Labels and a caption that are read straight after a picture are that picture's."""
    for text in page.regions[1:]:
        picture = page.regions[(position := _index(page.regions, text)) - 1]
        unlabelled = [block for block in picture.blocks if block.role != Role.LABEL]
        is_pair = len(unlabelled) == 1 and text.blocks and picture.area == text.area
        if is_pair and _is_picture(unlabelled[0]) and all(b.role in _OF_PICTURE for b in text.blocks):
            del page.regions[position]
            picture.role = Role.ILLUSTRATION
            _fill(picture, picture.blocks + text.blocks)


def _is_picture(block: Block) -> bool:
    return block.medium == Medium.IMAGE


def _index(nodes: list[Block] | list[Region], node: Block | Region) -> int:
    """By identity: two nodes may be equal."""
    return next(number for number, other in enumerate(nodes) if other is node)
