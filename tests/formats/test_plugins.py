"""A plugin's output formats, in every command. They are those of `tests/fake_engines.py`."""

import shutil
from dataclasses import astuple
from pathlib import Path

import pytest
from click.testing import CliRunner

import ocrfuse
from ocrfuse.cli import main
from ocrfuse.config.plugins import plugins
from ocrfuse.plugin import Format
from tests.bench import statuses
from tests.review.runs import finished_run, fused_run, opened, typeset


def convert(arguments):
    return CliRunner().invoke(main, ["convert", *arguments.split()], catch_exceptions=False)


def test_in_a_run_where_it_fails_only_the_page_that_it_raises_on(bench):
    bench.pages(3)
    report = bench.run(format="loud,txt")
    assert (statuses(report), report.exit_code) == (["done", "done", "failed"], 6)
    assert report.pages[2].error.endswith("p3.png: the format loud failed: LookupError: no such number")
    assert ((bench.out / "p2.loud").read_text(), bench.text("p2")) == ("PAGE TWO", "page two")


def test_for_a_whole_document_in_fuse(bench, tmp_path):
    out = fused_run(tmp_path, {"p1": typeset("page one"), "p2": typeset("page two")}, kinds="loud-book")
    assert (out / "a.book").read_text() == "PAGE ONE\n\nPAGE TWO"
    fused_run(tmp_path, {"p3": typeset("page three")}, kinds="loud-book")
    assert "a.book was not made: the format loud-book failed" in (out / "report.json").read_text()


def test_in_convert_and_render(bench):
    Path("good.txt").write_text("one\ftwo")
    Path("bad.txt").write_text("three")
    result = convert("bad.txt good.txt --format loud,loud-book -o out")
    assert result.exit_code == 6 and "error: bad.txt: the format loud failed: LookupError" in result.output
    written = {path.name: path.read_text() for path in bench.out.iterdir()}
    assert written == {"good-0001.loud": "ONE", "good-0002.loud": "TWO", "good.book": "ONE\n\nTWO"}
    document = ocrfuse.read(b"one")
    assert (ocrfuse.render(document, "loud"), document.text) == (b"ONE", "one")
    assert ocrfuse.render(document, "layout").startswith(b"<?xml")
    with pytest.raises(
        ocrfuse.OcrfuseError, match="not-bytes failed: TypeError: it must give bytes, not str"
    ):
        ocrfuse.render(document, "not-bytes")


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ("lowd", "unknown format 'lowd'; did you mean 'loud'? Known: alto,"),
        ("txt,not-bytes", "the formats txt and not-bytes both write .txt"),
        ("pdf", "the format pdf needs the scans"),
    ],
)
def test_a_wrong_choice_is_refused(bench, names, cause):
    result = convert(f"p.txt --format {names} -o out")
    assert result.exit_code == 2 and cause in result.output


@pytest.mark.parametrize(
    ("name", "suffix"), [("Mine", ".x"), ("a,b", ".x"), ("x", "x"), ("x", ""), ("x", "./../x"), ("x", ".png")]
)
def test_a_name_or_suffix_that_cannot_work_is_refused(name, suffix):
    with pytest.raises(ValueError, match="a format's"):
        Format(name, suffix, bytes)


def test_a_hook_that_raises_breaks_only_its_own_plugin(bench):
    hook = "@hookimpl\ndef ocrfuse_formats():\n    return [Format('x', 'x', bytes)]\n"
    (bench.site / "slip.py").write_text(f"from ocrfuse.plugin import Format, hookimpl\n{hook}")
    with (bench.site / "fake_engines-1.dist-info/entry_points.txt").open("a") as file:
        file.write("slip = slip\n")
    assert "suffix" in plugins().broken["slip"] and "loud" in plugins().formats


def correct(out, number, text):
    with opened(out) as client:
        word = ocrfuse.read(out / "p1.layout.xml").pages[0].words[number]
        change = {"box": astuple(word.box), "was": word.text, "text": text}
        assert client.post("/api/pages/0", json={"changes": [change]}).status_code == 200
        return client.post("/api/finish", json={}).json["problems"]


def test_review_rewrites_its_files_and_does_without_a_plugin_that_is_gone(bench, tmp_path):
    out = finished_run(tmp_path, {"p1": typeset("page one")}, kinds="loud,loud-book,layout")
    assert correct(out, 1, "two") == []
    assert (out / "p1.loud").read_text() == (out / "book.book").read_text() == "PAGE TWO"

    info = shutil.move(bench.site / "fake_engines-1.dist-info", tmp_path)
    plugins.cache_clear()
    (problem,) = correct(out, 0, "leaf")
    assert problem.startswith("page p1: the format loud failed: its plugin is not installed")
    assert ocrfuse.read(out / "p1.layout.xml").text == "leaf two"

    shutil.move(info, bench.site)
    plugins.cache_clear()
    with opened(out) as client:
        assert client.post("/api/finish", json={}).json["problems"] == []
    assert (out / "p1.loud").read_text() == (out / "book.book").read_text() == "LEAF TWO"
