"""Which lines stay when rows of leftover ink overlap them."""

import numpy as np
import pytest

from ocrfuse.layout.leftovers.marks import Marks
from ocrfuse.model import Box, Line
from ocrfuse.pipeline.page.candidates import Candidate
from ocrfuse.pipeline.page.look_again import _merged


def candidate(left, right, legibility):
    return Candidate(Line([], box=Box(left, 0, right, 30)), legibility, legibility, 10)


@pytest.mark.parametrize("order", [1, -1])
def test_a_line_stays_if_the_row_that_would_replace_it_is_refused(order):
    boxes = np.array([[x, 5, x + 10, 25] for x in range(5, 600, 20)], float)
    labels = np.zeros((30, 620), np.int32)
    for number, (left, top, right, bottom) in enumerate(boxes.astype(int), start=1):
        labels[top:bottom, left:right] = number
    marks = Marks(boxes, np.full(len(boxes), 200.0), np.arange(1, len(boxes) + 1), labels, 1)
    # The row holds all the ink of the first line, but only a piece of the second.
    lines, row = [candidate(0, 200, 0.5), candidate(20, 600, 0.5)][::order], candidate(0, 220, 0.9)
    assert [kept.line.box for kept in _merged(lines, [row], marks)] == [old.line.box for old in lines]
