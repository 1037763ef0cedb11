"""An ALTO file under inspection, and what is found wrong with it."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from ocrfuse.formats.bnf import NAMESPACE
from ocrfuse.formats.parsing import Element, local_name


class Severity(StrEnum):
    MAJOR = "major"  # the document is rejected
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True, slots=True)
class Finding:
    file: str
    line: int | None
    severity: Severity
    check: str
    message: str


@dataclass
class AltoFile:
    path: Path
    root: Element
    is_utf8: bool
    findings: list[Finding] = field(default_factory=list)

    @property
    def is_bnf(self) -> bool:
        return self.root.tag == f"{{{NAMESPACE}}}alto"

    def finding(self, element: Element | None, severity: Severity, check: str, message: str) -> Finding:
        line = None if element is None else element.sourceline
        return Finding(str(self.path), line, severity, check, message)  # type: ignore[arg-type]

    def report(self, element: Element | None, severity: Severity, check: str, message: str) -> None:
        self.findings.append(self.finding(element, severity, check, message))


def label(element: Element) -> str:
    return " ".join([local_name(element), *element.get("ID", "")[:60].split()])


def finite(element: Element, name: str) -> float | None:
    """None for an attribute that is missing or no number, which the check of attributes reports."""
    try:
        value = float(element.get(name, ""))
    except ValueError:
        return None
    return value if math.isfinite(value) else None
