import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from ocrfuse.cli import main
from ocrfuse.formats import read, write

ENGLISH = "The captain came down to the har-\nbour in the morning, and found\n\n"
ENGLISH += "tbat his ship had al-\nrcady sailed."
FRENCH = "Le capitaine descendit au port daus la matinée, et il apprit que son navire était déjà parti."


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("en.txt").write_text(ENGLISH, encoding="utf-8")
    Path("fr.txt").write_text(FRENCH, encoding="utf-8")


def check(arguments):
    return CliRunner().invoke(main, ["check", *arguments.split()], catch_exceptions=False)


def listed(result):
    """Without the probabilities."""
    return [(place, text) for place, _, text in (line.split(" ", 2) for line in result.stdout.splitlines())]


def test_each_file_is_checked_in_its_own_language():
    result = check("en.txt fr.txt")
    assert result.exit_code == 0
    assert listed(result) == [("en.txt:3:", "tbat"), ("en.txt:3:", "al- rcady"), ("fr.txt:1:", "daus")]
    assert result.stderr == "en.txt: 2 of 20 words suspect (en)\nfr.txt: 1 of 17 words suspect (fr)\n"


@pytest.mark.parametrize("format", ["alto", "page", "hocr"])
def test_other_formats(format):
    (path,) = write(read("en.txt"), Path("p"), format)
    assert [text for _, text in listed(check(str(path)))] == ["tbat", "al- rcady"]


def test_pages_are_named_where_there_are_several():
    Path("book.txt").write_text(f"\f{FRENCH}", encoding="utf-8")
    assert check("book.txt").stdout.startswith("book.txt:page 2:1: ")


def test_json():
    report = json.loads(check("fr.txt missing.txt --json --lang fra --threshold 0.5").stdout)
    assert 0.5 <= report["files"][0]["suspects"][0].pop("probability") <= 1
    suspect = {"page": 1, "line": 1, "word": 6, "id": None, "text": "daus"}
    assert report == {
        "version": 1,
        "threshold": 0.5,
        "files": [{"file": "fr.txt", "language": "fr", "pages": 1, "words": 17, "suspects": [suspect]}],
        "errors": ["missing.txt: No such file or directory"],
    }


def test_a_threshold_of_zero_lists_every_word():
    assert [text for _, text in listed(check("fr.txt --threshold 0"))] == FRENCH.split()


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--lang de", "French (fr) and English (en) only"),
        ("--lang fr,en", "one language"),
        ("--lang 123", "unknown language"),
        ("--threshold 50", "from 0 to 1"),
        ("--threshold nan", "from 0 to 1"),
    ],
)
def test_wrong_options(option, cause):
    result = check(f"en.txt {option}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    "content", [b"<alto><Layout>", b"\x89PNG\r\n\x1a\n\0\0\0", b"Der Hund und die Katze sind nicht da. " * 4]
)
def test_a_bad_file_takes_one_line_and_stops_no_other(content):
    Path("bad").write_bytes(content)
    result = check("bad fr.txt")
    assert (result.exit_code, listed(result)) == (4, [("fr.txt:1:", "daus")])
    error, _ = result.stderr.splitlines()
    assert error.startswith("error: bad: ")
