"""Whole runs with the default engines, on pages drawn here."""

import json
from pathlib import Path

import pytest
from PIL import features

import ocrfuse
from ocrfuse.config.job import Job
from ocrfuse.config.lineup import checked_lineup
from ocrfuse.engines.tesseract import Tesseract
from ocrfuse.model.errors import SetupError, UsageError
from ocrfuse.testing import sample_page

FONT = Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
pytestmark = pytest.mark.skipif(not FONT.exists(), reason="DejaVu Sans is not installed")

FRENCH = ["Le train du matin est parti sans nous attendre,", "et nous avons marché longtemps sous la pluie."]
RUSSIAN = ["Утренний поезд ушёл без нас, и мы долго", "шли пешком через большое мокрое поле."]


def draw(path, lines):
    path.parent.mkdir(exist_ok=True)
    sample_page(lines, FONT).save(path)
    return path


def page_of(report, name):
    return ocrfuse.read(report.output / f"{name}.alto.xml").pages[0]


def test_the_line_up_follows_the_language():
    def roles(**settings):
        return {entry.name: entry.votes for entry in checked_lineup(Job(**settings))}

    assert roles(lang="he") == {"rapidocr": False, "tesseract": True}
    assert roles(lang="fr,he") == {"crnn": True, "rapidocr": True, "tesseract": True}
    assert not roles(lang="grc")["rapidocr"]
    assert roles(lang="he", engines="tesseract,rapidocr") == roles(lang="he")
    with pytest.raises(SetupError, match="rapidocr cannot read the Hebrew script"):
        roles(lang="he", engines="rapidocr")


@pytest.mark.skipif(not features.check("raqm"), reason="Pillow cannot shape Arabic here")
def test_arabic_keeps_its_marks_and_its_logical_order(tmp_path):
    lines = ["يستطيع القراء أن يأخذوا الكتب إلى البيت", "وصل إلى المدينة في عام 1948 مع أهله"]
    report = ocrfuse.run(draw(tmp_path / "p.png", lines), lang="ar", output=tmp_path / "out")
    page = page_of(report, "p")
    assert page.text.splitlines() == lines
    lefts = [word.box.left for word in page.lines[0].words]
    assert lefts == sorted(lefts, reverse=True)
    assert any("rapidocr cannot read the Arabic script" in note for note in report.notes)


def test_a_wrong_language_and_a_script_not_asked_for_are_reported(tmp_path):
    pages = [draw(tmp_path / "fr.png", FRENCH), draw(tmp_path / "quoted.png", [*FRENCH, RUSSIAN[0], *FRENCH])]
    report = ocrfuse.run(pages, output=tmp_path / "out", jobs=1)
    assert [page.suggested_languages for page in report.pages] == [["fr"], ["fr", "ru"]]
    assert any(note.endswith("(fr): try --lang fr") for note in report.notes)
    quotation = page_of(report, "quoted").lines[2].words
    assert max(word.confidence for word in quotation) <= 0.1
    assert [page.foreign_words for page in report.pages] == [0, len(quotation)]


def test_auto_finds_each_documents_language_and_remembers_it(tmp_path):
    draw(tmp_path / "book" / "1.png", ["Глава первая"])  # too short to show its language
    draw(tmp_path / "book" / "2.png", RUSSIAN)
    draw(tmp_path / "letter.png", FRENCH)
    (job := tmp_path / "job.yaml").write_text("pages: [book, letter.png]\nlang: auto\njobs: 1\noutput: out\n")
    first = ocrfuse.run(config=job)
    texts = [page_of(first, page.name).text.splitlines() for page in first.pages]
    assert texts == [["Глава первая"], RUSSIAN, FRENCH]
    again = ocrfuse.run(config=job)
    assert again.counts == {"skipped": 3} and again.notes == first.notes
    assert "found ru (Cyrillic script) in book" in again.notes
    documents = json.loads((again.output / "report.json").read_text())["documents"]
    assert [document["languages"] for document in documents] == [["ru"], ["fr"]]


def test_auto_names_the_model_that_it_lacks(tmp_path):
    system = Path(Tesseract(Tesseract.Options(), ["en"])._installed[0])
    (models := tmp_path / "models").mkdir()
    for name in ("eng.traineddata", "configs"):
        (models / name).symlink_to(system / name)
    settings = {"lang": "auto", "engines": "tesseract", "set": {"tesseract": {"tessdata": models}}}
    report = ocrfuse.run(draw(tmp_path / "p.png", FRENCH), output=tmp_path / "out", **settings)
    assert (report.pages[0].status, report.exit_code) == ("degraded", SetupError.exit_code)
    assert "no model for fra. Run: " in report.pages[0].error
    assert "Le train du matin" in page_of(report, "p").text


def test_auto_stands_alone_and_needs_scans(tmp_path):
    with pytest.raises(UsageError, match="give it alone"):
        ocrfuse.run(tmp_path, lang="auto,fr")
    for name in "ab":
        (tmp_path / f"{name}.txt").write_text("text")
    with pytest.raises(UsageError, match="give it with --lang"):
        ocrfuse.fuse([tmp_path / "a.txt", tmp_path / "b.txt"], lang="auto", output=tmp_path / "out")
