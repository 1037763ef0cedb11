import json

import pytest

from corpora.benchmarks.scoring import language_of
from corpora.benchmarks.suite import changes, results
from corpora.benchmarks.suite.__main__ import main
from corpora.benchmarks.suite.results import PageScores, Run, SetResult
from corpora.benchmarks.suite.samples import Sample, find_samples
from corpora.benchmarks.suite.scores import cached_score, score
from ocrfuse import formats
from ocrfuse.model import Block, CellRole, Document, Font, Line, Medium, Page, Region, Word
from ocrfuse.testing import sample_page

LINES = ["The fog came down on the river", "and the ferry waited for morning"]


def block(*lines, font=None, **fields):
    words = ([Word(text, confidence=0.9, font=font) for text in line.split()] for line in lines)
    return Block([Line(line) for line in words], **fields)


def written(folder, truth, *blocks, medium=Medium.TEXT):
    """A sample with this truth, and an output of these blocks."""
    (folder / "page.gt.txt").write_text(truth, encoding="utf-8")
    page = Page([Region(list(blocks), medium=medium)])
    (file,) = formats.write(Document([page]), folder / "output", "layout")
    return Sample(folder / "page.png", folder / "page.gt.txt", "en"), file


def errors(*arguments, **options):
    return score(*written(*arguments, **options)).errors


def run_with(commit="abc", **sets):
    """Each set is given as its pages' errors in 1,000 characters."""

    def pages(counts):
        return {
            f"p{number}": PageScores(errors={"text": [count, 1000]}, seconds=1, engine_seconds=0)
            for number, count in enumerate(counts)
        }

    return Run(
        commit=commit, machine="m", sets={n: SetResult(corpus="c", pages=pages(c)) for n, c in sets.items()}
    )


def test_swapped_lines_are_errors_of_order_and_not_of_text(tmp_path):
    found = errors(tmp_path, "\n".join(LINES), block(*reversed(LINES)))
    assert found["text"] == [0, 63]
    assert found["order"][0] > 30


def test_a_page_that_failed_is_all_wrong(tmp_path):
    sample, _ = written(tmp_path, LINES[0])
    assert score(sample, None).errors == {"text": [30, 30], "order": [30, 30]}


def test_confidences_count_by_their_squared_distance_from_the_verdict(tmp_path):
    assert errors(tmp_path, "the fog came", block("the log came"))["confidences"] == [0.83, 3]


@pytest.mark.parametrize(
    ("truth", "output", "count"),
    [
        ("TOTAL DUE 12", "Total due 12", 0),
        ("Total due 12", "TOTAL due 12", 4),
        ("كَتَبَ ١٩٢٢ ، في", "کتب 1922، في", 0),
        ("今期の第2期が始まる", "今期の第 2 期が始まる", 0),
        ("今期の第2期が始まる", "今期 の第2期が始まる", 1),
    ],
)
def test_only_conventions_are_forgiven(tmp_path, truth, output, count):
    assert errors(tmp_path, truth, block(output))["text"][0] == count


def test_roles_are_compared_word_by_word(tmp_path):
    truth = {"heading": "The long fog", "margin": "12", "text": "It came down"}
    (tmp_path / "page.regions.json").write_text(
        json.dumps([{"role": r, "text": t} for r, t in truth.items()])
    )
    roles = {"The long": "heading", "fog": "paragraph", "12": "page-number", "It came down": "caption"}
    blocks = (block(text, role=role) for text, role in roles.items())
    assert errors(tmp_path, "text", *blocks)["roles"] == [1 + 3, 4 + 6]


@pytest.mark.parametrize(("span", "expected"), [(2, [0, 6]), (1, [1, 5])])
def test_a_table_is_its_pairs_of_neighbouring_cells(tmp_path, span, expected):
    cells = [(0, 0, 2, "Year"), (1, 0, 1, ""), (2, 0, 1, "1,900"), (2, 1, 1, "1901")]
    truth = [{"row": r, "column": c, "rows": 1, "columns": n, "text": text} for r, c, n, text in cells]
    (tmp_path / "page.tables.json").write_text(json.dumps([truth]))
    places = {"year": CellRole(0, 0, 1, span), "1900": CellRole(1, 0), "1901": CellRole(1, 1)}
    blocks = (block(text, cell=cell) for text, cell in places.items())
    assert errors(tmp_path, "text", *blocks, medium=Medium.TABLE)["tables"] == expected


def test_each_style_of_a_word_counts(tmp_path):
    (tmp_path / "page.words.tsv").write_text("fog\tbold italic\nof\tbold\ncame\tregular\n")
    assert errors(tmp_path, "text", block("fog came", font=Font(bold=True)))["styles"] == [2, 4]


