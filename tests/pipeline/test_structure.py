"""Turned scans, with the real detector and the built-in print model."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import ocrfuse
from ocrfuse.formats.images import SUFFIXES, load_scan
from ocrfuse.layout.turning import turn_page

SAMPLES = Path(__file__).parents[2] / "corpora" / "sample" / "fr"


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
