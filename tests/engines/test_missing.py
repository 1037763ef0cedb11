"""What is missing is reported before any page is read, with the command that mends it."""

import importlib.metadata
import sys
from types import SimpleNamespace

import pytest

from ocrfuse.engines.easyocr import EasyOCR
from ocrfuse.plugin import SetupError
from tests.engines.real import EASYOCR, loaded, needs_easyocr, needs_kraken


@pytest.fixture
def refusal(run, tmp_path):
    def message(*flags):
        result = run(*flags)
        assert result.exit_code == SetupError.exit_code, result.output
        assert not list(tmp_path.rglob("*.alto.xml"))
        return result.stderr

    return message


@pytest.mark.parametrize(
    ("platform", "fix"),
    [("linux", "sudo apt-get install tesseract-ocr"), ("darwin", "brew install tesseract")],
)
def test_no_tesseract(refusal, monkeypatch, tmp_path, platform, fix):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("ocrfuse.engines.requirements.sys", SimpleNamespace(platform=platform))
    assert fix in refusal()


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("tesseract 4.0.0-beta.1", "Tesseract 4.0.0-beta.1 gives no boxes for characters"),
        ("error while loading shared libraries", "does not run: error while loading"),
    ],
)
def test_a_tesseract_that_is_too_old_or_broken(refusal, monkeypatch, tmp_path, answer, reason):
    (program := tmp_path / "tesseract").write_text(f"#!/bin/sh\necho {answer}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert reason in refusal()


@pytest.mark.skipif(sys.platform == "darwin", reason="Homebrew has one package for all languages")
@pytest.mark.parametrize(
    ("languages", "packages"),
    [
        ("fr,en", "tesseract-ocr-fra tesseract-ocr-eng"),
        ("ger", "tesseract-ocr-deu"),
        ("de-Latf", "tesseract-ocr-frk"),
        ("zh-Hant", "tesseract-ocr-chi-tra"),
        ("nb", "tesseract-ocr-nor"),
        ("en-GB,en-US", "tesseract-ocr-eng"),
        ("zh-TW", "tesseract-ocr-chi-tra"),
        ("de-Latf-CH", "tesseract-ocr-frk"),
        ("sr-Latn", "tesseract-ocr-srp-latn"),
    ],
)
def test_no_tesseract_language(refusal, tmp_path, languages, packages):
    message = refusal(
        "--engines", "tesseract", "--lang", languages, "--set", f"tesseract.tessdata={tmp_path}"
    )
    assert message.endswith(f"Run: sudo apt-get install {packages}\n")


def test_all_missing_extras_are_reported_at_once(refusal, monkeypatch):
    real = importlib.metadata.version
    monkeypatch.setattr(
        importlib.metadata, "version", lambda name: real("absent" if name in ("kraken", "easyocr") else name)
    )
    message = refusal("--engines", "kraken,easyocr")
    assert 'pip install ".[kraken]"' in message and 'pip install ".[easyocr]"' in message


@pytest.mark.parametrize(
    ("flags", "fix"),
    [
        ("--engines crnn --set crnn.model=absent.safetensors", "ocrfuse adapt"),
        ("--engines crnn --lang he", "crnn cannot read the Hebrew script"),
        ("--engines rapidocr --lang ru", "Add tesseract to --engines"),
        pytest.param("--engines kraken --set kraken.model=absent", "kraken.model=FILE", marks=needs_kraken),
        pytest.param("--engines easyocr --lang fr", "easyocr.Reader(['fr']", marks=needs_easyocr),
    ],
)
def test_no_model(refusal, flags, fix):
    assert fix in refusal(*flags.split())


@needs_easyocr
@pytest.mark.parametrize(("languages", "fix"), [(["fr"], "easyocr.Reader"), (["ja", "ru"], "Change --lang")])
def test_easyocr_has_weights_but_not_for_these_languages(languages, fix):
    with pytest.raises(SetupError, match=fix):
        loaded(EasyOCR, languages, weights=EASYOCR.weights)
