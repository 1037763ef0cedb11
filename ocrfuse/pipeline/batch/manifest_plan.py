"""The pages of a manifest as tasks. An image is fetched when its turn comes, while others are being read."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ocrfuse.config.job import Job
from ocrfuse.files.addresses import is_address
from ocrfuse.formats import images
from ocrfuse.formats.manifests.listing import ListedPage
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.batch.fetching import Fetcher
from ocrfuse.pipeline.batch.manifests import OpenManifest
from ocrfuse.pipeline.batch.plan import ExistingOcr, OcrFiles, Task, sample_pages


@dataclass(frozen=True, slots=True)
class _PageFile:
    path: Path
    url: str | None = None
    frames: int = 1
    problem: str | None = None


def listed_pages(manifest: OpenManifest) -> dict[str, tuple[int, ListedPage]]:
    """By the name of its results: each page's place, and the page. Those with no image are left out."""
    numbered = enumerate(manifest.listing.pages, 1)
    return {_page_name(manifest, n): (n, page) for n, page in numbered if page.locations or page.problem}


def _page_name(manifest: OpenManifest, number: int) -> str:
    return f"{manifest.name}/{number:04}"


def manifest_tasks(
    job: Job, manifest: OpenManifest, existing: ExistingOcr, fetcher: Fetcher, passed_over: dict[str, str]
) -> Iterator[Task]:
    document = manifest.name
    if manifest.problem:
        task = Task(document, Path(manifest.given), document, problem=manifest.problem, is_listed=True)
        yield replace(task, completes=(document,))
        return
    pages = listed_pages(manifest)
    for number, page in enumerate(manifest.listing.pages, 1):
        if (name := _page_name(manifest, number)) not in pages:
            label = f" ({page.label})" if page.label else ""
            passed_over[name] = f"{manifest.given} lists no image for this page{label}"
    files: dict[str, _PageFile] = {}

    def file_of(name: str) -> _PageFile:
        if name not in files:
            files[name] = _find(manifest, name, pages[name][1], fetcher)
        return files[name]

    sampled = map(file_of, sample_pages(list(pages)) if job.is_auto else ())
    samples = tuple((file.path, 0) for file in sampled if not file.problem)
    stems = Counter(_stem(page) for _, page in pages.values())
    uses: Counter[Path] = Counter()
    for name, (number, page) in pages.items():
        file = file_of(name)
        best = next(filter(is_address, page.locations), file.url)
        if file.url and not file.problem and best != file.url:
            passed_over[_printable(best)] = (
                f"it was refused, so {name} is read from an image that may be smaller"
            )
        # A file of several pages is listed once for each.
        index = min(uses[file.path], file.frames - 1)
        uses[file.path] += 1
        task = Task(name, file.path, document, index, number, problem=file.problem, samples=samples)
        completes = (document,) * (name == next(reversed(pages)))
        task = replace(task, label=page.label, url=file.url, is_listed=True, completes=completes)
        keys = [(name, 0)] + [(_stem(page), 0)] * (stems[_stem(page)] == 1)
        yield existing.added_to(task, partial(OcrFiles.first, keys=keys, index=number - 1))
    for file in files.values():
        if file.frames > (read := uses[file.path]):
            passed_over[file.url or str(file.path)] = (
                f"it holds {file.frames} pages, and is listed for {read}"
            )


def _find(manifest: OpenManifest, name: str, page: ListedPage, fetcher: Fetcher) -> _PageFile:
    """A file on this machine comes before any download, as OCR-D lists both for an image that it has."""
    local = [path for location in page.locations if (path := manifest.local_file(location))]
    urls = [location for location in page.locations if not manifest.local_file(location)]
    # In a library's METS, the masters are often paths on the library's own machines.
    urls = [url for url in urls if is_address(url)] or urls
    path, url = next(filter(os.path.isfile, local), None), None
    try:
        if page.problem:
            raise InputError(page.problem)
        if not path and urls:
            path, url = fetcher.image(manifest.name, name, urls, may_be_near=manifest.may_be_near)
        if not path:
            raise InputError(f"{local[0]}: no such file")
        return _PageFile(path, url, images.count_pages(path))
    except InputError as error:
        # Nothing opens the file of a page that has a problem, but the report names it.
        url = url or (_printable(urls[0]) if urls and not path else None)
        path = path or (fetcher.path(manifest.name, url) if url else next(iter(local), Path(manifest.name)))
        return _PageFile(Path(_printable(path)), url, problem=_printable(error))


def _printable(text: object) -> str:
    """A manifest may hold anything, a terminal's control codes included."""
    return "".join(character if character.isprintable() else "?" for character in str(text))


def _stem(page: ListedPage) -> str:
    return PurePosixPath(unquote(page.locations[0].partition("?")[0])).stem if page.locations else ""
