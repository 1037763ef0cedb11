"""A font of blank glyphs that stands for any Unicode text, with each character in any width.

Stretching one width to fit each word would be simpler, but pdf.js then breaks a sloping line at every word.
"""

import io
from functools import cache
from itertools import islice, pairwise

from pikepdf import Array, Dictionary, Name, Object, Pdf

DESCENT = 0.2  # in ems
_EM = 1000
_STEP, _STEPS = 40, 100  # glyph n is n steps wide
WIDEST = _STEP * _STEPS / _EM
_PLENTY_OF_CODES = 40_000  # of 65,535; the rest are kept for characters that have none yet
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
        self._codes: dict[tuple[str, int], int] = {}  # by character and glyph
        self._first_glyphs: dict[str, int] = {}
        self.resource: Object = pdf.make_indirect(
            Dictionary(Type=Name.Font, Subtype=Name.Type0, BaseFont=Name(f"/{_NAME}"))
        )

    def encode(self, text: str, width: float) -> tuple[str, float]:
        """The codes, in hexadecimal, that make the text about so many ems wide, and their exact width."""
        edges = (round(width * _EM / _STEP * n / len(text)) for n in range(len(text) + 1))
        codes, steps = "", 0
        for character, (left, right) in zip(text, pairwise(edges), strict=True):
            glyph = min(max(right - left, 1), _STEPS)
            first = self._first_glyphs.setdefault(character, glyph)
            if len(self._codes) >= _PLENTY_OF_CODES and (character, glyph) not in self._codes:
                glyph = first
            codes += f"{self._codes.setdefault((character, glyph), len(self._codes) + 1):04X}"
            steps += glyph
        return codes, steps * _STEP / _EM

    def finish(self) -> None:
        descent, glyph_numbers = round(DESCENT * _EM), [glyph for _, glyph in self._codes]
        descriptor = Dictionary(
            Type=Name.FontDescriptor,
            FontName=self.resource.BaseFont,
            Flags=4,  # symbolic
            FontBBox=[0, -descent, _STEP * _STEPS, _EM - descent],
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
            W=[0, [glyph * _STEP for glyph in (0, *glyph_numbers)]],
            CIDToGIDMap=self._pdf.make_stream(b"".join(glyph.to_bytes(2) for glyph in (0, *glyph_numbers))),
        )
        self.resource.Encoding = Name("/Identity-H")
        self.resource.DescendantFonts = Array([self._pdf.make_indirect(glyphs)])
        self.resource.ToUnicode = self._pdf.make_stream(self._to_unicode().encode())

    def _to_unicode(self) -> str:
        rows = (
            f"<{code:04X}> <{character.encode('utf-16-be', 'replace').hex()}>\n"
            for (character, _), code in self._codes.items()
        )
        sections = ""
        while section := list(islice(rows, _RANGES_A_SECTION)):
            sections += f"{len(section)} beginbfchar\n{''.join(section)}endbfchar\n"
        return _CMAP.format(sections)


@cache
def _true_type() -> bytes:
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    descent, glyphs = round(DESCENT * _EM), {".notdef": TTGlyphPen(None).glyph()}
    for steps in range(1, _STEPS + 1):
        # A contour with no area draws nothing, yet gives viewers the size of a selection.
        pen = TTGlyphPen(None)
        pen.moveTo((0, -descent))
        pen.lineTo((steps * _STEP, _EM - descent))
        pen.closePath()
        glyphs[f"blank{steps}"] = pen.glyph()
    builder = FontBuilder(_EM)
    builder.updateHead(created=2**31, modified=2**31)  # any fixed date, so that runs give the same bytes
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: (steps * _STEP, 0) for steps, name in enumerate(glyphs)})
    builder.setupHorizontalHeader(ascent=_EM - descent, descent=-descent)
    builder.setupNameTable({"familyName": _NAME, "styleName": "Regular", "psName": _NAME})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return file.getvalue()
