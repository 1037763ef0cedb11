"""Check boxes, combs, leaders, bullets and music."""

from itertools import pairwise

import numpy as np
import pytest
from PIL import ImageFont

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.figures.staves import find_music
from ocrfuse.layout.signs.reading import read_signs
from ocrfuse.model import Box, Glyph, Line, Role, Word
from ocrfuse.model.geometry import union
from tests.drawing import Drawing, read_all
from tests.pipeline.page.forms import READ, draw_form

FORMS = {
    "mono": ("LiberationMono-Regular.ttf", 30, 0, 0, 0),
    "sans": ("DejaVuSans.ttf", 22, 1, 6, 0.5),
    "serif": ("LiberationSerif-BoldItalic.ttf", 28, 5, 5, 0),
    "large": ("LiberationSans-Regular.ttf", 48, 4, 12, -1.5),
}


def score(space=10, rules=5, notes=True, ink=0):
    drawing = Drawing(1100, 800)
    random = np.random.default_rng(1)
    for top in (150, 450):
        for rule in range(rules):
            drawing.pen.line((100, top + rule * space, 1000, top + rule * space), ink)
        for x in range(140, 980, 45) if notes else ():
            y = top + int(random.integers(9)) * space / 2
            drawing.pen.ellipse((x, y - space / 2, x + 1.3 * space, y + space / 2), 0)
            drawing.pen.line((x + 1.3 * space, y, x + 1.3 * space, y - 3 * space), 0, 2)
    return drawing


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    song = score()
    song.text("The Harbour Song", 400, 40)
    song.text("Seven boats came into the quiet harbour", 130, 215, 24)
    try:
        forms = {name: draw_form(*settings) for name, settings in FORMS.items()}
    except OSError:
        pytest.skip("needs the DejaVu and Liberation fonts")
    return read_all(tmp_path_factory.mktemp("signs"), forms | {"song": song.image}, lang="en")


@pytest.mark.parametrize("name", FORMS)
def test_a_form_is_read_in_any_face(read, name):
    page, _ = read[name]
    expected = " ".join(READ).split()
    assert sorted(page.text.split()) == sorted(expected)
    assert all(row in page.text for row in READ if row[0] in "•☐☒P")
    assert not any(block.is_unread for block in page.blocks)


def test_staves_are_music_and_their_title_and_words_are_text(read):
    page, _ = read["song"]
    assert page.text == "The Harbour Song\nSeven boats came into the quiet harbour"
    assert [len(block.lines) for block in page.blocks if block.role == Role.MUSIC] == [0, 0]


@pytest.mark.parametrize(("space", "ink", "degrees"), [(7, 215, 1.5), (10, 0, 0), (22, 100, -1)])
def test_what_is_read_on_a_stave_is_music(space, ink, degrees):
    pixels = np.array(score(space, ink=ink).image.rotate(degrees, 3, fillcolor=255))
    lines = [
        line(("eee", Box(300, 140, 700, 160 + 4 * space), 0.4)),
        line(("la", Box(300, 330, 340, 350), 0.4)),
    ]
    boxes, notes = find_music(lines, PageInk(pixels))
    assert (len(boxes), notes) == (2, [0])


@pytest.mark.parametrize(("space", "rules"), [(10, 4), (10, 6), (10, 28), (26, 5)])
def test_ruled_paper_is_no_music(space, rules):
    assert find_music([], PageInk(score(space, rules, notes=False).pixels)) == ([], [])


def test_a_small_table_is_no_music():
    cells = [line(("12", Box(200, 152 + 12 * row, 215, 160 + 12 * row), 0.99)) for row in range(4)]
    boxes, notes = find_music(cells, PageInk(score(12, notes=False).pixels[:400]))
    assert (boxes, notes) == ([], [])


