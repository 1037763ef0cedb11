"""PDF/A-2b. pikepdf declares it, and its validator checks each file that is written."""

from pathlib import Path
from types import ModuleType
from typing import Any

import pikepdf

from ocrfuse.model.errors import InputError, SetupError

_FLAVOUR = "2b"


def library() -> ModuleType:
    try:
        from pikepdf import pdfa
    except ImportError:
        raise SetupError("PDF/A needs a newer pikepdf: pip install 'pikepdf[pdfa]>=10.18'") from None
    return pdfa


def prepare(pdf: pikepdf.Pdf) -> dict[str, Any]:
    """Add the metadata and the colour profile. Returns the options to save it with."""
    if pdf.is_encrypted:
        raise InputError("PDF/A allows no encryption; save a copy of the PDF without its restrictions")
    if "/OpenAction" in pdf.Root:  # many scanners set a first view, which the validator refuses
        del pdf.Root.OpenAction
    library().prepare(pdf, _FLAVOUR)
    return dict(library().resolve_save_kwargs(_FLAVOUR, deterministic_id=True))


def check(path: Path) -> list[str]:
    """Raise unless the validator approves, since what it calls unsupported includes real faults.

    JPEG 2000, which it cannot look into and archives often use, only earns a note.
    """
    report = library().validate_written(path, _FLAVOUR)
    unsupported = [finding for finding in report.unsupported if "JPEG 2000" not in finding.message]
    if findings := [*report.violations, *unsupported]:
        cause = findings[0].message + f", and {len(findings) - 1} more" * (len(findings) > 1)
        raise InputError(f"it does not pass as PDF/A-2b: {cause}; give its pages as images, or ask for pdf")
    return [] if report.passed else ["its JPEG 2000 images could not be checked for PDF/A-2b; run veraPDF"]
