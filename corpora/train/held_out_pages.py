"""The pages that the vote is fitted on, read by every engine: none is from a document that its readers saw.

They are the documents that the partial print model did not see, some of them again as worse scans,
and generated pages.
"""

import csv
import pickle
import random
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from corpora.generator.pages import write_random_pages
from corpora.train.real_lines import LATE, NOT_PRINT, SET_ASIDE
from ocrfuse.config.loading import build_job
from ocrfuse.formats.images import load_scan
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.training.wear import noise

GENERATED = {"fr": 36, "en": 48, "de": 6}
RESCANS = {"fr-19c": 1, "fr-typed": 2, "fr-early": 0}


def held_out_pages(corpus: Path, work: Path) -> Iterator[tuple[str, TranscribedPage]]:
    """Each with its language, and named `document/page`. WORK is that of train_print_model.py."""
    for language, count in GENERATED.items():
        folder, kept = work / "practice" / language, work / f"practice-{language}.pickle"
        if not folder.exists():
            write_random_pages(folder / "generated", count, language, seed=1)
            if language == "fr":
                _copy_real_pages(corpus, folder)
        if not kept.exists():
            models = {
                name: {"model": work / f"{file}.safetensors"}
                for name, file in (("crnn", "partial"), ("early", "early"))
            }
            engines = "tesseract,rapidocr,crnn,early=crnn"
            job = build_job(
                {
                    "pages": folder,
                    "lang": language,
                    "output": work / "readings",
                    "engines": engines,
                    "set": models,
                }
            )
            pages = [page for page, _ in read_with_truth(job, None, print, only_transcribed=True)]
            for page in pages:
                page.truths = [
                    None if not text or NOT_PRINT.search(text) else re.sub("[_^]", "", text)
                    for text in page.truths
                ]
            kept.write_bytes(pickle.dumps(pages))
        yield from ((language, page) for page in pickle.loads(kept.read_bytes()))


def _copy_real_pages(corpus: Path, folder: Path) -> None:
    for kind, name, document, *_ in csv.reader(
        (corpus / "pages.tsv").read_text().splitlines(), delimiter="\t"
    ):
        if kind.startswith("train/") and document in LATE | SET_ASIDE:
            place = folder / f"{kind.removeprefix('train/')}-{document}"
            place.mkdir(exist_ok=True)
            pixels = load_scan(corpus / kind / f"{name}.jpg").pixels
            for number in range(RESCANS[kind.removeprefix("train/")] + 1):
                scan = _rescanned(random.Random(f"{name} {number}"), pixels) if number else pixels
                Image.fromarray(scan).save(place / f"{name}-{number}.png", compress_level=1)
                shutil.copyfile(corpus / kind / f"{name}.gt.xml", place / f"{name}-{number}.gt.xml")


def _rescanned(rng: random.Random, pixels: Pixels) -> Pixels:
    grey = cv2.GaussianBlur(pixels.astype(np.float32), (0, 0), rng.uniform(0.5, 1.1))
    grey += noise(rng, grey.shape, 1.0) * rng.uniform(2, 8)
    if rng.random() < 0.5:
        paper = cv2.dilate(cv2.blur(grey, (9, 9)), np.ones((25, 25), np.uint8))
        grey = np.where(grey < paper * rng.uniform(0.68, 0.84), 0, 255).astype(np.float32)
    zoom = rng.uniform(0.5, 0.9)
    small = cv2.resize(grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    result: Pixels = cv2.resize(small, pixels.shape[::-1]).clip(0, 255).astype(np.uint8)
    return result
