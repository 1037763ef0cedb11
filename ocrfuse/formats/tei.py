"""Write a document's logical text as TEI P5: headings, paragraphs, notes, figures and page breaks."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from urllib.parse import quote

from ocrfuse.formats.building import Element, add, new_root, serialise, valid_language, xml_text
from ocrfuse.formats.parsing import child, local_name
from ocrfuse.model import Area, Block, Medium, Page, Region, Word

_XML = "{http://www.w3.org/XML/1998/namespace}"
_NOTE_PLACES = {"footnote": "foot", "marginal-note": "margin"}
_FURNITURE = {"page-number", "running-title", "signature", "catchword"}
_SENTENCE_ENDS = tuple('.!?:»"')


def is_running_text(region: Region, block: Block) -> bool:
    """Whether a block is of the text that is read on from column to column and from page to page."""
    aside = region.role == "illustration" or block.role in {*_NOTE_PLACES, *_FURNITURE, "caption"}
    return region.area == Area.BODY and not aside and any(line.words for line in block.lines)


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
        printed = next((_text(_words(block)) for block in page.blocks if block.role == "page-number"), None)
        image = quote(page.image, errors="replace") if page.image else None
        add(self.division, "pb", {f"{_XML}id": name, "n": printed or None, "facs": image})
        # A continued paragraph absorbs the next page break, so notes and figures link to their page.
        page_link = {"corresp": f"#{name}"}
        for region in page.regions:
            figure = None
            for block in region.blocks:
                words = _words(block)
                if is_running_text(region, block):
                    self.running_text(block, words)
                elif words and block.role in _NOTE_PLACES:
                    attributes = {"place": _NOTE_PLACES[block.role], **page_link, **self.foreign(block)}
                    add(self.division, "note", attributes, _text(words))
                elif block.is_unread:
                    add(self.division, "gap", {"reason": "illegible", **page_link})
                elif _is_of_figure(region, block):
                    if figure is None or region.role != "illustration":
                        figure = add(self.division, "figure", page_link)
                    if words:
                        add(figure, "head", self.foreign(block), _text(words))

    def running_text(self, block: Block, words: list[Word]) -> None:
        if block.role == "heading":
            self.heading(block, words)
        elif self.open and _runs_on(self.open[1], words[0]):
            _extend(*self.open, words)
            self.open = self.open[0], words[-1]
        else:
            self.open = add(self.division, "p", self.foreign(block), _text(words)), words[-1]

    def heading(self, block: Block, words: list[Word]) -> None:
        """TEI allows a heading only at the start of a division."""
        if child(self.division, "p") is not None:
            last = self.division[-1]
            self.division = add(self.element, "div")
            if local_name(last) == "pb":
                self.division.append(last)
        add(self.division, "head", self.foreign(block), _text(words))
        self.open = None

    def foreign(self, block: Block) -> dict[str, str | None]:
        return {f"{_XML}lang": valid_language(block.language) if block.language != self.language else None}


def _is_of_figure(region: Region, block: Block) -> bool:
    if block.lines:
        return block.role == "caption" or region.role == "illustration"
    return block.medium == Medium.IMAGE


def _words(block: Block) -> list[Word]:
    return [word for line in block.lines for word in line.words]


def _are_halves(first: Word, second: Word) -> bool:
    parts = [word.hyphenation.part if word.hyphenation else None for word in (first, second)]
    return parts == [1, 2] and not first.text[-1:].isalnum()


def _runs_on(last: Word, first: Word) -> bool:
    return _are_halves(last, first) or (first.text[:1].islower() and not last.text.endswith(_SENTENCE_ENDS))


def _text(words: Sequence[Word]) -> str:
    pieces = (a.text[:-1] if _are_halves(a, b) else f"{a.text} " for a, b in pairwise(words))
    return xml_text("".join(pieces) + words[-1].text) if words else ""


def _extend(paragraph: Element, last: Word, words: list[Word]) -> None:
    """The page breaks since the paragraph move into it, after the end of a word that they would cut."""
    rest = _text(words)
    if _are_halves(last, words[0]):
        half, _, rest = rest.partition(" ")
        _set_end(paragraph, _end(paragraph)[:-1] + half)
    if rest:
        _set_end(paragraph, _end(paragraph) + " ")
        paragraph.extend(list(paragraph.itersiblings("{*}pb")))
        _set_end(paragraph, _end(paragraph) + rest)


def _end(paragraph: Element) -> str:
    return (paragraph[-1].tail if len(paragraph) else paragraph.text) or ""


def _set_end(paragraph: Element, text: str) -> None:
    if len(paragraph):
        paragraph[-1].tail = text
    else:
        paragraph.text = text
