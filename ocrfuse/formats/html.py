"""Read HTML that is not hOCR. Its markup gives blocks, lines, tables and type styles, but no positions."""

from dataclasses import dataclass, field, replace

from ocrfuse.formats.hocr import FONT_TAGS
from ocrfuse.formats.parsing import Element, heading_level, local_name
from ocrfuse.formats.words import tokens
from ocrfuse.model import Block, CellRole, Document, Font, Line, Medium, Page, Region, Role, Word

MAX_SPAN = 100  # rows or columns of one cell

_STYLES = {tag: style for style, tag in FONT_TAGS.items()} | {"b": "bold", "i": "italic"}
_ROLES = {f"h{n}": Role.HEADING for n in range(1, 7)} | dict.fromkeys(["caption", "figcaption"], Role.CAPTION)
_ROLES["li"] = Role.LIST_ITEM
_BLOCKS = {
    *_ROLES,
    *("html", "body", "main", "article", "section", "header", "footer", "aside", "nav", "div", "center"),
    *("p", "pre", "blockquote", "address", "figure", "hr", "ul", "ol", "li", "dl", "dt", "dd"),
    *("table", "thead", "tbody", "tfoot", "tr", "td", "th"),
}
_UNPRINTED = {"head", "title", "script", "style", "template", "svg", "img"}
TAGS = {*_BLOCKS, *_UNPRINTED, *_STYLES, "br", "span", "a", "s", "del", "ins", "small", "font", "code"}


def read(root: Element) -> Document:
    builder = _HtmlBuilder()
    builder.add(root, Font())
    builder.end_block()
    return Document([Page(builder.regions)])


@dataclass
class _HtmlBuilder:
    regions: list[Region] = field(default_factory=list)
    in_cell: bool = False  # a table within a cell is read as its lines
    _lines: list[Line] = field(default_factory=lambda: [Line()])
    _in_word: bool = False  # a word goes on across a change of style
    _in_pre: bool = False
    _role_tag: str = ""  # the element that gives the next block its role

    def add(self, element: Element, font: Font) -> None:
        tag = _tag(element)
        if tag in _UNPRINTED:
            return
        if tag in _BLOCKS:
            self.end_block()
        if tag in _ROLES:
            self._role_tag = tag
        if tag == "br":
            self._end_line()
        if tag == "table" and not self.in_cell:
            self._add_table(element, font)
            return
        if tag in _STYLES:
            font = replace(font, **{_STYLES[tag]: True})  # type: ignore[arg-type]
        was_in_pre, self._in_pre = self._in_pre, self._in_pre or tag == "pre"
        self._add_text(element.text, font)
        number = _count(element, "start", 10**9)
        for child in element:
            if tag == "ol" and _tag(child) == "li":  # the numbers of a list are printed
                first = child[0] if len(child) and not (child.text or "").strip() else child
                first.text, number = f"{number}. {first.text or ''}", number + 1
            self.add(child, font)
            self._add_text(child.tail, font)
        self._in_pre = was_in_pre
        if tag in _BLOCKS:
            self.end_block()
        if tag in _ROLES:
            self._role_tag = ""

    def end_block(self) -> None:
        if lines := [line for line in self._lines if line.words]:
            tag, self._role_tag = self._role_tag, ""
            self.regions.append(Region([Block(lines, role=_ROLES.get(tag), level=heading_level(tag, "h"))]))
        self._lines, self._in_word = [Line()], False

    def _end_line(self) -> None:
        self._lines.append(Line())
        self._in_word = False

    def _add_text(self, text: str | None, font: Font) -> None:
        for number, row in enumerate((text or "").split("\n") if self._in_pre else [text or ""]):
            if number:
                self._end_line()
            if row:
                words, line = tokens(row), self._lines[-1]
                if self._in_word and words and not row[0].isspace():
                    line.words[-1].text += words.pop(0)
                line.words += [Word(word, font=font if font != Font() else None) for word in words]
                self._in_word = bool(line.words) and not row[-1].isspace()

    def _add_table(self, table: Element, font: Font) -> None:
        rows = [
            row for part in table for row in (part if _tag(part) in ("thead", "tbody", "tfoot") else [part])
        ]
        for other in (row for row in rows if _tag(row) != "tr"):
            self.add(other, font)
        self.end_block()
        cells, taken_until = [], dict[int, int]()  # by column: the first row that no cell above spans
        for number, row in enumerate(row for row in rows if _tag(row) == "tr"):
            column = 0
            for cell in row:
                while taken_until.get(column, 0) > number:
                    column += 1
                height, width = (_count(cell, name, MAX_SPAN) for name in ("rowspan", "colspan"))
                inner = _HtmlBuilder(in_cell=True)
                inner.add(cell, font)
                inner.end_block()
                if lines := Page(inner.regions).lines:
                    cells.append(
                        Block(lines, cell=CellRole(number, column, height, width, _tag(cell) == "th"))
                    )
                taken_until |= dict.fromkeys(range(column, column + width), number + height)
                column += width
        if cells:
            self.regions.append(Region(cells, medium=Medium.TABLE))


def _tag(element: Element) -> str:
    return local_name(element).lower()


def _count(element: Element, attribute: str, most: int) -> int:
    value = element.get(attribute, "").strip()[:9]
    return min(max(int(value), 1), most) if value.isdecimal() else 1
