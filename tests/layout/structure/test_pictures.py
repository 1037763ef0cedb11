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
        (Medium.TEXT, "caption"),
    ]
    assert figure.blocks[0].box == Box(200, 260, 600, 560)
    assert (page.blocks[-1].medium, page.blocks[-1].role) == (Medium.GRAPHIC, "rule")
    assert "Paris" in page.text
    assert "~i/" not in page.text
