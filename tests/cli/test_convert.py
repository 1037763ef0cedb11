from pathlib import Path

import pytest
from click.testing import CliRunner

from ocrfuse.cli import main
from ocrfuse.files.atomic import write_atomically
from ocrfuse.formats import read, write
from tests.formats.samples import WRITERS, rich_document


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def convert(arguments, files=None):
    for name, content in (files or {}).items():
        write_atomically(Path(name), content)
    return CliRunner().invoke(main, ["convert", *arguments.split()], catch_exceptions=False)


def outputs():
    return sorted(path.relative_to("out").as_posix() for path in Path("out").rglob("*") if path.is_file())


def test_one_file_to_every_format():
    write(rich_document(), Path("p"), "layout")
    result = convert(f"p.layout.xml --format {','.join(WRITERS)} --glyphs -o out")
    assert (result.exit_code, result.output) == (0, "Wrote 10 files to out\n")
    assert outputs() == sorted(f"p{format.suffix}" for format in WRITERS.values() if format.holds != "table")
    assert b"<Glyph" in Path("out/p.alto.xml").read_bytes()


def test_help_names_every_format():
    assert all(name in convert("--help").output for name in WRITERS)


def test_a_folder_keeps_its_shape_and_gives_each_page_once():
    write(rich_document(), Path("in/a/p"), "alto")
    result = convert(
        "in --format txt -o out", {"in/a/p.txt": b"worse", "in/p.gt.txt": b"truth", "in/p.png": b""}
    )
    assert (result.exit_code, outputs()) == (0, ["a/p.txt", "p.gt.txt"])
    assert "p.txt: passed over for p.alto.xml" in result.output


def test_a_second_run_does_not_convert_its_own_output():
    convert(". -o out", {"p.txt": b"one"})
    assert (convert(". -o out").exit_code, outputs()) == (0, ["p.alto.xml"])


def test_the_same_name_in_two_folders():
    assert convert("a/p.txt b/p.txt a/p.txt -o out", {"a/p.txt": b"one", "b/p.txt": b"two"}).exit_code == 0
    assert [read(f"out/{folder}/p.alto.xml").text for folder in "ab"] == ["one", "two"]


def test_two_files_never_share_an_output():
    result = convert("p.txt p.text -o out", {"p.txt": b"one", "p.text": b"two"})
    assert (result.exit_code, read("out/p.alto.xml").text) == (4, "one")
    assert "p.text: out/p.alto.xml was just written from p.txt" in result.output


def test_bad_inputs_get_a_line_each_and_the_rest_is_written():
    Path("empty").mkdir()
    result = convert("bad.xml absent.xml empty good.txt -o out", {"bad.xml": b"<alto>", "good.txt": b"fine"})
    named = [line.split(": ")[1] for line in result.output.splitlines() if line.startswith("error")]
    assert (result.exit_code, sorted(named), outputs()) == (
        4,
        ["absent.xml", "bad.xml", "empty"],
        ["good.alto.xml"],
    )


def test_an_input_is_never_overwritten():
    result = convert("p.txt --format txt -o .", {"p.txt": b"two  spaces"})
    assert (result.exit_code, Path("p.txt").read_bytes()) == (4, b"two  spaces")
    assert "would replace the input" in result.output


def test_encoding():
    assert convert("p.txt -o out", {"p.txt": "Привет".encode("koi8-r")}).exit_code == 4
    assert convert("p.txt -o out --encoding koi8-r").exit_code == 0
    assert read("out/p.alto.xml").text == "Привет"


@pytest.mark.parametrize(
    ("options", "code"), [("--format pdf -o out", 2), ("--encoding no -o out", 2), ("-o p.txt", 5)]
)
def test_wrong_options(options, code):
    result = convert(f"p.txt {options}", {"p.txt": b"a"})
    assert (result.exit_code, result.output.count("\n")) == (code, 1)
