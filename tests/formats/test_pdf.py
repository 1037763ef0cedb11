"""PDFium, which reads the PDFs here, shares no code with qpdf, which writes them."""

import io
import resource

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image, ImageDraw

from ocrfuse.formats.pdf import searchable
from ocrfuse.formats.scans import count_pages, load_scan
from ocrfuse.layout.rotation import turn_page
from ocrfuse.model import Block, Box, Line, Page, Region, Word
from ocrfuse.model.errors import InputError

WORD = Box(40, 32, 120, 56)


def picture(mode="L"):
    image = Image.new("L", (301, 203), 255)
    ImageDraw.Draw(image).rectangle((WORD.left, WORD.top, WORD.right - 1, WORD.bottom - 1), fill=0)
    return image.convert(mode)


def page_of(words, size=(301, 203), baseline=()):
    return Page([Region([Block([Line(words, baseline=list(baseline))])])], width=size[0], height=size[1])


def pdf_of(scan, words=(), pages=1):
    target = scan.with_name("made.pdf")
    searchable.write_over_images([(scan, 0, page_of(list(words)))] * pages, target)
    return target


def text_of(path, index=0):
    return pypdfium2.PdfDocument(path)[index].get_textpage().get_text_range().strip()


def stored_images(path):
    with pikepdf.open(path) as pdf:
        return [
            image.read_raw_bytes()
            for page in pdf.pages
            for _, image in sorted(page.Resources.XObject.items())
            if image.Subtype == "/Image"
        ]


def oriented(value):
    exif = Image.Exif()
    exif[0x0112] = value
    return {"exif": exif}


@pytest.fixture
def scanned(tmp_path):
    picture().save(tmp_path / "scan.png", dpi=(200, 200))
    return pdf_of(tmp_path / "scan.png").rename(tmp_path / "scan.pdf")


def change(path, edit, **options):
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        edit(pdf)
        pdf.save(**options)


@pytest.mark.parametrize(
    ("name", "mode", "options"),
    [
        *[("p.jpg", mode, {}) for mode in ("L", "RGB", "CMYK")],
        *[("p.jpg", "L", oriented(value)) for value in range(2, 9)],
        *[("p.png", mode, {}) for mode in ("1", "L", "LA", "P", "RGB", "I;16")],
        ("p.png", "L", oriented(6)),
        ("p.jp2", "RGB", {}),
        ("p.j2k", "L", {}),
        ("p.tif", "CMYK", {}),
        ("p.tif", "L", oriented(8)),
        ("p.tif", "1", {"compression": "group4"}),
        ("p.tif", "1", {"compression": "group4", "tiffinfo": {262: 0}}),
        ("p.tif", "1", {"compression": "group4", "tiffinfo": {266: 2}}),
        ("p.tif", "1", {"compression": "group4", "tiffinfo": {274: 6}}),
        ("p.tif", "1", {"compression": "group4", "strip_size": 2000}),
    ],
)
def test_the_page_looks_like_the_scan_and_packed_images_are_untouched(tmp_path, name, mode, options):
    picture(mode).save(scan := tmp_path / name, **options)
    pdf = pdf_of(scan, [Word("unseen", box=Box(150, 100, 280, 150))])
    expected = load_scan(scan).pixels.astype(int)
    assert load_scan(pdf).pixels.shape == expected.shape
    bitmap = pypdfium2.PdfDocument(pdf)[0]
    assert bitmap.render(grayscale=True).to_numpy().mean() > 200, "not a negative"
    assert (abs(load_scan(pdf).pixels - expected) > 60).mean() < 0.003
    bits_reversed = options.get("tiffinfo") == {266: 2}
    if (".j" in name or "compression" in options) and not bits_reversed:
        assert all(data in scan.read_bytes() for data in stored_images(pdf))


@pytest.mark.parametrize("turns", range(4))
def test_a_scan_is_read_pixel_for_pixel_and_turned(scanned, turns):
    change(scanned, lambda pdf: pdf.pages[0].rotate(90 * turns, relative=False))
    scan = load_scan(scanned)
    assert scan.dpi == 200
    assert np.array_equal(scan.pixels, np.rot90(picture(), -turns))


def test_a_scan_inside_a_form_keeps_its_resolution(scanned):
    def halve(pdf):
        pdf_page = pdf.add_blank_page(page_size=[float(side) / 2 for side in list(pdf.pages[0].mediabox)[2:]])
        pdf_page.add_overlay(pdf.pages[0])

    change(scanned, halve)
    assert load_scan(scanned, 1).dpi == pytest.approx(400, abs=0.2)
    assert np.array_equal(load_scan(scanned, 1).pixels, picture())


def test_other_pages_are_rendered_at_300_dpi(scanned):
    def draw(pdf):
        pdf.add_blank_page(page_size=(72, 144)).obj.Contents = pdf.make_stream(b"0 0 36 36 re f")

    change(scanned, draw)
    scan = load_scan(scanned, 1)
    assert (count_pages(scanned), scan.dpi, scan.pixels.shape) == (2, 300, (600, 300))
    assert (scan.pixels < 128).sum() == 150 * 150


