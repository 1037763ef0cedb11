"""Styles of drawn words, whose text and boxes are given as the vote would give them."""

import re
from pathlib import Path

import cv2
import numpy as np
import pytest
from PIL import ImageFont

from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.layout.styles.marking import mark_styles
from ocrfuse.model import Alternative, Box, Font, Glyph, Line, Word
from tests.drawing import PROSE, Drawing, read_all

FOLDER = next(Path("/usr/share/fonts/truetype").glob("liberation*"), None)
pytestmark = pytest.mark.skipif(FOLDER is None, reason="the Liberation fonts are not installed")
SIGNS = {"!": "bold", "/": "italic", "=": "small_caps", "_": "underline"}
MIXED = [
    "The ferry left /before /the /storm and came back late",
    "with !forty !passengers and a load of salted fish,",
    "which =Captain =Morland sold at the _northern _quay",
    "to a merchant who never asked about the price.",
]


class StyledDrawing(Drawing):
    """A word's first character may be one of SIGNS, and `^` starts and ends what is raised."""

    def __init__(self, rows, family="Serif", size=36):
        super().__init__(32 * size, (2 * len(rows) + 4) * size)
        self.family, self.size, self.wanted = family, size, {}
        self.lines = [self.line(row, round((3 + 1.4 * index) * size)) for index, row in enumerate(rows)]

    def line(self, row, baseline):
        words, x, size = [], 3 * self.size, self.size
        for token in row.split():
            style, left = SIGNS.get(token[0]), x
            name = {"bold": "Bold", "italic": "Italic"}.get(style, "Regular")
            token = token[1:] if style else token
            for index, part in enumerate(token.split("^")):
                for letter in part:
                    is_small = style == "small_caps" and letter.islower()
                    scale = 0.65 if index % 2 else 0.78 if is_small else 1
                    font = ImageFont.truetype(FOLDER / f"Liberation{self.family}-{name}.ttf", scale * size)
                    letter = letter.upper() if is_small else letter
                    self.pen.text((x, baseline - index % 2 * 0.35 * size), letter, 0, font, anchor="ls")
                    x += font.getlength(letter)
            if style == "underline":
                self.rule(left - size / 7, x + size / 7, baseline)
            text = token.replace("^", "")
            words.append(Word(text, list(map(Glyph, text)), box=Box(left, baseline - size, x, baseline)))
            self.wanted |= {text: style} if style else {}
            x += 0.28 * size
        return Line(words, box=Box(2.7 * size, baseline - size, x, baseline + 0.35 * size))

    def rule(self, left, right, baseline):
        y = baseline + 0.12 * self.size
        self.pen.line([(left, y), (right + 1, y)], 0, max(round(self.size / 20), 1))

    def marked(self, pixels=None):
        pixels = self.pixels if pixels is None else pixels
        mark_styles(
            [(cut_line_image(pixels, line, erase_rules=True), line.words) for line in self.lines], pixels
        )
        return styles_of(word for line in self.lines for word in line.words)


def styles_of(words):
    return {
        word.text: " ".join(styles)
        for word in words
        if (
            styles := [
                style for style in [*SIGNS.values(), "superscript"] if getattr(word.font or Font(), style)
            ]
        )
    }


def with_carets(words):
    letters = (
        "".join(f"^{g.text}^" if g.font and g.font.superscript else g.text for g in w.glyphs) for w in words
    )
    return re.sub(r"\^( |$)", r"\1", " ".join(letters).replace("^^", ""))


@pytest.mark.parametrize("is_worn", [False, True])
@pytest.mark.parametrize("size", [32, 56])
@pytest.mark.parametrize("family", ["Serif", "Sans"])
def test_each_style_is_told_from_roman(family, size, is_worn):
    drawing = StyledDrawing(MIXED + PROSE, family, size)
    pixels = drawing.pixels
    if is_worn:
        grain = np.random.default_rng(0).normal(0, 6, pixels.shape)
        pixels = (cv2.GaussianBlur(pixels, (0, 0), size / 45) * 0.65 + 50 + grain).astype(np.uint8)
    assert drawing.marked(pixels) == drawing.wanted


@pytest.mark.parametrize("family", ["Serif", "Sans", "Mono"])
def test_a_heavily_inked_page_is_not_bold(family):
    drawing = StyledDrawing(PROSE * 2, family, 44)
    assert drawing.marked(cv2.erode(drawing.pixels, np.ones((3, 3), np.uint8))) == {}


def test_a_page_in_italics_is_italic_but_for_its_roman_words():
    drawing = StyledDrawing([re.sub(r"\b(?=\w)(?!quiet|harbour)", "/", row) for row in PROSE])
    assert drawing.marked() == drawing.wanted


@pytest.mark.parametrize(("before", "after"), [(20, 20), (0, 200)])
def test_a_rule_that_runs_past_the_words_is_no_underlining(before, after):
    drawing = StyledDrawing(["Name Margaret Hale", *PROSE])
    _, first, last = drawing.lines[0].words
    drawing.rule(first.box.left - before, last.box.right + after, last.box.bottom)
    assert drawing.marked() == {}


@pytest.mark.parametrize("family", ["Serif", "Sans"])
def test_raised_parts_of_words_are_found(family):
    rows = [
        "the offer he made^1 on the 4^th of May^12^, and in 1990^3",
        "^2^See the ‘old’ man’s “boats” at 20° north",
    ]
    drawing = StyledDrawing(rows + PROSE, family)
    assert drawing.marked() == {}
    assert [with_carets(line.words) for line in drawing.lines] == rows + PROSE


def test_a_call_that_stands_alone_is_a_raised_word():
    assert StyledDrawing(["the offer that he made ^7 was low", *PROSE]).marked() == {"7": "superscript"}


@pytest.mark.parametrize(
    ("drawn", "read", "other", "wanted"),
    [
        ("made^1", "made'", "made1", "made^1"),
        ("made^12^,", 'made",', "made¹²,", "made^12^,"),
        ("made^3", "made", "made3", "made^3"),
        ("made^3", "made", "mode", "made"),
        ("made’", "made'", "made1", "made'"),
    ],
)
def test_a_call_is_taken_from_another_reading_if_the_ink_shows_it(drawn, read, other, wanted):
    drawing = StyledDrawing([f"the offer that he {drawn} was low", *PROSE])
    word = drawing.lines[0].words[4]
    word.text, word.glyphs, word.alternatives = read, list(map(Glyph, read)), [Alternative(other)]
    drawing.marked()
    assert (word.text, with_carets([word])) == (wanted.replace("^", ""), wanted)


def test_a_run_marks_the_styles_of_a_turned_and_skewed_page(tmp_path):
    drawing = StyledDrawing([*MIXED, *PROSE])
    scan = drawing.image.rotate(91.5, resample=3, expand=True, fillcolor=255)
    page, _ = read_all(tmp_path, {"styles": scan}, lang="en")["styles"]
    assert {text.lower(): style for text, style in styles_of(page.words).items()} == {
        text.lower(): style for text, style in drawing.wanted.items()
    }
    for block in page.blocks:
        assert {(word.font or block.font).size for line in block.lines for word in line.words} == {
            block.font.size
        }
