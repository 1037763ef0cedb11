"""Open-licence typefaces from Debian, drawn glyph by glyph. `packages.txt` lists their packages."""

import unicodedata
from dataclasses import dataclass
from fnmatch import fnmatchcase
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
        "BaskervaldADFStd.otf Vollkorn-Regular.ttf Cardob101.ttf AccanthisADFStd-Regular.otf "
        "GentiumPlus-Regular.ttf GFSArtemisia.otf Spira-ProtoRoman110R.otf"
    ),
    "didone": (
        "OldStandard-Regular.ttf OldStandard-Regular.ttf OldStandard-Bold.ttf GFSDidot.otf cmunrm.ttf "
        "cmunbx.ttf cmunrb.ttf BerenisADFPro-Regular.otf BerenisADFPro-Bold.otf texgyreschola-regular.otf "
        "schou___.ttf schoub__.ttf GFSDidotBold.otf"
    ),
    "modern": (
        "texgyretermes-regular.otf texgyretermes-bold.otf LiberationSerif-Regular.ttf FreeSerif.otf "
        "texgyrebonum-regular.otf texgyreschola-bold.otf DejaVuSerifCondensed.ttf "
        "RomandeADFStd-Regular.otf TribunADFStd-Regular.otf Prociono.otf cmunorm.ttf "
        "LiberationSerif-Regular.ttf LiberationSerif-Bold.ttf Caladea-Regular.ttf Caladea-Bold.ttf "
        "PTF55F.ttf PTF75F.ttf NotoSerif-Regular.ttf NotoSerif-Bold.ttf CharisSIL-Regular.ttf "
        "DejaVuSerif.ttf DejaVuSerif-Bold.ttf STIX-Regular.otf romau___.ttf booku___.ttf pallu___.ttf "
        "texgyrepagella-bold.otf LinLibertine_RB.otf"
    ),
    "sans": (
        "LiberationSans-Regular.ttf LiberationSans-Regular.ttf LiberationSans-Regular.ttf "
        "LiberationSans-Bold.ttf LiberationSans-Bold.ttf LiberationSans-Italic.ttf "
        "LiberationSans-BoldItalic.ttf LiberationSansNarrow-Regular.ttf LiberationSansNarrow-Bold.ttf "
        "texgyreheros-regular.otf texgyreheros-bold.otf texgyreheroscn-bold.otf texgyreadventor-regular.otf "
        "Carlito-Regular.ttf Carlito-Regular.ttf Carlito-Bold.ttf Carlito-Italic.ttf DejaVuSans.ttf "
        "DejaVuSans-Bold.ttf DejaVuSansCondensed.ttf DejaVuSansMono.ttf NotoSans-Regular.ttf "
        "OpenSans-Light.ttf OpenSans-Semibold.ttf OpenSans-CondBold.ttf OpenSans-Italic.ttf Lato-Regular.ttf "
        "Lato-Black.ttf Roboto-Regular.ttf RobotoCondensed-Regular.ttf Inter-Medium.otf PTS55F.ttf "
        "GilliusADF-Regular.otf GilliusADF-Bold.otf UniversalisADFStd-Regular.otf LinBiolinum_R.otf "
        "LeagueSpartan-Medium.otf ComicNeue-Bold.otf cmunss.ttf Go-Regular.ttf PTN77F.ttf"
    ),
    "greek": "GFSPorson.otf GFSPorson.otf GFSDidotClassic.otf GFSSolomos.otf GFSOlga.otf GFSNeohellenic.otf",
    "italic": (
        "EBGaramond08-Italic.otf EBGaramond12-Italic.otf Cardoi99.ttf JunicodeTwoBeta-Italic.otf "
        "JunicodeTwoBeta-CondensedMediumItalic.otf LindenHill-Italic.otf Fanwood-Italic.otf "
        "OldStandard-Italic.ttf OldStandard-Italic.ttf cmunti.ttf LinLibertine_RI.otf "
        "BaskervaldADFStd-Italic.otf GFSDidotItalic.otf texgyreschola-italic.otf texgyretermes-italic.otf "
        "texgyrepagella-italic.otf BerenisADFPro-Italic.otf LiberationSerif-Italic.ttf "
        "LiberationSerif-BoldItalic.ttf PTF56F.ttf Caladea-Italic.ttf NotoSerif-Italic.ttf"
    ),
    "typewriter": (
        "GNUTypewriter.ttf GNUTypewriter.ttf Courier?Prime.otf texgyrecursor-regular.otf cmuntt.ttf "
        "texgyrecursor-bold.otf FreeMono.otf FreeMonoBold.otf LiberationMono-Regular.ttf "
        "LinLibertine_M.otf cmuntt.ttf PTM55F.ttf OCRB.otf"
    ),
    "fraktur": (
        "Blankenburg_UNZ1A.ttf Blankenburg_UNZ1A.ttf texgyretermes-math.otf texgyrepagella-math.otf "
        "texgyreschola-math.otf texgyrebonum-math.otf FreeSerif.otf "
        "Fust&Schoeffer-Durandus-GoticoAntiqua118G.otf Zainer-GoticoAntiqua96G.otf"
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
    # In reverse, so that Liberation 2, which has more letters, comes before Liberation 1.
    return sorted((path for root in roots for path in root.rglob("*.[ot]tf")), reverse=True)


class Face:
    def __init__(self, file: str, *, fraktur: bool = False) -> None:
        path = next((path for path in _font_files() if fnmatchcase(path.name, file)), None)
        if path is None:
            raise SystemExit(
                f"the font {file} is missing: install the packages in corpora/generator/packages.txt"
            )
        self.fraktur = fraktur
        self._font = ImageFont.truetype(path, EM)
        self._covered = set(map(chr, TTFont(path, lazy=True).getBestCmap()))
        if "й" in self._covered and bytes(self._font.getmask("é")) == bytes(self._font.getmask("й")):
            # Fonts from before Unicode draw Cyrillic letters in the places of accented ones, too.
            self._covered = {c for c in self._covered if c.isascii() or c in "§«»" or "Ѐ" <= c <= "ӿ"}
        # Debian has a single Fraktur text face, but its mathematical fonts each hold a Fraktur alphabet.
        self._mathematical = fraktur and "𝔞" in self._covered
        self._glyphs: dict[tuple[str, bool], GlyphImage] = {}
        self.x_height = -self._font.getbbox("x" if "x" in self._covered else "κ", anchor="ls")[1]

    def has(self, character: str) -> bool:
        character = unshifted(character)[0]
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


@cache
def unshifted(piece: str) -> tuple[str, str]:
    """A raised or lowered letter or figure as the plain one, with `<super>` or `<sub>`."""
    shift, *codes = unicodedata.decomposition(piece[0]).split() or [""]
    if shift in ("<super>", "<sub>") and len(codes) == 1:
        return chr(int(codes[0], 16)), shift
    return piece, ""


def _bold_fraktur(character: str) -> str:
    if not (character.isascii() and character.isalpha()):
        return character
    case = "CAPITAL" if character.isupper() else "SMALL"
    return unicodedata.lookup(f"MATHEMATICAL BOLD FRAKTUR {case} {character.upper()}")


@cache
def _face(file: str, fraktur: bool) -> Face:
    return Face(file, fraktur=fraktur)


@cache
def faces(family: str, letters: str = "") -> list[Face]:
    """Those of the family that have these letters."""
    members = [_face(file, family == "fraktur") for file in FAMILIES[family].split()]
    return [face for face in members if all(map(face.has, letters))]
