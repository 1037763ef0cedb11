"""All ink is accounted for: drawn pages of each kind, read by the default engines."""

import random

import numpy as np
import pytest
from PIL import Image, ImageOps

from ocrfuse.ink.components import Components
from ocrfuse.model import Box, Line, Medium
from ocrfuse.model.geometry import share_inside
from ocrfuse.pipeline.page.candidates import Candidate
from ocrfuse.pipeline.page.recover import _merged
from tests.drawing import PROSE, Drawing, read_all

SPARSE = {"dedication": "For my sister", "title": "ESSAYS", "word": "Index", "folio": "168", "figure": "6"}
WORDS = " ".join(PROSE).split()
SEEDS = range(10)


def sparse(text):
    page = Drawing(1000, 1400)
    page.text(text, 420, 1250 if text.isdigit() else 500, 26)
    return page.image


def figures():
    page = Drawing().prose()
    for row, cells in enumerate([("Apples", "7", "-3"), ("Pears", "1", "4"), ("Plums", "5", "-8")]):
        for left, cell in zip((120, 420, 620), cells, strict=True):
            page.text(cell, left, 280 + 60 * row)
        page.pen.line((100, 270 + 60 * row, 740, 270 + 60 * row), 0, 2)
    page.text("9", 440, 630)
    return page.image


def on_a_rule():
    page = Drawing().prose()
    box = page.text("Margaret Holloway", 300, 300)
    page.pen.line((280, box.bottom - 7, 760, box.bottom - 7), 0, 2)
    return page.image


def band():
    page = Drawing().prose()
    page.pen.rectangle((100, 260, 800, 330), 40)
    page.text("Closed until further notice", 120, 276, ink=255)
    return page.image


def transparent():
    image = Image.new("RGBA", (900, 700), "white")
    image.putalpha(ImageOps.invert(Drawing().prose().image))
    return image


def margin():
    page = Drawing().prose()
    page.text("Copied from the register", 40, 250, 26, quarters=1)
    return page.image


def sideways_under_a_title():
    page = Drawing(700, 900)
    page.text("ANNUAL REPORT", 230, 40, 26)
    for row, text in enumerate(PROSE):
        page.text(text, 250 + 50 * row, 200, quarters=1)
    return page.image


def scribble():
    page, rng = Drawing(), random.Random(1)
    for _ in range(90):
        x, y, size, start = (
            rng.randrange(60, 720),
            rng.randrange(60, 520),
            rng.randint(15, 120),
            rng.randrange(360),
        )
        page.pen.arc((x, y, x + size, y + size), start, start + rng.randint(60, 330), 0, rng.randint(1, 4))
    return page.image


def ornaments():
    page = Drawing().prose(top=200)
    for left in range(120, 700, 36):
        page.pen.arc((left, 90, left + 22, 110), 90, 360, 0, 4)
        page.pen.arc((left + 2, 107, left + 26, 128), 270, 180, 0, 4)
        page.pen.ellipse((left + 24, 100, left + 31, 107), 0)
    return page.image


def random_page(seed):
    """Few or many words, at any size, place, polarity and quarter turn. Returns each word with its box."""
    rng = random.Random(seed)
    paper = rng.choice([255, 255, 20])
    page, words = Drawing(900, 900, paper), []
    cells = [(x, y) for x in (40, 330, 620) for y in (40, 330, 620)]
    for x, y in rng.sample(cells, rng.choice([1, 2, 5, 9])):
        word, size, ink = rng.choice(WORDS), rng.choice([14, 20, 30, 52]), 255 - paper
        if rng.random() < 0.25:
            page.pen.rectangle((x - 20, y - 20, x + 250, y + 250), ink)
            ink = paper
        place = x + rng.randrange(30), y + rng.randrange(30)
        words.append((word, page.text(word, *place, size, ink, rng.randrange(4))))
    return page.image, words


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    kinds = figures, on_a_rule, band, transparent, margin, sideways_under_a_title, scribble, ornaments
    images = {kind.__name__: kind() for kind in kinds} | {name: sparse(text) for name, text in SPARSE.items()}
    images |= {"negative": ImageOps.invert(Drawing().prose().image), "blank": Drawing().image}
    images |= {f"random{seed}": random_page(seed)[0] for seed in SEEDS}
    return read_all(tmp_path_factory.mktemp("ink"), images)


def lines_of(read, name):
    return read[name][0].text.splitlines()


@pytest.mark.parametrize("name", SPARSE)
def test_a_sparse_page_is_read_the_right_way_up(read, name):
    page, _ = read[name]
    assert (page.text, page.blocks[0].rotation) == (SPARSE[name], None)
    assert page.role != "BlankPage"


def test_only_a_page_without_ink_is_blank(read):
    assert read["blank"][0].role == "BlankPage"
    assert read["scribble"][0].role is None


def test_single_figures_keep_their_signs(read):
    words = " ".join(lines_of(read, "figures")[3:]).split()
    assert sorted(words) == sorted(["Apples", "7", "-3", "Pears", "1", "4", "Plums", "5", "-8", "9"])


@pytest.mark.parametrize(
    ("name", "more"),
    [
        ("on_a_rule", ["Margaret Holloway"]),
        ("band", ["Closed until further notice"]),
        ("margin", ["Copied from the register"]),
        ("negative", []),
        ("transparent", []),
        ("ornaments", []),
    ],
)
def test_the_text_is_read_and_nothing_else(read, name, more):
    assert lines_of(read, name) == PROSE + more
    assert read[name][1].unread_lines == 0


def test_each_text_has_its_own_direction(read):
    page, _ = read["sideways_under_a_title"]
    found = [(line.text, block.rotation) for block in page.blocks for line in block.lines]
    assert found == [("ANNUAL REPORT", None), *((text, 90) for text in PROSE)]


def test_a_drawing_is_a_picture_without_words(read):
    page, report = read["scribble"]
    assert (page.text, report.unread_lines) == ("", 0)
    assert Medium.IMAGE in {block.medium for block in page.blocks}


def test_every_word_is_read_or_reported(read):
    """A few are misread: `and`, upside down, is a plain `pue`."""
    right = []
    for seed in SEEDS:
        page, _ = read[f"random{seed}"]
        unread = [block for block in page.blocks if block.is_unread]
        for word, box in random_page(seed)[1]:
            assert sum(share_inside(box, node.box) for node in page.words + unread) > 0.5, (seed, word)
            right.append([other.text for other in page.words if share_inside(box, other.box) > 0.5] == [word])
    assert sum(right) > 0.85 * len(right)


def candidate(left, right, legibility):
    return Candidate(Line([], box=Box(left, 0, right, 30)), legibility, legibility, 10)


@pytest.mark.parametrize("order", [1, -1])
def test_a_line_stays_if_the_row_that_would_replace_it_is_refused(order):
    boxes = np.array([[x, 5, x + 10, 25] for x in range(5, 600, 20)], float)
    labels = np.zeros((30, 620), np.int32)
    for number, (left, top, right, bottom) in enumerate(boxes.astype(int), start=1):
        labels[top:bottom, left:right] = number
    marks = Components(boxes, np.full(len(boxes), 200.0), np.arange(1, len(boxes) + 1), labels, 1)
    # The row holds all the ink of the first line, but only a piece of the second.
    lines, row = [candidate(0, 200, 0.5), candidate(20, 600, 0.5)][::order], candidate(0, 220, 0.9)
    assert [kept.line.box for kept in _merged(lines, [row], marks)] == [old.line.box for old in lines]
