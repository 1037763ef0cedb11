"""The METS files and IIIF manifests among the PAGES of a command. Each is one document."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from ocrfuse.config.job import Job
from ocrfuse.files.addresses import is_address
from ocrfuse.formats import images
from ocrfuse.formats.manifests.listing import Listing
from ocrfuse.formats.manifests.reading import MAX_BYTES, is_manifest, read_manifest
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.batch.fetching import Fetcher
from ocrfuse.pipeline.batch.inputs import Source, find_sources, folded

MAX_NAME = 60  # characters
_SCANS = images.SUFFIXES | {".pdf"}
_SUFFIXES = {".xml", ".json", ".jsonld", ".mets"}
# Parts of an address that say what it is, and not which.
_GENERIC = re.compile(r"mets|meta|manifests?|index|iiif|json|xml|v[23]|data|", re.IGNORECASE)
_FOLDERS_OF_A_RUN = {"engines", "truth"}


@dataclass
class OpenManifest:
    given: Path | str  # an address is text
    name: str = ""  # of its document. It comes from `given` alone, so no content decides where files go
    listing: Listing = field(default_factory=lambda: Listing([]))
    may_be_near: bool = True  # whether its addresses may lead to this machine
    problem: str | None = None

    def local_file(self, location: str) -> Path | None:
        """None for an address, and for all that a manifest from the network names."""
        if not isinstance(self.given, Path) or is_address(location):
            return None
        bare = re.sub(r"(?i)^file:(//(localhost(?=/))?)?", "", location)
        # Programs differ on whether they escape a name, and some write Windows's separators.
        paths = [self.given.parent / text for text in (bare, unquote(bare), unquote(bare).replace("\\", "/"))]
        return next(filter(os.path.isfile, paths), paths[0])


def find_inputs(
    job: Job, fetcher: Fetcher, passed_over: dict[str, str]
) -> tuple[list[Source], list[OpenManifest]]:
    """A manifest that cannot be read stops the run only if nothing else is to be read."""
    pages = list(dict.fromkeys(job.pages))
    given = dict.fromkeys(page for page in pages if _is_manifest(page, is_alone=len(pages) == 1))
    files = [Path(page) for page in pages if page not in given]
    # The shell expands `scans/*` to a manifest of those same scans too.
    beside = {file.parent for file in files if file.suffix.lower() in _SCANS}
    manifests = [_opened(page, job, fetcher) for page in given if _folder(page) not in beside]
    if manifests and all(file.suffix.lower() in _SUFFIXES and file.is_file() for file in files):
        manifests += [_opened(file, job, fetcher) for file in files]  # so that a damaged one is named
        files = []
    sources = find_sources(files, job.output, passed_over) if files or not manifests else []
    scans = {os.path.abspath(source.path) for source in sources} if manifests else set()  # noqa: PTH100
    manifests = [manifest for manifest in manifests if not _lists_only(manifest, scans)]
    for page in given.keys() - {manifest.given for manifest in manifests}:
        passed_over[str(page)] = (
            "scans beside it are named too; name it alone to read the pages that it lists"
        )
    if not sources and all(manifest.problem for manifest in manifests):
        raise InputError("\n".join(manifest.problem or "" for manifest in manifests))
    _name(manifests, sources)
    return sources, manifests


def _is_manifest(page: Path | str, *, is_alone: bool) -> bool:
    if isinstance(page, str):
        return True
    if page.suffix.lower() in _SCANS or not os.path.isfile(page):  # noqa: PTH113 (it never raises)
        return False
    return is_manifest(page) or (is_alone and page.suffix.lower() in _SUFFIXES)


def _folder(page: Path | str) -> Path | None:
    return page.parent if isinstance(page, Path) else None


def _lists_only(manifest: OpenManifest, scans: set[str]) -> bool:
    """Whether the other PAGES hold its images already."""
    pages = [page for page in manifest.listing.pages if page.locations] if scans else []
    files = ([manifest.local_file(location) for location in page.locations] for page in pages)
    return bool(pages) and all(any(f and os.path.abspath(f) in scans for f in own) for own in files)  # noqa: PTH100


def _opened(given: Path | str, job: Job, fetcher: Fetcher) -> OpenManifest:
    manifest = OpenManifest(given.absolute() if job.scheduler and isinstance(given, Path) else given)
    try:
        if isinstance(given, Path):
            with given.open("rb") as file:
                data, address = file.read(MAX_BYTES + 1), ""
        else:
            data, address, manifest.may_be_near = fetcher.manifest(given)
        manifest.listing = read_manifest(data, address, job.file_group)
    except (InputError, OSError) as error:
        manifest.problem = f"{given}: {getattr(error, 'strerror', None) or error}"
    return manifest


def _name(manifests: Sequence[OpenManifest], sources: Sequence[Source]) -> None:
    names = (name for source in sources if manifests for name in (source.name, source.folder or ""))
    taken = _FOLDERS_OF_A_RUN | {folded(name.partition("/")[0]) for name in names}
    for manifest in manifests:
        manifest.name = wanted = _wanted_name(manifest.given)
        number = 1
        while folded(manifest.name) in taken:
            number += 1
            manifest.name = f"{wanted}-{number}"
        taken.add(folded(manifest.name))


def _wanted_name(given: Path | str) -> str:
    """The last part that tells it from others: `b12` for `b12/mets.xml` and for `https://host/mets?id=b12`."""
    if isinstance(given, Path):
        parts = list(Path(os.path.abspath(given)).parts)  # noqa: PTH100
    else:
        path, _, query = given.partition("#")[0].partition("?")
        named = re.findall(r"(?i)(?:^|&)(?:\w*id|identifier|ppn|urn|ark)=([^&]*)", query)
        parts = [unquote(part) for part in (*path.split("/")[2:], *named)]
    bare = (
        re.sub(r"(?i)([._-](mets|manifest))?(\.(xml|json|jsonld))?$", "", part) for part in reversed(parts)
    )
    safe = (re.sub(r"[^\w\u0300-\u036f-]+", "-", part)[-MAX_NAME:].strip("-") for part in bare)
    return next((name for name in safe if not _GENERIC.fullmatch(name)), "document")
