"""A drawn page that is photographed from one side, with the real detector and the built-in print model."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest
from PIL import Image

import ocrfuse
from ocrfuse.layout.transform import Transform
from ocrfuse.model import Page
from ocrfuse.model.geometry import centre, corners, share_inside
from ocrfuse.pipeline.page.engines import PageImage
from ocrfuse.pipeline.page.flatten import flatten
from ocrfuse.pipeline.page.prepare import UprightPage
from tests.drawing import PROSE, Drawing, read_all
from tests.layout.test_bend import SIZE, two_columns

PRICES = {"Morning ticket": "14.60", "Evening ticket": "27.30", "Weekly return": "52.15"}
TEXT = [*PROSE, *PROSE[:2], *(f"{name} {price}" for name, price in PRICES.items())]
VIEW = cv2.getPerspectiveTransform(
    np.float32([(0, 0), (900, 0), (900, 700), (0, 700)]),
    np.float32([(10, 10), (880, 110), (890, 600), (20, 690)]),
)
SETTINGS = {"engines": "crnn", "set": {"rapidocr": {"detector_size": 800}}}


def photograph():
    """The image, and where the prices are on it."""
    drawing = Drawing().prose()
    for row, text in enumerate(PROSE[:2]):
        drawing.text(text, 120, 212 + 44 * row)
    places = {}
    for row, (name, price) in enumerate(PRICES.items()):
        drawing.text(name, 120, 380 + 50 * row)
        box = drawing.text(price, 640, 380 + 50 * row)
        places[price] = cv2.perspectiveTransform(np.array([corners(box)], float), VIEW)[0]
    return Image.fromarray(cv2.warpPerspective(drawing.pixels, VIEW, (900, 700), borderValue=200)), places


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    image, _ = photograph()
    images = {"upright": image, "sideways": image.rotate(90, expand=True)}
    return (folder := tmp_path_factory.mktemp("oblique")), read_all(folder, images, glyphs=True, **SETTINGS)


@pytest.mark.parametrize("name", ["upright", "sideways"])
def test_prices_stay_on_their_rows_and_boxes_fit_the_photograph(run, name):
    page, _ = run[1][name]
    assert page.text.split() == " ".join(TEXT).split()
    assert (page.width, page.height) == ((900, 700) if name == "upright" else (700, 900))
    for price, outline in photograph()[1].items():
        outline = outline if name == "upright" else np.column_stack([outline[:, 1], 900 - outline[:, 0]])
        ((line, word),) = [(line, word) for line in page.lines for word in line.words if word.text == price]
        assert corners(word.box)[::2] == [pytest.approx(f(outline, axis=0), abs=5) for f in (np.min, np.max)]
        assert cv2.pointPolygonTest(np.float32(line.polygon), centre(word.box), False) > 0
        assert min(share_inside(glyph.box, word.box) for glyph in word.glyphs) > 0.9


def test_existing_ocr_of_the_photograph_meets_its_own_lines(run):
    folder, old = run
    settings = {"vote_with": folder / "out", "format": "layout", "jobs": 1, **SETTINGS}
    for report in ocrfuse.run(folder / "scans", output=folder / "new", **settings).pages:
        (page,) = ocrfuse.read(folder / "new" / f"{report.name}.layout.xml").pages
        assert page.text == old[report.name][0].text
        assert {word.source for word in page.words} == {"crnn,out"}


def after_flatten(*answers, layout=None):
    """The page before and after, with a detector that gives these answers in turn."""
    pixels, answers = np.zeros(SIZE[::-1], np.uint8), iter(answers)
    page = UprightPage(PageImage(pixels), Transform(), None, "page.png", 1, pixels, np.dstack([pixels] * 3))
    return page, flatten(page, layout, SimpleNamespace(find_lines=lambda image: next(answers)))


def test_the_scan_and_its_colours_are_flattened_with_the_grey_image():
    _, flat = after_flatten(two_columns(curl=0.1), two_columns() * 2)
    assert flat.image.pixels.shape == flat.scan.shape == flat.colour.shape[:2] != SIZE[::-1]


@pytest.mark.parametrize(
    ("answers", "layout"),
    [
        pytest.param([two_columns(skew=0.05)], None, id="only skewed"),
        pytest.param([], Page(), id="the user's layout"),
        pytest.param([two_columns(curl=0.1), two_columns(curl=0.1) * 2], None, id="no straighter"),
        pytest.param([two_columns(curl=0.1), two_columns()[:60]], None, id="lines are lost"),
    ],
)
def test_the_page_is_untouched(answers, layout):
    before, after = after_flatten(*answers, layout=layout)
    assert after is before
