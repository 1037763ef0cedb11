"""Write ALTO 4.4, 3.1 or 2.1."""

from itertools import pairwise

from ocrfuse.formats.alto import FONT_STYLES, SPACES
from ocrfuse.formats.building import (
    Element,
    Ids,
    add,
    confidence,
    decimal,
    extent,
    new_root,
    optional_decimal,
    point_list,
    serialise,
    valid_language,
)
from ocrfuse.model import (
    Area,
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
from ocrfuse.model.errors import OutputError
from ocrfuse.model.geometry import union
from ocrfuse.model.text import HYPHENS

_SCHEMAS = {4: "v4/alto-4-4.xsd", 3: "v3/alto-3-1.xsd", 2: "v2/alto-2-1.xsd"}
_SCHEMA_VERSIONS = {4: "4.4", 3: "3.1"}  # 2.1 has no attribute for it
_TEXTLESS_BLOCKS = {
    Medium.TEXT: "TextBlock",
    Medium.IMAGE: "Illustration",
    Medium.GRAPHIC: "GraphicalElement",
    Medium.TABLE: "ComposedBlock",
}
_LONGEST_VARIANT = 3


def render(document: Document, *, glyphs: bool = False, version: int = 4) -> bytes:
    return serialise(_AltoWriter(document, version, glyphs and version == 4).root)


class _AltoWriter:
    def __init__(self, document: Document, version: int, glyphs: bool) -> None:
        self.version = version
        self.with_glyphs = glyphs
        self.ids = Ids(document)
        self.style_ids: dict[Font, str] = {}
        self.tag_ids: dict[str, str] = {}
        base_url = "http://www.loc.gov/standards/alto"
        self.root = new_root("alto", f"{base_url}/ns-v{version}#", f"{base_url}/{_SCHEMAS[version]}")
        if version in _SCHEMA_VERSIONS:
            self.root.set("SCHEMAVERSION", _SCHEMA_VERSIONS[version])
        pages = document.pages or [Page()]
        self.description(pages, document.steps)
        self.styles, self.tags, self.order = (
            add(self.root, name) for name in ("Styles", "Tags", "ReadingOrder")
        )
        layout = add(self.root, "Layout")
        for page in pages:
            self.page(layout, page)
        for section in (self.styles, self.tags, self.order):
            if not len(section):
                self.root.remove(section)

    def description(self, pages: list[Page], steps: list[Step]) -> None:
        if len({page.unit for page in pages}) > 1:
            raise OutputError("an ALTO file has one unit of measure, and these pages have several")
        description = add(self.root, "Description")
        add(description, "MeasurementUnit", text=pages[0].unit)
        if pages[0].image:
            add(add(description, "sourceImageInformation"), "fileName", text=pages[0].image)
        for step in steps:
            name = "Processing" if self.version == 4 else "OCRProcessing"
            element = add(description, name, {"ID": self.ids.new("step")})
            add_step(element if self.version == 4 else add(element, "ocrProcessingStep"), step)

    def page(self, layout: Element, page: Page) -> None:
        attributes = {
            "ID": self.ids.of(page, "page"),
            "PHYSICAL_IMG_NR": str(page.number),
            "PRINTED_IMG_NR": page.label,
            "WIDTH": optional_decimal(page.width),
            "HEIGHT": optional_decimal(page.height),
            "PAGECLASS": page.role,
            "PC": confidence(page.confidence),
        }
        element = add(layout, "Page", attributes)
        spaces = {}
        for area, name in SPACES.items():
            regions = [region for region in page.regions if _area(region, page) == area]
            if regions or area == Area.BODY:
                spaces[area] = add(element, name, self.required_position(union(map(extent, regions))))
        blocks = [
            block for region in page.regions for block in self.region(spaces[_area(region, page)], region)
        ]
        self.reading_order(blocks)

    def reading_order(self, blocks: list[Element]) -> None:
        """The schema puts every margin before the body, so the order of elements cannot say it."""
        for block, following in pairwise(blocks):
            block.set("IDNEXT", following.attrib["ID"])
        if self.version == 4 and len(blocks) > 1:
            group = add(self.order, "OrderedGroup", {"ID": self.ids.new("order")})
            for block in blocks:
                add(group, "ElementRef", {"ID": self.ids.new("ref"), "REF": block.get("ID")})

    def region(self, parent: Element, region: Region) -> list[Element]:
        kind = "table" if region.medium == Medium.TABLE else region.role
        if region.blocks and (len(region.blocks) > 1 or region.id or kind):
            attributes = {
                "ID": self.ids.of(region, "region"),
                **self.required_position(extent(region)),
                "TYPE": kind,
            }
            parent = add(parent, "ComposedBlock", attributes)
        return [self.block(parent, block) for block in region.blocks]

    def block(self, parent: Element, block: Block) -> Element:
        name = "TextBlock" if block.lines else _TEXTLESS_BLOCKS[block.medium]
        place = self.required_position(extent(block))
        if block.lines and block.medium == Medium.TABLE and parent.get("TYPE") != "table":
            parent = add(parent, "ComposedBlock", {"ID": self.ids.new("region"), **place, "TYPE": "table"})
        attributes = {
            "ID": self.ids.of(block, "block"),
            **place,
            "ROTATION": optional_decimal(block.rotation),
        }
        if name == "Illustration":
            attributes |= {"TYPE": block.role, "FILEID": block.uri}
        elif name == "ComposedBlock":
            attributes |= {"TYPE": "table", "FILEID": block.uri}
        else:
            level = f"level-{block.level}" if block.level else None
            tags = self.tag(block.role), self.tag(level, "StructureTag")
            attributes["TAGREFS"] = " ".join(filter(None, tags)) or None
        if name == "TextBlock":
            attributes |= {"STYLEREFS": self.style(block.font), "LANG": valid_language(block.language)}
        element = add(parent, name, attributes)
        _shape(element, block.polygon)
        for line in block.lines:
            self.line(element, line)
        return element

    def line(self, parent: Element, line: Line) -> None:
        attributes = {
            "ID": self.ids.of(line, "line"),
            **self.required_position(extent(line)),
            "BASELINE": self.baseline(line.baseline),
            "STYLEREFS": self.style(line.font),
        }
        element = add(parent, "TextLine", attributes)
        if self.version > 2:
            _shape(element, line.polygon)
        if not line.words:
            add(element, "String", {"CONTENT": ""})  # the schema demands one
            return
        for word, following in pairwise(line.words):
            self.string(element, word)
            add(element, "SP", gap(word.box, following.box))
        self.string(element, last := line.words[-1])
        if last.hyphenation and last.hyphenation.part == 1 and last.text.endswith(tuple(HYPHENS)):
            # The hyphen stays in its String, as many programs ignore HYP. The others must not get it twice.
            add(element, "HYP", {**position(last.glyphs[-1].box if last.glyphs else None), "CONTENT": ""})

    def string(self, parent: Element, word: Word) -> None:
        attributes = {
            "ID": self.ids.of(word, "word"),
            **position(extent(word)),
            "CONTENT": word.text,
            "WC": confidence(word.confidence),
            "CC": character_confidences(word.glyphs),
        }
        if word.font:
            attributes["STYLEREFS"] = self.style(word.font)
        if word.doubtful:
            attributes["TAGREFS"] = self.tag("doubtful")
        if word.hyphenation:
            attributes |= {
                "SUBS_TYPE": f"HypPart{word.hyphenation.part}",
                "SUBS_CONTENT": word.hyphenation.whole,
            }
        element = add(parent, "String", attributes)
        if self.with_glyphs:
            for glyph in word.glyphs:
                self.glyph(element, glyph)

    def glyph(self, parent: Element, glyph: Glyph) -> None:
        """A Glyph holds one code point, so a cluster becomes several with the same box."""
        shared = {**position(glyph.box), "GC": confidence(glyph.confidence)}
        element = add(parent, "Glyph", {"ID": self.ids.kept(glyph), "CONTENT": glyph.text[:1], **shared})
        for variant in glyph.alternatives:
            if len(variant.text) <= _LONGEST_VARIANT:
                add(element, "Variant", {"CONTENT": variant.text, "VC": confidence(variant.confidence)})
        for mark in glyph.text[1:]:
            add(parent, "Glyph", {"CONTENT": mark, **shared})

    def baseline(self, baseline: list[Point]) -> str | None:
        if len(baseline) < 2:
            return None
        return (
            point_list(baseline)
            if self.version == 4
            else decimal(sum(y for _, y in baseline) / len(baseline))
        )

    def required_position(self, box: Box | None) -> dict[str, str | None]:
        """ALTO 2 demands a position of everything larger than a word."""
        return position(box or (Box(0, 0, 0, 0) if self.version == 2 else None))

    def style(self, font: Font | None) -> str | None:
        if font is None:
            return None
        if font not in self.style_ids:
            self.style_ids[font] = self.ids.new("font")
            add_style(self.styles, self.style_ids[font], font, needs_size=self.version < 4)
        return self.style_ids[font]

    def tag(self, role: str | None, kind: str = "LayoutTag") -> str | None:
        if not role:
            return None
        if role not in self.tag_ids:
            self.tag_ids[role] = self.ids.new("tag")
            add(self.tags, kind, {"ID": self.tag_ids[role], "LABEL": role})
        return self.tag_ids[role]


def add_style(styles: Element, name: str, font: Font, *, needs_size: bool) -> None:
    size = optional_decimal(font.size) or ("0" if needs_size else None)
    flags = " ".join(word for style, word in FONT_STYLES.items() if getattr(font, style)) or None
    add(styles, "TextStyle", {"ID": name, "FONTFAMILY": font.family, "FONTSIZE": size, "FONTSTYLE": flags})


def add_step(element: Element, step: Step) -> None:
    add(element, "processingStepDescription", text=step.description)
    if step.settings:
        add(element, "processingStepSettings", text=step.settings)
    if step.software or step.version:
        software = add(element, "processingSoftware")
        for name, value in (("softwareName", step.software), ("softwareVersion", step.version)):
            if value:
                add(software, name, text=value)


def position(box: Box | None) -> dict[str, str | None]:
    if box is None:
        return {}
    return {
        "HPOS": decimal(box.left),
        "VPOS": decimal(box.top),
        "WIDTH": decimal(box.width),
        "HEIGHT": decimal(box.height),
    }


def gap(before: Box | None, after: Box | None) -> dict[str, str | None]:
    if before is None or after is None:
        return {}
    left, right = min(before.right, after.right), max(before.left, after.left)  # in either direction
    return {"HPOS": decimal(left), "VPOS": decimal(before.top), "WIDTH": decimal(max(right - left, 0))}


def _shape(parent: Element, polygon: list[Point]) -> None:
    if polygon:
        add(add(parent, "Shape"), "Polygon", {"POINTS": point_list(polygon)})


def character_confidences(glyphs: list[Glyph]) -> str | None:
    """One digit for each code point, from 0 (sure) to 9."""
    digits = ""
    for glyph in glyphs:
        if glyph.confidence is None:
            return None
        digits += str(min(max(round(9 * (1 - glyph.confidence)), 0), 9)) * len(glyph.text)
    return digits or None


def _area(region: Region, page: Page) -> Area:
    """A voted page's footer or number ends PrintSpace: in file order, a margin would put it first."""
    is_last = all(block.role in (Role.PAGE_NUMBER, Role.FOOTER) for block in region.blocks)
    return Area.BODY if page.source and region.area == Area.BOTTOM_MARGIN and is_last else region.area
