"""Digital signatures, which no longer hold once text is added to a PDF."""

from collections.abc import Iterator
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name

from ocrfuse.model.errors import InputError


def refuse_if_signed(path: Path) -> None:
    """A file that cannot be opened is left to those who read it."""
    try:
        with path.open("rb") as file, pikepdf.open(file) as pdf:
            is_signed = any(True for _ in _signed_fields(pdf))
    except (OSError, pikepdf.PdfError, pikepdf.PasswordError):
        return
    if is_signed:
        raise InputError(
            f"{path}: the PDF is digitally signed, and added text would break the signature; "
            "give --remove-signatures for an unsigned copy"
        )


def remove_signatures(pdf: pikepdf.Pdf) -> None:
    """Otherwise viewers would call the copy tampered with. A signature's picture stays."""
    fields = list(_signed_fields(pdf))
    for field in fields:
        del field.V
    for holder, key in ((pdf.Root, Name.Perms), (pdf.Root.AcroForm, Name.SigFlags)) if fields else ():
        if key in holder:
            del holder[key]


def _signed_fields(pdf: pikepdf.Pdf) -> Iterator[pikepdf.Object]:
    form = pdf.Root.get(Name.AcroForm)
    waiting, seen = [form.get(Name.Fields)] if isinstance(form, Dictionary) else [], set()
    while waiting:
        item = waiting.pop()
        if not isinstance(item, Array | Dictionary) or (item.is_indirect and item.objgen in seen):
            continue
        seen.add(item.objgen)
        if isinstance(item, Array):
            waiting.extend(item)
            continue
        waiting.append(item.get(Name.Kids))
        if isinstance(value := item.get(Name.V), Dictionary) and Name.ByteRange in value:
            yield item
