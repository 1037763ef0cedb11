import cv2
import numpy as np
import pytest

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.rotation import turn_page
from ocrfuse.model import Box, Page
from tests.layout.pages import line, paper


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_boxes_turn_as_pixels_do(quarters):
    pixels, page = paper(), Page(arrange([line("mot", 100, 50)]), width=800, height=1000)
    pixels[50:70, 100:130] = 0
    turn_page(page, quarters)
    x, y, width, height = cv2.boundingRect(255 - np.rot90(pixels, quarters).copy())
    assert page.words[0].box == Box(x, y, x + width, y + height)
    assert (page.height, page.width) == np.rot90(pixels, quarters).shape
