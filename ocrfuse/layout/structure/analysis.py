"""The structure of an upright page that has been read: pictures, margins, roles, languages, type sizes."""

import re
from collections.abc import Collection, Sequence
from statistics import median

from ocrfuse.layout.deskew import DeskewedLine, deskew, skew_of
from ocrfuse.layout.page_ink import PageInk
from ocrfuse.layout.structure.language import language_of
from ocrfuse.layout.structure.margins import Frame, find_margins
from ocrfuse.layout.structure.pictures import find_pictures, share_inside
from ocrfuse.layout.structure.roles import Measures, block_of, caption_of, marginal_notes, with_roles
from ocrfuse.layout.structure.type_size import points_per_pixel, size_of, usual_size
from ocrfuse.model import Area, Block, Box, Font, Line, Medium, Page, Region
from ocrfuse.model.geometry import union, x_overlap

SCAN_EDGE = 0.05  # of the page's width
# Four letters in a row, none of them three times over, as in a band of ornaments.
_WORD = re.compile(r"(?:([^\W\d_])(?!\1\1)){4}")


def analyse_structure(
    page: Page,
    ink: PageInk,
    languages: Sequence[str],
    initials: Sequence[Box] = (),
    ornate: Sequence[Box] = (),
) -> None:
    """`initials` are the drop capitals, and `ornate` those of them that could not be read."""
    lines = page.lines
    measures = Measures(
        {id(place.line): place for place in deskew(lines, skew_of(lines))},
        {id(line): size_of(line) for line in lines},
    )
    text = [line for line in lines if _is_surely_text(line)]
    scraps = [line for line in lines if not _is_surely_text(line)]
    height = median([place.height for place in measures.of(text)] or [(page.height or 0) / 50])
    pictures = [
        picture
        for picture in find_pictures(ink, text, height)
        if not any(share_inside(picture.box, initial) > 0.5 for initial in initials)
        and not any(_is_large_word(line, picture) for line in scraps)
    ]
    _remove(page, _junk(scraps, text, pictures, measures, page.width or 0))
    pictures += [Block(box=box, medium=Medium.GRAPHIC, role="drop-capital") for box in ornate]
    usual = measures.size(page.lines)
    head, foot = _take_margins(page, measures, usual, pictures)
    _arrange_body(page, measures, usual, pictures)
    page.regions = head + page.regions + foot
    _describe_blocks(page, measures, usual, languages)
    if not any(region.area == Area.BODY for region in page.regions):
        page.role = "BlankPrintSpace" if page.regions else "BlankPage"


def _is_surely_text(line: Line) -> bool:
    """Engines read a picture's strokes as a few doubtful signs, not as words."""
    letters = sum(character.isalnum() for character in line.text)
    if _WORD.search(line.text) and letters > 0.6 * len(line.text):
        return True
    sure = sum(sum(map(str.isalnum, word.text)) for word in line.words if (word.confidence or 0) > 0.5)
    if len(line.words) > 3 and len({character for character in line.text if character.isalnum()}) < 4:
        return (line.confidence or 0) > 0.8  # a repeated ornament, or else a row of figures
    return sure >= 3 or (sure > 0 and (line.confidence or 0) > 0.8) or (letters >= 12 and sure > 0)


def _is_large_word(line: Line, picture: Block) -> bool:
    """Display type, as in a masthead, is often read badly, but it fills its shape and is read as letters."""
    is_lettered = sum(map(str.isalpha, line.text)) >= 3 and len(line.words) == 1
    return is_lettered and picture.role != "rule" and share_inside(picture.box, line.box) > 0.7


def _junk(
    scraps: list[Line], text: list[Line], pictures: list[Block], measures: Measures, width: float
) -> set[int]:
    """Doubtful scraps in a picture, or at the scan's edge and clear of the text."""
    frame = Frame.around(measures.of(text)) if text else None

    def is_at_edge(place: DeskewedLine) -> bool:
        if not (frame and (box := place.line.box)):
            return False
        return (box.left < SCAN_EDGE * width and place.right < frame.left - frame.height) or (
            box.right > (1 - SCAN_EDGE) * width and place.left > frame.right + frame.height
        )

    return {
        id(line)
        for line in scraps
        if sum(map(str.isalpha, line.text)) < 12
        and (
            any(share_inside(line.box, p.box) > 0.7 for p in pictures)
            or is_at_edge(measures.places[id(line)])
        )
    }


