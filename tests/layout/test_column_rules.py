import pytest

from ocrfuse.ink.ruling import Rule, Ruling
from ocrfuse.layout.lines.ruled_columns import cut_at_rules
from tests.layout.pages import column, detected

RULING = Ruling(vertical=[Rule(910, 490, 800)], line_height=24)


@pytest.mark.parametrize(("apart", "across", "parts"), [(8, 1, 2), (0, 9, 1)])
def test_a_line_is_cut_at_a_rule_between_columns_and_not_at_a_crease(apart, across, parts):
    lines = column("a", 0, 0, apart) + column("b", 420, 0, apart)
    lines += [detected("wide", 0, 26 * (apart + row), 820) for row in range(across)]
    assert sum(line.id == "wide" for line in cut_at_rules(lines, RULING)) == parts * across
