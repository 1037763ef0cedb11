"""The real `ocrmypdf`, with the real engines, on drawn pages. Poppler reads the results."""

import re
import sys
from importlib.metadata import version

import img2pdf
import numpy as np
import pikepdf
import pytest
from lxml import html
from packaging.version import Version
from PIL import Image

from ocrfuse.testing import sample_page
from tests.hosts.programs import host

DPI = 200
PAGE = sample_page()
FRENCH = sample_page(["Le moulin tourne encore", "sous les grands saules"])
PROSE = sample_page(
    [
        "The miller opened the sluice before dawn, and the wheel began",
        "to turn in the cold water. His daughter carried the first sacks",
        "up the ladder while the carts were still waiting in the yard.",
        "By noon the floor was white with flour, and nobody could hear",
        "a word above the noise of the stones. They worked until dark,",
        "then walked home together along the bank of the quiet river.",
    ]
    * 2,
    height=1400,
)
PLACES_TURNED_LINES = Version(version("ocrmypdf")) >= Version("17.13")
QUICK = ("--ocrfuse-engines", "crnn", "--output-type", "pdf")
TWICE = """
import ocrmypdf, psutil
children = []
for name in "one.pdf", "two.pdf":
    ocrmypdf.ocr("in.pdf", name, plugins=["ocrmypdf_ocrfuse"], language=["eng"], use_threads=True, jobs=1,
                 skip_text=True, progress_bar=False, sidecar="side.txt", ocrfuse_engines="crnn")
    children.append({child.pid for child in psutil.Process().children(recursive=True)})
assert children[0] and children[0] == children[1], "the engines were loaded again"
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def scan(folder, *images):
    paths = [folder / f"{number}.png" for number in range(len(images))]
    for path, image in zip(paths, images, strict=True):
        Image.fromarray(np.asarray(image)).save(path, dpi=(DPI, DPI))
    (folder / "in.pdf").write_bytes(img2pdf.convert(paths))


def ocr(*options, source="in.pdf", status=0):
    return host("ocrmypdf", "--plugin", "ocrmypdf_ocrfuse", *options, source, "out.pdf", status=status)


def pages(name="out.pdf"):
    """Each page's words, with their boxes in the scan's pixels."""
    root = html.fromstring(host("pdftotext", "-bbox", name, "-").stdout.encode())
    edges = ("xmin", "ymin", "xmax", "ymax")
    return [
        [(word.text, [float(word.get(edge)) * DPI / 72 for edge in edges]) for word in page.iter("word")]
        for page in root.iter("page")
    ]


def texts(name="out.pdf"):
    return [[text for text, _ in page] for page in pages(name)]


def creator():
    with pikepdf.open("out.pdf") as pdf:
        return str(pdf.docinfo.Creator)


def test_pages_in_two_languages_and_a_blank_one_become_searchable(folder):
    scan(folder, PAGE.pixels, np.full((400, 400), 255, np.uint8), FRENCH.pixels)
    ocr("-l", "eng+fra", "--jobs", "2", "--sidecar", "side.txt")
    expected = [PAGE.text.split(), [], FRENCH.text.split()]
    assert texts() == expected
    assert [page.split() for page in (folder / "side.txt").read_text().split("\f")] == expected
    assert "ocrfuse" in creator()


@pytest.mark.parametrize("renderer", ["fpdf2", "sandwich", "hocr"])
def test_each_renderer_lays_the_words_on_their_ink_whichever_way_they_run(folder, renderer):
    scan(folder, *(np.rot90(PAGE.pixels, quarters) for quarters in range(4)))
    ocr(*QUICK, "--pdf-renderer", renderer, "--jobs", "1")
    for quarters, page in enumerate(pages()):
        assert sorted(text for text, _ in page) == sorted(PAGE.text.split())
        covered = np.zeros_like(ink := np.rot90(PAGE.pixels, quarters) < 128)
        for _, box in page:
            left, top, right, bottom = map(round, box)
            covered[top:bottom, left:right] = True
        assert covered[ink].mean() > 0.95 or (quarters and not PLACES_TURNED_LINES)
        assert covered.mean() < 0.5


def test_worker_processes_have_engines_of_their_own(folder):
    scan(folder, PAGE.pixels, FRENCH.pixels)
    ocr(*QUICK, "--no-use-threads", "--jobs", "2")
    assert texts() == [PAGE.text.split(), FRENCH.text.split()]


def test_a_sideways_and_skewed_page_is_put_straight(folder):
    scan(folder, Image.fromarray(PROSE.pixels).rotate(92, Image.Resampling.BICUBIC, True, fillcolor=255))
    ocr(*QUICK, "-l", "en", "--rotate-pages", "--rotate-pages-threshold", "2", "--deskew")
    (page,) = pages()
    assert [text for text, _ in page] == PROSE.text.split()
    (first, left), (last, right) = page[0], page[len(PROSE.lines[0][0].split()) - 1]
    assert (first, last) == ("The", "began")
    assert right[0] - left[0] > 900 and abs(right[3] - left[3]) < 10


def test_redoing_replaces_the_text_of_an_engine_that_was_asked_for_by_name(folder):
    scan(folder, PAGE.pixels)
    ocr("--ocr-engine", "tesseract", "--output-type", "pdf")
    assert "Tesseract" in creator()
    (folder / "out.pdf").rename("old.pdf")
    ocr(*QUICK, "--redo-ocr", source="old.pdf")
    assert texts() == [PAGE.text.split()]
    assert "ocrfuse" in creator()


def test_a_timeout_of_zero_still_means_no_ocr(folder):
    scan(folder, PAGE.pixels)
    ocr(*QUICK, "--tesseract-timeout", "0")
    assert texts() == [[]]


def test_a_lost_vote_and_an_ignored_option_are_told(folder):
    scan(folder, PAGE.pixels)
    # Tesseract lists a damaged model, and fails only when it reads.
    (folder / "eng.traineddata").write_bytes(b"damaged")
    (folder / "job.yaml").write_text("engines: tesseract,crnn\nset: {tesseract: {tessdata: .}}\n")
    told = ocr("--ocrfuse-config", "job.yaml", "--tesseract-pagesegmode", "6", "--output-type", "pdf").stderr
    assert "a vote was lost: tesseract" in told
    assert "--tesseract-pagesegmode has no effect" in told
    assert texts() == [PAGE.text.split()]


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        (["-l", "klingon"], 1, "unknown language 'klingon'"),
        (["-l", "cym"], 3, "tesseract-ocr-cym"),
        (["--ocrfuse-config", "gone.yaml"], 1, "gone.yaml: No such file"),
    ],
)
def test_a_wrong_setting_gets_a_message(folder, options, status, cause):
    scan(folder, PAGE.pixels)
    told = re.sub(r"\s+", " ", ocr(*options, status=status).stderr)
    assert cause in told and "Traceback" not in told
    assert not (folder / "out.pdf").exists()


def test_a_python_caller_keeps_the_engines_between_files(folder):
    scan(folder, PAGE.pixels)
    host(sys.executable, "-c", TWICE)
    assert texts("two.pdf") == [PAGE.text.split()]
    assert (folder / "side.txt").read_text().split() == PAGE.text.split()
