"""The pages that the vote is fitted on: documents that the print model never saw, and generated pages.

Each page is read once and kept with its line images, so that another print model costs only its own time.
"""

import csv
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from corpora.generator.office import write_office_pages
from corpora.generator.pages import write_random_pages
from corpora.train.real_lines import SET_ASIDE, page_image
from ocrfuse.config.loading import build_job
from ocrfuse.engines.base import AnyEngine
from ocrfuse.engines.crnn import Crnn, CrnnOptions
from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import digest, fingerprint
from ocrfuse.isolation.packing import pack_glyphs, unpack_glyphs
from ocrfuse.model import Glyph
from ocrfuse.model.languages import scripts
from ocrfuse.model.pixels import Pixels
from ocrfuse.training.transcribed import TranscribedPage, read_with_truth
from ocrfuse.vote.column import Voter

LANGUAGES = {"de-fraktur": "de-Latf"}  # any other set's name starts with its language
PAGES_OF_A_DOCUMENT = 7
# For each kind, what writes its pages, and how many there are in each language.
GENERATED = {
    "office": (write_office_pages, {"en": 36, "fr": 3, "de": 2, "cs": 3, "ro": 2, "vi": 4}),
    "book": (write_random_pages, {"fr": 16, "en": 12}),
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
    pages = [*_real_pages(corpus, work), *_generated_pages(work)]
    for held in pages:
        held.page = held.page.of([voter.name for voter in held.page.voters if voter.family != Crnn.name])
    for name, path in models.items():
        for held in pages:
            engine, images = _print_model(path, held.language), held.page.images
            key = fingerprint(
                held.language, *(digest(image.tobytes()) for image in images if image is not None)
            )
            if all(map(engine.reads, scripts([held.language]))):
                kept = work / "print-readings" / engine.identity()[:12] / key
                _add_voter(held.page, name, engine, _kept(kept, partial(_read_lines, engine, images)))
    return pages


@cache
def _print_model(path: Path, language: str) -> Crnn:
    engine = Crnn(CrnnOptions(model=path), [language])
    engine.load()
    return engine


def _read_lines(engine: AnyEngine, images: Sequence[Pixels | None]) -> list[list[Glyph]]:
    readings = iter(engine.read_lines([image for image in images if image is not None]))
    return [[] if image is None else unpack_glyphs(pack_glyphs(next(readings))) for image in images]


def _add_voter(page: TranscribedPage, name: str, engine: AnyEngine, readings: list[list[Glyph]]) -> None:
    page.voters.append(Voter(name, engine.name, alphabet=engine.alphabet()))
    for line, reading in zip(page.glyphs, readings, strict=True):
        line.append(reading)


def _real_pages(corpus: Path, work: Path) -> Iterator[HeldOutPage]:
    kinds: dict[str, dict[Path, str]] = defaultdict(dict)
    with (corpus / "pages.tsv").open(encoding="utf-8") as table:
        for folder, name, document, *_ in csv.reader(table, delimiter="\t"):
            if folder.startswith("train/") and document in SET_ASIDE:
                scans = kinds[folder.removeprefix("train/")]
                if list(scans.values()).count(document) < PAGES_OF_A_DOCUMENT:
                    scans[page_image(corpus / folder, name)] = document
    for kind, scans in kinds.items():
        yield from _read(kind, LANGUAGES.get(kind, kind.partition("-")[0]), scans, work)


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
