"""dinglehopper gets whole lines out of the files that ocrfuse writes."""

import json

import pytest

from ocrfuse.formats import write
from ocrfuse.model import Document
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
