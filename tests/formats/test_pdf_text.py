"""The text layer beside the text that a PDF already has, on skewed scans, and in PDF/A."""

import math
from importlib.util import find_spec

import numpy as np
import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from ocrfuse.formats.pdf import font, own_text, searchable, viewer
from ocrfuse.formats.scans import load_scan
from ocrfuse.model import Block, Box, Line, Page, Region, Word
from ocrfuse.model.errors import InputError
from ocrfuse.model.geometry import centre
from tests.formats.samples import sloping_page
from tests.formats.test_pdf import WORD, change, page_of, pdf_of, picture, stored_images, text_of

SCAN = "q 301 0 0 203 0 0 cm /Scan Do Q"
LOGO = "q 9 0 0 9 280 5 cm /Scan Do Q"
OLD = "BT /F 20 Tf 40 150 Td (old) Tj ET"
TYPED = "BT /F 20 Tf 40 50 Td (typed) Tj ET"
READ = [Word("scanned", box=WORD), Word("typecl", box=Box(41, 138, 88, 157))]

needs_pdfa = pytest.mark.skipif(not find_spec("pikepdf.pdfa"), reason="this pikepdf cannot write PDF/A")


def source(folder, content, inner="", pages=1):
    """One point for a pixel. /Outer is a form that draws the form /Inner.

    Of the layers, /On shows, /Off does not, and /Printed shows only on paper.
    """
    with pikepdf.new() as pdf:
        image = {"Width": 301, "Height": 203, "ColorSpace": Name.DeviceGray, "BitsPerComponent": 8}
        scan = pdf.make_stream(picture().tobytes(), Subtype=Name.Image, **image)
        helvetica = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        resources = Dictionary(
            Font={"/F": helvetica}, ExtGState={"/Clear": {"/ca": 0}}, XObject={"/Scan": scan}
        )
        on, off, printed = (pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in "abc")
        printed.Usage = {"/Print": {"/PrintState": Name.ON}, "/View": {"/ViewState": Name.OFF}}
        resources.Properties = {"/On": on, "/Off": off, "/Printed": printed}
        if "/OC" in content + inner:
            pdf.Root.OCProperties = {"/OCGs": [on, off, printed], "/D": {"/OFF": [off, printed]}}
        resources = pdf.make_indirect(resources)
        for name, data in (("/Inner", inner), ("/Outer", "/Inner Do")):
            form = {"Subtype": Name.Form, "BBox": [0, 0, 301, 203], "Resources": resources}
            resources.XObject[name] = pdf.make_stream(data.encode(), **form)
        for _ in range(pages):
            page = pdf.add_blank_page(page_size=(301, 203)).obj
            page.Contents, page.Resources = pdf.make_stream(content.encode()), resources
        pdf.save(folder / "source.pdf")
    return folder / "source.pdf"


def layered(path, words, pages=1, **options):
    target = path.with_name(f"made from {path.name}")
    searchable.write_over_pdf(path, [page_of(words)] * pages, target, **options)
    looks = [pypdfium2.PdfDocument(file)[0].render().to_numpy().copy() for file in (path, target)]
    assert np.array_equal(*looks)
    return target


@pytest.mark.parametrize(
    ("content", "inner"),
    [
        (f"{SCAN} 3 Tr {OLD}", ""),
        (f"{SCAN} BT 3 Tr /F 9 Tf 9 TL 9 99 Td [(o) 5 (l)] TJ (d) ' 1 2 (er) \" ET", ""),
        (f"{SCAN} /Clear gs {OLD}", ""),
        (f"{OLD} {SCAN}", ""),
        (f"{SCAN} /Outer Do", f"3 Tr {OLD}"),
        (f"{SCAN} 3 Tr /Outer Do", OLD),
        (f"{OLD} /Outer Do", SCAN),
        (f"/Outer Do {SCAN}", OLD),
        (f"{SCAN} /OC /Off BDC {OLD} EMC", ""),
        (f"{SCAN} q /OC /Off BDC Q /P BMC EMC /Outer Do EMC", OLD),
        (f"/OC /On BDC {OLD} EMC /OC /On BDC {SCAN} EMC", ""),
    ],
)
def test_earlier_ocr_is_replaced_and_so_is_our_own(tmp_path, content, inner):
    once = layered(source(tmp_path, content, inner, pages=2), READ[:1], pages=2)
    assert [text_of(once, 0), text_of(once, 1)] == ["scanned"] * 2
    assert text_of(layered(once, [Word("again", box=WORD)], pages=2)) == "again"


