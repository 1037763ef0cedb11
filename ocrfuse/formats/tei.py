"""Write a document's logical text as TEI P5: headings, paragraphs, tables, notes, figures and page breaks."""

from collections.abc import Iterable, Sequence
from urllib.parse import quote

from ocrfuse.formats.building import Element, add, new_root, serialise, valid_language, xml_text
from ocrfuse.formats.parsing import child, local_name
from ocrfuse.formats.running_text import (
    are_halves,
    has_marker,
    is_running_text,
    plain_text,
    role_of,
    runs_on,
    spans,
    starts_item,
    words_of,
)
from ocrfuse.formats.words import style_names
from ocrfuse.model import Block, Medium, Page, Region, Role, Word
from ocrfuse.model.tables import has_cells, table_rows

_XML = "{http://www.w3.org/XML/1998/namespace}"
_NOTE_PLACES: dict[str, str] = {Role.FOOTNOTE: "foot", Role.MARGINAL_NOTE: "margin"}
_NOTATIONS: dict[str | None, str] = {Role.FORMULA: "formula", Role.MUSIC: "notatedMusic"}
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
        self.is_marked = False  # whether it is an item that begins with a bullet or a number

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
                words, role = words_of(block), role_of(block)
                if is_running_text(region, block):
                    self.running_text(block, words)
                elif words and block.role in _NOTE_PLACES:
                    attributes = {"place": _NOTE_PLACES[block.role], **page_link, **self.foreign(block)}
                    _with_text(add(self.division, "note", attributes), words)
                elif block.is_unread:
                    add(self.division, "gap", {"reason": "illegible", **page_link})
                elif role in _NOTATIONS and not words:
                    add(add(self.division, "figure", page_link), _NOTATIONS[role])
                    self.open = None
                elif role == Role.ADVERTISEMENT and words:
                    advert = add(self.division, "figure", {"type": role, **page_link})
                    _with_text(add(advert, "p", self.foreign(block)), words)
                elif _is_of_figure(region, block):
                    if figure is None or (region.role != Role.ILLUSTRATION and role != Role.LABEL):
                        figure = add(self.division, "figure", page_link)
                    if words:
                        tag = "label" if role == Role.LABEL else "head"
                        _with_text(add(figure, tag, self.foreign(block)), words)

    def table(self, region: Region, page_link: dict[str, str]) -> None:
        table = add(self.division, "table", page_link)
        for row in table_rows(region):
            element = add(table, "row", {"role": "label" if any(cell.header for cell, _ in row) else None})
            for cell, block in row:
                extents = {name: str(n) for name, n in (("rows", cell.rows), ("cols", cell.columns)) if n > 1}
                _with_text(add(element, "cell", extents), words_of(block))

    def running_text(self, block: Block, words: list[Word]) -> None:
        is_item = block.role == Role.LIST_ITEM and starts_item(words, self.is_marked)
        if role_of(block) == Role.HEADING:
            self.heading(block, words)
        elif self.open and not is_item and runs_on(self.open[1], words[0]):
            _extend(*self.open, words)
            self.open = self.open[0], words[-1]
        else:
            parent, name = (
                (self.open_list(), "item") if block.role == Role.LIST_ITEM else (self.division, "p")
            )
            self.open = _with_text(add(parent, name, self.foreign(block)), words), words[-1]
            self.is_marked = has_marker(words)

    def open_list(self) -> Element:
        """The list of the item before, which takes in the page breaks since; or else a new one."""
        if (
            self.open
            and local_name(self.open[0]) == "item"
            and (known := self.open[0].getparent()) is not None
        ):
            known.extend(list(known.itersiblings("{*}pb")))
            return known
        return add(self.division, "list")

    def heading(self, block: Block, words: list[Word]) -> None:
        """TEI allows a heading only at the start of a division. Divisions nest by their levels."""
        kind = f"level{block.level}" if block.level else None
        content = ("p", "table", "list", *["head"] * (kind != self.division.get("type")))
        if any(child(self.division, name) is not None for name in content):
            last = self.division[-1]
            higher = (d for d in last.iterancestors("{*}div") if kind and d.get("type", kind) < kind)
            self.division = add(next(higher, self.element), "div")
            if local_name(last) == "pb":
                self.division.append(last)
        if kind:
            self.division.set("type", kind)
        _with_text(add(self.division, "head", self.foreign(block)), words)
        self.open = None

    def foreign(self, block: Block) -> dict[str, str | None]:
        return {f"{_XML}lang": valid_language(block.language) if block.language != self.language else None}


def _is_of_figure(region: Region, block: Block) -> bool:
    if block.lines:
        return block.role in (Role.CAPTION, Role.LABEL) or region.role == Role.ILLUSTRATION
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
        outermost = next(paragraph.iterancestors("{*}list"), paragraph)
        paragraph.extend(list(outermost.itersiblings("{*}pb")))
        _with_text(paragraph, words)


def _end(paragraph: Element) -> str:
    return (paragraph[-1].tail if len(paragraph) else paragraph.text) or ""


def _set_end(paragraph: Element, text: str) -> None:
    if len(paragraph):
        paragraph[-1].tail = text
    else:
        paragraph.text = text
