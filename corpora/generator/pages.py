"""Whole pages with their truth: python -m corpora.generator.pages FOLDER [--count N] [--lang fr]

With --sample it writes the project's sample pages instead, from the prose in corpora/samples/*.gt.txt.
"""

import argparse
import random
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from corpora.generator.damage import age
from corpora.generator.faces import BASELINE, BODY, EM, Face
from corpora.generator.lines import Edition, printable_line, random_edition
from corpora.generator.typeset import MARGIN, LineStyle, set_line
from ocrfuse import formats
from ocrfuse.model import Block, Box, Document, Line, Page, Region, Word
from ocrfuse.model.pixels import Pixels

SAMPLES = Path(__file__).parents[1] / "samples"
_SAMPLE_EDITIONS = {"fr": ("OldStandard-Regular.ttf", 0.75), "en": ("texgyreschola-regular.otf", 0.5)}
BORDER = 2 * EM


def set_page(rng: random.Random, texts: Sequence[str], edition: Edition) -> tuple[Pixels, Page]:
    """An empty text leaves a blank line."""
    inks = {row: set_line(rng, text, edition.style) for row, text in enumerate(texts) if text}
    leading = round(EM * rng.uniform(1.2, 1.45))
    page_ink = np.zeros(
        (len(texts) * leading + 3 * BORDER, max(i.shape[1] for i in inks.values()) + 2 * BORDER), np.float32
    )
    lines = []
    for row, ink in inks.items():
        top, width = BORDER + row * leading, ink.shape[1]
        area = page_ink[top : top + BODY, BORDER : BORDER + width]
        np.maximum(area, ink, out=area)
        left, right, baseline = BORDER + MARGIN, BORDER + width - MARGIN, top + BASELINE
        box = Box(left - EM // 4, baseline - EM, right + EM // 4, baseline + EM // 3)
        lines.append(
            Line(list(map(Word, texts[row].split())), baseline=[(left, baseline), (right, baseline)], box=box)
        )
    page = Page([Region([Block(lines)])], width=page_ink.shape[1], height=page_ink.shape[0])
    return age(rng, page_ink, edition.severity), page


def write_random_pages(folder: Path, count: int, language: str, seed: int) -> None:
    for number in range(1, count + 1):
        rng = random.Random(f"{seed} {language} {number}")
        edition = random_edition(rng, language)
        length = rng.randint(40, 65)
        pixels, page = set_page(rng, [printable_line(rng, edition, length) for _ in range(28)], edition)
        name = f"{language}-{number:04}"
        formats.write(Document([page]), folder / f"{name}.gt", "alto")
        Image.fromarray(pixels).save(folder / f"{name}.png")


def write_samples(folder: Path) -> None:
    for language, (font, severity) in _SAMPLE_EDITIONS.items():
        style = LineStyle(Face(font), space=0.33, space_before_marks=0.15, wobble=0.5, uneven_ink=0.3)
        texts = (SAMPLES / language / "page.gt.txt").read_text(encoding="utf-8").splitlines()
        pixels, _ = set_page(random.Random(7), texts, Edition(language, style, severity))
        smaller = cv2.resize(pixels, None, fx=0.75, fy=0.75, interpolation=cv2.INTER_AREA)
        (folder / language).mkdir(parents=True, exist_ok=True)
        Image.fromarray(smaller).save(folder / language / "page.jpg", quality=70, dpi=(240, 240))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--lang", choices=["fr", "en", "de", "la"], default="fr")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--sample", action="store_true")
    arguments = parser.parse_args()
    if arguments.sample:
        write_samples(arguments.folder)
    else:
        write_random_pages(arguments.folder, arguments.count, arguments.lang, arguments.seed)
