"""Checks of a file's name and of its identifiers (5.5, 7.1)."""

import re
from collections import Counter

from ocrfuse.formats.alto import SPACES
from ocrfuse.formats.bnf import ID_CODES
from ocrfuse.formats.parsing import Element, descendants, local_name
from ocrfuse.quality.delivery.findings import AltoFile, Severity, finite, label

_FILE_NAME = re.compile(r"([0-9]{8})\.xml", re.IGNORECASE)
_IMAGE_NAME = re.compile(r"([0-9]{8})\.(tif|TIF|jpg|JPG)")
_PAGE_ID = re.compile(r"PAG_([0-9]{8})")
_REFERENCES = ("STYLEREFS", "TAGREFS", "IDNEXT", "PROCESSING", "PROCESSINGREFS")


def check_naming(file: AltoFile) -> None:
    name = _FILE_NAME.fullmatch(file.path.name)
    if not name:
        severity = Severity.MAJOR if file.is_bnf else Severity.WARNING
        file.report(None, severity, "naming", "the name is not a page's number, as in 00000001.xml")
    if not file.is_bnf:
        return
    source = next(descendants(file.root, "fileName"), None)
    image = None if source is None else _IMAGE_NAME.fullmatch(source.text or "")
    if not image:
        file.report(source, Severity.MAJOR, "naming", "fileName is not like 00000001.tif or 00000001.jpg")
    elif name and image[1] != name[1]:
        file.report(source, Severity.MAJOR, "naming", f"the image {image[0]} is another page's")
    for page in descendants(file.root, "Page"):
        if name and (stated := _PAGE_ID.fullmatch(page.get("ID", ""))) and stated[1] != name[1]:
            file.report(page, Severity.MAJOR, "naming", f"{label(page)} is in another page's file")
        elif name and finite(page, "PHYSICAL_IMG_NR") not in (None, 1, int(name[1])):
            # The specification's examples count the images of the file, and so always have 1.
            file.report(page, Severity.WARNING, "naming", "PHYSICAL_IMG_NR is not the file's number")


def check_identifiers(file: AltoFile) -> None:
    seen: dict[str, object] = {}
    for element in file.root.iter("*"):
        if (name := element.get("ID")) is None:
            continue
        if name in seen:
            message = f"{label(element)} repeats the ID of line {seen[name]}"
            file.report(element, Severity.MAJOR, "identifiers", message)
        seen.setdefault(name, element.sourceline)
    for element in file.root.iter("*"):
        for attribute in _REFERENCES:
            for name in element.get(attribute, "").split():
                if name not in seen:
                    message = f"{attribute} names {name[:60]!r}, which is no element's ID"
                    file.report(element, Severity.ERROR, "identifiers", message)
    if file.is_bnf:
        if not re.fullmatch(r"alto\.[0-9]{6,8}", file.root.get("ID", "")):
            file.report(file.root, Severity.MAJOR, "identifiers", "the root's ID is not like alto.1234567")
        for page in descendants(file.root, "Page"):
            _check_numbering(file, page)


def _check_numbering(file: AltoFile, page: Element) -> None:
    prefix = page.get("ID", "")
    if not _PAGE_ID.fullmatch(prefix):
        file.report(page, Severity.MAJOR, "identifiers", f"{label(page)} needs an ID like PAG_00000001")
        return
    for space in descendants(page, *SPACES.values()):
        if space.get("ID") not in (None, wanted := f"{prefix}_{local_name(space)}"):
            file.report(space, Severity.MAJOR, "identifiers", f"{label(space)} needs the ID {wanted}")
    last: Counter[str] = Counter()
    for element in descendants(page, *ID_CODES):
        code = ID_CODES[local_name(element)]
        if not (match := re.fullmatch(f"{prefix}_{code}([0-9]{{6}})", element.get("ID", ""))):
            message = f"{label(element)} needs an ID like {prefix}_{code}000001"
            file.report(element, Severity.MAJOR, "identifiers", message)
        # The schema puts the margins first, wherever they come in the reading.
        elif next(element.iterancestors("{*}PrintSpace"), None) is not None:
            if int(match[1]) < last[code]:
                message = f"{label(element)} comes after number {last[code]}"
                file.report(element, Severity.WARNING, "identifiers", message)
            last[code] = int(match[1])
