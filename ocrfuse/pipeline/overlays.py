"""Pictures of each page's texture, book by book."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ocrfuse.files.names import numbered_name
from ocrfuse.formats.scans import count_pages, load_scan
from ocrfuse.layout.figures.texture import BookTexture, Layer, fit_book
from ocrfuse.model.errors import InputError
from ocrfuse.model.pixels import Pixels
from ocrfuse.pipeline.batch.inputs import find_sources
from ocrfuse.runfolder.store import Store

LONGEST_SIDE = 1600
LEARNT_FROM = 100  # pages of a book at most, evenly spread
TINTS = {
    Layer.BACKGROUND: (255, 255, 255),
    Layer.TEXT: (255, 200, 150),
    Layer.DRAWING: (130, 130, 255),
}  # BGR


class _ScanPage(NamedTuple):
    path: Path
    position: int
    name: str


def write_overlays(pages: Sequence[Path], output: Path) -> Iterator[str | InputError]:
    """The name of each file as it is written, or why a page was left out."""
    books: dict[Path, list[_ScanPage]] = {}
    for source in find_sources(pages, output):
        try:
            count = count_pages(source.path)
        except InputError as error:
            yield error
            continue
        scans = [_ScanPage(source.path, n, numbered_name(source.name, n, count)) for n in range(count)]
        books.setdefault(source.path.parent if count == 1 else source.path, []).extend(scans)
    with Store(output) as store:
        for book in books.values():
            yield from _write_book(book, store)


def _write_book(book: list[_ScanPage], store: Store) -> Iterator[str | InputError]:
    texture = None
    for page in book:
        try:
            pixels = load_scan(page.path, page.position).pixels
        except InputError as error:
            yield error
            continue
        if texture is None:
            others = [other for other in book[:: len(book) // LEARNT_FROM + 1] if other is not page]
            texture = fit_book(_readable(pixels, others), len(others) + 1)
        file = f"{page.name}.texture.png"
        store.amend(f"/{file}", {file: _overlay(pixels, texture)})
        yield file


def _readable(first: Pixels, others: list[_ScanPage]) -> Iterator[Pixels]:
    yield first
    for page in others:
        with contextlib.suppress(InputError):  # it is reported in its turn
            yield load_scan(page.path, page.position).pixels


def _overlay(pixels: Pixels, texture: BookTexture) -> bytes:
    zoom = min(LONGEST_SIDE / max(pixels.shape), 1)
    size = [max(round(extent * zoom), 1) for extent in pixels.shape[::-1]]
    grey = cv2.cvtColor(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA), cv2.COLOR_GRAY2BGR)
    tints = np.array([TINTS[layer] for layer in Layer], np.uint8)[texture.layers(pixels)]
    tinted = cv2.multiply(grey, cv2.resize(tints, size, interpolation=cv2.INTER_NEAREST), scale=1 / 255)
    return cv2.imencode(".png", tinted)[1].tobytes()
