import dataclasses
from pathlib import Path

import pytest
from lxml import etree

from ocrfuse import model
from ocrfuse.formats import read, render
from ocrfuse.formats.layout import SCHEMA
from ocrfuse.model.errors import InputError
from tests.formats.samples import rich_document

VERSION_1 = Path(__file__).with_name("fixtures") / "version-1.layout.xml"


def test_a_version_1_file_opens():
    """Never regenerate this fixture: it stands for the files that users have kept."""
    assert read(VERSION_1) == rich_document()


def test_a_newer_version_is_refused(load):
    with pytest.raises(InputError, match="version 5 is newer"):
        load(VERSION_1.read_bytes().replace(b'version="1"', b'version="5"'))


def test_an_invalid_file_is_refused_with_its_line(load):
    with pytest.raises(InputError, match=r"line \d+: invalid layout XML.*colour"):
        load(VERSION_1.read_bytes().replace(b"<word ", b'<word colour="red" '))


def test_a_word_corrected_in_an_editor_loses_its_old_glyphs(load):
    word = load(VERSION_1.read_bytes().replace(b'text="veille"', b'text="ville"')).pages[0].words[2]
    assert (word.text, word.glyphs) == ("ville", [])


def test_escapes_are_lossless(load):
    document = rich_document()
    document.pages[0].image = "C:\\u0041\\\x01\udc80\n"
    assert load(render(document, "layout")) == document


@pytest.mark.parametrize("name", ["Page", "Region", "Block", "Line", "Word", "Glyph", "Font", "Step"])
def test_the_schema_keeps_up_with_the_model(name):
    types = f"//*[@name='{name}' or @name='Node']//*/@name"
    known = {str(found).replace("-", "_") for found in etree.parse(SCHEMA).xpath(types)}
    fields = {field.name for field in dataclasses.fields(getattr(model, name))}
    assert fields <= known | {f"{element}s" for element in known}
