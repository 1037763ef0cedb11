"""The structure of an upright page that has been read: pictures, margins, roles, languages, type sizes."""

from collections.abc import Sequence
from statistics import median

from ocrfuse.layout.deskew import skew_of
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.structure.language import language_of
from ocrfuse.layout.structure.margins import MarginItem, find_margins
from ocrfuse.layout.structure.noise import is_display_type, is_noise, is_surely_text
from ocrfuse.layout.structure.notes import marginal_notes
from ocrfuse.layout.structure.pictures import find_pictures
from ocrfuse.layout.structure.roles import block_of, caption_of, with_roles
from ocrfuse.layout.structure.type_area import TypeArea
from ocrfuse.layout.structure.type_size import MeasuredLine, measure, size_in_points, usual_size
from ocrfuse.model import Area, Block, Box, Font, Medium, Page, Region
from ocrfuse.model.geometry import share_inside, union, x_overlap

ASSUMED_LINES = 50  # to a page's height; gives a line height to a page without text
IN_DROP_CAPITAL = 0.5  # of a picture's area; with more inside a drop capital, it is that capital's ink

_Column = list[list[MeasuredLine]]  # its blocks, each as its lines


def analyse_structure(
    page: Page,
    ink: PageInk,
    languages: Sequence[str],
    capitals: Sequence[Box] = (),
    unread: Sequence[Box] = (),
) -> None:
    """Replace the page's regions by its top margin, body, marginal notes and bottom margin.

    `capitals` are the boxes of the drop capitals. `unread` are those that could not be read; they
    become graphics.
    """
    skew = skew_of(page.lines)
    body = [[measure(block.lines, skew) for block in region.blocks] for region in page.regions]

    pictures, noise = _pictures_and_noise(page, _lines(body), ink, capitals)
    pictures += [Block(box=box, medium=Medium.GRAPHIC, role="drop-capital") for box in unread]
    body = _without(body, noise)
    body_size = usual_size(_lines(body))

    margins = find_margins(_lines(body), body_size, pictures)
    body = _without(body, [item.source for item in margins])

    notes = marginal_notes(_lines(body))
    body = _without(body, [line for note in notes for line in note])

    figures, body = _with_captions(pictures, body, body_size)
    page.regions = [
        *_margin_regions(margins, Area.TOP_MARGIN),
        *_interleaved(_text_blocks(body, body_size, pictures), figures),
        *(_region([block_of(note, "marginal-note")]) for note in notes),
        *_margin_regions(margins, Area.BOTTOM_MARGIN),
    ]
    _set_languages_and_fonts(page, body_size, languages)
    if not any(region.area == Area.BODY for region in page.regions):
        page.role = "BlankPrintSpace" if page.regions else "BlankPage"


def _lines(body: list[_Column]) -> list[MeasuredLine]:
    return [line for column in body for block in column for line in block]


def _without(body: list[_Column], lines: Sequence[MeasuredLine]) -> list[_Column]:
    """Blocks and columns that are left empty go too."""
    columns = (
        [kept for block in column if (kept := [line for line in block if line not in lines])]
        for column in body
    )
    return [column for column in columns if column]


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
    type_area = TypeArea.around(text) if text else None
    return pictures, [line for line in doubtful if is_noise(line, pictures, type_area, page.width or 0)]


def _with_captions(
    pictures: list[Block], body: list[_Column], body_size: float
) -> tuple[list[Region], list[_Column]]:
    """A region for each picture and its caption, and the body without those captions."""
    figures = []
    for picture in pictures:
        blocks = [block for column in body for block in column]
        is_image = picture.medium == Medium.IMAGE
        if picture.box and is_image and (caption := caption_of(picture.box, blocks, body_size)):
            figures.append(_region([picture, block_of(caption, "caption")], role="illustration"))
            body = _without(body, caption)
        else:
            figures.append(_region([picture]))
    return figures, body


def _text_blocks(body: list[_Column], body_size: float, pictures: list[Block]) -> list[list[Block]]:
    """Each column's paragraphs, headings and footnotes."""
    rules = [picture.box for picture in pictures if picture.box and picture.role == "rule"]
    bottom = max((line.middle for line in _lines(body)), default=0)
    return [with_roles(_lines([column]), body_size, rules, bottom) for column in body]


def _interleaved(columns: list[list[Block]], figures: list[Region]) -> list[Region]:
    """Each figure comes before the first block under or beside it, and splits that block's column."""
    waiting = sorted(figures, key=lambda figure: figure.box.top if figure.box else 0)
    regions = []
    for column in columns:
        run: list[Block] = []
        for block in column:
            if due := [figure for figure in waiting if _precedes(figure, block)]:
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
    return Region(blocks, area, role, box=union(block.box for block in blocks))


def _set_languages_and_fonts(page: Page, body_size: float, languages: Sequence[str]) -> None:
    main = language_of(page.text, languages[0], languages)
    for block in page.blocks:
        if block.lines:
            block.language = language_of(" ".join(line.text for line in block.lines), main, languages)
            block.font = Font(size=size_in_points(block.lines, body_size, page.dpi))
