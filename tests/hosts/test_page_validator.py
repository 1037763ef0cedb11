"""OCR-D's validator, at its strictest, on the PAGE files that ocrfuse writes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ocrd_validators import PageValidator
from PIL import Image

import ocrfuse
from ocrfuse.formats import read, write
from ocrfuse.model import Document
from ocrfuse.testing import sample_page
from tests.formats.samples import sloping_page
from tests.formats.test_round_trips import REAL_FILES, documents
from tests.hosts.programs import host
from tests.review.runs import mixed_page
from tests.runfolder.test_block_edits import FIRST, LAST, NEWS, TABLE, edited, typed

STRICT = ("--check-coords", "--check-baseline", "--page-textequiv-consistency", "strict")


def assert_valid(document, folder, glyphs=True):
    for path in write(document, folder / "p", "page", glyphs=glyphs):
        report = PageValidator.validate(
            filename=str(path), page_textequiv_consistency="strict", check_baseline=True, check_coords=True
        )
        assert list(map(str, report.errors)) == []


@pytest.mark.parametrize("degrees", [4, 92])
def test_the_command_accepts_a_run_on_a_skewed_scan(tmp_path, degrees):
    scan = Image.fromarray(sample_page().pixels).rotate(degrees, Image.BICUBIC, expand=True, fillcolor=255)
    scan.save(tmp_path / "p.png")
    ocrfuse.run(tmp_path / "p.png", engines="crnn", format="page", glyphs=True, output=tmp_path / "out")
    path = tmp_path / "out/p.page.xml"
    assert len(read(path).pages[0].lines) == len(sample_page().lines)
    host("ocrd", "validate", "page", *STRICT, path)
    path.write_text(path.read_text().replace('<Coords points="', '<Coords points="0,0 0,9 ', 2))
    host("ocrd", "validate", "page", *STRICT, path, status=1)


@settings(max_examples=60)
@given(degrees=st.floats(-180, 180), glyphs=st.booleans())
def test_a_page_at_any_angle(tmp_path_factory, degrees, glyphs):
    assert_valid(Document([sloping_page(degrees)]), tmp_path_factory.mktemp("page"), glyphs)


@settings(max_examples=300)
@given(document=documents)
def test_any_document(tmp_path_factory, document):
    assert_valid(document, tmp_path_factory.mktemp("page"))


def test_a_corrected_page(tmp_path):
    page = typed(mixed_page(), (12, 0, 8), "typed in")
    edited(page, ("role", NEWS, "footnote"), ("after", TABLE, FIRST), ("delete", LAST))
    assert_valid(Document([page]), tmp_path)


@pytest.mark.parametrize("name", REAL_FILES)
def test_files_of_other_programs(shared, tmp_path, name):
    assert_valid(read(shared / "formats" / name), tmp_path)
