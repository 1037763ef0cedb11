"""Read the page images of a METS file, in version 1 or 2, as libraries and OCR-D write it."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from ocrfuse.files.addresses import joined
from ocrfuse.formats.images import SUFFIXES
from ocrfuse.formats.manifests.listing import ListedPage, Listing, clean_label
from ocrfuse.formats.parsing import Element, children
from ocrfuse.model.errors import InputError

# By a word of a group's USE, the lowest first. Other groups, such as OCR-D's binarised images, have rank 0.
_RANKS = {
    **dict.fromkeys(["MASTER", "MASTERS", "ORIGINAL", "ARCHIVE", "ARCHIVAL", "PRESERVATION"], -4),
    **dict.fromkeys(["MAX", "LOCAL", "PRESENTATION"], -3),
    **dict.fromkeys(["DEFAULT", "REFERENCE", "ACCESS"], -2),
    **dict.fromkeys(["MIN", "SMALL", "PREVIEW"], 1),
    **dict.fromkeys(["THUMB", "THUMBS", "THUMBNAIL", "THUMBNAILS", "TEASER"], 2),
}
_OCRD_SCANS, _OCRD_RANK = "OCR-D-IMG", -5
_SMALL = 1  # the rank from which an image is too small to stand in for a missing one
_SERVICE = "application/vnd.kitodo.iiif"


@dataclass(frozen=True, slots=True)
class _ImageFile:
    group: str
    locations: tuple[str, ...]


def read_mets(root: Element, address: str, file_group: str | None) -> Listing:
    files = dict(_image_files(root, address))
    if not files and root.find(".//{*}mptr") is not None:
        raise InputError("it lists other METS files, as for a work in several volumes: name those")
    groups = list(dict.fromkeys(file.group for file in files.values()))
    if file_group and file_group not in groups:
        raise InputError(f"it has no images in a file group {file_group!r}; its groups are {groups}")
    wanted = [file_group] if file_group else _best_first(groups)
    ranks = {group: rank for rank, group in enumerate(wanted)}
    pages = []
    for division, names in _page_divisions(root, files):
        own = [files[name] for name in names if files[name].group in ranks]
        label = clean_label(division.get("ORDERLABEL")) or clean_label(division.get("LABEL"))
        pages += [ListedPage(label, locations) for locations in _images_of(own, ranks)]
    if not any(page.locations for page in pages):  # no structure names them, so their own order counts
        pages = [ListedPage(None, file.locations) for file in files.values() if file.group == wanted[0]]
    return Listing(pages, _title(root))


def _image_files(root: Element, address: str) -> Iterator[tuple[str, _ImageFile]]:
    for number, group in enumerate(root.iterfind("{*}fileSec//{*}fileGrp"), 1):
        use = _use(group)
        for file in children(group, "file"):
            kind = file.get("MIMETYPE", "").lower()
            hrefs = [
                str(value).strip()
                for place in children(file, "FLocat")
                for name, value in place.items()
                if str(name).rpartition("}")[2] in ("href", "LOCREF") and value.strip()
            ]
            if kind == _SERVICE:
                bases = [href.removesuffix("/info.json").rstrip("/") for href in hrefs]
                hrefs = [f"{base}/full/{size}/0/default.jpg" for base in bases for size in ("max", "full")]
            is_named_so = any(PurePosixPath(href).suffix.lower() in SUFFIXES for href in hrefs)
            if hrefs and (kind.startswith("image/") or is_named_so):
                name = use or file.get("USE") or group.get("ID") or str(number)
                locations = tuple(joined(address, href) for href in hrefs)
                yield file.get("ID") or locations[0], _ImageFile(name, locations)


def _use(element: Element) -> str | None:
    """An element without a USE has that of its group."""
    return next(filter(None, (own.get("USE") for own in (element, *element.iterancestors()))), None)


def _best_first(groups: list[str]) -> list[str]:
    ranked = sorted(groups, key=_rank)
    return [group for group in ranked if _rank(group) < _SMALL] or ranked[:1]


def _rank(group: str) -> int:
    if group.upper().startswith("OCR-D-"):
        return _OCRD_RANK if group.upper() == _OCRD_SCANS else 0
    return max((_RANKS[word] for word in re.findall("[A-Z]+", group.upper()) if word in _RANKS), default=-1)


def _images_of(files: list[_ImageFile], ranks: dict[str, int]) -> list[tuple[str, ...]]:
    """The locations of each of a division's pages. Its files in lesser groups stand in for the best."""
    files = sorted(files, key=lambda file: ranks[file.group])
    best = [file for file in files if file.group == files[0].group]
    if len(best) > 1:  # a leaf with both its sides, or a whole volume
        return [file.locations for file in best]
    # What OCR-D derives from a scan may be cropped, or be a single line.
    others = [file for file in files[1:] if _rank(file.group) != 0]
    return [tuple(dict.fromkeys(place for file in best + others for place in file.locations))]


def _page_divisions(root: Element, files: dict[str, _ImageFile]) -> list[tuple[Element, list[str]]]:
    """Those of the physical structMap in order, each with the IDs of its images."""
    maps = [*children(root, "structMap"), *root.iterfind("{*}structSec/{*}structMap")]
    for structure in sorted(maps, key=lambda m: "physical" not in m.get("TYPE", "").lower()):
        pages = list(_pages_under(structure, files))
        if any(names for _, names in pages):
            return pages
    return []


def _pages_under(parent: Element, files: dict[str, _ImageFile]) -> Iterator[tuple[Element, list[str]]]:
    divisions = list(children(parent, "div"))
    if all(_order(division) < math.inf for division in divisions):
        divisions.sort(key=_order)
    for division in divisions:
        pointers = (part for pointer in children(division, "fptr") for part in pointer.iter())
        names = [name for name in dict.fromkeys(p.get("FILEID", "") for p in pointers) if name in files]
        is_page = division.get("TYPE", "").lower() == "page"
        inner = [] if is_page and names else list(_pages_under(division, files))
        if is_page and inner:  # each of its files has a division of its own
            yield division, list(dict.fromkeys(name for _, own in inner for name in own))
        elif inner:  # a file of the whole volume is its cover picture
            yield from inner
        elif names or is_page:
            yield division, names


def _order(division: Element) -> float:
    value = division.get("ORDER", "").strip()
    return float(value) if value.isdecimal() else math.inf


def _title(root: Element) -> str | None:
    sections = [*children(root, "dmdSec"), *filter(_is_descriptive, root.iterfind("{*}mdSec//{*}md"))]
    paths = ".//{*}mods/{*}titleInfo/{*}title", ".//{*}title"
    stated = next(
        (title for path in paths for section in sections if (title := section.findtext(path))), None
    )
    return clean_label(stated) or clean_label(root.get("LABEL"))


def _is_descriptive(metadata: Element) -> bool:
    return (_use(metadata) or "DESCRIPTIVE").upper() == "DESCRIPTIVE"
