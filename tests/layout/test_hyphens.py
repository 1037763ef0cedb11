from ocrfuse.layout.hyphens import mark_hyphenation
from ocrfuse.model import Hyphenation
from tests.readings import page_of, set_line


def test_broken_words_are_marked_and_compounds_and_dashes_are_not():
    texts = ["un «exem-", "ple», à Saint-", "Denis -", "et la sui-"]
    page = page_of([set_line(text, 0, 30 * row) for row, text in enumerate(texts)])
    mark_hyphenation(page)
    marked = {word.text: word.hyphenation for word in page.words if word.hyphenation}
    assert marked == {
        "«exem-": Hyphenation(1, "exemple"),
        "ple»,": Hyphenation(2, "exemple"),
        "sui-": Hyphenation(1),
    }
