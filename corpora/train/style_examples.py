"""Pages whose words' styles are known, wholly or in part."""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path

from corpora.generator.styled import styled_page
from ocrfuse import formats
from ocrfuse.formats.images import SUFFIXES, load_scan
from ocrfuse.ink.line import HEIGHT
from ocrfuse.ink.line_image import LineImage, cut_line_image
from ocrfuse.layout.styles.word_ink import ReadLine
from ocrfuse.model import Font, Word

# The lines, and what gives a word's bold, italic and small capitals: 1, 0 or UNKNOWN.
LabelledPage = tuple[list[ReadLine], Callable[[Word], list[float]]]
UNKNOWN = math.nan
# Sets that have no bold, and one page in how many is taken. The first two have their italics marked.
REAL = {
    "la-early": 1,
    "de-fraktur": 2,
    "fr-early": 4,
    "fr-gothic": 10,
    "fr-typed": 2,
    "de-typed": 4,
    "cs-typed": 3,
}
MOST_LINES = 24  # of a real page


def generated_pages(count: int) -> Iterator[LabelledPage]:
    for number in range(count):
        pixels, lines = styled_page(random.Random(f"styles {number}"))
        yield [(cut_line_image(pixels, line), line.words) for line in lines], _generated_labels


def _generated_labels(word: Word) -> list[float]:
    font = word.font or Font()
    return [font.bold, font.italic, font.small_caps and any(map(str.isalpha, word.text))]


def real_pages(corpus: Path) -> Iterator[LabelledPage]:
    for name, step in REAL.items():
        scans = sorted(path for path in (corpus / "train" / name).iterdir() if path.suffix in SUFFIXES)
        for scan in scans[::step]:
            pixels, page = load_scan(scan).pixels, formats.read(scan.with_suffix(".gt.xml")).pages[0]
            read: list[ReadLine] = []
            for line in [line for line in page.lines if line.words and line.box][:MOST_LINES]:
                image = cut_line_image(pixels, line)
                has_boxes = all(word.id and word.box for word in line.words)
                read.append((image, line.words if has_boxes else _with_boxes(line.words, image)))
            yield read, partial(_real_labels, name)


def _real_labels(name: str, word: Word) -> list[float]:
    if name.endswith(("typed", "gothic")):
        return [0, 0, 0]
    font = word.font or Font()
    # A family such as `Antiqua; Antiqua kursiv` is that of a whole region in several styles.
    italic = font.italic if font.family and ";" not in font.family else UNKNOWN
    return [0, italic, 1 if font.small_caps else 0 if word.text[1:].islower() else UNKNOWN]


def _with_boxes(words: list[Word], image: LineImage) -> list[Word]:
    """The line is cut at the widest gap near where each space would be if all letters were as wide."""
    profile, width = image.ink, image.pixels.shape[1]
    *ends, length = accumulate(len(word.text) + 1 for word in words)
    cuts = [profile.widest_gap((end - 2.5) * width / length, (end + 1.5) * width / length) for end in ends]
    edges = [0, *sorted(min(max(cut, 0), width) for cut in cuts), width]
    spans = [profile.tight(left, right) for left, right in pairwise(edges)]
    boxes = image.to_page([(left, 0, right, HEIGHT) for left, _, right, _ in spans])
    return [replace(word, box=box) for word, box in zip(words, boxes, strict=True)]
