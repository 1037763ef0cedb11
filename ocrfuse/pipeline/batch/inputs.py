"""From the PAGES of a command to the files to read, each with the name that its results get."""

import glob
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ocrfuse.formats import image_kinds, images
from ocrfuse.model.errors import InputError, UsageError
from ocrfuse.runfolder.report import some_names
from ocrfuse.runfolder.store import is_own_document

_SUFFIXES = images.SUFFIXES | {".pdf"}
_BESIDE_SCANS = {".xml", ".txt", ".json", ".hocr", ".html", ".yaml", ".md", ".csv", ".tsv", ".md5", ".db"}
_WILDCARD = re.compile(r"[*?\[]")


@dataclass(frozen=True, slots=True)
class Source:
    path: Path
    name: str  # relative to the output folder, with no suffix
    folder: str | None = None  # the document that the single pages of its folder make up


def find_sources(
    given: Sequence[Path | str], output: Path, passed_over: dict[str, str] | None = None
) -> list[Source]:
    """Folders are searched all the way down and mirrored. With no PAGES, the images in the current folder.

    Files that look like images and will not be read are entered in `passed_over`, each with the reason.
    """
    if address := next((page for page in given if isinstance(page, str)), None):
        raise UsageError(f"{address}: only `ocrfuse run` takes an address")
    pages = [Path(page) for page in given]
    found: dict[str, Source] = {}
    others: dict[str, str] = {}
    # The shell expands `scans/*` to the transcriptions too.
    for page in [page for page in pages if not _is_beside_scans(page)] or pages:
        unread: dict[str, str] = {}
        try:
            sources = list(_expand(page, output, unread))
        except OSError as error:
            raise InputError(f"{error.filename or page}: {error.strerror}") from None
        if not sources:
            cause = "holds no images" if page.is_dir() else "no such file, folder or match"
            raise UsageError(f"{page}: {cause}{_but_for(unread)}")
        others |= unread
        for source in sources:
            found.setdefault(os.path.abspath(source.path), source)  # noqa: PTH100
    if not pages:
        for path in _scans_among(sorted(Path().iterdir(), key=_natural), others):
            if path.suffix.lower() == ".pdf":
                others[str(path)] = "a PDF is read only if it or its folder is named"
            else:
                found[str(path)] = _in_folder(path, Path())
        if not found:
            raise UsageError(
                "no pages: name files or folders, or run where there are images or an ocrfuse.yaml"
                + _but_for(others)
            )
    if passed_over is not None:
        passed_over |= {p: why for p, why in others.items() if os.path.abspath(p) not in found}  # noqa: PTH100
    return _told_apart(list(found.values()))


def _but_for(passed_over: dict[str, str]) -> str:
    named = [f"{path} ({reason})" for path, reason in passed_over.items()]
    return f"; passed over {some_names(named)}" if named else ""


def _expand(page: Path, output: Path, passed_over: dict[str, str]) -> Iterator[Source]:
    if page.is_dir():
        yield from (_in_folder(path, page) for path in _scans_among(_walk(page, output), passed_over))
    elif page.exists():
        yield _source(page, page.parent)
    elif _WILDCARD.search(str(page)):
        root = next(parent for parent in page.parents if parent.is_dir() or not _WILDCARD.search(str(parent)))
        matches = glob.glob(str(page.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
        for match in sorted((root / name for name in matches), key=_natural):
            if output.resolve() not in match.resolve().parents or root.resolve() == output.resolve():
                paths = _walk(match, output) if match.is_dir() else [match]
                yield from (_in_folder(path, root) for path in _scans_among(paths, passed_over))


def _walk(folder: Path, output: Path) -> Iterator[Path]:
    for entry in sorted(folder.iterdir(), key=_natural):
        if not entry.is_dir():
            yield entry
        elif not entry.name.startswith(".") and _is_worth_entering(entry, output):
            yield from _walk(entry, output)


def _scans_among(paths: Iterable[Path], passed_over: dict[str, str]) -> Iterator[Path]:
    for path in paths:
        suffix, is_hidden = path.suffix.lower(), path.name.startswith(".")
        if suffix in _SUFFIXES and not is_hidden:
            if not path.is_dir() and not (suffix == ".pdf" and is_own_document(path)):
                yield path
        elif suffix not in _BESIDE_SCANS and image_kinds.looks_like_image(path):
            reason = f"{suffix} files are not read" if suffix else "its name has no ending"
            passed_over[str(path)] = "it is hidden" if is_hidden else reason


def _is_worth_entering(folder: Path, output: Path) -> bool:
    """Not this run's results, nor any run's images for a viewer, nor a link that leads in a circle."""
    if folder.suffix == ".iiif" and is_own_document(folder):
        return False
    real = folder.resolve()
    return real != output.resolve() and real not in {parent.resolve() for parent in folder.absolute().parents}


def _is_beside_scans(path: Path) -> bool:
    return path.suffix.lower() in _BESIDE_SCANS and os.path.isfile(path)  # noqa: PTH113 (it never raises)


def _natural(path: Path) -> list[str | int]:
    """Page 2 before page 10."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", str(path).lower()))]


def _source(path: Path, root: Path) -> Source:
    return Source(path, path.relative_to(root).with_suffix("").as_posix())


def _in_folder(path: Path, root: Path) -> Source:
    folder = root.resolve().name if path.parent == root else path.parent.relative_to(root).as_posix()
    return replace(_source(path, root), folder=folder or "pages")


def _told_apart(sources: list[Source]) -> list[Source]:
    """Files that would share a name get their folders in it, failing which their suffixes."""
    if clashing := _clashing(sources):
        root = os.path.commonpath([os.path.abspath(source.path.parent) for source in clashing])  # noqa: PTH100
        # A folder is renamed whole, so that its pages stay together.
        folders = {source.path.parent for source in clashing}
        sources = [
            _with_folders(s, Path(root)) if s in clashing or (s.folder and s.path.parent in folders) else s
            for s in sources
        ]
        clashing = _clashing(sources)
        sources = [replace(s, name=f"{s.name}-{s.path.suffix[1:]}") if s in clashing else s for s in sources]
    if clashing := _clashing(sources):
        first, second, *_ = sorted(clashing, key=lambda source: folded(source.name))
        raise UsageError(f"{first.path} and {second.path} would have the same result file: rename one")
    return sources


def _with_folders(source: Source, root: Path) -> Source:
    relative = Path(os.path.relpath(source.path, root))
    if len(relative.parts) <= len(Path(source.name).parts):
        return source
    return Source(
        source.path, relative.with_suffix("").as_posix(), source.folder and relative.parent.as_posix()
    )


def _clashing(sources: Sequence[Source]) -> set[Source]:
    counts = Counter(folded(source.name) for source in sources)
    return {source for source in sources if counts[folded(source.name)] > 1}


def folded(name: str) -> str:
    """Some disks tell neither case nor the forms of an accent apart."""
    return unicodedata.normalize("NFC", name).casefold()
