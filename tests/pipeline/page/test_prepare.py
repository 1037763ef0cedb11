"""Turned scans, with the real detector and the built-in print model."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ocrfuse
from ocrfuse.formats.images import SUFFIXES, load_scan
from ocrfuse.layout.rotation import turn_page
from ocrfuse.testing import sample_page

SAMPLES = Path(__file__).parents[3] / "corpora" / "samples" / "fr"


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("turned")
    pixels = load_scan(min(path for path in SAMPLES.iterdir() if path.suffix in SUFFIXES)).pixels
    scans = [folder / f"{quarters}.png" for quarters in range(4)]
    for quarters, path in enumerate(scans):
        Image.fromarray(np.rot90(pixels[: len(pixels) // 3], quarters)).save(path)
    ocrfuse.run(
        scans,
        lang="fr",
        engines="crnn",
        jobs=1,
        output=folder / "out",
        set={"rapidocr": {"detector_size": 640}},
    )
    return [ocrfuse.read(folder / "out" / f"{quarters}.alto.xml").pages[0] for quarters in range(4)]


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_a_turned_scan_gives_the_upright_text_in_its_own_coordinates(pages, quarters):
    upright, turned = pages[0], pages[quarters]
    assert len(upright.words) > 10
    assert turned.text == upright.text
    assert {block.rotation for block in upright.blocks} == {None}
    assert {block.rotation for block in turned.blocks} == {90 * quarters}
    turn_page(turned, -quarters)
    assert (turned.width, turned.height) == (upright.width, upright.height)
    whole = ([word for word in page.words if not word.hyphenation] for page in (turned, upright))
    for ours, theirs in zip(*whole, strict=True):
        assert (ours.box.left, ours.box.top) == pytest.approx((theirs.box.left, theirs.box.top), abs=1)


def test_existing_ocr_of_an_upside_down_scan_meets_its_own_lines(tmp_path):
    """Taken for a mirror image, it would put the short line on the other side, and so add it again."""
    lines = ["Seven boats came into the quiet harbour", "before morning light touched those roofs", "again."]
    page = sample_page([*lines, "Nobody watched their tired crews landing"])
    Image.fromarray(np.rot90(page.pixels, 2)).save(scan := tmp_path / "p.png")
    settings = {"engines": "crnn", "jobs": 1, "set": {"rapidocr": {"detector_size": 640}}}
    ocrfuse.run(scan, output=tmp_path / "old", **settings)
    report = ocrfuse.run(scan, output=tmp_path / "new", vote_with=tmp_path / "old", **settings)
    assert report.pages[0].engines == ["crnn", "old"]
    old, new = (ocrfuse.read(tmp_path / name / "p.alto.xml").text for name in ("old", "new"))
    assert (new, new.count("again")) == (old, 1)
