import codecs

import pytest

from ocrfuse.formats import parsing, read, reading, render, text
from ocrfuse.model.errors import InputError, UsageError
from tests.formats.samples import alto, hocr

FRENCH = "L’été à Noël, où l’on goûte déjà"
ALTO = alto(f'<String CONTENT="{FRENCH}"/>')


@pytest.mark.parametrize("content", [FRENCH, ALTO, hocr(f"<span class=ocr_line>{FRENCH}</span>")], ids="tah")
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_encodings_give_the_same_result(load, content, encoding):
    assert load(content.encode(encoding)).text == FRENCH


@pytest.mark.parametrize(
    ("declared", "actual", "words"),
    [
        ("ISO-8859-2", "iso-8859-2", "příliš"),
        ("Shift_JIS", "shift-jis", "日本"),
        ("ISO-8859-1", "cp1252", "l’œuf"),
        ("ISO-8859-1", "utf-8", "été"),
        ("UTF-8", "utf-16", "été"),
        ("UTF-16", "utf-8", "été"),
    ],
)
def test_a_declaration_is_followed_unless_the_bytes_belie_it(load, declared, actual, words):
    content = f'\n<?xml version="1.0" encoding="{declared}"?>' + alto(f'<String CONTENT="{words}"/>')
    assert load(content.encode(actual)).text == words


@pytest.mark.parametrize(
    ("words", "encoding"), [("Příliš žluťoučký kůň", "cp1250"), ("Привет, мир", "cp1251")]
)
def test_an_unclear_code_page_is_asked_for(load, words, encoding):
    with pytest.raises(InputError, match=r"line 1: byte 0x.*--encoding"):
        load(words.encode(encoding))
    assert load(words.encode(encoding), encoding=encoding).text == words


def test_an_unknown_encoding_is_a_usage_error(load):
    with pytest.raises(UsageError, match="unknown encoding 'hex'"):
        load("a", encoding="hex")


def test_plain_text_has_blocks_and_pages(load):
    document = load("un  deux\r\ntrois\u00a0!\r\n\r\nquatre\n\f\fcinq\n\f")
    assert [[len(block.lines) for block in page.blocks] for page in document.pages] == [[2, 1], [], [1]]
    assert render(document, "txt").decode() == "un deux\ntrois !\n\nquatre\n\f\fcinq\n\f"


@pytest.mark.parametrize("content", ["", "<< Bonjour >>", "<e chat dort", "<i>Titre</i>"])
def test_text_is_not_mistaken_for_markup(load, content):
    assert load(content, "page.txt").text == content


def test_markup_is_recognised_under_any_name(load):
    assert load(ALTO, "page.txt").text == FRENCH


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (ALTO[:-9], "p.txt", "malformed XML"),
        ("Warning: disk full\n" + ALTO, "p", "malformed XML"),
        ("just words", "p.xml", "malformed XML"),
        ("", "p.xml", "empty"),
        ("<mets/>", "p.xml", "root element <mets>"),
        ("<document/>", "p.xml", "not that of ABBYY"),
        ("<alto/>", "p.xml", "no page"),
        ('{"text": "a"}', "p", "JSON"),
        (b"\x89PNG\r\n", "p.xml", "an image"),
        (b"ab\0\0\0\0\xff\xfe", "p.txt", "binary"),
        (codecs.BOM_UTF16_LE + b"a\0b", "p.txt", "not valid utf-16"),
        ('<!DOCTYPE alto [<!ENTITY e SYSTEM "other.txt">]>' + alto("&e;"), "p.xml", "entities"),
        ('<!DOCTYPE alto SYSTEM "a.dtd">' + alto('<String CONTENT="&eacute;"/>'), "p.xml", "entities"),
        (alto("<a>" * 300 + "</a>" * 300), "p.xml", "deeper than the limit"),
        (hocr("<div>" * 300 + "</div>" * 300), "p.hocr", "deeper than the limit"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_bad_files_are_refused_by_name_and_cause(load, content, name, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        load(content, name)


def test_the_deepest_allowed_nesting_is_read(load):
    assert (
        load(hocr("<div class=ocr_carea>" * 245 + "<span class=ocr_line>a</span>" + "</div>" * 245)).text
        == "a"
    )


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="absent: No such file"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="directory"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [(reading, "MAX_BYTES", ALTO), (parsing, "MAX_TAGS", ALTO), (text, "MAX_CHARACTERS", FRENCH)],
    ids=["bytes", "tags", "characters"],
)
def test_limits(load, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(InputError, match="limit of"):
        load(content)
