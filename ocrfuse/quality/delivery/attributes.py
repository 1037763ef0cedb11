"""Checks that attributes are present and well formed (7.1)."""

import re

from ocrfuse.formats.alto import BLOCKS, SPACES
from ocrfuse.formats.parsing import Element, descendants, local_name, text_at
from ocrfuse.model.roles import BLANK_BODY, BLANK_PAGE
from ocrfuse.quality.delivery.findings import AltoFile, Severity, finite, label

_BOX = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
_NUMBERS = (*_BOX, "ROTATION", "WC", "PHYSICAL_IMG_NR")
_REQUIRED: dict[str, tuple[str, ...]] = {
    "Page": ("ID", "WIDTH", "HEIGHT"),
    **dict.fromkeys((*BLOCKS, "TextLine"), _BOX),
    "String": ("CONTENT",),
}
_REQUIRED_BY_BNF = _REQUIRED | {
    "Page": (*_REQUIRED["Page"], "PHYSICAL_IMG_NR"),
    **dict.fromkeys(SPACES.values(), _BOX),
    "String": (*_BOX, "CONTENT", "WC", "STYLEREFS"),
    "SP": _BOX[:3],
    "HYP": (*_BOX[:3], "CONTENT"),
}
_FORMS = {
    "WD": (re.compile("true|false|0|1"), "true or false"),
    "CC": (re.compile("[0-9, ]*"), "a list of digits"),
    "SUBS_TYPE": (re.compile("HypPart1|HypPart2|Abbreviation"), "HypPart1, HypPart2 or Abbreviation"),
    "language": (re.compile("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"), "a language code"),
}


def check_attributes(file: AltoFile) -> None:
    required = _REQUIRED_BY_BNF if file.is_bnf else _REQUIRED
    severity = Severity.MAJOR if file.is_bnf else Severity.ERROR
    for element in descendants(file.root, *_REQUIRED_BY_BNF):
        if missing := [name for name in required.get(local_name(element), ()) if element.get(name) is None]:
            file.report(element, severity, "attributes", f"{label(element)} lacks {', '.join(missing)}")
        for name, value in element.items():
            if expected := _expected(element, str(name), str(value)):
                message = f"{name!s} of {label(element)} is {value[:40]!r}, not {expected}"
                file.report(element, severity, "attributes", message)
    pages = list(descendants(file.root, "Page"))
    if not pages:
        file.report(file.root, Severity.MAJOR, "attributes", "there is no Page")
    if file.is_bnf:
        _check_header(file)
        for page in pages:
            _check_page_class(file, page)


def _expected(element: Element, name: str, value: str) -> str | None:
    """What a wrong value should have been."""
    if name in _FORMS:
        form, description = _FORMS[name]
        return None if form.fullmatch(value) else description
    if name not in _NUMBERS:
        return None
    number = finite(element, name)
    if number is None:
        return "a number"
    if name == "WC" and not 0 <= number <= 1:
        return "from 0 to 1"
    # Producers give a negative width to the space between words that overlap.
    is_size = name in ("WIDTH", "HEIGHT") and local_name(element) != "SP"
    return "0 or more" if is_size and number < 0 else None


def _check_header(file: AltoFile) -> None:
    if text_at(file.root, "Description/MeasurementUnit") != "pixel":
        file.report(file.root, Severity.MAJOR, "attributes", "MeasurementUnit is not pixel")
    if not text_at(file.root, "Description/OCRProcessing/ocrProcessingStep/processingDateTime"):
        file.report(file.root, Severity.MAJOR, "attributes", "there is no dated ocrProcessingStep")
    if not file.is_utf8:
        file.report(None, Severity.WARNING, "attributes", "the encoding is not UTF-8")


def _check_page_class(file: AltoFile, page: Element) -> None:
    filled = {local_name(space) for space in page if next(descendants(space, *BLOCKS), None) is not None}
    wanted = None if "PrintSpace" in filled else BLANK_BODY if filled else BLANK_PAGE
    stated = page.get("PAGECLASS")
    if wanted and stated != wanted:
        file.report(page, Severity.ERROR, "attributes", f"{label(page)} needs PAGECLASS {wanted}")
    elif not wanted and stated in (BLANK_PAGE, BLANK_BODY):
        file.report(page, Severity.ERROR, "attributes", f"{label(page)} is a {stated}, yet has content")
