"""The default engines on the sample page, and what fusion does with a page's lines."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rapidfuzz.distance import Levenshtein

import ocrfuse
from ocrfuse import formats
from ocrfuse.config.job import Job
from ocrfuse.config.tools import make_tools
from ocrfuse.formats.images import load_scan
from ocrfuse.model import Area, Block, Document, Hyphenation, Region
from ocrfuse.pipeline.page.find_lines import Segmentation
from ocrfuse.pipeline.page.process import page_from
from ocrfuse.pipeline.page.readings import LineReadings, PageReadings
from ocrfuse.vote.column import Voter
from tests.readings import page_of, reading, set_line
from tests.schemas import assert_valid

SAMPLE = Path(__file__).parents[3] / "corpora/samples/fr"
TRUTH = " ".join((SAMPLE / "page.gt.txt").read_text().split())


def errors(path):
    return Levenshtein.distance(" ".join(ocrfuse.read(path).text.split()), TRUTH)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    Image.open(SAMPLE / "page.jpg").rotate(4, Image.Resampling.BICUBIC, True, fillcolor=225).save(
        folder / "skewed.png"
    )
    pages = [SAMPLE / "page.jpg", folder / "skewed.png"]
    report = ocrfuse.run(
        pages, lang="fr", output=folder / "out", keep_engines=True, glyphs=True, reject_below=0.9, jobs=1
    )
    assert report.exit_code == 0
    return folder / "out"


@pytest.mark.parametrize("name", ["page", "skewed"])
def test_the_vote_is_at_least_as_good_as_its_best_engine(out, name):
    alone = [errors(path) for path in out.glob(f"engines/*/{name}.alto.xml")]
    assert len(alone) == 3
    assert errors(out / f"{name}.alto.xml") <= min(*alone, 0.01 * len(TRUTH)) < max(alone)


def test_the_alto_is_valid(out, shared):
    assert_valid(out / "page.alto.xml", shared / "schemas/alto-4-4.xsd")


def test_the_word_boxes_hold_the_ink_and_little_else(out):
    ink = load_scan(SAMPLE / "page.jpg").pixels < 160
    covered = np.zeros_like(ink)
    for box in (word.box for word in ocrfuse.read(out / "page.alto.xml").pages[0].words):
        area = slice(round(box.top), round(box.bottom)), slice(round(box.left), round(box.right))
        covered[area] = True
    assert (ink & covered).sum() > 0.98 * ink.sum()
    assert covered.mean() < 0.3


def test_broken_words_paragraphs_and_steps(out):
    document = ocrfuse.read(out / "page.alto.xml")
    assert Hyphenation(1, "quatrième") in [word.hyphenation for word in document.pages[0].words]
    assert sorted(len(block.lines) for block in document.pages[0].blocks) == [1, 4, 5, 5]
    assert {step.software for step in document.steps} == {"tesseract", "rapidocr", "crnn", "ocrfuse"}


def test_words_below_the_threshold_are_marked(out):
    words = ocrfuse.read(out / "page.alto.xml").pages[0].words
    assert {word.doubtful for word in words} == {True, False}
    assert all(word.doubtful == (word.confidence < 0.9) for word in words)


def test_fast_reads_the_sample_well(out, tmp_path):
    ocrfuse.run(SAMPLE, lang="fr", output=tmp_path, fast=True)
    assert errors(tmp_path / "page.alto.xml") <= errors(out / "engines/crnn/page.alto.xml")


def fused(*lines, confidence=0.95, **settings):
    """Each of the `lines` is the engines' texts."""
    page = page_of([set_line("x", 0, 30 * row) for row in range(len(lines))])
    readings = PageReadings(Segmentation(page), [LineReadings(line) for line in page.lines])
    for number, texts in enumerate(zip(*lines, strict=True)):
        glyphs = [reading(text, confidence) for text in texts]
        readings.add_lines(Voter(f"engine{number}"), readings.lines, glyphs)
    return page_from(readings, make_tools(Job(lang=["fr"], **settings), for_scans=False))[0].text


def test_long_s_is_written_round_unless_it_is_kept():
    assert fused(["la ſageſſe", "la ſageſſe"]) == "la sagesse"
    assert fused(["la ſageſſe", "la ſageſſe"], keep_long_s=True) == "la ſageſſe"


def test_a_stain_is_dropped_and_a_page_number_is_not():
    assert fused(["12", "12", "I2"], ["%", "ae", ""], confidence=0.6) == "12"


def test_a_short_line_stays_if_two_engines_read_most_of_it_alike():
    assert fused(["le bon roy", "le bou rop", "lc bam tay"], confidence=0.7)


@pytest.mark.parametrize("role", ["page-number", "footer"])
def test_a_number_or_a_footer_at_the_foot_comes_last_in_the_alto_file(role):
    page = page_of([set_line("le texte", 0, 0)], source="engine")
    page.regions.append(Region([Block([set_line("45", 0, 500)], role=role)], area=Area.BOTTOM_MARGIN))
    alto = formats.render(Document([page]), "alto")
    assert alto.index(b'CONTENT="texte"') < alto.index(b'CONTENT="45"')
