"""Margins and pictures against labelled zones: python -m corpora.benchmarks.structure PAGES OUTPUT

PAGES holds scans named BOOK_PAGE with their NAME.gt.xml, whose blocks have SegmOnto labels.
OUTPUT is what `ocrfuse run PAGES` wrote.
"""

import argparse
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from corpora.benchmarks.scoring import print_table, scans_of, truths_of
from ocrfuse import formats
from ocrfuse.formats.images import load_scan
from ocrfuse.ink.page import PageInk
from ocrfuse.layout.figures.texture import Layer, fit_book
from ocrfuse.model import Area, Block, Box, Line, Medium, Page
from ocrfuse.model.geometry import centre, corners

HEADS = ("RunningTitleZone", "NumberingZone")
NOT_BODY = (*HEADS, "QuireMarksZone")

Mask = NDArray[np.bool_]


def zones(truth: Page, *labels: str) -> list[Block]:
    return [block for block in truth.blocks if (block.role or "").startswith(labels)]


def lies_in(box: Box | None, frames: Iterable[Block | Line]) -> bool:
    if box is None:
        return False
    x, y = centre(box)
    return any((f := frame.box) and f.left <= x <= f.right and f.top <= y <= f.bottom for frame in frames)


def count_margins(truth: Page, page: Page) -> Counter[str]:
    """A zone is in a margin if some word in it is, and none is in the body. An unread one is a miss."""
    margin, body = (
        Page([region for region in page.regions if (region.area == Area.BODY) == wanted]).words
        for wanted in (False, True)
    )
    counts = Counter[str]()
    for zone in zones(truth, *HEADS):
        in_margin, in_body = (any(lies_in(word.box, [zone]) for word in words) for words in (margin, body))
        counts.update({"heads": 1, "placed": in_margin and not in_body, "unread": not (in_margin or in_body)})
    # Some files list a running title's line under the main zone.
    apart = zones(truth, *NOT_BODY)
    strays = [word for word in margin if not lies_in(word.box, apart)]
    for line in (line for zone in zones(truth, "MainZone") for line in zone.lines):
        if not lies_in(line.box, apart):
            counts.update({"body": 1, "strayed": any(lies_in(word.box, [line]) for word in strays)})
    return counts


def painted(nodes: Sequence[Block | Line], page: Page, shape: tuple[int, ...]) -> Mask:
    mask = np.zeros(shape, np.uint8)
    scale = shape[1] / (page.width or 1), shape[0] / (page.height or 1)
    for node in nodes:
        if outline := node.polygon or (node.box and corners(node.box)):
            cv2.fillPoly(mask, [(np.array(outline) * scale).round().astype(np.int32)], 1)
    return mask > 0


def count_pixels(truth: Page, ink: Mask, methods: dict[str, tuple[Mask, Mask]]) -> Counter[str]:
    """Text is the main zones' lines, drawing the graphic zones; drop capitals and stamps are neither."""
    drawing = painted(zones(truth, "GraphicZone"), truth, ink.shape)
    text = painted([line for zone in zones(truth, "MainZone") for line in zone.lines], truth, ink.shape)
    text &= ~drawing & ~painted(zones(truth, "DropCapitalZone", "StampZone"), truth, ink.shape)
    counts = Counter[str]()
    for index, (layer, zone) in enumerate((("text", text), ("drawing", drawing))):
        for name, mask in ((layer, zone), (f"{layer} ink", zone & ink)):
            counts[name] = int(mask.sum())
            counts.update(
                {f"{method} {name}": int((mask & found[index]).sum()) for method, found in methods.items()}
            )
    return counts


def measure(pages: Path, output: Path) -> Counter[str]:
    truths = {
        name: truth for name, truth in truths_of(pages).items() if zones(truth, "MainZone", "TitlePage")
    }
    scans = scans_of(pages)
    counts = Counter(pages=len(truths))
    for _, book in groupby(truths, key=lambda name: name.partition("_")[0]):
        images = {name: load_scan(scans[name]).pixels for name in book}
        texture = fit_book(images.values(), len(images))
        for name, pixels in images.items():
            page, ink = formats.read(output / f"{name}.alto.xml").pages[0], PageInk(pixels).mask > 0
            layers = cv2.resize(texture.layers(pixels), ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
            drawn = painted([block for block in page.blocks if block.medium != Medium.TEXT], page, ink.shape)
            methods = {
                "texture": (layers == Layer.TEXT, layers == Layer.DRAWING),
                "run": (painted(page.lines, page, ink.shape) & ~drawn, drawn),
            }
            counts += count_margins(truths[name], page) + count_pixels(truths[name], ink, methods)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path)
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    counts = measure(arguments.pages, arguments.output)

    def share(part: str, whole: str) -> str:
        return f"{counts[part] / counts[whole]:.2%}" if counts[whole] else "-"

    rows = {
        "Running titles and page numbers in a margin": ("placed", "heads"),
        "Running titles and page numbers not read at all": ("unread", "heads"),
        "Body lines in a margin": ("strayed", "body"),
    }
    cells = {row: [f"{counts[a]} of {counts[b]}", share(a, b)] for row, (a, b) in rows.items()}
    print_table(f"{counts['pages']} pages", ["Count", "Share"], cells)
    columns = ["text", "drawing", "text ink", "drawing ink"]
    found = {method: [share(f"{method} {name}", name) for name in columns] for method in ("texture", "run")}
    print_table("Pixels found", columns, found)


if __name__ == "__main__":
    main()
