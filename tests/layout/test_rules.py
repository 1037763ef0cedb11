import cv2
import numpy as np

from ocrfuse.ink.page import PageInk
from ocrfuse.layout.blocks import arrange
from ocrfuse.model import Page
from tests.layout.pages import column


def test_a_rule_across_the_page_ends_the_columns():
    lines = [*column("a", -450, -450, 8), *column("b", -30, -450, 8)]
    lines += [*column("c", -450, -220, 8), *column("d", -30, -220, 8)]
    pixels = np.full((900, 900), 255, np.uint8)
    cv2.line(pixels, (50, 266), (870, 270), 0, 2)
    page = Page(arrange(lines, PageInk(pixels, lines).ruling))
    assert [line.id for line in page.lines] == [line.id for line in lines]
