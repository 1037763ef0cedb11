import re
from pathlib import Path

import pytest

from ocrfuse.config.job import Job
from ocrfuse.config.loading import build_job, parse_assignments
from ocrfuse.model.errors import UsageError

ROOT = Path(__file__).parents[2]


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **flags):
        (tmp_path / "job.yaml").write_bytes(text.encode(encoding))
        return build_job(flags, tmp_path / "job.yaml")

    return load


def test_flags_win_and_paths_are_from_the_file_s_folder(load, tmp_path):
    text = "version: 1\npages: scans\noutput: a\nlang: [fr, no]\nglyphs: yes\nkeep-long-s: true\n"
    job = load(text, output="b", glyphs=False)
    assert (job.pages, job.output) == ([tmp_path / "scans"], Path("b"))
    assert (job.lang, job.glyphs, job.keep_long_s) == (["fr", "no"], False, True)


def test_set_wins_option_by_option(load, tmp_path):
    text = "set:\n  tesseract: {psm: 4, weight: 2, tessdata: models, variables: {a: x}}\n"
    job = load(text, set=parse_assignments(("tesseract.psm=6", "tesseract.variables.b=y")))
    assert job.set == {
        "tesseract": {
            "psm": 6,
            "weight": 2,
            "tessdata": tmp_path / "models",
            "variables": {"a": "x", "b": "y"},
        }
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows(load, tmp_path, encoding):
    assert load("# Réglages\r\noutput: numérisé\r\n", encoding).output == tmp_path / "numérisé"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lang: fr\nstratgy: auto", "line 2: unknown key 'stratgy'; did you mean 'strategy'?"),
        ("set:\n  tesseract:\n    pms: 4", "line 3: unknown key 'pms'; did you mean 'psm'?"),
        ("set:\n  teseract:\n    psm: 4", "line 2: 'teseract' is not an engine of this run; did you mean"),
        ("\nengines: [teseract]", "line 2: unknown engine 'teseract'; did you mean 'tesseract'?"),
        ("format: [alto, pfd]", "line 1: unknown format 'pfd'; did you mean 'pdf'?"),
        ("jobs: many", "line 1: jobs cannot be 'many'"),
        ("timeout: inf", "line 1: timeout cannot be 'inf'"),
        ("version: 2", "line 1: this ocrfuse reads version 1"),
        ("lang: fr\nlang: en", "line 2: lang is set twice"),
        ("lang: fr\n\tjobs: 2", "line 2: not valid YAML"),
        ("- lang", "lines of `key: value`"),
        ("set: &a {b: *a}", "takes plain values"),
    ],
)
def test_a_mistake_gets_its_line(load, text, message):
    with pytest.raises(UsageError, match=f"job.yaml.*{re.escape(message)}"):
        load(text)


def test_a_flag_may_leave_out_a_voter_that_the_file_sets(load):
    text = "engines: [tesseract, fraktur=tesseract]\nset: {fraktur: {model: frk}}"
    assert (load(text).set, load(text, engines="tesseract").set) == ({"fraktur": {"model": "frk"}}, {})


def test_a_wrong_flag_is_not_blamed_on_the_file(load):
    with pytest.raises(UsageError, match=r"^--reject-below: "):
        load("reject_below: 0.5", reject_below="2")


@pytest.mark.parametrize("path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.name)
def test_the_examples_load(path):
    assert build_job({}, path) != Job()


def test_every_key_is_documented():
    reference = (ROOT / "docs/configuration.md").read_text()
    assert [key for key in Job.model_fields if f"| `{key}` |" not in reference] == []
