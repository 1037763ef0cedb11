"""The pages that Chromium sets, and their truth."""

import copy
import random
import shutil
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from corpora.generator.browser.chromium import open_browser
from corpora.generator.browser.damage import damaged
from corpora.generator.browser.markup import block, div, frame, row, story
from corpora.generator.browser.pages import draw
from corpora.generator.browser.truth import is_sound, ordered_blocks, words_of

pytestmark = pytest.mark.skipif(not shutil.which("chromedriver"), reason="needs Chromium")
needs_words = pytest.mark.skipif(
    not Path("/usr/share/dict/ngerman").exists(), reason="needs corpora/generator/packages.txt"
)


@pytest.fixture(scope="module")
def browser():
    with open_browser() as opened:
        yield opened


def test_a_paragraph_runs_on_through_columns_before_what_interrupts_it(browser):
    text = block("paragraph", "Be\u00adgin " + "hy\u00adphen\u00ada\u00adtion " * 14 + "end.", classes="text")
    left = div(frame() + block("footnote", "Note."), "width:9em;margin-right:1em", "stack")
    right = div(block("caption", "Caption") + frame(), "width:9em", "stack")
    html = div(story([text], row([left, right], classes="fill")), "height:7em", "stack")
    blocks = ordered_blocks(browser.measure(div(html, "font:20px/1.1 serif"), 400, 200))

    assert [(found["role"], "continues" in found) for found in blocks] == [
        ("paragraph", False),
        ("paragraph", True),
        ("caption", False),
        ("footnote", False),
    ]
    read = " ".join(word["text"] for found in blocks[:2] for word in words_of(found))
    assert "- " in read
    assert read.replace("- ", "") == "Begin " + "hyphenation " * 14 + "end."
    assert is_sound(blocks, 400, 200)
    assert not is_sound(blocks, 300, 200)
    assert not is_sound(blocks + blocks[:1], 400, 200)


@needs_words
@pytest.mark.parametrize("kind", ["paper", "magazine", "book", "receipt"])
def test_the_truth_is_well_formed_and_every_word_holds_ink(browser, kind):
    image, truth = draw(browser, 0, kind)
    assert image.shape == (truth["height"], truth["width"])
    for found in truth["blocks"]:
        assert bool(found["lines"]) == (found["role"] != "illustration")
        assert ("level" in found) == (found["role"] == "heading")
        assert ("cell" in found) == (found["role"] == "table")
        for line in found["lines"]:
            assert all(a["box"][0] <= b["box"][0] for a, b in pairwise(line["words"]))
        for word in words_of(found):
            left, top, right, bottom = word["box"]
            assert np.ptp(image[top:bottom, left:right]) > 60, word


@needs_words
def test_a_page_depends_only_on_its_seed(browser):
    image, truth = draw(browser, 0, "letter")
    draw(browser, 0, "card")
    again, same = draw(browser, 0, "letter")
    assert same == truth
    assert np.array_equal(again, image)


@pytest.mark.parametrize("seed", range(12))
def test_boxes_follow_the_damage(seed):
    image = np.full((900, 700), 255, np.uint8)
    boxes = [[x, y, x + 24, y + 14] for x in (70, 600) for y in (80, 800)]
    for left, top, right, bottom in boxes:
        image[top:bottom, left:right] = 0
    truth = {"blocks": [{"box": box, "lines": [{"size": 30, "words": [{"box": box}]}]} for box in boxes]}
    before = copy.deepcopy(truth)

    image, moved = damaged(random.Random(seed), image, truth)

    assert truth == before
    for found in moved["blocks"]:
        left, top, right, bottom = words_of(found)[0]["box"]
        assert (image[top:bottom, left:right] < 128).mean() > 0.75