@pytest.mark.parametrize(
    ("content", "inner"),
    [
        (f"{SCAN} {TYPED}", ""),
        (f"{SCAN} q 3 Tr {OLD} Q {TYPED}", ""),
        (f"{OLD} {SCAN} {TYPED}", ""),
        (f"{OLD} {SCAN} {TYPED} {LOGO}", ""),
        (f"{OLD} {SCAN} {LOGO} {OLD.replace('20', '1')} /Outer Do {LOGO}", f"{SCAN} {TYPED} {LOGO}"),
        (f"{OLD} {SCAN} {TYPED} /OC /Off BDC {SCAN} EMC", ""),
        (f"{SCAN} /OC /Off BDC {OLD} EMC /OC /On BDC {TYPED} EMC", ""),
        (f"{TYPED} q 0 100 301 103 re W n {SCAN} Q 3 Tr {OLD}", ""),
        (f"{SCAN} /Outer Do 3 Tr /Outer Do", TYPED),
        (f"{SCAN} BT /F 20 Tf 20 TL 40 90 Td 3 Tr (old) ' 0 Tr (typed) ' ET", ""),
    ],
)
def test_visible_text_stays_alone_and_the_words_of_the_scan_are_added(tmp_path, content, inner):
    assert sorted(text_of(layered(source(tmp_path, content, inner), READ)).split()) == ["scanned", "typed"]


@pytest.mark.parametrize(
    "content", [f"{SCAN} /OC /Printed BDC {TYPED} EMC", f"{LOGO} /OC /Off BDC {TYPED} EMC"]
)
def test_a_layer_stays_if_it_is_printed_or_its_page_is_no_scan(tmp_path, content):
    assert "typed" in text_of(layered(source(tmp_path, content), READ[:1]))


@pytest.mark.parametrize(
    ("content", "box"),
    [
        ("301 0 0 203 0 0 cm q /Scan Do", None),
        ("301 0 0 203 0 0 cm q q /Scan Do Q", None),
        ("Q Q 301 0 0 203 0 0 cm /Scan Do", None),
        ("301 0 0 203 0 0 cm Q /Scan Do", None),
        (f"{SCAN} BT 9 Tc 50 Tz", None),
        (f"{SCAN} (open", None),
        *[(SCAN, box) for box in ([], [0, 0, 0, 0], [9, 9, 9, 99], [0, 0, 99], [301, 203, 0, 0])],
    ],
)
@pytest.mark.parametrize("unit", [1, 10])
def test_a_word_lies_on_its_ink_whatever_the_page_leaves_open_or_has_for_a_crop_box(
    tmp_path, content, box, unit
):
    def prepare(pdf):
        pdf.pages[0].UserUnit = unit
        if box is not None:
            pdf.pages[0].obj.CropBox = box

    change(path := source(tmp_path, content), prepare)
    text = pypdfium2.PdfDocument(layered(path, READ[:1]))[0].get_textpage()
    first, last = (text.get_charbox(index, loose=True) for index in (0, 6))
    ink = WORD.left, 203 - WORD.bottom, WORD.right, 203 - WORD.top
    assert (*first[:2], *last[2:]) == pytest.approx(ink, abs=3)


def test_a_page_is_examined_without_the_images_of_those_that_share_its_resources(tmp_path, monkeypatch):
    def add_others(pdf):
        pdf.pages[0].Resources.XObject.Other = pdf.make_stream(b"another page's scan", Subtype=Name.Image)
        pdf.pages[1].contents_add(b" /Other Do")

    examined, opened = [], viewer.opened
    monkeypatch.setattr(viewer, "opened", lambda file: examined.append(file.getvalue()) or opened(file))
    path = source(tmp_path, f"{SCAN} /Outer Do", f"3 Tr {OLD}", pages=2)
    change(path, add_others, compress_streams=False)
    searchable.write_over_pdf(path, [page_of(READ[:1]), page_of([])], made := tmp_path / "made.pdf")
    assert examined and not any(b"another" in file for file in examined)
    assert (text_of(made, 0), text_of(made, 1)) == ("scanned", "old")
    with pikepdf.open(made) as pdf:
        assert Name.Other in pdf.pages[1].Resources.XObject


def test_resources_with_odd_names_and_those_that_forms_borrow_are_kept(tmp_path):
    def prepare(pdf):
        resources = pdf.pages[0].Resources
        resources.XObject[pikepdf.Object.parse(b"/S#e9#20n")] = resources.XObject.Scan
        del resources.XObject.Outer.Resources, resources.XObject.Inner.Resources
        stamp = pdf.make_stream(b"50 0 0 50 200 9 cm /Scan Do", Subtype=Name.Form, BBox=[0, 0, 301, 203])
        pdf.pages[0].Annots = [Dictionary(Subtype=Name.Stamp, Rect=stamp.BBox, AP={"/N": stamp})]

    path = source(tmp_path, f"{SCAN.replace('Scan', 'S#e9#20n')} /Outer Do 3 Tr {OLD} % a / é/é", TYPED)
    change(path, prepare)
    assert sorted(text_of(layered(path, READ)).split()) == ["scanned", "typed"]


