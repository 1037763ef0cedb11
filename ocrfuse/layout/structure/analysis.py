"""The built-in layout model: a page's tables, margins, notes, headings and order, by rules."""

from dataclasses import replace
from itertools import chain, pairwise

from ocrfuse.ink.page import PageInk
from ocrfuse.ink.ruling import Ruling
from ocrfuse.layout.assemble import group
from ocrfuse.layout.frame import by_direction
from ocrfuse.layout.structure.articles import by_article
from ocrfuse.layout.structure.body import Column, TableLine, is_table, lines_of, put_before_its_text, without
from ocrfuse.layout.structure.boxes import insert_box, without_boxes
from ocrfuse.layout.structure.margins import MarginItem, find_margins
from ocrfuse.layout.structure.notes import labels_of, notes_and_side_headings
from ocrfuse.layout.structure.roles import block_of, caption_of, with_roles
from ocrfuse.layout.structure.rows import in_rows
from ocrfuse.layout.structure.spreads import binding_of
from ocrfuse.layout.structure.tables.blocks import cell_of, table_blocks, without_ruling
from ocrfuse.layout.type_size import measure, usual_size
from ocrfuse.model import Area, Block, Medium, Page, Region, Role
from ocrfuse.model.geometry import centre, x_overlap
from ocrfuse.model.writing import WritingSystem, writing_system


def analyse_structure(page: Page, ink: PageInk, language: str) -> list[Region]:
    """The text of each direction is structured as a page of its own. Only horizontal text has margins."""
    regions, writing = [], writing_system(language)
    for frame, part in by_direction(page, writing):
        found = _structure(part, frame.ink(ink, part.lines).ruling, writing)
        found = [replace(region, area=Area.BODY) for region in found] if frame.quarters else found
        regions += frame.back(replace(part, regions=found)).regions
    return regions


def _structure(page: Page, ruling: Ruling, writing: WritingSystem) -> list[Region]:
    """The top margin, the body, the marginal notes and the bottom margin."""
    body = [[measure(block.lines, ruling.skew) for block in region.blocks] for region in page.regions]
    body = without(body, [line for line in lines_of(body) if not line.line.words])
    rest, boxes = without_boxes(body, ruling)
    body, *boxes = (in_rows(part, ruling) for part in (rest, *boxes))
    pictures = [block for block in page.blocks if block.box and not block.lines]
    pictures = without_ruling(pictures, list(chain(body, *boxes)))
    body_size = usual_size(lines_of(body))

    if (binding := binding_of(page, lines_of(body))) is None:
        regions = _regions(body, body_size, pictures, writing)
    else:
        sides = [
            _regions(side, body_size, own, writing) for side, own in _facing_pages(body, pictures, binding)
        ]
        # A page has one top margin, read first, and a spread's running titles lie between its texts.
        regions = [replace(region, area=Area.BODY) for region in chain(*sides)]
    for box in boxes:
        insert_box(regions, _interleaved(_text_blocks(box, body_size, []), []))
    return regions


def _facing_pages(
    body: list[Column], pictures: list[Block], binding: float
) -> list[tuple[list[Column], list[Block]]]:
    """The text and the pictures of the left page, and of the right one."""
    return [
        (
            without(body, [line for line in lines_of(body) if (line.left < binding) != is_left]),
            [block for block in pictures if block.box and (centre(block.box)[0] < binding) == is_left],
        )
        for is_left in (True, False)
    ]


def _regions(
    body: list[Column], body_size: float, pictures: list[Block], writing: WritingSystem
) -> list[Region]:
    """Those of one printed page, in reading order."""
    margins = find_margins(lines_of(body), body_size, pictures)
    margins = [item for item in margins if not isinstance(item.source, TableLine)]
    # Without spaces, any short line would pass for one word.
    margins = [item for item in margins if writing.has_spaces or item.role != Role.CATCHWORD]
    body = without(body, [item.source for item in margins])

    notes, headings = notes_and_side_headings([o for o in lines_of(body) if not cell_of(o)])
    body = without(body, [line for run in notes + headings for line in run])
    pairs = [(left, right) for left, right in pairwise(body) if not cell_of(left[0][0])]
    labels = [run for left, right in pairs for run in labels_of(lines_of([left]), lines_of([right]))]
    body = without(body, [line for run in labels for line in run])
    for heading in headings + labels:
        put_before_its_text(heading, body)

    figures, body = _with_captions(pictures, body, body_size)
    rules = [picture.box for picture in pictures if picture.box and picture.role == Role.RULE]
    return [
        *_margin_regions(margins, Area.TOP_MARGIN),
        *_interleaved(
            by_article(_text_blocks(body, body_size, pictures), rules, writing.sentence_ends), figures
        ),
        *(group([block_of(note, Role.MARGINAL_NOTE)]) for note in notes),
        *_margin_regions(margins, Area.BOTTOM_MARGIN),
    ]


def _with_captions(
    pictures: list[Block], body: list[Column], body_size: float
) -> tuple[list[Region], list[Column]]:
    """A region for each picture and its caption, and the body without those captions."""
    figures = []
    for picture in pictures:
        blocks = [block for column in body for block in column if not is_table(column)]
        is_image = picture.medium == Medium.IMAGE
        if picture.box and is_image and (caption := caption_of(picture.box, blocks, body_size)):
            figures.append(group([picture, block_of(caption, Role.CAPTION)], role=Role.ILLUSTRATION))
            body = without(body, caption)
        else:
            figures.append(group([picture]))
    return figures, body


def _text_blocks(body: list[Column], body_size: float, pictures: list[Block]) -> list[list[Block]]:
    """Each column's paragraphs, headings and footnotes."""
    rules = [picture.box for picture in pictures if picture.box and picture.role == Role.RULE]
    bottom = max((line.middle for line in lines_of(body)), default=0)
    return [
        table_blocks(column) if is_table(column) else with_roles(lines_of([column]), body_size, rules, bottom)
        for column in body
    ]


def _interleaved(columns: list[list[Block]], figures: list[Region]) -> list[Region]:
    """Each figure comes before the first block under or beside it, and splits that block's column."""
    waiting = sorted(figures, key=lambda figure: figure.box.top if figure.box else 0)
    regions = []
    for column in columns:
        run: list[Block] = []
        for block in column:
            if run and block.cell:
                pass  # a table stays whole
            elif due := [figure for figure in waiting if _precedes(figure, block)]:
                waiting = [figure for figure in waiting if not _precedes(figure, block)]
                regions += [group(run), *due] if run else due
                run = []
            run.append(block)
        regions.append(group(run))
    return regions + waiting


def _precedes(figure: Region, block: Block) -> bool:
    if not (figure.box and block.box):
        return False
    return x_overlap(block.box, figure.box) > 0 and block.box.bottom > figure.box.top + 1


def _margin_regions(items: list[MarginItem], area: Area) -> list[Region]:
    return [
        group([Block([item.line], role=item.role, box=item.line.box)], area)
        for item in items
        if item.area == area
    ]
