from pathlib import Path

import cv2
import pytest
from click.testing import CliRunner
from lxml import etree

from ocrfuse.cli import main
from ocrfuse.config.job import Job
from ocrfuse.glyphs.classes import CURVE, FILE, load_classes
from ocrfuse.model import Block, Document, Page, Region
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.documents import StoredDocument, StoredPage, save_document
from ocrfuse.runfolder.report import PageReport
from ocrfuse.runfolder.results import page_files
from ocrfuse.runfolder.store import Store
from tests.glyphs.printing import printed

TEXT = ["un domaine ancien du monde"] * 4


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def finish_run(pixels, lines):
    cv2.imwrite("p.png", pixels)
    page = Page([Region([Block(lines)])], width=pixels.shape[1], height=pixels.shape[0])
    job = Job(output=Path("out"), format=["txt"])
    with Store(job.output) as store:
        store.save(PageReport("p", "p.png", "book"), "", page_files(Document([page]), "p", job))
        save_document(store, StoredDocument("book", [StoredPage("p", Path("p.png").resolve())], job))


def glyphs():
    return CliRunner().invoke(main, ["glyphs", "out"], catch_exceptions=False)


def test_the_text_labels_the_classes_and_a_misread_letter_is_suspect():
    pixels, lines = printed(TEXT)
    lines[2].words[0].text = "uu"
    finish_run(pixels, lines)
    assert "88 glyphs in 9 classes; 1 read otherwise" in glyphs().stdout
    classes = load_classes(Path("out"))
    assert sorted(found.label for found in classes) == sorted("undomaiec")
    [suspect] = [member for member in classes[0].members if member.suspect]
    assert (classes[0].label, suspect.text, suspect.page) == ("n", "u", "p")
    assert lines[2].box.top < suspect.box.top < lines[2].box.bottom
    assert etree.parse(f"out/{CURVE}").find("{*}polyline") is not None
    assert (glyphs().exit_code, load_classes(Path("out"))) == (0, classes)


def test_classes_form_where_nothing_was_read():
    finish_run(printed(TEXT)[0], [])
    assert "88 glyphs in 9 classes" in glyphs().stdout
    assert {found.label for found in load_classes(Path("out"))} == {None}


def test_a_blank_page_has_no_classes():
    finish_run(*printed([]))
    assert "No glyphs" in glyphs().stdout
    assert load_classes(Path("out")) == []


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: Path("out").rename("gone"), "out: not the folder of a finished"),
        (lambda: Path("p.png").unlink(), "p.png"),
        (lambda: cv2.imwrite("p.png", printed([])[0]), "p.png: its size has changed"),
        (lambda: Path("out", CURVE).write_text("mine"), "was not written by ocrfuse"),
    ],
)
def test_bad_input_gets_one_line(spoil, message):
    finish_run(*printed(TEXT))
    spoil()
    result = glyphs()
    assert result.exit_code
    assert result.stderr.count("\n") == 1
    assert message in result.stderr


@pytest.mark.parametrize(("content", "message"), [("{", "damaged"), ('{"version": 2}', "newer ocrfuse")])
def test_stored_classes_that_cannot_be_read_are_refused(content, message):
    finish_run(*printed([]))
    Path("out", FILE).write_text(content)
    with pytest.raises(InputError, match=message):
        load_classes(Path("out"))
