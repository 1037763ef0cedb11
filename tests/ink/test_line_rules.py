import pytest

from ocrfuse.ink.line_rules import without_rules
from tests.drawing import Drawing


def line(text):
    drawing = Drawing(300, 64)
    drawing.text(text, 20, 2, 44)
    return drawing


@pytest.mark.parametrize(
    "rules",
    [
        [(8, 0, 10, 63)],
        [(0, 58, 299, 60)],
        [(14, 50, 200, 51)],
        [(6, 2, 8, 63), (6, 2, 299, 4), (6, 57, 299, 59)],
    ],
)
def test_rules_go_and_the_letters_on_them_stay(rules):
    plain, ruled = line("Happy jig [1]").pixels, line("Happy jig [1]")
    for rule in rules:
        ruled.pen.rectangle(rule, 0)
    wrong = (without_rules(ruled.pixels) < 128) != (plain < 128)
    assert wrong.sum() < 0.04 * (plain < 128).sum()


def test_a_long_dash_is_no_rule():
    drawing = line("Il")
    drawing.pen.rectangle((70, 30, 290, 33), 0)
    pixels = drawing.pixels
    assert without_rules(pixels) is pixels
