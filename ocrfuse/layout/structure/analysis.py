"""The structure of an upright page that has been read: pictures, margins, roles, languages, type sizes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise
from statistics import median

from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.ruling import Ruling
from ocrfuse.layout.structure.articles import by_article
from ocrfuse.layout.structure.body import Column, TableLine, is_table, lines_of, put_before_its_text, without
from ocrfuse.layout.structure.boxes import insert_box, without_boxes
from ocrfuse.layout.structure.language import language_of
from ocrfuse.layout.structure.margins import MarginItem, find_margins
from ocrfuse.layout.structure.noise import MOSTLY_INSIDE, is_display_type, is_noise, is_surely_text
from ocrfuse.layout.structure.notes import labels_of, notes_and_side_headings
from ocrfuse.layout.structure.pictures import find_pictures
from ocrfuse.layout.structure.roles import block_of, caption_of, with_roles
from ocrfuse.layout.structure.rows import in_rows
from ocrfuse.layout.structure.spreads import binding_of
from ocrfuse.layout.structure.tables.blocks import cell_of, is_in_table, table_blocks, without_ruling
from ocrfuse.layout.structure.type_area import TypeArea
from ocrfuse.layout.structure.type_size import MeasuredLine, measure, size_in_points, usual_size
from ocrfuse.model import Area, Block, Box, Font, Medium, Page, Region, Role
from ocrfuse.model.deskew import skew_of
from ocrfuse.model.geometry import centre, share_inside, union, x_overlap
from ocrfuse.model.languages import is_written_right_to_left

ASSUMED_LINES = 50  # to a page's height; gives a line height to a page without text
IN_DROP_CAPITAL = 0.5  # of a picture's area; with more inside a drop capital, it is that capital's ink


def analyse_structure(
    page: Page,
    ink: PageInk,
    languages: Sequence[str],
    capitals: Sequence[Box] = (),
    unread: Sequence[Block] = (),
    ruling: Ruling | None = None,
) -> None:
    """Replace the page's regions by its top margin, body, marginal notes and bottom margin.

    `capitals` are the boxes of the drop capitals. `unread` are blocks for the stamps, capitals and lines that
    were not read; they are placed as pictures are.
    """
    ruling, right_to_left = ruling or Ruling(skew=skew_of(page.lines)), is_written_right_to_left(languages[0])
    body = [[measure(block.lines, ruling.skew) for block in region.blocks] for region in page.regions]
    body = without(body, [line for line in lines_of(body) if not line.line.words])

    pictures, noise = _pictures_and_noise(page, lines_of(body), ink, capitals)
    body, *boxes = _with_tables(body, noise, ink, ruling, right_to_left)
    pictures = [*without_ruling(pictures, list(chain(body, *boxes))), *unread]
    body_size = usual_size(lines_of(body))

    if (binding := binding_of(page, lines_of(body))) is None:
        page.regions = _regions(body, body_size, pictures)
    else:
        sides = _facing_pages(body, pictures, binding)[:: -1 if right_to_left else 1]
        regions = [region for side, own in sides for region in _regions(side, body_size, own)]
        # A page has one top margin, read first, and a spread's running titles lie between its texts.
        page.regions = [replace(region, area=Area.BODY) for region in regions]
    for box in boxes:
        insert_box(page.regions, _interleaved(_text_blocks(box, body_size, []), []))
    _set_languages_and_fonts(page, body_size, languages)
    if not any(region.area == Area.BODY for region in page.regions):
        page.role = "BlankPrintSpace" if page.regions else "BlankPage"


def _with_tables(
    body: list[Column], noise: list[MeasuredLine], ink: PageInk, ruling: Ruling, right_to_left: bool
) -> list[list[Column]]:
    """The body, then each box, without the noise. A doubtful line in a table is a cell on shading."""
    rest, boxes = without_boxes(without(body, noise), ink, ruling.skew, right_to_left=right_to_left)
    parts = [in_rows(part, ruling, right_to_left=right_to_left) for part in (rest, *boxes)]
    outside = [line for line in noise if not is_in_table(line.line.box, list(chain(*parts)))]
    return parts if outside == noise else _with_tables(body, outside, ink, ruling, right_to_left)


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


def _regions(body: list[Column], body_size: float, pictures: list[Block]) -> list[Region]:
    """Those of one printed page, in reading order."""
    margins = find_margins(lines_of(body), body_size, pictures)
    margins = [item for item in margins if not isinstance(item.source, TableLine)]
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
        *_interleaved(by_article(_text_blocks(body, body_size, pictures), rules), figures),
        *(_region([block_of(note, Role.MARGINAL_NOTE)]) for note in notes),
        *_margin_regions(margins, Area.BOTTOM_MARGIN),
    ]


def _pictures_and_noise(
    page: Page, lines: list[MeasuredLine], ink: PageInk, drop_capitals: Sequence[Box]
) -> tuple[list[Block], list[MeasuredLine]]:
    """The ink that no text explains, and the lines that were read where there is no text."""
    text = [line for line in lines if is_surely_text(line.line)]
    doubtful = [line for line in lines if not is_surely_text(line.line)]
    line_height = median([line.height for line in text] or [(page.height or 0) / ASSUMED_LINES])
    pictures = [
        picture
        for picture in find_pictures(ink, [line.line for line in text], line_height)
        if not any(share_inside(picture.box, capital) > IN_DROP_CAPITAL for capital in drop_capitals)
        and not any(is_display_type(picture, line.line) for line in doubtful)
    ]
    drawn = union(picture.box for picture in pictures if picture.role != Role.RULE)
    if (
        len(text) == 1
        and len(text[0].line.text) == 1
        and share_inside(text[0].line.box, drawn) > MOSTLY_INSIDE
    ):
        # Among a drawing's strokes, one may well read as a character.
        return pictures, text + [line for line in doubtful if is_noise(line, pictures, None, 0)]
    type_area = TypeArea.around(text) if text else None
    return pictures, [line for line in doubtful if is_noise(line, pictures, type_area, page.width or 0)]


def _with_captions(
    pictures: list[Block], body: list[Column], body_size: float
) -> tuple[list[Region], list[Column]]:
    """A region for each picture and its caption, and the body without those captions."""
    figures = []
    for picture in pictures:
        blocks = [block for column in body for block in column if not is_table(column)]
        is_image = picture.medium == Medium.IMAGE
        if picture.box and is_image and (caption := caption_of(picture.box, blocks, body_size)):
            figures.append(_region([picture, block_of(caption, Role.CAPTION)], role=Role.ILLUSTRATION))
            body = without(body, caption)
        else:
            figures.append(_region([picture]))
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
                regions += [_region(run), *due] if run else due
                run = []
            run.append(block)
        regions.append(_region(run))
    return regions + waiting


def _precedes(figure: Region, block: Block) -> bool:
    if not (figure.box and block.box):
        return False
    return x_overlap(block.box, figure.box) > 0 and block.box.bottom > figure.box.top + 1


def _margin_regions(items: list[MarginItem], area: Area) -> list[Region]:
    return [
        _region([Block([item.line], role=item.role, box=item.line.box)], area)
        for item in items
        if item.area == area
    ]


def _region(blocks: list[Block], area: Area = Area.BODY, role: str | None = None) -> Region:
    medium = Medium.TABLE if blocks[0].cell else Medium.TEXT
    return Region(blocks, area, role, box=union(block.box for block in blocks), medium=medium)


def _set_languages_and_fonts(page: Page, body_size: float, languages: Sequence[str]) -> None:
    main = language_of(page.text, languages[0], languages)
    for block in page.blocks:
        if block.lines:
            block.language = language_of(" ".join(line.text for line in block.lines), main, languages)
            block.font = Font(size=size_in_points(block.lines, body_size, page.dpi))
