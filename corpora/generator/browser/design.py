"""What stays the same throughout a page: its size, faces, spacing and habits."""

import random
import re
import subprocess
from typing import TypeVar

from corpora.generator.browser.markup import BOLD, CENTRE, ITALIC, LEFT
from corpora.generator.browser.prose import Writer

T = TypeVar("T")
FONTS = {
    "old": "EB Garamond|Cardo|Junicode Two Beta|Linden Hill|Fanwood|Linux Libertine O|Baskervald ADF Std|"
    "Old Standard TT|Old Standard TT|Old Standard TT|GFS Didot|CMU Serif|TeX Gyre Schola|TeX Gyre Termes",
    "serif": "Liberation Serif|Liberation Serif|TeX Gyre Termes|TeX Gyre Termes|CMU Serif|Linux Libertine O|"
    "TeX Gyre Pagella|TeX Gyre Schola|TeX Gyre Bonum|Caladea|PT Serif|Noto Serif|Charis SIL|STIXGeneral|"
    "Vollkorn|Gentium Plus|EB Garamond|Tribun ADF Std",
    "sans": "Liberation Sans|Liberation Sans|TeX Gyre Heros|Carlito|Carlito|DejaVu Sans|Noto Sans|Open Sans|"
    "Lato|Roboto|Inter|PT Sans|Gillius ADF|TeX Gyre Adventor|Linux Biolinum O",
    "condensed": "Liberation Sans Narrow|TeX Gyre Heros Cn|Roboto Condensed|PT Sans Narrow",
    "typewriter": "GNUTypewriter|Courier Prime|Courier Prime|TeX Gyre Cursor|FreeMono|CMU Typewriter Text",
    "mono": "DejaVu Sans Mono|Liberation Mono|PT Mono|Go Mono|Courier Prime Sans|Liberation Mono",
    "fraktur": "Blankenburg_UNZ1A",
}
_LANGUAGES = {"en": 40, "fr": 20, "de": 18, "es": 5, "it": 5, "nl": 3, "pt": 3, "pl": 1, "cs": 2, "sv": 1}
_SMALLEST = 17  # pixels to the em


def check_fonts() -> None:
    """The browser would silently use another face."""
    listed = subprocess.run(["fc-list", ":", "family"], check=True, capture_output=True, text=True).stdout
    if missing := set("|".join(FONTS.values()).split("|")) - set(re.split("[,\n]", listed)):
        names = ", ".join(sorted(missing))
        raise SystemExit(f"fonts are missing ({names}): install those in corpora/generator/packages.txt")


