import numpy as np
import pytest
from PIL import ImageFont

from ocrfuse.layout.polarity import dark_on_light
from tests.drawing import Drawing


@pytest.mark.parametrize("ground", [0, 90, 160])
@pytest.mark.parametrize(("text", "right"), [("Closed until further notice", 600), ("27", 170)])
def test_light_text_on_a_ground_becomes_plain_print(ground, text, right):
    plain, banded = Drawing().prose(), Drawing().prose()
    banded.pen.rectangle((100, 260, right, 330), ground)
    banded.text(text, 118, 276, ink=255)
    plain.text(text, 118, 276)
    assert abs(dark_on_light(banded.pixels).astype(int) - plain.pixels).max() < 20


@pytest.mark.parametrize("size", [16, 40, 110])
def test_the_counters_of_bold_type_are_not_light_letters(size):
    page = Drawing()
    page.pen.text((20, 100), "BOOBED 8008 abode", 0, ImageFont.load_default(size), stroke_width=size // 14)
    pixels = page.pixels
    assert dark_on_light(pixels) is pixels


def test_a_slip_of_paper_on_a_black_bed_stays_as_it_is():
    pixels = np.pad(Drawing(800, 300).prose().pixels, 400)
    assert dark_on_light(pixels) is pixels
