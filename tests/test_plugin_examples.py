"""The examples of docs/plugins.md, installed as one plugin."""

import sys
import types

import pytest

import ocrfuse
from ocrfuse.config.plugins import plugins
from ocrfuse.testing import EngineContract, sample_page
from tests.test_docs import FENCED, ROOT

EXAMPLES = [
    code for kind, code in FENCED.findall((ROOT / "docs/plugins.md").read_text("utf-8")) if kind == "python"
]


def example(name):
    (code,) = (code for code in EXAMPLES if name in code)
    return code


@pytest.fixture
def mine(tmp_path, monkeypatch):
    names = "class WholePage", "class Despeckle", "class FirstLine", "def word_list"
    (tmp_path / "ocrfuse_mine.py").write_text("\n".join(map(example, names)))
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ocrfuse]\nmine = ocrfuse_mine\n")
    monkeypatch.syspath_prepend(tmp_path)
    plugins.cache_clear()
    yield __import__("ocrfuse_mine")
    plugins.cache_clear()
    del sys.modules["ocrfuse_mine"]


def test_they_pass_their_conformance_tests(mine):
    tests = types.ModuleType("tests")
    exec(example("class TestWords"), vars(tests))
    for kind in (tests.TestDespeckle, tests.TestFirstLine, tests.TestWords):
        getattr(kind, "setup_class", lambda: None)()
        for name in [name for name in dir(kind) if name.startswith("test_")]:
            getattr(kind(), name)()
    engine = type("Contract", (EngineContract,), {"engine": mine.WholePage})
    engine.setup_class()
    engine().test_describes_itself()
    engine().test_handles_print("read_page")
    engine().test_handles_blank_paper("read_page")


def test_they_read_a_page_together(mine, tmp_path):
    (page := sample_page()).save(tmp_path / "p.png")
    settings = {"engines": "whole-page", "segmenter": "whole-page", "format": "words,layout", "jobs": 1}
    settings |= {"preprocess": "polarity,despeckle", "layout_models": "builtin,first-line"}
    report = ocrfuse.run(tmp_path / "p.png", output=tmp_path / "out", **settings)
    assert (report.pages[0].error, report.exit_code) == (None, 0)
    rows = (report.output / "p.words.tsv").read_text().splitlines()
    assert [row.split("\t")[0] for row in rows] == page.text.split()
    first = ocrfuse.read(report.output / "p.layout.xml").pages[0].blocks[0]
    assert (first.role, [line.text for line in first.lines]) == ("heading", ["The quick brown fox"])
