"""Type styles in every format that has them."""

from dataclasses import replace

import pytest

from ocrfuse.config.job import Job
from ocrfuse.export.delivery import write_delivery
from ocrfuse.formats import read, render
from ocrfuse.formats.bnf import file_name
from ocrfuse.model import Block, Box, Document, Font, Glyph, Line, Page, Region, Word

STYLES = ["bold", "italic", "small_caps", "underline", "superscript"]
ITALIC = Font(size=10, italic=True)


def document(words):
    box = Box(10, 10, 90, 30)
    block = Block([Line([replace(word, box=box) for word in words], box=box)], box=box, font=Font(size=10))
    return Document([Page([Region([block], box=box)], width=100, height=100, dpi=300, image="scan.png")])


def with_call():
    call = Glyph("1", font=replace(ITALIC, superscript=True))
    return document([Word("made1,", [*map(Glyph, "made"), call, Glyph(",")], font=ITALIC)])


@pytest.mark.parametrize("format", ["alto", "alto2", "page", "hocr", "layout"])
def test_each_style_is_written_and_read_back(load, format):
    words = [Word(style, font=Font(size=10, **{style: True})) for style in STYLES]
    *styled, plain = load(render(document([*words, Word("plain")]), format)).pages[0].words
    assert [word.font for word in styled] == [word.font for word in words]
    assert plain.font in (None, Font(size=10))


@pytest.mark.parametrize("glyphs", [False, True])
@pytest.mark.parametrize("format", ["page", "hocr", "layout"])
def test_the_raised_part_of_a_word_is_kept(load, format, glyphs):
    [word] = load(render(with_call(), format, glyphs=glyphs)).pages[0].words
    assert (word.text, word.font) == ("made1,", ITALIC)
    assert [glyph.text for glyph in word.glyphs if glyph.font and glyph.font.superscript] == ["1"]


def test_alto_neither_splits_nor_raises_a_word_for_its_call(load):
    [word] = load(render(with_call(), "alto")).pages[0].words
    assert (word.text, word.font) == ("made1,", ITALIC)


def test_a_bnf_delivery_has_each_style(tmp_path):
    words = [Word(style, font=Font(size=10, **{style: True})) for style in STYLES]
    write_delivery("book", [document(words)], Job(), tmp_path / "book")
    delivered = read(next(tmp_path.rglob(file_name(1)))).pages[0].words
    assert [word.font for word in delivered] == [word.font for word in words]
