import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import ocrfuse
from ocrfuse.cli import main

pytest.importorskip("kraken", reason="adapt needs the kraken extra")
SAMPLES = Path(__file__).parents[2] / "corpora/samples"


def adapt(pages, target, *more):
    return CliRunner().invoke(
        main,
        ["adapt", str(pages), "-o", str(target), "--lang", "fr,en", "--engines", "tesseract,crnn", *more],
    )


def test_it_learns_the_truths_own_letters_and_both_engines_load_the_model(tmp_path):
    """The truth writes a letter that the model lacks wherever the print has `e`."""
    book = Path(shutil.copytree(SAMPLES, tmp_path / "book"))
    for truth in book.rglob("*.gt.txt"):
        truth.write_text(truth.read_text().replace("e", "ə"))
    result = adapt(book, tmp_path / "model")
    assert result.exit_code == 0, result.output
    assert "against ground truth" in result.stdout
    texts = []
    for engine in ("crnn", "kraken"):
        ocrfuse.run(
            SAMPLES / "en",
            output=tmp_path / engine,
            engines=engine,
            set={engine: {"model": tmp_path / "model"}},
        )
        texts.append(ocrfuse.read(tmp_path / engine / "page.alto.xml").text)
    assert texts[0] == texts[1]
    assert texts[0].count("ə") > texts[0].count("e")


def test_without_truth_it_takes_the_confident_lines_and_says_when_they_are_too_few(tmp_path):
    shutil.copy(SAMPLES / "en/page.jpg", tmp_path)
    result = adapt(tmp_path / "page.jpg", tmp_path / "model")
    assert result.exit_code == 4
    assert "lines have ground truth or a confident vote" in result.stderr
    assert "only 0 " not in result.stderr
    assert not (tmp_path / "model").exists()


def test_the_truth_is_spelt_in_the_models_own_classes():
    from ocrfuse.training.fine_tuning import in_classes

    assert in_classes("éő", {"e", "o", "\u0301"}) == "e\u0301ő"
    assert in_classes("éá", {"e", "a", "é"}) == "éá"
