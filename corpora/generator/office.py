"""Pages as offices print them today: small sans-serif type, tables of figures, addresses and signs."""

import random
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from corpora.generator import office_text
from ocrfuse import formats
from ocrfuse.model import Block, Box, Document, Line, Page, Region, Word
from ocrfuse.model.geometry import union
from ocrfuse.model.pixels import Pixels

# Each family's files are FAMILY-Regular, -Bold and -Italic. Those that offices use most stand twice.
FAMILIES = (
    "LiberationSans LiberationSans LiberationSerif LiberationSerif LiberationSansNarrow LiberationMono "
    "Carlito Caladea OpenSans Lato texgyreheros texgyretermes texgyrepagella texgyreschola"
)
WIDTH, BORDER = 32, 2  # of the text and its margin, in ems
RAISED_SIZE = 0.65


@cache
def _font_file(family: str, style: str) -> Path:
    files = (path for root in ("fonts", "texmf") for path in Path("/usr/share", root).rglob("*.[ot]tf"))
    if found := sorted(path for path in files if path.stem.lower() == f"{family}-{style}".lower()):
        return found[-1]
    raise SystemExit(f"the font {family} is missing: install the packages in corpora/generator/packages.txt")


@cache
def _characters(file: Path) -> frozenset[str]:
    return frozenset(map(chr, TTFont(file, lazy=True).getBestCmap()))


class _Typesetter:
    def __init__(self, rng: random.Random, language: str) -> None:
        self.rng, self.language = rng, language
        letters = set("".join(office_text.words(random.Random(0), language, 500)))
        self.family = rng.choice(
            [name for name in FAMILIES.split() if letters <= _characters(_font_file(name, "regular"))]
        )
        self.em = rng.choice([18, 21, 24, 27, 30, 34, 38, 44])  # pixels: 6 to 12 points, at 150 to 300 dpi
        self.leading = rng.uniform(1.12, 1.5)
        self.image = Image.new("L", ((WIDTH + 2 * BORDER) * self.em, 46 * self.em), 255)
        self.draw = ImageDraw.Draw(self.image)
        self.left, self.y = BORDER * self.em, 3.0 * self.em
        self.lines: list[Line] = []

    def put(self, words: Sequence[str], left: float, width: float, style: str, align: float = 0) -> None:
        """As many of the words as fit. What follows a ^ is raised. `align` is 1 for flush right."""
        file = _font_file(self.family, style)
        font, small = (ImageFont.truetype(file, round(self.em * scale)) for scale in (1, RAISED_SIZE))
        pairs = [word.partition("^")[::2] for word in words if set(word) <= _characters(file)]
        widths = [font.getlength(plain) + small.getlength(raised) for plain, raised in pairs]
        space = font.getlength(" ") * self.rng.choice([1, 1, 1, self.rng.uniform(0.75, 1.8)])
        while widths and (length := sum(widths) + space * (len(widths) - 1)) > width:
            widths.pop()
        if not widths:
            return
        x, placed = left + align * (width - length), []
        for (plain, raised), extent in zip(pairs, widths, strict=False):
            self.draw.text((x, self.y), plain, 0, font, anchor="ls")
            self.draw.text((x + extent, self.y - self.em / 3), raised, 0, small, anchor="rs")
            box = Box(x, self.y - 0.8 * self.em, x + extent, self.y + 0.2 * self.em)
            placed.append(Word(plain + raised, box=box))
            x += extent + space
        self.lines.append(Line(placed, box=union(word.box for word in placed)))

    def paragraph(self, count: int) -> None:
        for _ in range(count):
            style = self.rng.choices(["regular", "bold", "italic"], [8, 1, 1])[0]
            width = WIDTH * self.em * self.rng.choice([1, 1, self.rng.uniform(0.2, 1)])
            self.put(office_text.line(self.rng, self.language), self.left, width, style)
            self.y += self.leading * self.em
        self.y += self.em

    def table(self, rows: int, columns: int) -> None:
        rng, em = self.rng, self.em
        step, height = 22 * em / columns, em * rng.uniform(1.2, 1.8)
        edges = [self.left, *(self.left + 10 * em + step * column for column in range(columns + 1))]
        ruled, shaded, align = rng.random() < 0.5, rng.random() < 0.3, rng.choice([0.5, 1, 1])
        kinds = [rng.choice(office_text.FIGURES) for _ in range(columns)]
        for row in range(rows):
            top = self.y - 0.3 * em - height / 2
            for column in range(columns + 1):
                left, right = edges[column : column + 2]
                fill = 215 if shaded and row % 2 == 0 else None
                self.draw.rectangle((left, top, right, top + height), fill, 0 if ruled else None)
                if row and column:
                    words = office_text.cell(rng, kinds[column - 1]).split()
                else:
                    words = office_text.label(rng, self.language)
                style = "regular" if row else "bold"
                self.put(words, left + em / 4, right - left - em / 2, style, align if column else 0)
            self.y += height
        self.y += em


def office_page(rng: random.Random, language: str) -> tuple[Pixels, Page]:
    setter = _Typesetter(rng, language)
    has_table = rng.random() < (0.7 if language == "en" else 0.2)
    setter.paragraph(5 if has_table else 8)
    if has_table:
        setter.table(rng.randint(6, 9), rng.randint(3, 4))
    setter.paragraph(6 if has_table else 8)
    pixels = np.asarray(setter.image)[: round(setter.y) + BORDER * setter.em]
    if rng.random() < 0.4:  # scanned, not rendered
        grey = cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), setter.em * rng.uniform(0.015, 0.035))
        grey += np.random.default_rng(rng.getrandbits(32)).normal(0, rng.uniform(3, 14), grey.shape)
        if rng.random() < 0.4:
            grey = np.where(grey < rng.uniform(140, 180), 0, 255)
        pixels = grey.clip(0, 255).astype(np.uint8)
    return pixels, Page([Region([Block(setter.lines)])], width=pixels.shape[1], height=pixels.shape[0])


def write_office_pages(folder: Path, count: int, language: str, seed: int) -> None:
    for number in range(1, count + 1):
        pixels, page = office_page(random.Random(f"{seed} {language} {number}"), language)
        name = f"{language}-{number:04}"
        formats.write(Document([page]), folder / f"{name}.gt", "alto")
        Image.fromarray(pixels).save(folder / f"{name}.png")
