from collections import Counter

import pytest

from ocrfuse.model import Block, Box, Page, Region
from ocrfuse.quality.evaluation import compare
from ocrfuse.quality.evaluation.segmentation import segmentation_errors
from tests.quality.evaluation.pages import PROSE, line_of, page_of

LEFT = [(0, top, 400, top + 30) for top in (0, 40, 80)]
RIGHT = [(500, top, 900, top + 30) for top in (0, 40, 80)]
ACROSS = [(0, top, 900, top + 30) for top in (0, 40, 80)]


def laid_out(blocks, scale=1):
    lines = [[line_of("text", Box(*(scale * side for side in box))) for box in block] for block in blocks]
    return Page([Region([Block(block) for block in lines])], width=1000 * scale, height=1000 * scale)


def errors(truth, output):
    return segmentation_errors(truth, output, compare(truth, output))


@pytest.mark.parametrize(
    ("truth", "output", "expected"),
    [
        ([LEFT, RIGHT], [RIGHT, LEFT], {}),
        ([LEFT, RIGHT], [ACROSS], {"horizontal_merges": 3}),
        ([ACROSS], [LEFT, RIGHT], {"horizontal_splits": 3}),
        ([LEFT[:1], LEFT[1:]], [LEFT], {"vertical_merges": 1}),
        ([LEFT], [LEFT[:1], LEFT[1:2], LEFT[2:]], {"vertical_splits": 2}),
        ([LEFT, RIGHT], [LEFT], {"missed_lines": 3}),
        ([LEFT], [LEFT, RIGHT[:1]], {"noise_lines": 1}),
    ],
)
@pytest.mark.parametrize("scale", [1, 2.5])
def test_each_kind_at_any_resolution(truth, output, expected, scale):
    assert +errors(laid_out(truth), laid_out(output, scale)) == Counter(expected)


def test_tall_overlapping_boxes_are_not_errors():
    tall = [(left, top - 25, right, bottom + 25) for left, top, right, bottom in LEFT]
    assert errors(laid_out([tall]), laid_out([LEFT])).total() == 0


@pytest.mark.parametrize("truth", [PROSE, [" ".join(PROSE)]])
def test_plain_text_shows_only_missed_lines_and_noise(truth):
    found = errors(page_of(*truth), page_of(*PROSE[:2], *PROSE[3:], "%%% 17"))
    assert dict(found) == {"missed_lines": 1, "noise_lines": 1}
