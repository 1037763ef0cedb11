import pytest

from ocrfuse.engines.easyocr import EasyOCR
from ocrfuse.engines.rapidocr import RapidOCR
from ocrfuse.engines.tesseract import Tesseract
from ocrfuse.model.errors import UsageError
from ocrfuse.model.languages import parse_languages, scripts
from ocrfuse.plugin import SetupError
from tests.engines.real import loaded, needs_easyocr


@pytest.mark.parametrize(
    ("codes", "tags"),
    [
        ("fr fra fre FR", "fr"),
        ("ger eng", "de en"),
        ("lat", "la"),
        ("frk deu_latf de-latf", "de-Latf"),
        ("chi_sim chi_tra", "zh-Hans zh-Hant"),
        ("en_GB", "en-GB"),
    ],
)
def test_any_usual_code_gives_one_tag(codes, tags):
    assert parse_languages(codes.split()) == tags.split()


@pytest.mark.parametrize("code", ["french", "xx", "", "fr en", "und", "x-mine"])
def test_an_unknown_code_is_refused_with_examples(code):
    with pytest.raises(UsageError, match="such as fr"):
        parse_languages([code])


@pytest.mark.parametrize(
    ("tags", "expected"),
    [("fr de-Latf la", "Latn"), ("ru el", "Cyrl Grek"), ("ja", "Hani Hira Kana"), ("sr-Latn", "Latn")],
)
def test_scripts(tags, expected):
    assert scripts(tags.split()) == set(expected.split())


@pytest.mark.parametrize(
    ("tags", "has", "lacks"), [("en", "a", "ç"), ("en fr", "ç", "ß"), ("de-Latf", "ſ", "я")]
)
def test_tesseract_loads_the_models_of_the_languages(tags, has, lacks):
    alphabet = loaded(Tesseract, tags.split()).alphabet()
    assert has in alphabet and lacks not in alphabet


def test_rapidocr_keeps_ideographs_for_the_languages_that_use_them():
    assert "中" not in loaded(RapidOCR, ["fr"]).alphabet()
    assert "中" in loaded(RapidOCR, ["zh"]).alphabet()


@needs_easyocr
@pytest.mark.parametrize(
    ("tags", "codes"),
    [
        ("de-Latf de fr", ["de", "fr"]),
        ("zh", ["ch_sim"]),
        ("zh-TW", ["ch_tra"]),
        ("sr", ["rs_cyrillic"]),
        ("sr-Latn nb-NO", ["rs_latin", "no"]),
    ],
)
def test_easyocr_gets_its_own_codes(tags, codes):
    with pytest.raises(SetupError) as refusal:
        loaded(EasyOCR, tags.split())
    assert f"easyocr.Reader({codes}," in str(refusal.value)
