"""A font of blank glyphs that stands for any Unicode text."""

import io
from functools import cache
from itertools import islice

from pikepdf import Array, Dictionary, Name, Object, Pdf

# In ems. Every character is as wide as every other, and each word is stretched to its box.
ADVANCE, DESCENT = 0.5, 0.2
_EM = 1000
_NAME = "OcrfuseBlank"
_RANGES_A_SECTION = 100  # the most that a CMap allows
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}endcmap CMapName currentdict /CMap defineresource pop end end
"""


class BlankFont:
    """Characters get their codes as they come, so `finish` must be called before the PDF is saved."""

    def __init__(self, pdf: Pdf) -> None:
        self._pdf = pdf
        self._codes: dict[str, int] = {}
        self.resource: Object = pdf.make_indirect(
            Dictionary(Type=Name.Font, Subtype=Name.Type0, BaseFont=Name(f"/{_NAME}"))
        )

    def encode(self, text: str) -> str:
        codes = (self._codes.setdefault(character, len(self._codes) + 1) for character in text)
        return "<" + "".join(f"{code:04X}" for code in codes) + ">"

    def finish(self) -> None:
        width, descent = round(ADVANCE * _EM), round(DESCENT * _EM)
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=self.resource.BaseFont,
            Flags=5,  # fixed pitch, symbolic
            FontBBox=[0, -descent, width, _EM - descent],
            ItalicAngle=0,
            Ascent=_EM - descent,
            Descent=-descent,
            CapHeight=_EM - descent,
            StemV=80,
            FontFile2=self._pdf.make_stream(_true_type(), Length1=len(_true_type())),
        )
        glyphs = Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=self.resource.BaseFont,
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=self._pdf.make_indirect(descriptor),
            DW=width,
            CIDToGIDMap=self._pdf.make_stream(b"\0\0" + b"\0\1" * len(self._codes)),
        )
        self.resource.Encoding = Name("/Identity-H")
        self.resource.DescendantFonts = Array([self._pdf.make_indirect(glyphs)])
        self.resource.ToUnicode = self._pdf.make_stream(self._to_unicode().encode())

    def _to_unicode(self) -> str:
        rows = (
            f"<{code:04X}> <{character.encode('utf-16-be', 'replace').hex()}>\n"
            for character, code in self._codes.items()
        )
        sections = ""
        while section := list(islice(rows, _RANGES_A_SECTION)):
            sections += f"{len(section)} beginbfchar\n{''.join(section)}endbfchar\n"
        return _CMAP.format(sections)


@cache
def _true_type() -> bytes:
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    width, descent = round(ADVANCE * _EM), round(DESCENT * _EM)
    # A contour with no area draws nothing, yet gives viewers the height of a selection.
    pen = TTGlyphPen(None)
    pen.moveTo((0, -descent))
    pen.lineTo((width, _EM - descent))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "blank": pen.glyph()}
    builder = FontBuilder(_EM)
    builder.updateHead(created=2**31, modified=2**31)  # any fixed date, so that runs give the same bytes
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (width, 0)))
    builder.setupHorizontalHeader(ascent=_EM - descent, descent=-descent)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return file.getvalue()
