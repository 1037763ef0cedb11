"""Small documents for the format tests."""

import math
from dataclasses import replace

from ocrfuse.formats.builtin import BUILT_IN, needs_scans
from ocrfuse.model import (
    Alternative,
    Area,
    Block,
    Box,
    CellRole,
    Document,
    Font,
    Glyph,
    Hyphenation,
    Line,
    Medium,
    Page,
    Region,
    Step,
    Word,
)
from ocrfuse.model.geometry import box_around, corners, union

ALTO4 = "http://www.loc.gov/standards/alto/ns-v4#"
PAGE2019 = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"

ABBYY = """<document xmlns="http://www.abbyy.com/FineReader_xml/FineReader10-schema-v1.xml">
<page width="200" height="100" resolution="300">
 <block blockType="Table"><row><cell><text><par><line baseline="18" l="0" t="0" r="40" b="20">
  <formatting lang="OldFrench" ff="Didot" fs="9." italic="1">
   <charParams l="0" t="0" r="10" b="20" charConfidence="80">
    <charRecVariants>
     <charRecVariant charConfidence="80">l</charRecVariant>
     <charRecVariant charConfidence="30">1</charRecVariant>
    </charRecVariants>l</charParams>
   <charParams l="10" t="0" r="20" b="20" charConfidence="40">à</charParams>
   <charParams l="20" t="0" r="30" b="20"/>
   <charParams l="30" t="0" r="40" b="20" charConfidence="255">!</charParams>
  </formatting></line>
  <line l="0" t="30" r="50" b="50"><formatting>ab </formatting><formatting bold="1">cd</formatting></line>
 </par></text></cell></row></block>
 <block blockType="Picture" l="0" t="60" r="90" b="90"/>
</page></document>"""


def alto(line, *, namespace=ALTO4, head="", blocks=None):
    blocks = blocks or f'<TextBlock ID="b"><TextLine ID="l">{line}</TextLine></TextBlock>'
    return (
        f'<alto xmlns="{namespace}">{head}<Layout><Page ID="p" PHYSICAL_IMG_NR="1">'
        f"<PrintSpace>{blocks}</PrintSpace></Page></Layout></alto>"
    )


def page_xml(content):
    return f'<PcGts xmlns="{PAGE2019}"><Page imageWidth="900" imageHeight="900">{content}</Page></PcGts>'


def hocr(content, system="some engine"):
    return (
        f"<!DOCTYPE html><html><head><meta name=ocr-system content='{system}'></head><body>"
        f"<div class=ocr_page title='bbox 0 0 900 900'>{content}</div></body></html>"
    )


def spelled(text_by_glyph, left, top, **fields):
    glyphs = [
        Glyph(text, box=Box(left + 20 * i, top, left + 20 * i + 20, top + 40), confidence=0.9)
        for i, text in enumerate(text_by_glyph)
    ]
    box = Box(left, top, left + 20 * len(glyphs), top + 40)
    return Word("".join(text_by_glyph), glyphs, box=box, confidence=0.75, **fields)


def rich_document():
    """The content of fixtures/version-1.layout.xml, so it must not change."""
    font = Font(family="Didot", size=11, bold=True, italic=True, underline=True, superscript=True)
    first = spelled(
        "Été", 100, 200, id="w1", font=font, source="north,south", alternatives=[Alternative("Eté", 0.2)]
    )
    first.glyphs[0].alternatives = [Alternative("E", 0.07), Alternative("", 0.02), Alternative("Ffff", 0.01)]
    lines = [
        Line(
            [first, spelled("mer-", 180, 200, hyphenation=Hyphenation(1, "merveille"))],
            [(100, 200), (260, 202), (260, 240), (100, 238)],
            [(100, 230), (260, 232)],
            id="l1",
            box=Box(100, 200, 260, 240),
        ),
        Line(
            [
                spelled("veille", 100, 250, hyphenation=Hyphenation(2, "merveille")),
                spelled(["h", "oͤ", "r"], 240, 250, font=Font(small_caps=True, subscript=True)),
            ],
            box=Box(100, 250, 300, 290),
        ),
    ]
    body = Block(lines, id="b1", box=Box(100, 200, 300, 290), role="paragraph", language="fr", rotation=1.5)
    picture = Block(id="b2", box=Box(100, 300, 400, 500), medium=Medium.IMAGE, uri="plate 1.png")
    picture.polygon = [(100, 300), (400, 300), (250, 500)]
    rule = Block(id="b3", box=Box(100, 520, 400, 524), medium=Medium.GRAPHIC)
    table = Block(id="b4", box=Box(100, 540, 400, 640), medium=Medium.TABLE)
    folio = Block([Line([spelled("12", 240, 700)])], id="b5", role="page-number")
    regions = [
        Region([body, picture], id="r1", role="column"),
        Region([rule]),
        Region([table]),
        Region([folio], Area.BOTTOM_MARGIN),
    ]
    page = Page(
        regions, id="p1", width=500, height=800, dpi=300, image='scan "é".png', number=3, role="content"
    )
    return Document([page], [Step("recognition", "north", "1.2", "lang=fr")])


def sloping_page(degrees=0, size=1000):
    """A running title, two paragraphs with a drop capital, a table, a line of Hebrew and a catchword."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(points):
        middle = size / 2
        centred = [(x - middle, y - middle) for x, y in points]
        return [(middle + x * cos - y * sin, middle + x * sin + y * cos) for x, y in centred]

    def line(text, left, top):
        words = []
        for part in text.split():
            words.append(word := spelled(part, words[-1].glyphs[-1].box.right + 14 if words else left, top))
        right = word.box.right
        for node in (*words, *(glyph for word in words for glyph in word.glyphs)):
            node.box = box_around(turned(corners(replace(node.box, bottom=top + 30))))
        polygon = turned(corners(Box(left - 2, top - 2, right + 2, top + 32)))
        return Line(words, polygon, turned([(left, top + 24), (right, top + 24)]), box=box_around(polygon))

    def block(*lines, **fields):
        box = union(word.box for line in lines for word in line.words)
        return Block(list(lines), box=box, rotation=round(-degrees / 90) * 90 % 360 or None, **fields)

    prose = ["Long ago a miller lived be-", "side a wide and slow river", "with his three young sons"]
    first, second, third = (line(text, 200, 240 + 45 * n) for n, text in enumerate(prose))
    first.words[-1].hyphenation, second.words[0].hyphenation = (
        Hyphenation(1, "beside"),
        Hyphenation(2, "beside"),
    )
    capital = first.words[0].glyphs[0]
    capital.box = box_around(turned(corners(Box(150, 240, 220, 315))))
    first.words[0].box = union([first.words[0].box, capital.box])
    cells = [
        block(line(text, 200 + 300 * (n % 2), 420 + 50 * (n // 2)), cell=CellRole(n // 2, n % 2))
        for n, text in enumerate(["Year", "Sacks", "1820", "340"])
    ]
    regions = [
        Region([block(line("The Mill", 400, 160), role="running-title")], Area.TOP_MARGIN),
        Region([block(first, second, role="paragraph"), block(third)], role="column"),
        Region(cells, medium=Medium.TABLE, box=box_around(turned(corners(Box(180, 400, 700, 520))))),
        Region([block(line("שלום עולם", 200, 600))]),
        Region([block(line("One", 700, 760), role="catchword")], Area.BOTTOM_MARGIN),
    ]
    return Page(regions, width=size, height=size, image="scan.png")


WRITERS = {name: kind for name, kind in BUILT_IN.items() if kind.render is not needs_scans}
