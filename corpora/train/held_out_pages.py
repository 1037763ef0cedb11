"""The pages that the vote is fitted on: documents that the print model never saw, and generated pages.

Each page is read once and kept with its line images, so that another print model costs only its own time.
"""

import pickle
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import TypeVar
from unicodedata import normalize

from corpora.generator.alphabet import spelled
from corpora.generator.office import write_office_pages
from corpora.generator.pages import write_random_pages
from corpora.train.manifest import page_image, training_pages
from corpora.train.real_lines import SET_ASIDE, zipped_lines
from ocrfuse.config.loading import build_job
from ocrfuse.engines.base import AnyEngine
from ocrfuse.engines.crnn import Crnn, CrnnOptions
from ocrfuse.engines.rapidocr import RapidOCR, RapidOCROptions
from ocrfuse.engines.tesseract import Tesseract, TesseractOptions
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.ink.line import LineInk
from ocrfuse.isolation.packing import pack_glyphs, unpack_glyphs
from ocrfuse.model import Glyph
from ocrfuse.model.languages import letters_by_script, scripts, scripts_in
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.column import Voter

PAGES_OF_A_DOCUMENT = 7
# The zipped books have no pages: so many of their lines make one.
LINES_OF_A_PAGE, PAGES_OF_A_BOOK = 25, {"de-Latf": 2, "grc": 6}
# For each kind, what writes its pages, and how many there are in each language.
GENERATED = {
    "office": (write_office_pages, {"en": 36, "fr": 3, "de": 2, "cs": 3, "ro": 2, "vi": 4, "ru": 3}),
    "book": (write_random_pages, {"fr": 16, "en": 12, "ru": 6, "grc": 2}),
}

T = TypeVar("T")


@dataclass
class HeldOutPage:
    kind: str
    document: str
    language: str
    page: TranscribedPage


def held_out_pages(corpus: Path, work: Path, models: dict[str, Path]) -> list[HeldOutPage]:
    """Each of these print models votes under its name, in place of the shipped one."""
    pages = [*_real_pages(corpus, work), *_zipped_pages(corpus, work), *_generated_pages(work)]
    for held in pages:
        held.page = held.page.of([voter.name for voter in held.page.voters if voter.family != Crnn.name])
    for (name, path), language in product(models.items(), sorted({held.language for held in pages})):
        engine = Crnn(CrnnOptions(model=path), [language])
        if not all(map(engine.reads, scripts([language]))):
            continue
        engine.load()
        folder = work / "print-readings" / engine.identity()[:12]
        for page in (held.page for held in pages if held.language == language):
            key = fingerprint(*(digest(image.pixels.tobytes()) for image in page.images if image is not None))
            _add_voter(page, name, engine, _kept(folder / key, partial(_read_lines, engine, page.images)))
    return pages


def _read_lines(engine: AnyEngine, images: Sequence[LineInk | None]) -> list[list[Glyph]]:
    readings = iter(engine.read_lines([image.pixels for image in images if image is not None]))
    return [[] if image is None else unpack_glyphs(pack_glyphs(next(readings))) for image in images]


def _add_voter(page: TranscribedPage, name: str, engine: AnyEngine, readings: list[list[Glyph]]) -> None:
    alphabet = frozenset(engine.alphabet() or ())
    read = frozenset(filter(engine.reads, scripts_in(alphabet)))
    page.voters.append(Voter(name, engine.name, alphabet=alphabet, scripts=read))
    for line, reading in zip(page.glyphs, readings, strict=True):
        line.append(reading)


def _real_pages(corpus: Path, work: Path) -> Iterator[HeldOutPage]:
    kinds: dict[str, dict[Path, str]] = defaultdict(dict)
    for page in training_pages(corpus):
        if (document := page["document"]) in SET_ASIDE:
            scans = kinds[page["set"].removeprefix("train/")]
            if list(scans.values()).count(document) < PAGES_OF_A_DOCUMENT:
                scans[page_image(corpus / page["set"], page["name"])] = document
    for kind, scans in kinds.items():
        yield from _read(kind, _language_of(kind), scans, work)


def _zipped_pages(corpus: Path, work: Path) -> Iterator[HeldOutPage]:
    for archive in sorted(corpus.glob("lines/*.zip")):
        yield from _kept(work / "readings" / f"{archive.stem}.pickle", partial(_read_zipped, archive))


def _read_zipped(archive: Path) -> list[HeldOutPage]:
    language = _language_of(archive.stem)
    books: dict[str, list[tuple[LineInk, str]]] = defaultdict(list)
    for book, (image, text) in zipped_lines(archive, only_set_aside=True):
        if set(letters_by_script(text)) == scripts([language]):
            books[book].append((LineInk(image), normalize("NFC", spelled(text))))
    engines: list[AnyEngine] = [
        RapidOCR(RapidOCROptions(), [language]),
        Tesseract(TesseractOptions(), [language]),
    ]
    pages = []
    for book, samples in books.items():
        for start in range(0, len(samples), LINES_OF_A_PAGE)[: PAGES_OF_A_BOOK[language]]:
            images, truths = map(list, zip(*samples[start : start + LINES_OF_A_PAGE], strict=True))
            page = TranscribedPage(f"{book}-{start}", [], [[] for _ in images], truths, {}, images)
            for engine in engines:
                if all(map(engine.reads, scripts([language]))):
                    engine.load()
                    _add_voter(page, engine.name, engine, _read_lines(engine, images))
            pages.append(HeldOutPage(archive.stem, book, language, page))
    return pages


def _language_of(kind: str) -> str:
    return "de-Latf" if kind.startswith("de-fraktur") else kind.partition("-")[0]


def _generated_pages(work: Path) -> Iterator[HeldOutPage]:
    for kind, (write, counts) in GENERATED.items():
        for language, count in counts.items():
            if not (folder := work / "generated" / kind / language).exists():
                write(folder, count, language, 1)
            yield from _read(
                kind, language, {scan: f"{kind}-{scan.stem}" for scan in sorted(folder.glob("*.png"))}, work
            )


def _read(kind: str, language: str, scans: dict[Path, str], work: Path) -> list[HeldOutPage]:
    """`scans` gives each one's document."""

    def read() -> list[HeldOutPage]:
        documents = {scan.stem: document for scan, document in scans.items()}
        job = build_job({"pages": list(scans), "lang": language, "output": work / "run"})
        return [
            HeldOutPage(kind, documents[Path(page.name).name], language, page)
            for page, _ in read_with_truth(job, None, print, only_transcribed=True)
        ]

    return _kept(work / "readings" / f"{kind}-{language}.pickle", read)


def _kept(path: Path, make: Callable[[], T]) -> T:
    if not path.exists():
        write_atomically(path, pickle.dumps(make()))
    loaded: T = pickle.loads(path.read_bytes())
    return loaded
