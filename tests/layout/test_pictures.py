import numpy as np

from ocrfuse.model import Box, Medium
from tests.layout.pages import line, paper, prose, structured


def test_a_picture_takes_its_caption_and_loses_its_noise_but_not_its_words():
    pixels = paper()
    pixels[260:560, 200:600] = np.random.default_rng(0).choice([0, 255], (300, 400))
    pixels[800:802, 300:500] = 0
    inside = [line("~i/", 300, 300, confidence=0.2), line("Paris", 400, 400)]
    page = structured([*prose(100, 6), *inside, line("Fig. 3. La ville", 330, 575), *prose(640, 6)], pixels)
    (figure,) = (region for region in page.regions if region.role == "illustration")
    assert [(block.medium, block.role) for block in figure.blocks] == [
        (Medium.IMAGE, None),
        (Medium.TEXT, "label"),
        (Medium.TEXT, "caption"),
    ]
    assert figure.blocks[0].box == Box(200, 260, 600, 560)
    assert (page.blocks[-1].medium, page.blocks[-1].role) == (Medium.GRAPHIC, "rule")
    assert "Paris" in page.text
    assert "~i/" not in page.text


def test_a_lone_character_in_a_picture_is_one_of_its_strokes_unless_the_page_has_other_text():
    pixels = paper()
    pixels[260:560, 200:600] = np.random.default_rng(0).choice([0, 255], (300, 400))
    assert structured([line("7", 400, 400)], pixels).text == ""
    assert structured([line("7", 400, 900)], pixels).text == "7"
    assert "7" in structured([line("7", 400, 400), line("Fig. 3. La ville", 330, 575)], pixels).text
    pixels[800:900, 200:600] = pixels[260:360, 200:600]
    assert structured([line("A", 400, 680)], pixels).text == ""