class Design:
    """`families` are keys of FONTS, `long` is the range of the sheet's long side in ems."""

    def __init__(
        self, rng: random.Random, families: str, long: tuple[float, float], landscape: float = 0
    ) -> None:
        self.rng = rng
        self.family = family = rng.choice(families.split())
        self.old, self.typed = family in ("old", "fraktur"), family in ("typewriter", "mono")
        language = rng.choices(list(_LANGUAGES), list(_LANGUAGES.values()))[0]
        if family == "old":
            language = self.pick(language, language, language, language, "fr", "fr", "la")
        self.write = Writer(rng, "de" if family == "fraktur" else language)
        self.language = "de-Latf" if family == "fraktur" else language
        self.height = rng.uniform(*long)
        self.width = self.height / self.pick(1.414, 1.414, 1.294, rng.uniform(1.2, 1.65))
        if self.chance(landscape):
            self.width, self.height = self.height, self.width
        self._pixels = rng.uniform(1500, 2300)
        self.font = self.face(family)
        own = self.old or self.typed or self.chance(0.55)
        self.display = self.font if own else self.face(self.pick("sans", "sans", "condensed", "serif"))
        self.advance = 0.6 if self.typed else 0.47  # of an average character
        self.leading = rng.triangular(1.02, 1.35, 1.12) if self.old else rng.triangular(1.05, 1.6, 1.2)
        self.justified = not self.typed and self.chance(
            0.95 if self.old else 0.55 if family == "serif" else 0.3
        )
        if self.old or (self.justified and self.chance(0.6)):
            self.write.hyphenation = rng.uniform(0.4, 1)
        indented = self.chance(0.95 if self.old else 0.6 if self.justified else 0.25)
        self.indent = rng.uniform(0.8, 4 if self.typed else 2.2) * indented
        self.spacing = rng.uniform(0.35, 1.3) * (not indented or self.chance(0.2))
        self.gutter = rng.uniform(0.6, 1.6) if self.old else rng.triangular(0.7, 4, 1.4)
        self.ruled = self.chance(0.55 if self.old else 0.15)
        self.rule = f"{self.pick(1, 1.5, 2, 2, 3)}px solid"
        self.tint = "#" + f"{rng.randint(205, 243):02x}" * 3
        self.ink = self.pick("#000", "#000", "#000", "#333", "#555") if not self.old else "#000"
        self.small = rng.uniform(0.8, 0.95) if not self.typed else 1
        self.paragraph_length = self.pick(200, 300, 450, 450, 700)
        self.numbered = self.chance(0.1 if self.old else 0.4)
        self.figure, self.table = self.write.term("figure"), self.write.term("table")
        self.headings = self._heading_styles()

    @property
    def size(self) -> float:
        """Of the body type, in pixels."""
        return round(min(48, max(_SMALLEST, self._pixels / max(self.width, self.height))), 1)

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, *options: T) -> T:
        return self.rng.choice(options)

    def face(self, family: str) -> str:
        return f"font-family:'{self.rng.choice(FONTS[family].split('|'))}','Liberation Serif';"

    def characters(self, width: float, height: float) -> float:
        """How many fill this area."""
        return width / self.advance * height / self.leading

    def css(self) -> str:
        align = "text-align:justify;" if self.justified else LEFT
        if self.family == "fraktur":  # the one face is tighter than most print
            align += "letter-spacing:.03em;word-spacing:.08em;"
        return f"{self.font}{align}font-size:{self.size}px;line-height:{self.leading:.3f};"

    def _heading_styles(self) -> dict[int, tuple[str, bool]]:
        """For each level, its style and whether it is in capitals."""
        rng, styles = self.rng, {}
        scale = 1 if self.typed else self.pick(1, 1.1, 1.2, rng.uniform(1.1, 1.7))
        sizes = {1: 1 if self.typed else scale * rng.uniform(1.2, 1.8), 2: scale, 3: max(1, scale * 0.8)}
        centred = self.chance(0.85 if self.old else 0.18)
        for level, size in sizes.items():
            capitals = self.family != "fraktur" and self.chance(
                0.55 if self.old or self.typed else 0.3 / level**0.5
            )
            plain = (
                ["", "font-variant:small-caps;" * (self.family != "fraktur")]
                if capitals or size > 1.25
                else [BOLD]
            )
            look = self.pick(
                BOLD, BOLD, BOLD, *plain, self.pick(ITALIC, BOLD + ITALIC) if level == 3 else BOLD
            )
            if self.typed:
                look = self.pick("text-decoration:underline;", "" if capitals else BOLD)
            elif level < 3 and not self.old and self.chance(0.12):
                look += self.pick(
                    f"border-bottom:{self.rule};",
                    f"background:{self.tint};padding:.2em;",
                    "background:#333;color:#fff;padding:.2em .4em;",
                )
            elif self.old and self.chance(0.3):
                look += "letter-spacing:.1em;"
            above = rng.uniform(0.5, 1.5)
            css = f"{self.display}color:{self.ink};font-size:{size:.2f}em;line-height:1.18;{look}"
            css += f"margin:{above:.2f}em 0 {above * rng.uniform(0.05, 0.7):.2f}em;"
            styles[level] = css + (CENTRE if centred and (level < 3 or self.old) else LEFT), capitals
        return styles
