import numpy as np
import pytest
from ocrfuse_ocrad import UNREAD, Ocrad, OcradOptions, parse_orf

import ocrfuse
from ocrfuse.plugin import Alternative, Box, EngineError, SetupError
from ocrfuse.testing import EngineContract, sample_page

RESULTS = """\
# Ocr Results File. Created by GNU Ocrad version 0.28
source file -
total text blocks 1
text block 1 0 0 200 100
lines 2
line 1 chars 5 height 21
 10  20  6 26; 2, 'l'1, '|'0
 18  18  4  8; 1, '''0
 24  24 16 22; 1, 'é'0
 40  20 10 26; 1, ' '0
 50  22 12 24; 0
line 2 chars 1 height 21
 10  60 10 26; 1, ' '0
"""


class TestOcrad(EngineContract):
    engine = Ocrad


class TestOcradOnAnEnlargedPage(EngineContract):
    engine = Ocrad
    options = OcradOptions(scale=2, columns=False)


def test_results_become_words_with_boxes_and_ranked_guesses():
    (line,) = parse_orf(RESULTS)
    assert [(word.text, word.box) for word in line.words] == [
        ("l'é", Box(10, 18, 40, 46)),
        (UNREAD, Box(50, 22, 62, 46)),
    ]
    assert line.words[0].glyphs[0].alternatives == [Alternative("|", confidence=None)]


def test_a_missing_program_gives_the_command_that_installs_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SetupError, match="install ocrad"):
        Ocrad(OcradOptions(), ["en"]).check()


def test_a_refusal_is_reported_in_ocrads_words():
    with pytest.raises(EngineError, match="too small"):
        Ocrad(OcradOptions(), ["en"]).read_page(np.zeros((1, 1), np.uint8))


def test_it_finds_the_lines_and_votes_in_a_run(tmp_path):
    page = sample_page()
    page.save(tmp_path / "page.png")
    report = ocrfuse.run(
        tmp_path / "page.png", engines="tesseract,ocrad", segmenter="ocrad", output=tmp_path / "out"
    )
    assert report.pages[0].engines == ["ocrad", "tesseract"]
    assert ocrfuse.read(tmp_path / "out/page.alto.xml").text == page.text
