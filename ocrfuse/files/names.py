"""Find OCR files, and tell from their names which ones hold the same page."""

import os
import re
import unicodedata
from pathlib import Path

from ocrfuse.model.errors import InputError

_HTML = (".html", ".htm", ".xhtml")
MARKDOWN = (".md", ".markdown")
# Those that keep the most come first.
_ENDINGS = (
    *(".layout.xml", ".alto.xml", ".alto3.xml", ".alto2.xml", ".page.xml", ".xml", ".alto", ".page"),
    *(".hocr", *_HTML, ".txt", *MARKDOWN),
)
_FORMAT_TAGS = r"layout|alto[234]?|flat-alto|page|abbyy|hocr"
_EXTENSION = r"\.(?:[a-z][a-z0-9]{1,4}|markdown)"
_FORMAT_ENDING = re.compile(rf"(?<=.)(\.({_FORMAT_TAGS}))*{_EXTENSION}$", re.IGNORECASE)
_PAGE_ENDING = re.compile(rf"(?<=.)(\.(gt|ocr|{_FORMAT_TAGS}))*{_EXTENSION}$", re.IGNORECASE)
_METS_OR_TEI = re.compile(rb"<(\w+:)?(mets|TEI)[\s>]")
_HOCR = re.compile(rb"ocr_page|ocr_line|ocr-system")
_HEAD_BYTES = 65536


def page_name(path: str | Path) -> str:
    """`p1` for `p1.alto.xml`, `p1.gt.txt` and `p1.JPG` alike."""
    # macOS stores accents decomposed; the same name from elsewhere must pair with it.
    return unicodedata.normalize("NFC", _PAGE_ENDING.sub("", Path(path).name))


def numbered_name(name: str, index: int, count: int) -> str:
    """The name for one of a file's `count` pages: `book-0001` for the first of several."""
    return f"{name}-{index + 1:04}" if count > 1 else name


def name_without_format(path: Path) -> str:
    """Like `page_name`, but a transcription stays marked as one: `p1.gt` for `p1.gt.xml`."""
    return _FORMAT_ENDING.sub("", path.name)


def ocr_files(folder: str | Path, *, transcripts: bool = False) -> dict[str, list[Path]]:
    """The OCR files under a folder, by relative path and page name. Each list has its best format first.

    `transcripts` adds Markdown and all HTML, which in most folders are notes and reports.
    """
    pages: dict[str, list[Path]] = {}
    for parent, folders, names in os.walk(folder, onerror=_refuse_folder):
        folders[:] = [name for name in folders if not name.startswith(".") and name != "engines"]
        relative = Path(parent).relative_to(folder)
        for path in (Path(parent, name) for name in names):
            if not (holds_ocr(path) or (transcripts and _may_be_transcript(path))):
                continue
            key = unicodedata.normalize("NFC", (relative / page_name(path)).as_posix())
            pages.setdefault(key, []).append(path)
    return {key: sorted(pages[key], key=_rank) for key in sorted(pages)}


def best_file(files: list[Path], *, transcription: bool = False) -> Path:
    """Of one page's files from `ocr_files`, the best that is (or is not) marked `.gt.`, if there is one."""
    return min(files, key=lambda path: (".gt." in path.name.lower()) != transcription)


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"{error.filename}: {error.strerror}")


def _rank(path: Path) -> tuple[int, str]:
    name = path.name.lower()
    return next(rank for rank, ending in enumerate(_ENDINGS) if name.endswith(ending)), path.name


def _may_be_transcript(path: Path) -> bool:
    return not path.name.startswith(".") and path.suffix.lower() in (*_HTML, *MARKDOWN) and path.is_file()


def holds_ocr(path: Path) -> bool:
    name = path.name.lower()
    if name.startswith(".") or not name.endswith(_ENDINGS) or name.endswith(MARKDOWN) or not path.is_file():
        return False
    if not name.endswith((".xml", *_HTML)):
        return True
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")  # without its zeros, UTF-16 markup is ASCII
    except OSError:
        return True  # reading it will report the cause
    return bool(_HOCR.search(head)) if name.endswith(_HTML) else not _METS_OR_TEI.search(head)
