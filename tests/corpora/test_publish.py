import pytest

from corpora.benchmarks.publish import PAGES, renewed
from corpora.benchmarks.suite.results import PUBLISHED, PageScores, Run, SetResult, load


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_tables_are_those_of_the_results_file(page):
    text = page.read_text(encoding="utf-8")
    assert "<!-- results: " in text
    assert renewed(text, load(PUBLISHED)) == text, "run: python -m corpora.benchmarks.publish"


def test_only_what_lies_between_the_markers_is_renewed():
    def run(text, order):
        page = PageScores(errors={"text": [text, 200], "order": [order, 200]}, seconds=1, engine_seconds=0)
        return Run(commit="abc", machine="m", sets={"books": SetResult(corpus="c", pages={"p": page})})

    results = {"default": run(1, 9), "stock": run(2, 4), "fast": run(3, 3)}
    old = "before\n<!-- results: accuracy -->\nstale\n<!-- end of results -->\n"
    old += "and\n<!-- results: losses -->\n<!-- end of results -->\n"
    new = renewed(old, results)
    assert "stale" not in new
    assert new.startswith("before\n")
    assert "\n| `books` (1) | 1.00 | 1.50 | 0.50 | 2.00 | 4.50 |\n\n<!-- end of results -->\nand\n" in new
    assert "on no set. As written, it loses on `books`." in new
