import cv2
import numpy as np
import pytest

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.drop_capitals import begin_with, separate_drop_capitals
from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.layout.page_ink import page_ink
from ocrfuse.layout.rotation import turn_page
from ocrfuse.layout.rules import long_rules
from ocrfuse.layout.structure.analysis import analyse_structure
from ocrfuse.layout.structure.language import language_of
from ocrfuse.model import Area, Box, Glyph, Medium, Page, Word
from tests.layout.test_blocks import column
from tests.readings import set_line

PROSE = "il y avait dans la ville un homme qui ne sortait pas de chez"


def paper():
    return np.full((1000, 800), 255, np.uint8)


def line(text, left, top, size=20, confidence=0.95):
    made = set_line(text, left, top, size)
    for node in (made, *made.words):
        node.confidence = confidence
    return made


def prose(top, count):
    return [line(PROSE, 100, top + 24 * row) for row in range(count)]


def structured(lines, pixels=None, dpi=None):
    page = Page(arrange(lines), width=800, height=1000, dpi=dpi)
    analyse_structure(page, page_ink(paper() if pixels is None else pixels), ["fr"])
    return page


def roles(page):
    return [(region.area, block.role) for region in page.regions for block in region.blocks]


def test_what_recurs_goes_to_the_margins():
    head = line("12" + " " * 20 + "LES VOISINS", 100, 60)
    head.words[1].box, head.words[2].box = Box(340, 60, 370, 80), Box(380, 60, 450, 80)
    head.box = Box(100, 60, 450, 80)
    page = structured([head, *prose(100, 10), line("B iij", 420, 340), line("lui", 670, 340)])
    assert roles(page) == [
        (Area.TOP_MARGIN, "page-number"),
        (Area.TOP_MARGIN, "running-title"),
        (Area.BODY, "paragraph"),
        (Area.BOTTOM_MARGIN, "signature"),
        (Area.BOTTOM_MARGIN, "catchword"),
    ]
    assert [line.text for line in page.lines[:2]] == ["12", "LES VOISINS"]


def test_a_chapter_heading_and_a_short_last_line_stay_in_the_body():
    page = structured([line("CHAPITRE II", 345, 50), *prose(100, 10), line("lui.", 100, 340)])
    assert roles(page) == [(Area.BODY, "heading"), (Area.BODY, "paragraph")]


def test_notes_are_blocks_of_their_own_and_break_no_word():
    body = [*prose(100, 10), line(PROSE[:-4] + "mai-", 100, 340)]
    notes = [line(f"({n}) voir plus haut, dans le livre premier", 100, 380 + 18 * n, 15) for n in (1, 2)]
    page = structured([*body, *notes, line("une glose", 10, 150, 14)], dpi=144)
    mark_hyphenation(page)
    assert [block.role for block in page.blocks] == ["paragraph", "footnote", "footnote", "marginal-note"]
    assert [block.font.size for block in page.blocks] == [10, 8, 8, 7]
    assert [(word.text, word.hyphenation.whole) for word in page.words if word.hyphenation] == [
        ("mai-", None)
    ]


def test_a_picture_takes_its_caption_and_loses_its_junk_but_not_its_words():
    pixels = paper()
    pixels[260:560, 200:600] = np.random.default_rng(0).choice([0, 255], (300, 400))
    pixels[800:802, 300:500] = 0
    inside = [line("~i/", 300, 300, confidence=0.2), line("Paris", 400, 400)]
    page = structured([*prose(100, 6), *inside, line("Fig. 3. La ville", 330, 575), *prose(640, 6)], pixels)
    (figure,) = (region for region in page.regions if region.role == "illustration")
    assert [(block.medium, block.role) for block in figure.blocks] == [
        (Medium.IMAGE, None),
        (Medium.TEXT, "caption"),
    ]
    assert figure.blocks[0].box == Box(200, 260, 600, 560)
    assert (page.blocks[-1].medium, page.blocks[-1].role) == (Medium.GRAPHIC, "rule")
    assert "Paris" in page.text
    assert "~i/" not in page.text


def test_a_page_with_only_a_dark_border_is_blank():
    pixels = paper()
    pixels[:, :60] = pixels[-40:] = 20
    page = structured([], pixels)
    assert (page.role, page.regions) == ("BlankPage", [])


def test_a_rule_across_the_page_ends_the_columns():
    lines = [*column("a", -450, -450, 8), *column("b", -30, -450, 8)]
    lines += [*column("c", -450, -220, 8), *column("d", -30, -220, 8)]
    pixels = np.full((900, 900), 255, np.uint8)
    cv2.line(pixels, (50, 266), (870, 270), 0, 2)
    page = Page(arrange(lines, long_rules(page_ink(pixels), lines)))
    assert [line.id for line in page.lines] == [line.id for line in lines]


def test_a_drop_capital_is_cut_from_the_line_that_holds_it():
    pixels = paper()
    pixels[100:144, 100:140] = 0
    lines = [line(PROSE, 100, 100), line(PROSE[5:], 150, 124), *prose(148, 4)]
    kept, (initial,) = separate_drop_capitals(lines, page_ink(pixels))
    assert initial.ink == Box(100, 100, 140, 144)
    assert initial.line is kept[0]
    assert [line.box.left for line in kept[:3]] == [140, 150, 100]


@pytest.mark.parametrize(("rest", "expected"), [("vant", ["Avant"]), ("Paris", ["A", "Paris"])])
def test_a_drop_capital_joins_its_word_unless_it_is_one(rest, expected):
    words = begin_with(Glyph("A"), [Word(rest)], lambda text: 1 if text in ("Avant", "A Paris") else 9)
    assert [word.text for word in words] == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [(PROSE, "fr"), ("Arma virumque", "fr"), ("sed quod non est ex hoc, ut enim ait", "la")],
)
def test_a_block_keeps_the_language_of_its_page_unless_its_words_say_otherwise(text, expected):
    assert language_of(text, "fr", ["fr"]) == expected


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_boxes_turn_as_pixels_do(quarters):
    pixels, page = paper(), Page(arrange([line("mot", 100, 50)]), width=800, height=1000)
    pixels[50:70, 100:130] = 0
    turn_page(page, quarters)
    x, y, width, height = cv2.boundingRect(255 - np.rot90(pixels, quarters).copy())
    assert page.words[0].box == Box(x, y, x + width, y + height)
    assert (page.height, page.width) == np.rot90(pixels, quarters).shape
