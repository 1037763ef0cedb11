"""Whole runs on PDFs that are signed, or that already have text."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from ocrfuse.formats.pdf.searchable import write_over_images
from ocrfuse.model import Box, Word
from tests.bench import drawn, statuses
from tests.export.test_documents import texts
from tests.formats.test_pdf import change, page_of
from tests.formats.test_pdf_text import needs_pdfa


def book(bench, *texts, suffix=".png"):
    """A page for each text, which is its earlier OCR."""
    pages = []
    for number, text in enumerate(texts, 1):
        words = [Word(w, box=Box(20 + 100 * n, 24, 110 + 100 * n, 56)) for n, w in enumerate(text.split())]
        pages.append((bench.scan(f"p{number}{suffix}", number), 0, page_of(words, drawn(1).size)))
    write_over_images(pages, path := bench.scans.with_name("book.pdf"))
    return path


def with_signature_field(path, **entries):
    def add(pdf):
        field = pdf.make_indirect(Dictionary(T="clerk", **entries))
        pdf.Root.AcroForm = Dictionary(Fields=[Dictionary(T="office", FT=Name.Sig, Kids=[field])], SigFlags=3)

    change(path, add)
    return path


def test_a_signed_pdf_is_refused_before_it_is_read_unless_other_formats_need_it(bench):
    path = with_signature_field(book(bench, ""), V=Dictionary(ByteRange=[0, 9, 19, 9], Contents=b"0"))
    report = bench.run(path, format="pdf")
    assert (report.exit_code, bench.read()) == (4, [])
    assert "book.pdf: the PDF is digitally signed" in report.pages[0].error

    report = bench.run(path, format="txt,pdf")
    assert (report.exit_code, bench.text("book")) == (4, "page one")
    assert "--remove-signatures" in report.document_files["book"].error
    assert not (bench.out / "book.pdf").exists()

    assert statuses(bench.run(path, format="txt,pdf", remove_signatures=True)) == ["skipped"]
    assert texts(bench.out / "book.pdf") == ["page one"]
    with pikepdf.open(bench.out / "book.pdf") as pdf:
        assert Name.V not in pdf.Root.AcroForm.Fields[0].Kids[0]


def test_a_field_that_nobody_has_signed_is_no_signature(bench):
    assert bench.run(with_signature_field(book(bench, "")), format="pdf").exit_code == 0


@pytest.mark.parametrize("asked", [False, True])
def test_the_text_of_a_pdf_votes_when_asked_on_the_pages_that_have_any(bench, asked):
    settings = {"vote_with_pdf": True, "set": {"pdf-text": {"weight": 9}}} if asked else {}
    report = bench.run(book(bench, "page ono", ""), format="pdf", **settings)
    assert [page.engines for page in report.pages] == [["pdf-text"] * asked + ["steady"], ["steady"]]
    assert report.exit_code == 0
    assert report.document_files["book"].notes == ["book.pdf: earlier OCR was replaced on 1 page"]
    assert texts(bench.out / "book.pdf") == ["page ono" if asked else "page one", "page two"]


@needs_pdfa
def test_pdfa_that_cannot_be_fully_checked_comes_with_a_note(bench):
    path = book(bench, "", suffix=".jp2")
    for _ in range(2):
        files = bench.run(path, format="pdfa").document_files["book"]
        assert files.outputs == ["book.pdfa.pdf"]
        [note] = files.notes
        assert "run veraPDF" in note and "JPEG 2000" in note