def test_a_sideways_label_does_not_turn_a_page_of_typed_text(tmp_path):
    page = page_of(READ[1:] * 2)
    page.regions.append(Region([Block([Line(READ[:1])], rotation=90)]))
    searchable.write_over_pdf(source(tmp_path, f"{SCAN} {TYPED}"), [page], path := tmp_path / "p.pdf")
    assert "scanned" in text_of(path)
    assert pypdfium2.PdfDocument(path)[0].get_rotation() == 0


def test_visible_text_that_cannot_be_copied_gets_the_words_that_were_read(tmp_path):
    def unmap(pdf):
        cmap = b"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfrange <61> <7A> <000E> endbfrange"
        pdf.pages[0].Resources.Font.F.ToUnicode = pdf.make_stream(cmap)

    change(path := source(tmp_path, "BT /F 20 Tf 40 50 Td (bedbad) Tj ET"), unmap)
    assert "typecl" in text_of(layered(path, READ[1:]))


@pytest.mark.filterwarnings("error")
def test_a_form_field_brings_no_warning(tmp_path):
    def add_field(pdf):
        field = pdf.make_indirect(Dictionary(Subtype=Name.Widget, FT=Name.Tx, T="name", Rect=[0, 0, 9, 9]))
        pdf.pages[0].Annots, pdf.Root.AcroForm = [field], Dictionary(Fields=[field])

    change(path := source(tmp_path, f"{SCAN} 3 Tr {OLD}"), add_field)
    assert text_of(layered(path, READ[:1])) == "scanned"


def test_what_was_read_in_a_field_is_not_copied_into_the_page(tmp_path):
    def add_field(pdf):
        field = Dictionary(Subtype=Name.Widget, Parent={"/V": "it was filled"}, Rect=[0, 100, 301, 203])
        field = pdf.make_indirect(field)
        pdf.pages[0].Annots, pdf.Root.AcroForm = [field], Dictionary(Fields=[field])

    change(path := source(tmp_path, SCAN), add_field)
    words = [READ[0], Word("filled", box=Box(150, 32, 200, 56)), Word("was", box=Box(210, 130, 250, 150))]
    assert text_of(layered(path, words)).split() == ["scanned", "was"]


def test_a_watermark_hides_no_word_of_the_scan(tmp_path):
    path = source(tmp_path, f"{SCAN} 0.9 g BT /F 120 Tf 0 110 Td (COPY) Tj ET")
    assert "scanned" in text_of(layered(path, READ[:1]))


def test_earlier_ocr_stays_on_a_page_where_nothing_was_read(tmp_path):
    assert text_of(layered(source(tmp_path, f"{SCAN} 3 Tr {OLD}"), [])) == "old"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("damage", ["1 2", "[ 1 0 R ] TJ", "(open"])
def test_a_page_with_damaged_content_still_gets_its_text(tmp_path, damage):
    assert "scanned" in text_of(layered(source(tmp_path, f"{SCAN} /Outer Do", damage), READ[:1]))


def test_a_form_that_draws_itself_is_no_obstacle(tmp_path):
    assert "scanned" in text_of(layered(source(tmp_path, f"{SCAN} /Outer Do", "/Outer Do"), READ[:1]))


@pytest.mark.parametrize("turns", range(4))
def test_a_pdfs_own_text_is_read_where_it_is_shown(tmp_path, turns):
    def prepare(pdf):
        pdf.pages[0].rotate(90 * turns, relative=False)
        pdf.pages[0].CropBox = [20, 30, 200, 150]

    change(path := source(tmp_path, TYPED), prepare)
    ink = Box(*Image.fromarray(255 - load_scan(path).pixels).getbbox())
    [word] = own_text.read_page(path, 0).words
    assert (word.text, centre(word.box)) == ("typed", pytest.approx(centre(ink), abs=12))


def test_a_pdfs_own_text_keeps_its_line_end_hyphens(tmp_path):
    path = source(tmp_path, "BT /F 20 Tf 24 TL 40 150 Td (a mil-) Tj (ler lived) ' ET")
    assert own_text.read_page(path, 0).text == "a mil-\nler lived"


