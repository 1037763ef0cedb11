import pytest

from ocrfuse.formats import render
from ocrfuse.model import Box, Font, Medium
from ocrfuse.model.errors import InputError
from tests.formats.samples import hocr, rich_document


def line(content, kind="ocr_line", title="bbox 10 10 110 30"):
    return f"<span class='{kind}' title='{title}'>{content}</span>"


def word(content, title="bbox 10 10 50 30"):
    return line(content, "ocrx_word", title)


def test_html_that_is_not_xml(load):
    content = line(word("<b>caf&eacute;</b>", "bbox 1 2 3 4; x_wconf 5; x_fsize 9") + word("R&D")) + "<br>"
    first, second = load(hocr(f"<p class=ocr_par lang=fr>{content}")).pages[0].words
    assert (first.text, first.box, first.confidence) == ("café", Box(1, 2, 3, 4), 0.05)
    assert (first.font, second.text) == (Font(size=9, bold=True), "R&D")


def test_lines_without_words_are_split(load):
    [found] = load(hocr(line("ab cd", title="bbox 10 10 110 30; baseline 0.01 -5"))).pages[0].lines
    assert [part.box for part in found.words] == [Box(10, 10, 50, 30), Box(70, 10, 110, 30)]
    assert found.baseline == [(10, 25), (110, 26)]


def test_other_classes_of_line_and_pictures(load):
    content = f"<p class=ocr_par>{line(word('Fig.'), 'ocr_caption')}</p>"
    content += "<div class=ocr_photo title='bbox 1 1 5 5'></div>"
    blocks = load(hocr(content)).pages[0].blocks
    assert [(b.role, b.medium, len(b.lines)) for b in blocks] == [
        ("caption", Medium.TEXT, 1),
        (None, Medium.IMAGE, 0),
    ]


def test_tesseract_character_boxes_without_its_lists_of_choices(load):
    choices = (
        "<span class=ocrx_cinfo id=lstm_choices_1><span class=ocrx_cinfo title='x_confs 9'>x</span></span>"
    )
    characters = "".join(
        f"\n {line(c, 'ocrx_cinfo', 'x_bboxes 1 2 3 4; x_conf 99')}\n {choices}" for c in "ab"
    )
    [found] = load(hocr(line(word(characters)))).pages[0].words
    assert [(g.text, g.box, g.confidence) for g in found.glyphs] == [(c, Box(1, 2, 3, 4), 0.99) for c in "ab"]


def test_kraken_segments_are_joined_into_words(load):
    segments = word("ou", "bbox 10 10 30 30, x_confs 0.5 1") + word(", ") + word("non")
    assert load(hocr(line(segments), "kraken")).text == "ou, non"


def test_ocropus_pages_measured_from_the_foot_are_turned_upright(load):
    lines = line("a", title="bbox 0 800 9 850") + line("b", title="bbox 0 700 9 750")
    assert [found.box.top for found in load(hocr(lines, "ocropus-0.4")).pages[0].lines] == [50, 150]


def test_a_file_cut_short_and_other_html_are_refused(load):
    with pytest.raises(InputError, match="cut short"):
        load(hocr(line("some words"))[:-30])
    with pytest.raises(InputError, match="not hOCR"):
        load("<html><body><p class='ocr_carea'>A web page</p></body></html>")


def test_output_reads_the_same_as_html_and_as_xml(load):
    data = render(rich_document(), "hocr", glyphs=True)
    as_xml = load(data)
    assert load(data.replace(b"<body>", b"<body><br>")) == as_xml
    assert (as_xml.pages[0].image, as_xml.pages[0].lines[0].baseline) == (
        'scan "é".png',
        [(100, 230), (260, 232)],
    )
