import cv2
import numpy as np
import pytest

from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import cut_line_image
from ocrfuse.model import Box, Line


def test_a_curved_line_is_cut_out_straight():
    xs = np.linspace(50, 750, 15)
    middle = np.column_stack([xs, 100 + 25 * np.sin(xs / 250)])
    page = cv2.polylines(np.full((200, 800), 220, np.uint8), [middle.round().astype(np.int32)], False, 0, 8)
    top, baseline, bottom = ([(x, y + drop) for x, y in middle] for drop in (-20, 9, 20))
    image = cut_line_image(page, Line(polygon=top + bottom[::-1], baseline=baseline))
    rows = np.flatnonzero((image.pixels < 128).any(axis=1))
    assert rows.min() >= HEIGHT / 2 - 10
    assert rows.max() <= HEIGHT / 2 + 10


@pytest.mark.parametrize(
    "line", [Line(box=Box(900, 900, 990, 920)), Line(box=Box(5, 5, 5, 5), baseline=[(5, 5), (5, 5)])]
)
def test_a_line_off_the_page_or_of_no_size_gives_an_image(line):
    assert cut_line_image(np.full((100, 100), 255, np.uint8), line).pixels.shape[0] == HEIGHT
