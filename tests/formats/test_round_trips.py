import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ocrfuse.formats import read, render, write
from ocrfuse.formats.building import xml_text
from ocrfuse.formats.language_names import _NAMES
from ocrfuse.formats.layout import SCHEMA
from ocrfuse.formats.words import tokens
from ocrfuse.model import (
    Alternative,
    Area,
    Block,
    Box,
    Document,
    Font,
    Glyph,
    Hyphenation,
    Line,
    Medium,
    Page,
    Region,
    Word,
)
from ocrfuse.model.errors import InputError
from ocrfuse.model.text import graphemes
from tests.conftest import SHARED
from tests.formats.samples import ABBYY, WRITERS, rich_document
from tests.schemas import assert_valid

SCHEMAS = {
    "alto": "alto-4-4.xsd",
    "flat-alto": "alto-4-4.xsd",
    "alto3": "alto-3-1.xsd",
    "alto2": "alto-2-1.xsd",
    "page": "pagecontent-2019-07-15.xsd",
}
GEOMETRIC = [*SCHEMAS, "hocr", "layout"]
REAL_FILES = sorted(path.name for path in SHARED.glob("formats/*") if path.suffix != ".tsv")

texts = st.text("ab-é<&\"'\\;אـ\u0364\u0301\x01\u00a0 𝔄", min_size=1, max_size=5)
labels = st.none() | texts | st.sampled_from(["word_1", "heading", "fr"])
lengths = st.integers(1, 3000)
boxes = st.none() | st.builds(lambda x, y, w, h: Box(x, y, x + w, y + h), lengths, lengths, lengths, lengths)
points = st.lists(st.tuples(lengths, lengths), max_size=3)
confidences = st.none() | st.floats(0, 1)
fonts = st.none() | st.builds(Font, family=labels, size=st.none() | st.integers(1, 99), bold=st.booleans())
alternatives = st.lists(st.builds(Alternative, st.sampled_from(["", "rn", "long"]), confidences), max_size=2)


@st.composite
def words(draw):
    text = (tokens(draw(texts)) or ["a"])[0]
    glyph = {"box": draw(boxes), "confidence": draw(confidences), "alternatives": draw(alternatives)}
    glyphs = [Glyph(cluster, **glyph) for cluster in graphemes(text)] if draw(st.booleans()) else []
    hyphenation = draw(st.sampled_from([None, Hyphenation(1), Hyphenation(2, "ab")]))
    return Word(text, glyphs, hyphenation=hyphenation, id=draw(labels), box=draw(boxes), font=draw(fonts))


lines = st.builds(Line, st.lists(words(), max_size=3), points, points, id=labels, box=boxes)
blocks = st.builds(
    Block,
    st.lists(lines, max_size=2),
    points,
    role=labels,
    language=labels,
    rotation=st.none() | st.integers(-360, 360),
    id=labels,
    box=boxes,
    medium=st.sampled_from(Medium),
)
regions = st.builds(
    Region, st.lists(blocks, max_size=2), st.sampled_from(Area), labels, medium=st.sampled_from(Medium)
)
documents = st.builds(
    lambda page: Document([page]), st.builds(Page, st.lists(regions, max_size=3), image=labels)
)


def line_texts(document):
    return [line.text for page in document.pages for line in page.lines if line.words]


def assert_well_formed_model(document):
    for word in (word for page in document.pages for word in page.words):
        assert unicodedata.is_normalized("NFC", word.text)
        assert [glyph.text for glyph in word.glyphs] in ([], graphemes(word.text))


@settings(max_examples=30)
@given(document=documents, glyphs=st.booleans())
def test_any_document_keeps_its_text_in_every_format(load, document, glyphs):
    assert load(render(document, "layout")) == document
    assert line_texts(load(render(document, "txt"), "p.txt")) == line_texts(document)
    for format in (*SCHEMAS, "hocr"):
        copy = load(render(document, format, glyphs=glyphs))
        assert line_texts(copy) == [xml_text(text) for text in line_texts(document)], format
        assert_well_formed_model(copy)
    shown = "".join(etree.fromstring(render(document, "svg", glyphs=glyphs)).itertext())
    assert all(xml_text(word.text) in shown for word in document.pages[0].words)


@settings(max_examples=30)
@given(document=documents)
def test_any_document_is_written_valid(shared, document):
    for format, schema in SCHEMAS.items():
        assert_valid(render(document, format, glyphs=True), shared / "schemas" / schema)


def test_every_language_name_is_one_that_page_knows(shared):
    document = Document([Page([Region([Block(language=tag) for tag in _NAMES])])])
    assert_valid(render(document, "page"), shared / "schemas" / SCHEMAS["page"])


@pytest.mark.parametrize("format", GEOMETRIC)
def test_geometry_confidence_and_blocks_survive(load, format):
    def summary(document):
        [page] = document.pages
        blocks = [(b.id, b.medium, b.role, b.polygon, b.language, b.rotation) for b in page.blocks]
        return (
            page.width,
            page.height,
            page.image,
            blocks,
            [(w.text, w.box, w.confidence) for w in page.words],
        )

    original = rich_document()
    original.pages[0].lines[0].polygon = []  # PAGE would trim the words to it
    data = render(original, format)
    assert summary(load(data)) == summary(original)
    assert data == render(original, format)


@pytest.mark.parametrize("format", ["alto", "page", "hocr", "layout", "abbyy"])
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(load, format, data):
    content = ABBYY if format == "abbyy" else render(rich_document(), format, glyphs=True).decode()
    pieces = re.split(r'((?<==")[^"]*(?=")|<[^<>]*/>)', content)  # values and empty elements
    for index in data.draw(st.lists(st.sampled_from(range(1, len(pieces), 2)), min_size=1, max_size=3)):
        pieces[index] = data.draw(
            st.sampled_from(["", " ", "-1", "0", "1e999", "NaN", "²", "1 2 3", "bbox 1", "<"])
        )
    try:
        document = load("".join(pieces), "damaged.xml")
    except InputError as error:
        assert "damaged.xml: " in str(error)
    else:
        assert all(render(document, name) for name in [*GEOMETRIC, "svg"])


@given(content=st.binary(max_size=40))
def test_any_bytes_are_read_or_refused(load, content):
    try:
        assert_well_formed_model(load(content))
    except InputError as error:
        assert "sample: " in str(error)


@pytest.mark.parametrize("name", REAL_FILES)
def test_real_files_convert_to_every_format(shared, tmp_path, name):
    document = read(shared / "formats" / name)
    assert document.pages[0].words
    assert_well_formed_model(document)
    schemas = {format: shared / "schemas" / schema for format, schema in SCHEMAS.items()} | {"layout": SCHEMA}
    for format in WRITERS:
        paths = write(document, tmp_path / "p", format, glyphs=format == "alto")
        for path in paths if format in schemas else ():
            assert_valid(path, schemas[format])
        if format in ("alto", "page", "hocr"):
            assert [text for path in paths for text in line_texts(read(path))] == line_texts(document), format
