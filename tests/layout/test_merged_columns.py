import pytest

from ocrfuse.layout.lines.merged_columns import cut_at_gutters
from tests.layout.pages import column, detected


@pytest.mark.parametrize("degrees", [0, 2])
@pytest.mark.parametrize(("tops", "cut"), [([520], 1), ([560], 0), ([520, 546], 0)])
def test_only_a_lone_line_that_is_set_like_the_columns_is_cut(degrees, tops, cut):
    lines = column("a", 0, 0, 20, degrees=degrees) + column("b", 420, 0, 20, degrees=degrees)
    lines += [detected("wide", 0, top, 820, degrees=degrees) for top in tops]
    widths = [line.box.width for line in cut_at_gutters(lines) if line.id == "wide"]
    assert widths == pytest.approx([410, 410] if cut else [820] * len(tops), abs=5)
