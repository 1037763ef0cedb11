import numpy as np
import pytest

from ocrfuse.layout.blocks import arrange
from ocrfuse.layout.lines.side_notes import cut_off_notes
from ocrfuse.model import Page
from tests.layout.pages import detected

LEFT, RIGHT = 700, 1100  # of the text's ink; `detected` moves everything by 500


def drawn(rows):
    """Each row is the stretches of its ink, and is found as one line."""
    pixels, lines = np.full((1000, 1400), 255, np.uint8), []
    for number, stretches in enumerate(rows):
        for start, end in stretches:
            pixels[506 + 26 * number : 518 + 26 * number, start:end] = 0
        left, right = stretches[0][0] - 7, stretches[-1][1] + 7
        lines.append(detected(str(number), left - 500, 26 * number, right - left))
    return lines, pixels


@pytest.mark.parametrize("note", [(RIGHT + 6, RIGHT + 90), (LEFT - 90, LEFT - 6)])
def test_a_note_is_cut_from_the_lines_that_run_into_it_and_is_not_joined_again(note):
    rows = [sorted([(LEFT, RIGHT), note]) if 3 <= row < 7 else [(LEFT, RIGHT)] for row in range(14)]
    lines = Page(arrange(cut_off_notes(*drawn(rows)))).lines
    notes = [line.box for line in lines if line.box.width < 200]
    assert (len(lines), len(notes)) == (18, 4)
    assert all(note[0] - 8 <= box.left <= note[0] and note[1] <= box.right <= note[1] + 8 for box in notes)


UNCUT = {
    "a long line without a space at the edge": [[(LEFT, RIGHT)]] * 10 + [[(LEFT, RIGHT + 60)]],
    "a typist's long line": [[(LEFT, RIGHT - short)] for short in (0, 0, 24, 0, 12, 0, 0, 36, 0, 0, 12, 0)]
    + [[(LEFT, RIGHT), (RIGHT + 4, RIGHT + 36)]],
    "an item's number": [[(LEFT, RIGHT)]] * 10 + [[(LEFT - 30, LEFT - 8), (LEFT, RIGHT)]],
    "an outdented line of ragged text": [[(LEFT, RIGHT - 17 * (row * 3 % 7))] for row in range(12)]
    + [[(LEFT - 90, LEFT - 8), (LEFT, RIGHT)]],
}


@pytest.mark.parametrize("kind", UNCUT)
def test_other_lines_are_left_whole(kind):
    lines, pixels = drawn(UNCUT[kind])
    assert cut_off_notes(lines, pixels) == lines
