"""Flat ALTO, as kraken reads it."""

import pytest

from ocrfuse.formats import render, write
from ocrfuse.model import Document
from tests.engines.real import needs_kraken
from tests.formats.samples import sloping_page


def kraken_page(path):
    from kraken.lib.xml import XMLPage

    return XMLPage(path).to_container()


def with_boxes_only(page):
    for line in page.lines:
        line.polygon, line.baseline = [], []
    return page


@needs_kraken
@pytest.mark.parametrize("page", [sloping_page(3), with_boxes_only(sloping_page())])
def test_kraken_sees_every_line_in_order_with_its_hyphen(tmp_path, page):
    [path] = write(Document([page]), tmp_path / "p", "flat-alto", glyphs=True)
    seen = kraken_page(path)
    assert [line.text for line in seen.lines] == [line.text for line in page.lines]
    assert all(line.boundary for line in seen.lines)
    assert seen.line_orders[-1] == list(range(len(page.lines)))
    assert {"running-title", "paragraph", "table", "catchword"} <= set(seen.regions)


@needs_kraken
@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_stand_in_baseline_runs_as_the_text_does(tmp_path, degrees):
    [path] = write(Document([with_boxes_only(sloping_page(degrees))]), tmp_path / "p", "flat-alto")
    for seen, true in zip(kraken_page(path).lines, sloping_page(degrees).lines, strict=True):
        assert [*seen.baseline[0], *seen.baseline[1]] == pytest.approx(sum(true.baseline, ()), abs=4)


def test_only_the_flat_format_gives_up_margins_and_composed_blocks():
    document = Document([sloping_page()])
    flat, nested = (render(document, format) for format in ("flat-alto", "alto"))
    for element in (b"<TopMargin", b"<ComposedBlock"):
        assert element in nested and element not in flat
    assert document == Document([sloping_page()])
