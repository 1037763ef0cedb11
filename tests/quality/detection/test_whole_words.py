import pytest

from ocrfuse.formats.text import read
from ocrfuse.model import Area, Hyphenation
from ocrfuse.quality.detection.whole_words import whole_words
from ocrfuse.quality.detection.word_list import WordList


def texts(page):
    return [word.text for word in whole_words(page, WordList("fr"))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("la mai-\nson.", ["la", "maison."]),
        ("l'har¬\nmonie", ["l'harmonie"]),
        ("con-\nsti-\ntution", ["constitution"]),
        ("con-\nstitutiou", ["constitutiou"]),
        ("dit-\nelle", ["dit-elle"]),
        ("peut-\nêtre", ["peut-être"]),
        ("Saint-\nDenis", ["Saint-Denis"]),
        ("mai- son", ["mai-", "son"]),
        ("1914-\n1918", ["1914-", "1918"]),
        ("oui -\nnon", ["oui", "-", "non"]),
        ("la mai-", ["la"]),
    ],
)
def test_line_ends(text, expected):
    assert texts(read(text).pages[0]) == expected


def test_a_break_passes_over_a_margin():
    page = read("mai-\n\nnote\n\nson").pages[0]
    page.regions[1].area = Area.LEFT_MARGIN
    assert [(word.text, word.places) for word in whole_words(page, WordList("fr"))] == [
        ("maison", [0, 2]),
        ("note", [1]),
    ]


def test_a_lone_half_is_judged_only_if_the_file_gives_the_whole():
    page = read("son et jar-").pages[0]
    page.words[0].hyphenation, page.words[2].hyphenation = Hyphenation(2), Hyphenation(1, "jardin")
    assert texts(page) == ["et", "jardin"]
