"""Write a document's logical text as TEI P5: headings, paragraphs, tables, notes, figures and page breaks."""

from collections.abc import Iterable, Sequence
from urllib.parse import quote

from ocrfuse.formats.building import Element, add, new_root, serialise, valid_language, xml_text
from ocrfuse.formats.parsing import child, local_name
from ocrfuse.formats.running_text import are_halves, is_running_text, plain_text, runs_on, spans, words_of
from ocrfuse.formats.words import style_names
from ocrfuse.model import Block, Medium, Page, Region, Role, Word
from ocrfuse.model.tables import has_cells, table_rows

_XML = "{http://www.w3.org/XML/1998/namespace}"
_NOTE_PLACES: dict[str, str] = {Role.FOOTNOTE: "foot", Role.MARGINAL_NOTE: "margin"}
_RENDITIONS = style_names(small_caps="smallcaps")


def render_tei(title: str, language: str, pages: Iterable[Page]) -> bytes:
    root = new_root("TEI", "http://www.tei-c.org/ns/1.0")
    description = add(add(root, "teiHeader"), "fileDesc")
    add(add(description, "titleStmt"), "title", text=title)
    add(add(description, "publicationStmt"), "p", text="Unpublished.")
    add(add(description, "sourceDesc"), "p", text="Read from scans by ocrfuse.")
    body = _TeiBody(add(add(root, "text", {f"{_XML}lang": valid_language(language)}), "body"), language)
    for number, page in enumerate(pages, 1):
        body.page(page, f"page-{number}")
    return serialise(root)


class _TeiBody:
    def __init__(self, element: Element, language: str) -> None:
        self.element, self.language = element, language
        self.division = add(element, "div")
        self.open: tuple[Element, Word] | None = None  # the last paragraph, and its last word

    def page(self, page: Page, name: str) -> None:
        printed = next(
            (plain_text(words_of(block)) for block in page.blocks if block.role == Role.PAGE_NUMBER), None
        )
        image = quote(page.image, errors="replace") if page.image else None
        add(self.division, "pb", {f"{_XML}id": name, "n": page.label or printed or None, "facs": image})
        # A continued paragraph absorbs the next page break, so notes and figures link to their page.
        page_link = {"corresp": f"#{name}"}
        for region in page.regions:
            if has_cells(region):
                self.table(region, page_link)
                continue
            figure = None
            for block in region.blocks:
                words = words_of(block)
                if is_running_text(region, block):
                    self.running_text(block, words)
                elif words and block.role in _NOTE_PLACES:
                    attributes = {"place": _NOTE_PLACES[block.role], **page_link, **self.foreign(block)}
                    _with_text(add(self.division, "note", attributes), words)
                elif block.is_unread:
                    add(self.division, "gap", {"reason": "illegible", **page_link})
                elif _is_of_figure(region, block):
                    if figure is None or region.role != Role.ILLUSTRATION:
                        figure = add(self.division, "figure", page_link)
                    if words:
                        _with_text(add(figure, "head", self.foreign(block)), words)

    def table(self, region: Region, page_link: dict[str, str]) -> None:
        table = add(self.division, "table", page_link)
        for row in table_rows(region):
            element = add(table, "row", {"role": "label" if any(cell.header for cell, _ in row) else None})
            for cell, block in row:
                extents = {name: str(n) for name, n in (("rows", cell.rows), ("cols", cell.columns)) if n > 1}
                _with_text(add(element, "cell", extents), words_of(block))

    def running_text(self, block: Block, words: list[Word]) -> None:
        if block.role == Role.HEADING:
            self.heading(block, words)
        elif self.open and runs_on(self.open[1], words[0]):
            _extend(*self.open, words)
            self.open = self.open[0], words[-1]
        else:
            self.open = _with_text(add(self.division, "p", self.foreign(block)), words), words[-1]

    def heading(self, block: Block, words: list[Word]) -> None:
        """TEI allows a heading only at the start of a division."""
        if any(child(self.division, name) is not None for name in ("p", "table")):
            last = self.division[-1]
            self.division = add(self.element, "div")
            if local_name(last) == "pb":
                self.division.append(last)
        _with_text(add(self.division, "head", self.foreign(block)), words)
        self.open = None

    def foreign(self, block: Block) -> dict[str, str | None]:
        return {f"{_XML}lang": valid_language(block.language) if block.language != self.language else None}


def _is_of_figure(region: Region, block: Block) -> bool:
    if block.lines:
        return block.role == Role.CAPTION or region.role == Role.ILLUSTRATION
    return block.medium == Medium.IMAGE


def _with_text(element: Element, words: Sequence[Word]) -> Element:
    """Appends the words to it."""
    for text, font in spans(words):
        if styles := " ".join(name for style, name in _RENDITIONS.items() if getattr(font, style)):
            _set_end(element, _end(element))  # with no text node, it would be indented like a list
            add(element, "hi", {"rend": styles}, text)
        else:
            _set_end(element, _end(element) + xml_text(text))
    return element


def _extend(paragraph: Element, last: Word, words: list[Word]) -> None:
    """The page breaks since the paragraph move into it, after the end of a word that they would cut."""
    if are_halves(last, words[0]):
        holder = paragraph if _end(paragraph) else paragraph[-1]
        _set_end(holder, _end(holder)[:-1] + xml_text(words[0].text))
        words = words[1:]
    if words:
        _set_end(paragraph, _end(paragraph) + " ")
        paragraph.extend(list(paragraph.itersiblings("{*}pb")))
        _with_text(paragraph, words)


def _end(paragraph: Element) -> str:
    return (paragraph[-1].tail if len(paragraph) else paragraph.text) or ""


def _set_end(paragraph: Element, text: str) -> None:
    if len(paragraph):
        paragraph[-1].tail = text
    else:
        paragraph.text = text
