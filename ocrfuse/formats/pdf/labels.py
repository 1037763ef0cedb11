"""The labels that a viewer shows in place of page numbers."""

from collections.abc import Sequence

import pikepdf


def set_labels(pdf: pikepdf.Pdf, labels: Sequence[tuple[str | None, int]]) -> None:
    """Each page's label and number. Among labelled pages, one with no label has its number in brackets."""
    if any(label for label, _ in labels):
        entries = (pikepdf.Dictionary(P=label or f"[{number}]") for label, number in labels)
        pdf.Root.PageLabels = pikepdf.Dictionary(Nums=[part for pair in enumerate(entries) for part in pair])
