"""dinglehopper, Poppler and veraPDF on the files that ocrfuse writes."""

import json
import shutil

import pytest
from PIL import Image

from ocrfuse.formats import write
from ocrfuse.formats.pdf.searchable import write_over_images
from ocrfuse.model import Block, Box, Document, Line, Page, Region, Word
from tests.formats.samples import sloping_page
from tests.hosts.programs import host


@pytest.mark.parametrize("format", ["alto", "flat-alto", "page"])
def test_dinglehopper_gets_the_text_in_order_with_its_hyphens(tmp_path, format):
    page = sloping_page(2)
    if format == "alto":
        page.regions.pop()  # the schema puts the bottom margin before the body, and dinglehopper follows it
    (tmp_path / "truth.txt").write_text(page.text, encoding="utf-8")
    host("dinglehopper", "truth.txt", *write(Document([page]), tmp_path / "p", format), cwd=tmp_path)
    assert json.loads((tmp_path / "report.json").read_text())["cer"] == 0


@pytest.mark.parametrize("degrees", [0, 1, -3, 6, 93])
def test_pdftotext_gets_whole_lines_from_a_skewed_scan(tmp_path, degrees):
    page = sloping_page(degrees)
    page.regions = page.regions[:2]
    Image.new("L", (1000, 1000), 255).save(tmp_path / "scan.png")
    write_over_images([(tmp_path / "scan.png", 0, page)], tmp_path / "p.pdf")
    lines = host("pdftotext", "-layout", tmp_path / "p.pdf", "-").stdout.splitlines()
    assert [" ".join(line.split()) for line in lines if line.strip()] == page.text.splitlines()


def test_pdftotext_takes_no_gap_of_a_loosely_set_line_for_a_gutter(tmp_path):
    words = [
        Word(w, box=Box(100 + 150 * n, 100, 200 + 150 * n, 130))
        for n, w in enumerate(["words", "stand", "apart"])
    ]
    page = Page([Region([Block([Line(words)])])], width=1000, height=1000)
    Image.new("L", (1000, 1000), 255).save(tmp_path / "scan.png")
    write_over_images([(tmp_path / "scan.png", 0, page)], tmp_path / "p.pdf")
    assert host("pdftotext", tmp_path / "p.pdf", "-").stdout.strip() == page.text


@pytest.mark.skipif(not shutil.which("verapdf"), reason="veraPDF is not installed")
def test_verapdf_accepts_pdfa_made_of_any_image(tmp_path):
    modes = {"a.jpg": "RGB", "b.jpg": "CMYK", "c.jp2": "RGB", "d.png": "1", "e.png": "RGBA", "f.tif": "L"}
    for name, mode in modes.items():
        Image.new(mode, (1000, 1000), "white").save(tmp_path / name)
    pages = [(tmp_path / name, 0, sloping_page(3)) for name in modes]
    for pdfa in (True, False):
        write_over_images(pages, tmp_path / "p.pdf", pdfa=pdfa)
        host("verapdf", "--flavour", "2b", "--format", "text", tmp_path / "p.pdf", status=int(not pdfa))