def _remove(page: Page, lines: Collection[int]) -> None:
    for region in page.regions:
        for block in region.blocks:
            block.lines = [line for line in block.lines if id(line) not in lines]
            block.box = union(line.box for line in block.lines)
        region.blocks = [block for block in region.blocks if block.lines]
    page.regions = [region for region in page.regions if region.blocks]


def _take_margins(
    page: Page, measures: Measures, usual: float, pictures: list[Block]
) -> tuple[list[Region], list[Region]]:
    boxes = [
        picture.box for picture in pictures if picture.box and picture.role not in ("rule", "drop-capital")
    ]
    found = find_margins(measures.of(page.lines), measures.sizes, usual, boxes)
    parts = [part for key in sorted(found, key=lambda key: measures.places[key].left) for part in found[key]]
    measures.sizes.update({id(part.line): size_of(part.line) for part in parts})
    _remove(page, found)
    head, foot = (
        [_region([block_of([part.line], part.role)], area) for part in parts if part.area == area]
        for area in (Area.TOP_MARGIN, Area.BOTTOM_MARGIN)
    )
    return head, foot


def _arrange_body(page: Page, measures: Measures, usual: float, pictures: list[Block]) -> None:
    """The columns with the pictures among them, then the marginal notes."""
    notes = marginal_notes(page.lines, measures) if page.lines else []
    _remove(page, {id(line) for note in notes for line in note.lines})
    figures = []
    for picture in pictures:
        is_image = picture.medium == Medium.IMAGE
        if picture.box and is_image and (caption := caption_of(picture.box, page.blocks, measures, usual)):
            figures.append(_region([picture, block_of(caption.lines, "caption")], role="illustration"))
            _remove(page, set(map(id, caption.lines)))
        else:
            figures.append(_region([picture]))
    rules = [picture.box for picture in pictures if picture.box and picture.role == "rule"]
    foot = max((place.middle for place in measures.of(page.lines)), default=0)
    columns = [with_roles(column, measures, usual, rules, foot) for column in page.regions]
    page.regions = _interleaved(columns, figures) + [_region([note]) for note in notes]


def _interleaved(columns: list[list[Block]], figures: list[Region]) -> list[Region]:
    """Each figure comes before the first block under or beside it, and parts that block's column."""
    before: dict[int, list[Region]] = {}
    blocks = [block for column in columns for block in column]
    for figure in sorted(figures, key=lambda figure: figure.box.top if figure.box else 0):
        over = [b for b in blocks if b.box and figure.box and x_overlap(b.box, figure.box) > 0]
        under = (b for b in over if b.box and figure.box and b.box.bottom > figure.box.top + 1)
        before.setdefault(id(next(under, None)), []).append(figure)
    regions = []
    for column in columns:
        runs: list[list[Block]] = [[]]
        for block in column:
            if id(block) in before:
                regions += [_region(runs[-1])] * bool(runs[-1]) + before[id(block)]
                runs.append([])
            runs[-1].append(block)
        regions.append(_region(runs[-1]))
    return regions + before.get(id(None), [])


def _region(blocks: list[Block], area: Area = Area.BODY, role: str | None = None) -> Region:
    return Region(blocks, area, role, box=union(block.box for block in blocks))


def _describe_blocks(page: Page, measures: Measures, usual: float, languages: Sequence[str]) -> None:
    main, scale = language_of(page.text, languages[0], languages), points_per_pixel(usual, page.dpi)
    for block in page.blocks:
        if block.lines:
            block.language = language_of(" ".join(line.text for line in block.lines), main, languages)
            size = usual_size(block.lines, measures.sizes)
            # Smaller differences are noise, and would give every paragraph a style of its own.
            block.font = Font(size=max(round(scale * (usual if abs(size / usual - 1) < 0.08 else size)), 1))
