"""The built-in layout model: a page's words as lines, blocks and regions, in reading order."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.assemble import group
from ocrfuse.layout.figures.placing import figures_of, with_figures, without_ruling
from ocrfuse.layout.frame import by_direction
from ocrfuse.layout.learned.confidence import block_confidences
from ocrfuse.layout.learned.items import items_of
from ocrfuse.layout.learned.pieces import Piece, pieces_of, rejoined, source_numbers
from ocrfuse.layout.learned.prediction import Evidence, FoundBlock, predict
from ocrfuse.layout.learned.roles import ASIDES
from ocrfuse.layout.order import rows_of
from ocrfuse.layout.spreads import binding_of
from ocrfuse.layout.tables.blocks import table_blocks
from ocrfuse.layout.tables.ruled import in_grids
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model import Area, Block, Box, Page, Region, Role
from ocrfuse.model.geometry import centre, union, x_overlap
from ocrfuse.model.writing import WritingSystem


def analyse(page: Page, ink: PageInk, writing: WritingSystem, evidence: Evidence) -> list[Region]:
    """The text of each direction is laid out as a page of its own. Only horizontal text has margins."""
    regions = []
    for frame, part in by_direction(page, writing):
        found = _regions(part, frame.ink(ink, part.lines), evidence)
        found = [replace(region, area=Area.BODY) for region in found] if frame.quarters else found
        regions += frame.back(replace(part, regions=found)).regions
    return regions


def _regions(page: Page, ink: PageInk, evidence: Evidence) -> list[Region]:
    pictures = [block for block in page.blocks if block.box and not block.lines]
    if not (lines := [line for line in page.lines if line.words]):
        return [group([picture]) for picture in pictures]
    pieces = pieces_of(lines, [block for block in pictures if block.role != Role.RULE], ink)
    items = items_of(pieces, ink.ruling, ink.bounds.width, ink.bounds.height)
    given = {id(line): Role.TABLE if b.cell else b.role for b in page.blocks for line in b.lines}
    texts, roles = [piece.line.text for piece in pieces], [given.get(id(piece.source)) for piece in pieces]
    numbers: dict[MeasuredLine, int] = {piece: at for at, piece in enumerate(pieces) if piece.line.words}
    grids = [[numbers[piece] for piece in inside] for inside, _ in in_grids(list(numbers), ink.ruling)]
    found = predict(items, texts, source_numbers(pieces), evidence, given_roles=roles, grids=grids)
    made = [_blocks(block, pieces, ink) for block in found]
    confidences = dict(zip((id(own[0][0]) for own in made), block_confidences(items, found), strict=True))
    parts = list(chain(*made))
    for table in (own for own in parts if own[0].cell):
        pictures = without_ruling(pictures, table, items.unit)
    binding = binding_of(page, [piece for piece in pieces if piece.line.words])
    regions: list[Region] = []
    for is_left in (True,) if binding is None else (True, False):
        on_side = [own for own in parts if _is_left(own[0], binding) == is_left]
        figures = [block for block in pictures if _is_left(block, binding) == is_left]
        side = _printed_page(on_side, figures_of(figures, list(chain(*on_side)), ink, items.unit), page)
        # A page has one top margin, read first, and a spread's running titles lie between its texts.
        regions += side if binding is None else (replace(region, area=Area.BODY) for region in side)
    for region in (region for region in regions if region.role != Role.ILLUSTRATION):
        for block in (block for block in region.blocks if block.role == Role.LABEL):
            block.role = Role.PARAGRAPH  # it has no picture
    return [replace(r, confidence=math.prod(confidences.get(id(b), 1) for b in r.blocks)) for r in regions]


def _blocks(found: FoundBlock, pieces: Sequence[Piece], ink: PageInk) -> list[list[Block]]:
    """One block, or the cells of each of its tables."""
    lines = [[pieces[at] for at in line] for line in found.lines]
    if found.role == Role.TABLE and (tables := table_blocks(list(chain(*lines)), ink.ruling)):
        return tables
    # Lines of one row that were not joined are still read from the left.
    firsts = {max(line, key=lambda piece: piece.width): line for line in lines}
    rows = rows_of(sorted(firsts, key=lambda piece: piece.middle))
    own = [rejoined(firsts[piece], ink.ruling.skew) for row in rows for piece in row]
    role = Role.PARAGRAPH if found.role == Role.TABLE else found.role
    level = found.level if role == Role.HEADING else None
    return [[Block(own, role=role, level=level, box=union(line.box for line in own))]]


def _is_left(block: Block, binding: float | None) -> bool:
    return binding is None or _centre(block)[0] < binding


def _centre(block: Block) -> tuple[float, float]:
    return centre(block.box or Box(0, 0, 0, 0))


def _printed_page(parts: Sequence[list[Block]], figures: Sequence[Region], page: Page) -> list[Region]:
    """The top margin, the body, the marginal notes and the bottom margin."""
    body = [own for own in parts if own[0].role not in ASIDES]
    asides = [own[0] for own in parts if own[0].role in ASIDES]
    text = union(block.box for own in body for block in own)
    middle = centre(text)[1] if text else (page.height or 0) / 2
    notes = [block for block in asides if block.role == Role.MARGINAL_NOTE]
    notes.sort(key=lambda note: (bool(text and _centre(note)[0] > centre(text)[0]), _centre(note)[1]))
    margins: dict[Area, list[Region]] = {Area.TOP_MARGIN: [], Area.BOTTOM_MARGIN: []}
    for block in _in_rows([block for block in asides if block.role != Role.MARGINAL_NOTE]):
        area = Area.TOP_MARGIN if _centre(block)[1] < middle else Area.BOTTOM_MARGIN
        margins[area].append(group([block], area))
    return [
        *margins[Area.TOP_MARGIN],
        *with_figures(_columns(body), figures),
        *(group([note]) for note in notes),
        *margins[Area.BOTTOM_MARGIN],
    ]


def _in_rows(blocks: Sequence[Block]) -> list[Block]:
    """From the top, and from the left where they stand side by side."""
    boxes = [block.box for block in blocks if block.box]

    def place(block: Block) -> tuple[int, float]:
        x, y = _centre(block)
        return sum(box.bottom < y - box.height / 4 for box in boxes), x

    return sorted(blocks, key=place)


def _columns(body: Sequence[list[Block]]) -> list[list[Block]]:
    """Runs of blocks that follow each other down the page. A table is a run of its own."""
    columns: list[list[Block]] = []
    for own in body:
        last, box = columns[-1][-1] if columns else Block(), own[0].box
        is_under = last.box and box and x_overlap(last.box, box) > 0 and box.top > last.box.top
        if not is_under or last.cell or own[0].cell:
            columns.append([])
        columns[-1] += own
    return columns
