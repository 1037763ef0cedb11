"""What is printed wins over what is likely, with the shipped profile."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from ocrfuse.ink.line import LineInk
from ocrfuse.model import Box, Glyph, Line
from ocrfuse.vote.column import Voter
from tests.readings import page_vote, reading

VOTERS = [Voter(name, name) for name in ("crnn", "rapidocr", "tesseract")]
EARLY = ["il auoit trouué dans la ville", "ce que nous deuons ſçauoir", "pour viure ſelon la loy"]
MODERN = ["il avait trouvé dans la ville", "ce que nous devons savoir", "pour vivre selon la loi"]


def last_line(page, language="fr", images=()):
    vote = page_vote(languages=[language])
    return Line(vote.decide([vote.align(line, VOTERS) for line in page], VOTERS, images)[-1]).text


def on_page(context, texts, language="fr"):
    """`texts` are those of crnn, rapidocr and tesseract, on a page whose other lines they agree on."""
    lines = [*([text] * len(VOTERS) for text in context), texts]
    return last_line([[reading(text, 0.98) for text in line] for line in lines], language)


def drawn(text, space=None):
    """The line's image, and a function that gives any reading of its characters their boxes."""
    font, image = ImageFont.load_default(44), Image.new("L", (900, 64), 255)
    x, boxes = 10, []
    for character in text:
        ImageDraw.Draw(image).text((x, 46), character, 0, font, anchor="ls")
        width = space if space and character == " " else font.getlength(character)
        boxes += [Box(x, 0, x + width, 64)] * (character != " ")
        x += width

    def read(said):
        places = iter(boxes)
        return [Glyph(c, confidence=0.9, box=None if c == " " else next(places)) for c in said]

    return np.asarray(image), read


@pytest.mark.parametrize("dissenter", range(3))
@pytest.mark.parametrize(("old", "modern"), [("vn", "un"), ("iour", "jour"), ("auec", "avec")])
def test_one_engine_and_the_word_list_do_not_modernise_early_spelling(old, modern, dissenter):
    texts = [f"et dit {modern if index == dissenter else old} encore" for index in range(3)]
    assert on_page(EARLY, texts) == f"et dit {old} encore"


def test_on_a_modern_page_the_word_list_still_tells_u_from_v():
    assert on_page(MODERN, ["et dit avec eux", "et dit auec eux", "et dit auec eux"]) == "et dit avec eux"


def test_an_old_style_1_in_a_number_is_a_figure():
    assert on_page(MODERN, ["en mars 1815 il", "en mars I8I5 il", "en mars I8I5 il"]) == "en mars 1815 il"


def test_a_raised_r_is_a_letter():
    texts = ["chez le Dr Roux", "chez le Dr Roux", "chez le D' Roux"]
    assert on_page(MODERN, texts) == texts[0]


def test_tight_spaces_are_kept_where_one_engine_saw_them():
    printed = "dans la ville et les champs"
    image, read = drawn(printed, space=6)
    texts = [printed, "dansla ville etles champs", "dansla ville etles champs"]
    assert last_line([list(map(read, texts))], images=[LineInk(image)]) == printed


@pytest.mark.parametrize("printed", ["4 x Tea and 2", "4 X Tea and 2"])
def test_the_height_of_the_ink_tells_x_from_a_capital(printed):
    image, read = drawn(printed)
    assert last_line([[read("4 X Tea and 2"), read("4 x Tea and 2"), []]], "en", [LineInk(image)]) == printed
