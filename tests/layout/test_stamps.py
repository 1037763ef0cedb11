import math

import pytest
from PIL import Image, ImageDraw, ImageFont

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.figures.stamps import find_stamps
from ocrfuse.model.geometry import centre
from tests.drawing import Drawing


def ring(lettering):
    page = Drawing(1000, 1400).prose()
    page.pen.ellipse((600, 900, 800, 1100), outline=60, width=4)
    for index, letter in enumerate(lettering):
        angle, tile = 2 * math.pi * index / len(lettering), Image.new("L", (40, 40))
        ImageDraw.Draw(tile).text((20, 20), letter, 255, ImageFont.load_default(30), "mm")
        corner = round(680 + 80 * math.sin(angle)), round(980 - 80 * math.cos(angle))
        page.image.paste(60, corner, tile.rotate(-math.degrees(angle)))
    ink = PageInk(page.pixels)
    return ink, ink.mask


def test_a_lettered_ring_is_a_stamp_and_a_plain_one_is_not():
    [stamp] = find_stamps(*ring("HARBOUR BOARD LIBRARY "))
    assert (*centre(stamp), stamp.width) == pytest.approx((700, 1000, 200), abs=8)
    assert find_stamps(*ring("")) == []
