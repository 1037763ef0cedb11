"""Builds the page from its voted lines, and accounts for all other ink: signs, unread text and pictures."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.assemble import group
from ocrfuse.layout.frame import Frame
from ocrfuse.layout.leftovers.unread import unread_text
from ocrfuse.layout.rotation import direction_of
from ocrfuse.layout.signs.reading import read_signs
from ocrfuse.model import Block, Line, Medium, Page, Region, Role
from ocrfuse.model.geometry import share_inside, union
from ocrfuse.model.writing import WritingSystem
from ocrfuse.pipeline.page.is_text import shows_the_type
from ocrfuse.pipeline.page.vote import VotedLine, VotedPage

MIN_SIZE = 0.01  # of the page's height; a page with no larger component has only dust
EDGE = 0.03  # of the page; components that reach so near its edge are the scan's border
MAX_TEXT = 0.3  # of a picture's box; with more in unread lines, it is those lines


def account_for_ink(voted: VotedPage, writing: WritingSystem) -> Page:
    """Each block without lines is a region of its own, after the text."""
    page = _with_words(voted.segmentation.layout, voted.copy().lines, is_fixed=voted.segmentation.is_fixed)
    page.source = ",".join(voter.name for voter in voted.voters)
    if not (ink := voted.segmentation.ink):
        return page
    drawn = [Line(box=b.box) for b in voted.figures if b.role in (Role.STAMP, Role.MUSIC)]
    capitals = [Line(box=capital.ink) for capital in voted.segmentation.drop_capitals]
    frame = Frame.of(writing)
    page, explained = frame.into(page), Region([Block([*voted.noise, *drawn, *capitals])])
    unread = _unread(page, frame.into(replace(page, regions=[explained])).lines, frame.ink(ink, page.lines))
    page.regions += [group([block]) for block in unread]
    page = frame.back(page)
    page.regions += [
        group([replace(figure)])
        for figure in voted.figures
        if figure.role in (Role.STAMP, Role.DROP_CAPITAL) or _share_of(unread, figure) <= MAX_TEXT
    ]
    return page if page.regions else replace(page, regions=_other_ink(ink))


def _with_words(layout: Page, voted: Sequence[VotedLine], *, is_fixed: bool) -> Page:
    """A copy of the layout that holds the words. Unless it is fixed, it closes around them."""
    width, height = layout.width or math.inf, layout.height or math.inf
    remaining = iter(voted)

    def fill_line(line: Line) -> Line:
        read = next(remaining).as_read()
        polygon, baseline = (
            [(min(max(x, 0), width), min(max(y, 0), height)) for x, y in path]
            for path in (line.polygon, line.baseline)
        )
        return replace(read, box=line.box if is_fixed else read.box, polygon=polygon, baseline=baseline)

    return _with_lines(layout, fill_line, is_fixed=is_fixed)


def _with_lines(layout: Page, fill_line: Callable[[Line], Line], *, is_fixed: bool) -> Page:
    def fill_block(block: Block) -> Block:
        lines = [line for line in map(fill_line, block.lines) if is_fixed or line.words]
        box = block.box if is_fixed or block.polygon else union(line.box for line in lines) or block.box
        return replace(block, lines=lines, box=box)

    regions = []
    for region in layout.regions:
        blocks = [
            b
            for b in map(fill_block, region.blocks)
            if is_fixed or b.lines or b.is_unread or b.medium != Medium.TEXT
        ]
        if is_fixed or blocks:
            box = region.box if is_fixed else union(block.box for block in blocks)
            regions.append(replace(region, blocks=blocks, box=box))
    return replace(layout, regions=regions)


def _unread(page: Page, explained: Sequence[Line], ink: PageInk) -> list[Block]:
    """Also puts the signs into the page."""
    lines, parts = page.lines, ink.components[~ink.components.covered_by(explained)]
    # A line's outline may hold more than its words do: what the engines passed over at either end.
    is_read = parts.covered_by(lines) & parts.covered_by([Line(box=line.box) for line in lines])
    added, leftovers = read_signs([line for line in lines if not direction_of(line)], ink, parts[~is_read])
    page.regions += [group([Block([line], box=line.box)]) for line in added]
    page.regions = _with_lines(page, lambda line: line, is_fixed=False).regions
    return unread_text(ink.pixels, leftovers, list(filter(shows_the_type, lines)))


def _share_of(unread: Sequence[Block], figure: Block) -> float:
    return sum(share_inside(figure.box, block.box) for block in unread)


def _other_ink(ink: PageInk) -> list[Region]:
    """One graphic round what is neither text nor a picture: a page that has such ink is not blank."""
    parts, width, height = ink.components, ink.bounds.width, ink.bounds.height
    inside = (parts.boxes[:, :2] > [EDGE * width, EDGE * height]).all(axis=1)
    inside &= (parts.boxes[:, 2:] < [(1 - EDGE) * width, (1 - EDGE) * height]).all(axis=1)
    parts = parts[inside & (parts.sizes > MIN_SIZE * height)]
    return [group([Block(box=parts.box, medium=Medium.GRAPHIC)])] if len(parts) else []
