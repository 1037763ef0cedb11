"""Write PAGE 2019."""

from collections.abc import Sequence
from urllib.parse import quote

from ocrfuse.formats.building import (
    Element,
    Ids,
    add,
    confidence,
    decimal,
    extent,
    new_root,
    optional_decimal,
    page_size,
    pixel_grid,
    serialise,
)
from ocrfuse.formats.language_names import language_name
from ocrfuse.formats.page import FONT_STYLES, REGION_OF_ROLE, TYPE_OF_ROLE, UNPLACED
from ocrfuse.formats.page.outlines import Outline, fit
from ocrfuse.formats.words import is_right_to_left, shift_of
from ocrfuse.model import (
    Alternative,
    Block,
    Box,
    Document,
    Font,
    Glyph,
    Line,
    Medium,
    Page,
    Point,
    Region,
    Role,
    Step,
    Word,
)
from ocrfuse.model.geometry import corners

_NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_NO_DATE = "1970-01-01T00:00:00Z"  # the schema demands dates, and the same input must give the same bytes
_TEXTLESS_REGIONS = {
    Medium.TEXT: "TextRegion",
    Medium.IMAGE: "ImageRegion",
    Medium.GRAPHIC: "GraphicRegion",
    Medium.TABLE: "TableRegion",
}
# The schema's values for `type`. Any other role goes in `custom`, as Transkribus has it.
_TYPES = {
    "Page": {"front-cover", "back-cover", "title", "table-of-contents", "index", "content", "blank", "other"},
    "TextRegion": {
        *("paragraph", "heading", "caption", "header", "footer", "page-number", "drop-capital", "credit"),
        *("floating", "signature-mark", "catch-word", "marginalia", "footnote", "footnote-continued"),
        *("endnote", "TOC-entry", "list-label", "other"),
    },
    "GraphicRegion": {
        *("logo", "letterhead", "decoration", "frame", "handwritten-annotation", "stamp", "signature"),
        *("barcode", "paper-grow", "punch-hole", "other"),
    },
}


def render(document: Document, *, glyphs: bool = False) -> bytes:
    page = document.pages[0] if document.pages else Page()
    ids = Ids(document)
    root = new_root("PcGts", _NAMESPACE, f"{_NAMESPACE}/pagecontent.xsd")
    if name := ids.kept(document):
        root.set("pcGtsId", name)
    _metadata(metadata := add(root, "Metadata"), document.steps)
    if page.label:
        add(metadata, "MetadataItem", {"type": "other", "name": "pageLabel", "value": page.label})
    _PageXmlWriter(page, ids, glyphs).page(root, page)
    return serialise(root)


def _metadata(element: Element, steps: list[Step]) -> None:
    for name, value in (("Creator", "ocrfuse"), ("Created", _NO_DATE), ("LastChange", _NO_DATE)):
        add(element, name, text=value)
    for step in steps:
        attributes = {"type": "processingStep", "name": step.description, "value": step.software or ""}
        labels = add(add(element, "MetadataItem", attributes), "Labels")
        for kind, label in (("version", step.version), ("settings", step.settings)):
            if label:
                add(labels, "Label", {"type": kind, "value": label})


