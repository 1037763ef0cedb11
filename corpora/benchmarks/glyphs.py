"""How good and how quick glyph classes are: python -m corpora.benchmarks.glyphs errors|speed ...

`errors OUT` scores the classes of a finished run whose scans have their NAME.gt.* files beside them.
`speed CORPUS` times the clustering of 125,000 glyphs, cut from the scans along the truth's lines.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

from corpora.benchmarks.scoring import print_table
from ocrfuse import formats
from ocrfuse.formats.scans import load_scan
from ocrfuse.glyphs.classes import document_shapes, label_of
from ocrfuse.glyphs.clustering import Numbers, ShapeFeatures, cluster, members_of
from ocrfuse.glyphs.coverage import classes_needed
from ocrfuse.glyphs.features import describe, measure
from ocrfuse.glyphs.grouping import group
from ocrfuse.glyphs.letters import read_shapes
from ocrfuse.glyphs.shapes import SIDE, Shape, page_shapes
from ocrfuse.layout.leftovers.unread import unread_lines
from ocrfuse.layout.matching.common_layout import match_to_layout
from ocrfuse.model import Word
from ocrfuse.runfolder.documents import StoredDocument, load_documents
from ocrfuse.runfolder.results import load_kept
from ocrfuse.training.calibration.examples import comparable

GLYPHS = 125_000
SHEET_ROWS, SHEET_COLUMNS = 48, 40
COLUMNS = [
    "Glyphs",
    "Classes",
    "Classes needed",
    "With a true letter",
    "Errors, best label",
    "Errors, fused label",
]

Texts = Sequence[str | None]


def true_words(out: Path, document: StoredDocument) -> list[list[Word]]:
    """The truth has no word boxes, so each fused word lends its own to the letters that align with it."""
    lines = []
    for stored in (stored for stored in document.pages if not stored.failed):
        page = load_kept(out, stored.name).pages[0]
        truth = formats.read(next(stored.input.parent.glob(f"{stored.input.stem}.gt.*"))).pages[0]
        unread = unread_lines(load_scan(stored.input, stored.index).pixels, page.lines)
        for line, glyphs in zip(page.lines, match_to_layout(page, truth, add_lines=False), strict=True):
            true = comparable("".join(glyph.text for glyph in glyphs)).replace(" ", "")
            read = [comparable(word.text) for word in line.words]
            owners = [number for number, text in enumerate(read) for _ in text]
            texts = [""] * len(read)
            for edit in Levenshtein.opcodes("".join(read), true) if owners else ():
                for place, letter in enumerate(true[edit.dest_start : edit.dest_end], edit.src_start):
                    texts[owners[max(min(place, edit.src_end - 1), 0)]] += letter
            lines.append([Word(text, box=word.box) for text, word in zip(texts, line.words, strict=True)])
        lines += [[] for _ in unread]
    return lines


def score(classes: Numbers, truths: Texts, readings: Texts, share: float) -> list[str]:
    """The best label is the commonest true one, which an operator would give."""
    groups = members_of(classes)
    needed = classes_needed([len(rows) for rows in groups], share)
    scored = best = fused = 0
    for rows in groups[:needed]:
        true = Counter(truths[row] for row in rows if truths[row])
        scored += true.total()
        best += max(true.values(), default=0)
        fused += true[comparable(label_of([readings[row] for row in rows]) or "")]
    rates = scored / sum(map(len, groups[:needed])), 1 - best / scored, 1 - fused / scored
    return [f"{len(classes):,}", f"{len(groups):,}", str(needed), *(f"{rate:.2%}" for rate in rates)]


def draw_sheet(shapes: Sequence[Shape], classes: Numbers, path: Path) -> None:
    """A row for each of the largest classes, with members from all through the book."""
    sheet = np.zeros((SHEET_ROWS, SIDE, SHEET_COLUMNS, SIDE), np.uint8)
    for row, members in enumerate(members_of(classes)[:SHEET_ROWS]):
        for column, member in enumerate(members[:: max(len(members) // SHEET_COLUMNS, 1)][:SHEET_COLUMNS]):
            sheet[row, :, column] = shapes[member].picture
    cv2.imwrite(str(path), 255 - sheet.reshape(SHEET_ROWS * SIDE, -1))


def errors(out: Path) -> None:
    for document in load_documents(out):
        _, cut, words = zip(*document_shapes(out, document), strict=True)
        truth = true_words(out, document)
        shapes = [shape for line in cut for shape in line]
        mended, classes = group(cut)
        plain = cluster(ShapeFeatures(describe(shapes), measure(shapes)))
        rows: dict[str, list[str]] = {}
        for name, lines, found in ("Shape alone", list(cut), plain), ("With neighbours", mended, classes):
            truths, readings = read_shapes(lines, truth), read_shapes(lines, words)
            rows |= {f"{name}, {share:.0%}": score(found, truths, readings, share) for share in (0.5, 0.75)}
        print_table(f"{document.name}, {len(document.pages)} pages", COLUMNS, rows)
        sheet = out / f"{Path(document.name).name}-classes.png"
        draw_sheet([shape for line in mended for shape in line], classes, sheet)
        print(f"\nThe largest classes: {sheet}")


def speed(corpus: Path) -> None:
    lines: list[list[Shape]] = []
    pages: Counter[str] = Counter()
    start = time.process_time()
    for scan in sorted(corpus.glob("*.jpg")):
        truth = formats.read(next(corpus.glob(f"{scan.stem}.gt.*"))).pages[0]
        lines += page_shapes(load_scan(scan).pixels, truth.lines)
        pages[scan.stem.partition("_")[0]] += 1
        if sum(map(len, lines)) >= GLYPHS:
            break
    cut = time.process_time()
    _, classes = group(lines)
    print(f"{sum(map(len, lines)):,} glyphs from {pages.total()} pages of {len(pages)} books: {dict(pages)}")
    print(f"Cutting them out: {cut - start:.1f} s of CPU")
    print(f"Making {classes.max() + 1:,} classes: {time.process_time() - cut:.1f} s of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["errors", "speed"])
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    {"errors": errors, "speed": speed}[arguments.measure](arguments.folder)


if __name__ == "__main__":
    main()
