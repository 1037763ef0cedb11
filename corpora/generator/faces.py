"""Open-licence typefaces from Debian, drawn glyph by glyph. `packages.txt` lists their packages."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

EM = 48
BODY, BASELINE = 80, 56  # the height of every glyph image, and the row of its baseline

FAMILIES = {
    "old-style": (
        "EBGaramond08-Regular.otf EBGaramond12-Regular.otf Cardo104s.ttf JunicodeTwoBeta-Regular.otf "
        "JunicodeTwoBeta-CondensedMedium.otf JunicodeTwoBeta-ExpandedSemibold.otf LindenHill.otf "
        "Fanwood.otf GoudyBookletter1911.otf LinLibertine_R.otf texgyrepagella-regular.otf "
        "BaskervaldADFStd.otf Vollkorn-Regular.ttf Cardob101.ttf AccanthisADFStd-Regular.otf"
    ),
    "didone": (
        "OldStandard-Regular.ttf OldStandard-Regular.ttf OldStandard-Bold.ttf GFSDidot.otf cmunrm.ttf "
        "cmunbx.ttf cmunrb.ttf BerenisADFPro-Regular.otf BerenisADFPro-Bold.otf texgyreschola-regular.otf"
    ),
    "modern": (
        "texgyretermes-regular.otf texgyretermes-bold.otf LiberationSerif-Regular.ttf FreeSerif.otf "
        "texgyrebonum-regular.otf texgyreschola-bold.otf DejaVuSerifCondensed.ttf "
        "RomandeADFStd-Regular.otf TribunADFStd-Regular.otf Prociono.otf cmunorm.ttf "
        "texgyreheros-regular.otf texgyreheroscn-bold.otf DejaVuSans.ttf LinBiolinum_R.otf"
    ),
    "italic": (
        "EBGaramond08-Italic.otf EBGaramond12-Italic.otf Cardoi99.ttf JunicodeTwoBeta-Italic.otf "
        "JunicodeTwoBeta-CondensedMediumItalic.otf LindenHill-Italic.otf Fanwood-Italic.otf "
        "OldStandard-Italic.ttf OldStandard-Italic.ttf cmunti.ttf LinLibertine_RI.otf "
        "BaskervaldADFStd-Italic.otf GFSDidotItalic.otf texgyreschola-italic.otf texgyretermes-italic.otf "
        "texgyrepagella-italic.otf BerenisADFPro-Italic.otf"
    ),
    "typewriter": (
        "GNUTypewriter.ttf GNUTypewriter.ttf Courier?Prime.otf texgyrecursor-regular.otf cmuntt.ttf "
        "texgyrecursor-bold.otf FreeMono.otf FreeMonoBold.otf LiberationMono-Regular.ttf "
        "LinLibertine_M.otf cmuntt.ttf"
    ),
    "fraktur": (
        "Blankenburg_UNZ1A.ttf Blankenburg_UNZ1A.ttf texgyretermes-math.otf texgyrepagella-math.otf "
        "texgyreschola-math.otf texgyrebonum-math.otf FreeSerif.otf"
    ),
}


@dataclass(frozen=True)
class GlyphImage:
    ink: NDArray[np.float32]  # BODY rows; 1 is ink
    bearing: int
    advance: float


@cache
def _font_files() -> list[Path]:
    roots = Path("/usr/share/fonts"), Path("/usr/share/texmf/fonts")
    return sorted(path for root in roots for path in root.rglob("*.[ot]tf"))


class Face:
    def __init__(self, file: str, *, fraktur: bool = False) -> None:
        path = next((path for path in _font_files() if path.match(file)), None)
        if path is None:
            raise SystemExit(
                f"the font {file} is missing: install the packages in corpora/generator/packages.txt"
            )
        self.fraktur = fraktur
        self._font = ImageFont.truetype(path, EM)
        self._covered = set(map(chr, TTFont(path, lazy=True).getBestCmap()))
        # Debian has a single Fraktur text face, but its mathematical fonts each hold a Fraktur alphabet.
        self._mathematical = fraktur and "𝔞" in self._covered
        self._glyphs: dict[tuple[str, bool], GlyphImage] = {}
        self.x_height = -self._font.getbbox("x", anchor="ls")[1]

    def has(self, character: str) -> bool:
        if self._mathematical and character.isalpha():
            return character.isascii()
        return character in self._covered and (character == " " or bool(self.glyph(character).ink.any()))

    def glyph(self, text: str, *, old_figures: bool = False) -> GlyphImage:
        """A letter, or a ligature where `text` is longer."""
        key = text, old_figures and text.isdigit()
        if key not in self._glyphs:
            if self._mathematical:
                text = "".join(map(_bold_fraktur, text))
            features = ["liga", "dlig", "hlig", "onum" if key[1] else "lnum"]
            left, _, right, _ = map(int, self._font.getbbox(text, features=features, anchor="ls"))
            image = Image.new("L", (max(right - left, 1), BODY))
            ImageDraw.Draw(image).text(
                (-left, BASELINE), text, 255, self._font, anchor="ls", features=features
            )
            ink = (np.asarray(image) / 255).astype(np.float32)
            self._glyphs[key] = GlyphImage(ink, left, self._font.getlength(text, features=features))
        return self._glyphs[key]


def _bold_fraktur(character: str) -> str:
    if not (character.isascii() and character.isalpha()):
        return character
    case = "CAPITAL" if character.isupper() else "SMALL"
    return unicodedata.lookup(f"MATHEMATICAL BOLD FRAKTUR {case} {character.upper()}")


@cache
def faces(family: str) -> list[Face]:
    return [Face(file, fraktur=family == "fraktur") for file in FAMILIES[family].split()]