class _PageXmlWriter:
    def __init__(self, page: Page, ids: Ids, glyphs: bool) -> None:
        self.scale, self.dpi = pixel_grid(page)
        self.ids = ids
        self.with_glyphs = glyphs
        self.coordinates: list[tuple[Element, Outline]] = []  # filled in last, when all of them are fitted

    def page(self, root: Element, page: Page) -> None:
        width, height = page_size(page)
        attributes = {
            "imageFilename": page.image or "",
            "imageWidth": str(self.pixels(width)),
            "imageHeight": str(self.pixels(height)),
            "imageXResolution": optional_decimal(self.dpi),
            "imageYResolution": optional_decimal(self.dpi),
            "imageResolutionUnit": "PPI" if self.dpi else None,
            **_role("Page", page.role),
            "conf": confidence(page.confidence),
        }
        element = add(root, "Page", attributes)
        if any(region.blocks for region in page.regions):
            order = add(add(element, "ReadingOrder"), "OrderedGroup", {"id": self.ids.new("order")})
            frame = Outline(self.points(corners(Box(0, 0, width, height))))
            names = [name for region in page.regions for name in self.region(element, frame, region)]
            for index, name in enumerate(names):
                add(order, "RegionRefIndexed", {"index": str(index), "regionRef": name})
            fit(frame)
            for coords, outline in self.coordinates:
                coords.set("points", _listed(outline.points))

    def region(self, parent: Element, frame: Outline, region: Region) -> list[str]:
        """PAGE's regions are the model's blocks; only a table gets an element around its cells."""
        if region.medium == Medium.TABLE and any(block.lines for block in region.blocks):
            cells = [block.cell for block in region.blocks if block.cell]
            attributes = {
                "id": self.ids.of(region, "region"),
                "rows": str(max(cell.row + cell.rows for cell in cells)) if cells else None,
                "columns": str(max(cell.column + cell.columns for cell in cells)) if cells else None,
            }
            parent = add(parent, "TableRegion", attributes)
            frame = self.coords(parent, frame, extent(region))
        return [self.block(parent, frame, block) for block in region.blocks]

    def block(self, parent: Element, frame: Outline, block: Block) -> str:
        kind = "TextRegion" if block.lines else _TEXTLESS_REGIONS[block.medium]
        role = block.role
        if (own_kind := REGION_OF_ROLE.get(role or "")) and not block.lines:
            kind = own_kind
        elif own_kind and not block.cell:  # only a TextRegion may hold lines
            parent = add(parent, own_kind, {"id": self.ids.new("region"), **_role(own_kind, role)})
            frame = self.coords(parent, frame, extent(block), block.polygon)
        if kind == "GraphicRegion" and role in ("separator", Role.RULE):
            kind, role = "SeparatorRegion", None if role == "separator" else role
        name, text = self.ids.of(block, "block"), "\n".join(line.text for line in block.lines)
        attributes = {
            "id": name,
            **_role(kind, role, block.level),
            "orientation": decimal(180 - (180 - block.rotation) % 360) if block.rotation else None,
            "primaryLanguage": language_name(block.language) if kind == "TextRegion" else None,
            # On a line, OCR-D would take this to mean that the words are listed from the last to the first.
            "readingDirection": "right-to-left" if is_right_to_left(text) else None,
        }
        element = add(parent, kind, attributes)
        outline = self.coords(element, frame, extent(block), block.polygon)
        if cell := block.cell:
            place = {
                "rowIndex": cell.row,
                "columnIndex": cell.column,
                "rowSpan": cell.rows,
                "colSpan": cell.columns,
            }
            values = {name: str(value) for name, value in place.items()}
            add(add(element, "Roles"), "TableCellRole", {**values, "header": "true" if cell.header else None})
        for line in block.lines:
            self.line(element, outline, line)
        if block.lines:
            _readings(element, [Alternative(text, block.confidence)])
            _style(element, block.font)
        return name

    def line(self, parent: Element, frame: Outline, line: Line) -> None:
        element = add(parent, "TextLine", {"id": self.ids.of(line, "line")})
        outline = self.coords(element, frame, extent(line), line.polygon)
        if len(set(baseline := self.points(line.baseline))) > 1:
            outline.baseline = baseline
            add(element, "Baseline", {"points": _listed(baseline)})
        for word in line.words:
            self.text(element, outline, "Word", word)
        if line.words:
            _readings(element, [Alternative(line.text, line.confidence)])
        _style(element, line.font)

    def text(self, parent: Element, frame: Outline, kind: str, node: Word | Glyph) -> None:
        element = add(parent, kind, {"id": self.ids.of(node, kind.lower())})
        outline = self.coords(element, frame, node.box)
        outline.may_be_trimmed = True
        # Only its glyphs can say that part of a word is raised.
        if isinstance(node, Word) and (self.with_glyphs or any(shift_of(g, node) for g in node.glyphs)):
            for glyph in node.glyphs:
                self.text(element, outline, "Glyph", glyph)
        _readings(element, [Alternative(node.text, node.confidence), *node.alternatives])
        _style(element, node.font)

    def coords(
        self, parent: Element, frame: Outline, box: Box | None, polygon: Sequence[Point] = ()
    ) -> Outline:
        outline = Outline(self.points(polygon if len(polygon) > 2 else corners(box) if box else []))
        if not outline.points:
            parent.set("comments", UNPLACED)
        frame.parts.append(outline)
        self.coordinates.append((add(parent, "Coords"), outline))
        return outline

    def points(self, points: Sequence[Point]) -> list[Point]:
        return [(self.pixels(x), self.pixels(y)) for x, y in points]

    def pixels(self, length: float) -> int:
        return max(round(length * self.scale), 0)


def _listed(points: list[Point]) -> str:
    return " ".join(f"{x:.0f},{y:.0f}" for x, y in points)


def _role(kind: str, role: str | None, level: int | None = None) -> dict[str, str | None]:
    if not role:
        return {}
    standard = role if role in _TYPES.get(kind, ()) else TYPE_OF_ROLE.get(kind, {}).get(role)
    fields = f"type:{quote(role, safe=':#', errors='replace')};" + (f" level:{level};" if level else "")
    return {"type": standard, "custom": f"structure {{{fields}}}" if level or standard != role else None}


def _readings(parent: Element, readings: list[Alternative]) -> None:
    for index, reading in enumerate(readings, 1):
        attributes = {
            "index": str(index) if len(readings) > 1 else None,
            "conf": confidence(reading.confidence),
        }
        add(add(parent, "TextEquiv", attributes), "Unicode", text=reading.text)


def _style(parent: Element, font: Font | None) -> None:
    if font:
        styles = {name: "true" for field, name in FONT_STYLES.items() if getattr(font, field)}
        add(
            parent,
            "TextStyle",
            {"fontFamily": font.family, "fontSize": optional_decimal(font.size), **styles},
        )
