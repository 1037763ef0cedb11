"""Kinds of page that the shipped model must put in order, and what it says when it cannot."""

import random
from dataclasses import replace

import numpy as np
import pytest

from ocrfuse.layout.builtin import BuiltinLayout
from ocrfuse.layout.learned.grouping import ROLES
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.roles import chosen_roles
from ocrfuse.layout.learned.traits import SCALES, TRAITS
from ocrfuse.model import Font
from ocrfuse.pipeline.page.readings import PageTranscript
from ocrfuse.plugin import LayoutModel, Region, Role
from ocrfuse.vote.column import Voter
from tests.layout.pages import after_the_vote, line, paper
from tests.readings import page_of

WORDS = "the of and a to in was that mill river town boats harbour night winter council market road"


def paragraphs(seed, left, top, counts, letters=60, step=24):
    """Justified lines of random words, in paragraphs that are indented and end with a stop."""
    rng, lines = random.Random(seed), []
    for count in counts:
        for row in range(count):
            indent, is_last = 2 * (row == 0), row == count - 1
            text = " ".join(rng.choices(WORDS.split(), k=letters))[
                : letters // 2 if is_last else letters - indent
            ]
            text = text[:-1] + ("." if is_last else "s")
            text = (text.capitalize() if row == 0 else text).replace(" .", "s.")
            lines.append(line(text, left + 10 * indent, top + step * len(lines)))
    return lines


def texts(lines):
    return [made.text for made in lines]


def english(lines, pixels=None, **options):
    return after_the_vote(lines, pixels, language="en", **options)


@pytest.mark.parametrize("seed", range(3))
def test_four_columns_over_a_serial_are_read_from_the_left_and_surely(seed):
    pixels, lines = np.full((1500, 1500), 255, np.uint8), [line("The Harbour Gazette", 370, 30, 80)]
    pixels[130:133, 40:1460] = pixels[1080:1084, 40:1460] = 0
    for part, (top, counts) in enumerate([(150, [12, 9, 17]), (1105, [6, 8])]):
        for number in range(4):
            lines += paragraphs(f"{seed} {part} {number}", 40 + 360 * number, top, counts, 34)
    page, readings = english(random.Random(0).sample(lines, len(lines)), pixels)
    assert texts(page.lines) == texts(lines)
    assert readings.layout_confidence > 0.5


def test_each_line_of_a_transcript_follows_its_number_across_the_frame():
    pixels, spoken = paper(), paragraphs(0, 150, 100, [3, 4, 2, 5, 3], 52, 44)
    pixels[70:880, 120:122] = 0
    numbers = [line(str(n + 1), 100 - 10 * len(str(n + 1)), 100 + 44 * n) for n in range(len(spoken))]
    page, _ = english(numbers + spoken, pixels, is_arranged=False)
    assert texts(page.lines) == [f"{a.text} {b.text}" for a, b in zip(numbers, spoken, strict=True)]


def test_a_bold_line_in_the_type_of_the_text_is_a_heading():
    heading = line("Repairs to the mill", 100, 370)
    for word in heading.words:
        word.font = Font(bold=True)
    page, _ = english([*paragraphs(0, 100, 100, [5, 5]), heading, *paragraphs(1, 100, 405, [6, 7, 6])])
    assert [(b.lines[0].text, b.level in (1, 2, 3)) for b in page.blocks if b.role == Role.HEADING] == [
        (heading.text, True)
    ]


def scattered():
    """Notes pinned anywhere on a board, which have no order."""
    rng = random.Random(2)
    places = [
        (30 + 260 * x + rng.randint(0, 60), 40 + 190 * y + rng.randint(0, 90))
        for x in range(3)
        for y in range(5)
    ]
    return [paragraphs(n, x, y, [3], 18) for n, (x, y) in enumerate(places)]


def test_a_page_without_an_order_is_far_more_doubtful_than_a_page_of_prose():
    _, notes = english([made for note in scattered() for made in note])
    _, prose = english(paragraphs(0, 100, 100, [9, 12, 11]))
    assert 1 - notes.layout_confidence > 3 * (1 - prose.layout_confidence) > 0


def test_a_transcript_gives_its_order_to_stories_that_could_be_read_either_way():
    stories = [
        [line(title, left, top, 28), *paragraphs(title, left, top + 40, [6, 7], 32)]
        for title, left, top in [
            ("Storm", 50, 60),
            ("Strike", 430, 60),
            ("Fire", 50, 520),
            ("Prices", 430, 520),
        ]
    ]
    for order in [0, 1, 2, 3], [0, 2, 1, 3]:
        lines = [made for at in order for made in stories[at]]
        page, _ = english(lines, transcripts=[PageTranscript(Voter("model"), page_of(lines))])
        assert texts(page.lines) == texts(lines)


def test_a_plugin_that_runs_first_sways_a_role_but_cannot_force_one():
    lines = [
        *paragraphs(0, 100, 100, [6, 7]),
        line("Repairs to the mill", 100, 440),
        *paragraphs(1, 100, 490, [9]),
    ]

    def role_with(role, at):
        found = [Region(role=role, box=replace(lines[at].box))]
        kind = type("Model", (LayoutModel,), {"name": "mine", "analyse": lambda *_: found})
        page, _ = english(lines, models=[own(own.Options(), ["en"]) for own in (kind, BuiltinLayout)])
        return next(block.role for block in page.blocks if lines[at].text in texts(block.lines))

    assert role_with(Role.HEADING, 13) == Role.HEADING
    assert role_with(Role.HEADING, 3) == Role.PARAGRAPH


@pytest.mark.parametrize(
    ("role", "at", "is_allowed"),
    [
        (Role.RUNNING_TITLE, 0, True),
        (Role.RUNNING_TITLE, 1, False),
        (Role.FOOTNOTE, 2, True),
        (Role.FOOTNOTE, 1, False),
        (Role.FORMULA, 1, False),  # it has no sign of a relation, and may be a date
    ],
)
def test_a_role_that_takes_text_out_of_its_place_needs_more_than_the_networks_word(role, at, is_allowed):
    boxes, rules = np.array([(0, 50 * n, 400, 50 * n + 20) for n in range(3)], float), np.zeros((0, 3))
    items = Items(
        boxes,
        np.ones((3, len(SCALES))),
        np.zeros((3, len(TRAITS))),
        np.full(3, 40),
        rules,
        rules,
        boxes[2, 2:],
    )
    chances = np.tile(np.array(ROLES) == Role.PARAGRAPH, (3, 1)).astype(float)
    chances[at] = 0.01 * chances[at] + 0.99 * (np.array(ROLES) == role)
    assert chosen_roles(items, [[0], [1], [2]], chances)[at] == (role if is_allowed else Role.PARAGRAPH)
