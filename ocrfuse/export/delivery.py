"""A document as the BnF takes it: a folder with an ALTO file for each page, and a METS manifest."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from datetime import date
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from ocrfuse.config.job import Job
from ocrfuse.export.page_breaks import join_across_pages
from ocrfuse.files.digests import digest
from ocrfuse.formats.bnf import file_name
from ocrfuse.formats.bnf.conventions import conform
from ocrfuse.formats.bnf.writer import Header, render_page
from ocrfuse.formats.catchwords import with_catchwords_checked
from ocrfuse.formats.mets import ManifestFile, render_manifest
from ocrfuse.model import Document, Page, Step
from ocrfuse.model.errors import InputError
from ocrfuse.quality.delivery.assessment import mark_words, page_indicators
from ocrfuse.quality.delivery.rates import DeliveryRates
from ocrfuse.vote.learned.profile import load_profile

MANIFEST = "manifest.xml"


def write_delivery(name: str, layouts: Iterable[Document], job: Job, folder: Path) -> None:
    """Each of the `layouts` holds one page."""
    title, coefficient = PurePosixPath(name).name, _coefficient(job)
    steps: deque[list[Step]] = deque()  # of the pages that are held back

    def pages() -> Iterator[Page]:
        for layout in layouts:
            steps.append(layout.steps)
            conform(layout.pages[0], job.lang[0])
            yield layout.pages[0]

    folder.mkdir()
    rates, entries, today = DeliveryRates(), [], date.today()
    for number, page in enumerate(join_across_pages(with_catchwords_checked(pages())), 1):
        page.number = number
        marks = mark_words(page, job.illegible_below)
        data = render_page(
            page, marks, Header(title, today, steps.popleft(), page_indicators(page, marks, rates))
        )
        (folder / file_name(number)).write_bytes(data)
        entries.append(ManifestFile(file_name(number), len(data), digest(data), page.label))
    software = f"ocrfuse {version('ocrfuse')}"
    (folder / MANIFEST).write_bytes(render_manifest(title, software, _figures(rates, coefficient), entries))


def _coefficient(job: Job) -> float:
    """Only a profile that was fitted on the collection has measured one."""
    value = load_profile(job.profile).about.get("bnf_coefficient", 1.0) if job.profile else 1.0
    if not isinstance(value, int | float) or not 0 <= value < math.inf:
        raise InputError(f"{job.profile}: bnf_coefficient is {value!r:.40}, not a positive number")
    return round(value, 4)


def _figures(rates: DeliveryRates, coefficient: float) -> dict[str, str]:
    figures = {
        "grade": "raw" if rates.is_raw_ocr else "guaranteed",
        "words": str(rates.every.words),
        "disqualifiedWords": str(rates.disqualified_words),
        "ratedWords": str(rates.rated.words),
        "coefficient": f"{coefficient:.4f}",
    }
    if rates.corrected is not None:
        figures |= {
            "rawRate": f"{rates.raw:.3f}",
            "correctedRate": f"{rates.corrected:.3f}",
            "calibratedRate": f"{min(rates.corrected * coefficient, 100):.3f}",
        }
    return figures