def test_a_broken_truth_is_named(tmp_path):
    (tmp_path / "page.tables.json").write_text("[[{}]]")
    with pytest.raises(SystemExit, match=r"page\.tables\.json: not a truth of tables"):
        errors(tmp_path, "text", block("text"))


def test_a_score_is_kept_until_the_page_or_its_truth_changes(tmp_path):
    pairs = [("fog came", "fog came"), ("fog came", "log came"), ("log came", "log came")]
    for (truth, output), count in zip(pairs * 2, [0, 1, 0] * 2, strict=True):
        assert (
            cached_score(*written(tmp_path, truth, block(output)), tmp_path / "kept").errors["text"][0]
            == count
        )
    assert len(list((tmp_path / "kept").iterdir())) == 3


@pytest.mark.parametrize(
    ("pages", "fails"), [([50, 53], False), ([50, 54], True), ([51], False), ([52], True)]
)
def test_a_set_may_have_3_per_cent_more_errors_on_the_pages_in_common(pages, fails):
    found = changes.set_changes(run_with(books=[50, 50], other=[1]), run_with(books=pages, new=[900]))
    assert any(change.is_too_bad for change in found) == fails


def test_changed_pages_are_named_worst_first():
    found = changes.page_changes(run_with(books=[5, 5, 5]), run_with(books=[3, 5, 9]))
    assert list(map(str, found)) == [
        "books/p2: text 0.50 to 0.90% (+4 errors)",
        "books/p0: text 0.50 to 0.30% (-2 errors)",
    ]


def test_a_setting_never_holds_the_figures_of_two_commits(tmp_path):
    path = tmp_path / "results.json"
    results.store(path, "fast", run_with(books=[7]))
    results.store(path, "default", run_with(books=[1]))
    results.store(path, "default", run_with(news=[2]))
    assert results.load(path)["default"] == run_with(books=[1], news=[2])
    results.store(path, "default", run_with("def", news=[3]))
    assert results.load(path) == {"fast": run_with(books=[7]), "default": run_with("def", news=[3])}


@pytest.mark.parametrize(
    ("name", "page", "language"),
    [("fr-typed", "en_1", "fr"), ("photos", "it_1", "it"), ("news", "de_1", "de-Latf")],
)
def test_the_language_comes_from_the_set_or_the_page(tmp_path, name, page, language):
    assert language_of(tmp_path / name, None, page) == language


def test_a_faulty_corpus_is_refused(tmp_path):
    (folder := tmp_path / "books").mkdir()
    (folder / "first.gt.txt").write_text("text")
    with pytest.raises(SystemExit, match="has no scan"):
        find_samples([tmp_path], [], 1, None)
    (folder / "first.png").touch()
    with pytest.raises(SystemExit, match="give --lang"):
        find_samples([tmp_path], [], 1, None)
    with pytest.raises(SystemExit, match="no set is named news"):
        find_samples([tmp_path], ["news"], 1, "en")


def test_a_second_pass_reads_nothing_again_and_fails_if_a_page_is_worse(tmp_path, capsys):
    # The same name in two sets of one language, which are read in one run.
    for name, lines in {"en-one": LINES, "en-two": LINES[:1]}.items():
        (tmp_path / name).mkdir()
        sample_page(lines).save(tmp_path / name / "page.png")
        (tmp_path / name / "page.gt.txt").write_text("\n".join(lines))
    work, baseline = tmp_path / "work", str(tmp_path / "baseline.json")
    arguments = [str(tmp_path), "--work", str(work)]
    assert main([*arguments, "--results", baseline, "--setting", "default", "--setting", "stock"]) == 0
    first = results.load(tmp_path / "baseline.json")
    for run in first.values():
        assert [result.pages["page"].errors["text"] for result in run.sets.values()] == [[0, 63], [0, 30]]
        assert sum(result.pages["page"].engine_seconds for result in run.sets.values()) > 0

    def kept():
        return {path: path.stat().st_mtime_ns for path in (work / "readings").rglob("*") if path.is_file()}

    readings = kept()
    (tmp_path / "en-two/page.gt.txt").write_text(LINES[0].replace("fog", "log"))
    assert main([*arguments, "--baseline", baseline]) == 1
    printed = capsys.readouterr().out
    assert "en-two/page: text 0.00 to 3.33% (+1 errors)" in printed
    assert "worse on en-two" in printed
    assert "en-one/page" not in printed
    assert kept() == readings != {}
