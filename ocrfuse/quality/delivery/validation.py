"""Runs the automatic checks (7.1) on ALTO files. Those of one folder are the pages of one document."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from lxml import etree

from ocrfuse.files.names import ocr_files
from ocrfuse.formats.decoding import decode
from ocrfuse.formats.parsing import descendants, local_name, parse_xml
from ocrfuse.formats.reading import load_bytes
from ocrfuse.model.errors import InputError
from ocrfuse.quality.delivery.attributes import check_attributes
from ocrfuse.quality.delivery.findings import AltoFile, Finding, Severity, finite
from ocrfuse.quality.delivery.hyphenation import HyphenationCheck
from ocrfuse.quality.delivery.names import check_identifiers, check_naming
from ocrfuse.quality.delivery.positions import check_overlaps, check_positions
from ocrfuse.quality.delivery.rates import DeliveryRates, is_disqualified
from ocrfuse.quality.delivery.schema import check_schema

VERSION = 1
_CHECKS = (check_naming, check_identifiers, check_attributes, check_positions, check_overlaps)


@dataclass(frozen=True)
class Requirements:
    schema: etree.XMLSchema | None = None
    min_rate: float | None = None  # in per cent
    coefficient: float = 1.0


@dataclass
class DocumentValidation:
    """What the checks found in one document."""

    name: str
    files: int = 0
    rates: DeliveryRates = field(default_factory=DeliveryRates)
    unrated_words: int = 0  # they have no usable WC, and count as 0
    findings: list[Finding] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)

    @property
    def counts(self) -> Counter[Severity]:
        return Counter(finding.severity for finding in self.findings)

    @property
    def accepted(self) -> bool:
        return not self.unreadable and not self.counts[Severity.MAJOR]

    @property
    def rate(self) -> float | None:
        return None if self.unrated_words == self.rates.every.words else self.rates.corrected


class _NotAltoError(InputError):
    pass


def validate(paths: Sequence[Path], requirements: Requirements) -> Iterator[DocumentValidation]:
    named = set(paths)
    folders: dict[Path, dict[str, Path]] = {}
    for path in paths:
        for file in _files_in(path) if path.is_dir() else [path]:
            folders.setdefault(file.parent.resolve(), {}).setdefault(file.name, file)
    validations = (
        _validate_document(sorted(files.values(), key=_page_order), named, requirements)
        for files in folders.values()
    )
    found = False
    for validation in validations:
        if validation.files or validation.unreadable:
            found = True
            yield validation
    if not found:
        raise InputError(f"{paths[0]}: holds no ALTO files")


def to_json(validations: Iterable[DocumentValidation]) -> str:
    documents = [
        {
            "name": validation.name,
            "accepted": validation.accepted,
            "files": validation.files,
            "words": validation.rates.every.words,
            "disqualified_words": validation.rates.disqualified_words,
            "rate": None if validation.rate is None else round(validation.rate, 3),
            "counts": {severity: validation.counts[severity] for severity in Severity},
            "findings": [asdict(finding) for finding in validation.findings],
            "unreadable": validation.unreadable,
        }
        for validation in validations
    ]
    return json.dumps({"format": "ocrfuse-validation", "version": VERSION, "documents": documents}, indent=1)


def _files_in(folder: Path) -> list[Path]:
    files = (file for page in ocr_files(folder).values() for file in page)
    return [file for file in files if file.suffix.lower() in (".xml", ".alto")]


def _page_order(path: Path) -> str:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), path.name)


def _validate_document(paths: list[Path], named: set[Path], requirements: Requirements) -> DocumentValidation:
    is_one_file = len(paths) == 1 and paths[0] in named
    validation = DocumentValidation(str(paths[0] if is_one_file else paths[0].parent))
    pairs = HyphenationCheck()
    for path in paths:
        try:
            file = _read(path)
        except InputError as error:
            if path in named or not isinstance(error, _NotAltoError):
                validation.unreadable.append(f"{path}: {error}")
            continue
        for check in (*_CHECKS, pairs.check):
            check(file)
        if requirements.schema is not None:
            check_schema(file, requirements.schema)
        _count_words(file, validation)
        validation.files += 1
        validation.findings += sorted(file.findings, key=lambda finding: finding.line or 0)
    validation.findings += pairs.unmatched()
    if shortfall := _shortfall(validation, requirements):
        validation.findings.append(Finding(validation.name, None, Severity.MAJOR, "rate", shortfall))
    return validation


def _read(path: Path) -> AltoFile:
    try:
        data = load_bytes(path)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from None
    content = decode(data)
    if not content.strip():
        raise InputError("the file is empty")
    root = parse_xml(content)
    if local_name(root) != "alto":
        raise _NotAltoError(f"its root element <{local_name(root)}> is not that of ALTO")
    return AltoFile(path, root, is_utf8=data.endswith(content.encode()))


def _count_words(file: AltoFile, validation: DocumentValidation) -> None:
    for block in descendants(file.root, "TextBlock"):
        language = block.get("language") or block.get("LANG")
        is_out = is_disqualified(block.get("TYPE"), language) or any(
            is_disqualified(outer.get("TYPE"), None) for outer in block.iterancestors("{*}ComposedBlock")
        )
        for string in descendants(block, "String"):
            confidence = finite(string, "WC")
            if confidence is None or not 0 <= confidence <= 1:
                validation.unrated_words += 1
                confidence = 0
            disqualified = is_out or is_disqualified(string.get("TYPE"), string.get("LANG"))
            validation.rates.add(string.get("CONTENT", ""), confidence, confidence, disqualified=disqualified)


def _shortfall(validation: DocumentValidation, requirements: Requirements) -> str | None:
    rates = validation.rates
    if requirements.min_rate is None or rates.corrected is None:
        return None
    if rates.is_raw_ocr:
        return (
            f"{rates.disqualified_words} of {rates.every.words} words are disqualified by type, language or "
            "legibility; with over half, no rate is guaranteed"
        )
    rate = round(rates.corrected * requirements.coefficient, 3)
    unrated = f"; {validation.unrated_words} words have no WC and count as 0" * bool(validation.unrated_words)
    return (
        f"the rate is {rate:.3f}%, under {requirements.min_rate:g}%{unrated}"
        if rate < requirements.min_rate
        else None
    )