def line(*words):
    """Of each word, the text, box and confidence. Its glyphs share the box evenly."""
    made = []
    for text, box, confidence in words:
        edges = np.linspace(box.left, box.right, len(text) + 1).tolist()
        boxes = (Box(left, box.top, right, box.bottom) for left, right in pairwise(edges))
        glyphs = [Glyph(c, box=own, confidence=confidence) for c, own in zip(text, boxes, strict=True)]
        made.append(Word(text, glyphs, box=box, confidence=confidence))
    return Line(made, box=union(word.box for word in made))


def with_signs(drawing, *lines):
    ink = PageInk(drawing.pixels)
    added, _ = read_signs(lines, ink, ink.components[~ink.components.covered_by(lines)])
    return [own.text for own in (*lines, *added)]


def printed(drawing, text, left, top=100):
    return text, drawing.text(text, left, top), 0.99


@pytest.mark.parametrize(("count", "text"), [(12, "Hymn 14"), (4, "Hymn ceeo 14")])
def test_letters_that_were_read_on_a_row_of_dots_go(count, text):
    drawing = Drawing()
    for x in range(200, 200 + 15 * count, 15):
        drawing.pen.ellipse((x, 126, x + 3, 129), 0)
    junk = "ceeo", Box(200, 110, 200 + 15 * count - 11, 130), 0.3
    assert with_signs(drawing, line(printed(drawing, "Hymn", 100), junk, printed(drawing, "14", 400))) == [
        text
    ]


def test_a_letter_that_was_placed_on_the_box_beside_it_stays():
    drawing = Drawing()
    _, box, _ = printed(drawing, "on", 100)
    drawing.pen.rectangle((145, 106, 169, 130), None, 0, 2)
    assert with_signs(
        drawing, line(("on", Box(box.left, 106, 170, 131), 0.6), printed(drawing, "hold", 190))
    ) == ["on ☐ hold"]


def test_a_boxed_figure_stays_and_boxes_far_from_their_question_are_read():
    drawing = Drawing()
    for x in (92, 600, 750):
        drawing.pen.rectangle((x, 103, x + 34, 137), None, 0, 2)
    words = printed(drawing, "7", 101), printed(drawing, "Agreed", 150)
    assert with_signs(drawing, line(*words)) == ["7 Agreed", "☐", "☐"]


@pytest.mark.parametrize(
    "face", ["DejaVuSans-Bold.ttf", "LiberationMono-Regular.ttf", "LiberationSerif-Regular.ttf"]
)
@pytest.mark.parametrize("size", [20, 34])
def test_lone_letters_are_no_signs(face, size):
    try:
        font = ImageFont.truetype(face, size)
    except OSError:
        pytest.skip(f"needs {face}")
    drawing, lines = Drawing(), []
    for row, letter in enumerate("DO0Boae8p"):
        words = []
        for text, place in (letter, (100, 60 * row + 50)), ("HALL", (100 + 1.3 * size, 60 * row + 50)):
            drawing.pen.text(place, text, 0, font)
            words.append((text, Box(*drawing.pen.textbbox(place, text, font)), 0.6))
        lines.append(line(*words))
    before = [own.text for own in lines]
    assert with_signs(drawing, *lines) == before


@pytest.mark.parametrize(("items", "text"), [(1, "e more"), (2, "• more")])
def test_a_bullet_that_was_read_as_a_letter_is_restored_in_a_list(items, text):
    drawing, lines = Drawing(), []
    for top in range(100, 100 + 50 * items, 50):
        drawing.pen.ellipse((70, top + 14, 80, top + 24), 0)
        lines.append(line(("e", Box(70, top + 14, 81, top + 25), 0.7), printed(drawing, "more", 100, top)))
    assert with_signs(drawing, *lines) == [text] * items


def test_large_square_bullets_that_stand_close_under_each_other_are_all_read():
    drawing, lines = Drawing(), []
    for top in range(100, 270, 34):
        drawing.pen.rectangle((52, top + 3, 78, top + 29), 60)
        lines.append(line(printed(drawing, "harbour", 100, top)))
    assert with_signs(drawing, *lines) == ["• harbour"] * 5