def test_the_pixel_limit_holds_for_pages_and_for_images(scanned):
    def enlarge(pdf):
        pdf.pages[0].Resources.XObject.Scan0.Width = pdf.pages[0].Resources.XObject.Scan0.Height = 50_000
        pdf.add_blank_page(page_size=(14_400, 14_400))

    change(scanned, enlarge)
    for index, side in enumerate([50_000, 60_000]):
        with pytest.raises(InputError, match=f"scan.pdf: {side} x {side} pixels is past the limit"):
            load_scan(scanned, index)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: change(path, id, encryption=pikepdf.Encryption(user="a", owner="b")), "is encrypted"),
        (lambda path: path.write_bytes(path.read_bytes()[:200]), "is damaged"),
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.unlink(), "No such file"),
    ],
)
def test_a_bad_file_gets_one_line(scanned, spoil, cause):
    spoil(scanned)
    for read in (count_pages, load_scan):
        with pytest.raises(InputError, match=f"scan.pdf: .*{cause}"):
            read(scanned)


@pytest.mark.parametrize("text", ["sœur ſoͤhn (a\\b)", "λόγος 漢字 𝔄", "שלום"])
def test_any_script_can_be_copied(tmp_path, text):
    picture().save(tmp_path / "p.png")
    words = [Word(word, box=Box(90 * n, 30, 90 * n + 70, 60)) for n, word in enumerate(text.split())]
    assert text_of(pdf_of(tmp_path / "p.png", words)) == text


@pytest.mark.parametrize("turns", range(4))
def test_text_lies_over_its_ink_in_a_turned_and_cropped_pdf_which_is_otherwise_kept(scanned, turns):
    def prepare(pdf):
        pdf.pages[0].rotate(90 * turns, relative=False)
        pdf.pages[0].CropBox = [7.2, 10.8, 100.8, 68.4]
        pdf.pages[0].contents_add(b"2 0 0 2 9 9 cm")
        pdf.docinfo.Title = "Kept"

    change(scanned, prepare, encryption=pikepdf.Encryption(owner="b") if turns == 3 else None)
    pixels = load_scan(scanned).pixels
    page = page_of([Word("word", box=Box(*Image.fromarray(255 - pixels).point(lambda v: v > 128).getbbox()))])
    page.height, page.width = pixels.shape
    searchable.write_over_pdf(scanned, [page], target := scanned.with_name("made.pdf"))

    text = pypdfium2.PdfDocument(target)[0].get_textpage()
    boxes = np.array([text.get_charbox(index, loose=True) for index in range(4)])
    ink = np.array([WORD.left, 203 - WORD.bottom, WORD.right, 203 - WORD.top]) * 72 / 200
    lean = 0.08 * page.words[0].box.height * 72 / 200
    assert [*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)] == pytest.approx(ink, abs=0.5 + lean)
    assert stored_images(target) == stored_images(scanned)
    assert np.array_equal(load_scan(target).pixels, pixels)
    with pikepdf.open(target) as pdf:
        assert (pdf.docinfo.Title, pdf.is_encrypted) == ("Kept", turns == 3)


@pytest.mark.parametrize("stored_turns", [0, 1])
@pytest.mark.parametrize("turns", range(4))
def test_a_page_that_was_read_turned_is_shown_upright_so_that_phrases_are_found(scanned, turns, stored_turns):
    change(scanned, lambda pdf: pdf.pages[0].rotate(90 * stored_turns, relative=False))
    pixels = load_scan(scanned).pixels
    words = [Word(text, box=Box(x, 40, x + 40, 60)) for text, x in (("in", 20), ("this", 70), ("way", 120))]
    page = page_of(words, np.rot90(pixels, -turns).shape[::-1], [(20, 55), (160, 55)])
    turn_page(page, turns)
    page.blocks[0].rotation = 90 * turns
    searchable.write_over_pdf(scanned, [page], target := scanned.with_name("made.pdf"))
    assert text_of(target).split() == ["in", "this", "way"]
    assert np.array_equal(load_scan(target).pixels, np.rot90(pixels, -turns))
    assert stored_images(target) == stored_images(scanned)


def test_a_book_in_parts_is_whole_and_in_order(tmp_path, monkeypatch):
    monkeypatch.setattr(searchable, "BYTES_A_PART", 1)
    picture().save(jpeg := io.BytesIO(), "JPEG")
    (scan := tmp_path / "p.jpg").write_bytes(jpeg.getvalue())
    words = ["un", "deux", "trois"]
    searchable.write_over_images([(scan, 0, page_of([Word(w, box=WORD)])) for w in words], tmp_path / "b.pdf")
    assert [text_of(tmp_path / "b.pdf", index) for index in range(3)] == words
    assert stored_images(tmp_path / "b.pdf") == [jpeg.getvalue()] * 3
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b.pdf", "p.jpg"]


def test_a_book_whose_parts_fit_on_the_disk_but_not_their_sum_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(searchable, "BYTES_A_PART", 1)
    picture().save(scan := tmp_path / "p.jpg")
    size, limits = pdf_of(scan, pages=4).stat().st_size, resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OSError, match="File too large"):
        resource.setrlimit(resource.RLIMIT_FSIZE, (size // 2, limits[1]))
        try:
            pdf_of(scan, pages=4)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
