"""Form fields, typed notes and stamps, which lie over a PDF page and are no part of its content."""

from collections.abc import Iterator

import pikepdf
from pikepdf import Array, Dictionary, Name, String

# These hold no text that a viewer shows, and would only obscure the page's.
_MARKS = {
    *("/Highlight", "/Underline", "/Squiggly", "/StrikeOut", "/Caret", "/Link"),
    *("/Text", "/Popup", "/FileAttachment", "/Sound", "/Redact"),
}
_HIDDEN = 0b100010  # the flags Hidden and NoView
_MULTILINE = 1 << 12
_DEEPEST = 32  # fields within fields


def shown_annotations(pdf: pikepdf.Pdf, page: pikepdf.Page) -> list[Dictionary]:
    """Those that are to be read with the page, in a form that PDFium draws."""
    shown = []
    for number, annotation in enumerate(_shown(page)):
        if annotation.get(Name.Subtype) == Name.FreeText and Name.AP not in annotation:
            # PDFium sets the text of any field that has no appearance, but that of only some notes.
            entries = {key: annotation[key] for key in ("/Rect", "/DA", "/Q", "/OC") if key in annotation}
            field = {"/Subtype": Name.Widget, "/FT": Name.Tx, "/Ff": _MULTILINE, "/T": f"ocrfuse {number}"}
            annotation = pdf.make_indirect(Dictionary(entries | field | {"/V": _text(annotation)}))
        shown.append(annotation)
    return shown


def typed_texts(page: pikepdf.Page) -> list[tuple[str, object]]:
    """The text and the /Rect of each filled field and typed note."""
    return [(text, annotation.get(Name.Rect)) for annotation in _shown(page) if (text := _text(annotation))]


def _shown(page: pikepdf.Page) -> Iterator[Dictionary]:
    annotations = page.obj.get(Name.Annots)
    for annotation in annotations if isinstance(annotations, Array) else ():
        if isinstance(annotation, Dictionary) and str(annotation.get(Name.Subtype)) not in _MARKS:
            flags = annotation.get(Name.F)
            if not (isinstance(flags, int) and flags & _HIDDEN):
                yield annotation


def _text(annotation: Dictionary) -> str:
    key = Name.Contents if annotation.get(Name.Subtype) == Name.FreeText else Name.V
    holder: pikepdf.Object = annotation
    for _ in range(_DEEPEST):  # a field may have its value from its parents
        if key in holder or not isinstance(parent := holder.get(Name.Parent), Dictionary):
            break
        holder = parent
    return str(text) if isinstance(text := holder.get(key), String) else ""