@pytest.mark.parametrize("degrees", [0, 2, -3, 8])
def test_the_text_follows_the_slope_and_is_copied_in_whole_lines(tmp_path, degrees):
    page = sloping_page(degrees)
    page.regions = page.regions[:2]
    Image.new("L", (1000, 1000), 255).save(tmp_path / "scan.png", dpi=(300, 300))
    searchable.write_over_images([(tmp_path / "scan.png", 0, page)], path := tmp_path / "p.pdf")
    copy = own_text.read_page(path, 0)
    assert copy.text == page.text
    for line, true_line in zip(copy.lines[2:], page.lines[2:], strict=True):  # after the drop capital
        for word, true in zip(line.words, true_line.words, strict=True):
            assert math.dist(centre(word.box), centre(true.box)) < (40 if degrees > 5 else 5)
    *_, last = pypdfium2.PdfDocument(path)[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_TEXT])
    matrix = last.get_matrix()
    assert abs(math.degrees(math.atan(matrix.b / matrix.a))) == pytest.approx(abs(degrees), abs=0.1)


@pytest.mark.parametrize("degrees", [3, 8])
def test_nothing_is_left_of_our_own_sloping_text_when_it_is_replaced(tmp_path, degrees):
    Image.new("L", (1000, 1000), 255).save(tmp_path / "scan.png")
    searchable.write_over_images(
        [(tmp_path / "scan.png", 0, sloping_page(degrees))], path := tmp_path / "p.pdf"
    )
    again = layered(path, READ[:1])
    assert text_of(again) == "scanned"
    for file in (path, again):
        with pikepdf.open(file) as pdf:
            content = pikepdf.unparse_content_stream(pikepdf.parse_content_stream(pdf.pages[0]))
        assert (b"ActualText" in content) == (file == path)


def test_closely_set_lines_are_not_run_together(tmp_path):
    def line(text, top):
        words = [Word(w, box=Box(100 + 200 * n, top, 280 + 200 * n, top + 30)) for n, w in enumerate(text)]
        return Line(words, baseline=[(100, top + 20), (880, top + 26)])

    lines = [
        line(text.split(), 100 + 22 * n)
        for n, text in enumerate(["each word here sits", "upon the next line"])
    ]
    page = Page([Region([Block(lines)])], width=1000, height=1000)
    Image.new("L", (1000, 1000), 255).save(tmp_path / "scan.png")
    searchable.write_over_images([(tmp_path / "scan.png", 0, page)], path := tmp_path / "p.pdf")
    assert own_text.read_page(path, 0).text == page.text


def test_a_font_that_runs_short_of_codes_loses_no_character(tmp_path, monkeypatch):
    monkeypatch.setattr(font, "_PLENTY_OF_CODES", 2)
    picture().save(tmp_path / "p.png")
    words = [Word("aba", box=Box(10, 30, 50, 60)), Word("abc", box=Box(70, 30, 160, 60))]
    assert text_of(pdf_of(tmp_path / "p.png", words)) == "aba abc"


def assert_pdfa(path):
    from pikepdf import pdfa

    assert pdfa.validate_written(path, "2b").summary() == "PDF/A-2b: pass"


@needs_pdfa
@pytest.mark.parametrize(
    ("name", "mode"), [("p.jpg", "RGB"), ("p.jpg", "CMYK"), ("p.jp2", "L"), ("p.png", "1")]
)
def test_a_book_of_images_is_valid_pdfa(tmp_path, monkeypatch, name, mode):
    monkeypatch.setattr(searchable, "BYTES_A_PART", 1)
    picture(mode).save(scan := tmp_path / name)
    searchable.write_over_images([(scan, 0, sloping_page(3))] * 2, path := tmp_path / "a.pdf", pdfa=True)
    assert_pdfa(path)
    assert "young sons" in text_of(path, 1)
    assert (abs(load_scan(path).pixels.astype(int) - load_scan(scan).pixels) > 60).mean() < 0.003
    if mode == "RGB":
        assert stored_images(path) == [scan.read_bytes()] * 2


@needs_pdfa
def test_a_font_that_is_not_embedded_prevents_pdfa_unless_it_was_that_of_earlier_ocr(tmp_path):
    path = source(tmp_path, f"{SCAN} 3 Tr {OLD}")
    change(path, lambda pdf: setattr(pdf.Root, "OpenAction", [pdf.pages[0].obj, Name.Fit]))
    assert_pdfa(layered(path, READ, pdfa=True))
    with pytest.raises(InputError, match=r"not pass as PDF/A-2b: .*embedded"):
        layered(source(tmp_path, f"{SCAN} {TYPED}"), READ, pdfa=True)
