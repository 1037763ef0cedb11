"""Takes earlier OCR out of a PDF page: text that paints nothing, and text that lies under the scan."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2 as pdfium
from pikepdf import ContentStreamInstruction, Dictionary, Name, Operator

from ocrfuse.model.pixels import Pixels

_SHOWING = {"Tj", "TJ", "'", '"'}
_MOVING = {"BT", "ET", "Td", "TD", "Tm", "T*", "'", '"'}  # these do not go on from the last glyph
_FILLED, _INVISIBLE = 0, 3  # text rendering modes
_DEEPEST = 20  # forms within forms
_COMPARED_AT = 1200  # pixels on the page's longer side


@dataclass(frozen=True)
class _State:
    mode: object = _FILLED
    is_transparent: bool = False

    @property
    def hides_text(self) -> bool:
        return self.mode == _INVISIBLE or (self.mode == _FILLED and self.is_transparent)


@dataclass(frozen=True)
class _Content:
    """What is left of a page or a form."""

    data: bytes | None = None  # None if nothing was taken out
    resources: Dictionary | None = None
    has_text: bool = True
    has_image: bool = False


class Removal(NamedTuple):
    took_text: bool
    left_text: bool


def remove_hidden_text(pdf: pikepdf.Pdf, page: pikepdf.Page) -> Removal:
    """The page looks the same afterwards, or else it is not changed."""
    before, looks = (page.obj.get(Name.Contents), page.resources), None
    # Only a picture of the page can tell whether an image covers the text that was drawn before it.
    for under_images in (True, False):
        try:
            with warnings.catch_warnings(action="ignore"):
                left = _Remover(pdf, under_images).content(page, page.resources, _State(), is_covered=False)
        except (pikepdf.PdfError, TypeError):  # viewers show damaged content that pikepdf cannot parse
            break
        if left.data is None:
            return Removal(False, left.has_text)
        looks = _picture(page) if looks is None else looks
        page.obj.Contents, page.obj.Resources = pdf.make_stream(left.data), left.resources
        if np.array_equal(_picture(page), looks):
            return Removal(True, left.has_text)
        page.obj.Contents, page.obj.Resources = before
    return Removal(False, True)


@contextmanager
def as_shown(page: pikepdf.Page) -> Iterator[pdfium.PdfPage]:
    """The page as it is now, in PDFium."""
    with pikepdf.new() as alone:
        alone.pages.append(page)
        alone.pages[0].obj.Annots = []  # pikepdf would warn of fields that have lost their form
        alone.save(file := io.BytesIO(), compress_streams=False)
    with closing(pdfium.PdfDocument(file)) as pdf:
        yield pdf[0]


def _picture(page: pikepdf.Page) -> Pixels:
    with as_shown(page) as shown:
        bitmap = shown.render(scale=_COMPARED_AT / max(*shown.get_size(), 1), draw_annots=False)
        return np.array(bitmap.to_numpy())


class _Remover:
    """It changes copies only, since pages may share their forms and resources."""

    def __init__(self, pdf: pikepdf.Pdf, under_images: bool) -> None:
        self._pdf, self._under_images = pdf, under_images
        self._forms: dict[tuple[object, ...], _Content] = {}
        self._depth = 0

    def content(self, source: Any, resources: Dictionary, state: _State, *, is_covered: bool) -> _Content:
        """From the end to the start, since what is hidden depends on what is drawn later."""
        kept: list[Any] = []
        forms: dict[str, pikepdf.Object] = {}
        spans: list[tuple[int, int]] = []  # the two counts at the end of each open span of marked content
        texts_left = texts_taken = 0
        has_image = is_continued = False
        for step, now in reversed(list(_with_states(source, resources, state))):
            operator, covered = str(step.operator), is_covered or (has_image and self._under_images)
            # Text that stays may go on from where a hidden glyph ends.
            if operator in _SHOWING and (covered or now.hides_text) and not is_continued:
                kept += _only_moving(step)[::-1]
                texts_taken += 1
                continue
            if operator == "EMC":
                spans.append((texts_left, texts_taken))
            elif operator in ("BDC", "BMC") and spans:
                left, taken = spans.pop()
                if left == texts_left and taken < texts_taken:
                    step = _without_actual_text(step)
            is_continued = (is_continued or operator in _SHOWING) and operator not in _MOVING
            drawn = _resource(resources, Name.XObject, step) if operator == "Do" else Dictionary()
            texts_left += operator in _SHOWING
            has_image |= operator == "INLINE IMAGE" or drawn.get(Name.Subtype) == Name.Image
            if isinstance(drawn, pikepdf.Stream) and drawn.get(Name.Subtype) == Name.Form:
                inner = self._form(drawn, resources, now, covered)
                texts_left, has_image = texts_left + inner.has_text, has_image or inner.has_image
                if inner.data is not None:
                    form = self._copy(drawn, inner)
                    forms[name := f"/Kept{form.objgen[0]}"] = form
                    step = ContentStreamInstruction([Name(name)], step.operator)
                    texts_taken += 1
            kept.append(step)
        has_text = texts_left > 0
        if not texts_taken:
            return _Content(has_text=has_text, has_image=has_image)
        kept = [step for step in reversed(kept) if has_text or str(step.operator) != "Tf"]
        data = pikepdf.unparse_content_stream(kept)
        return _Content(data, _pruned(resources, forms, kept), has_text, has_image)

    def _form(self, form: pikepdf.Stream, outer: Dictionary, state: _State, is_covered: bool) -> _Content:
        key = form.objgen, state, is_covered
        if key not in self._forms:
            self._forms[key] = _Content()  # in case it draws itself
            if self._depth < _DEEPEST:
                own = form.get(Name.Resources)
                self._depth += 1
                resources = own if isinstance(own, Dictionary) else outer
                self._forms[key] = self.content(form, resources, state, is_covered=is_covered)
                self._depth -= 1
        return self._forms[key]

    def _copy(self, form: pikepdf.Stream, content: _Content) -> pikepdf.Object:
        entries = {
            key: value for key, value in form.items() if key not in ("/Length", "/Filter", "/DecodeParms")
        }
        return self._pdf.make_stream(content.data or b"", entries | {"/Resources": content.resources})


def _with_states(source: Any, resources: Dictionary, state: _State) -> Iterator[tuple[Any, _State]]:
    saved = []
    for step in pikepdf.parse_content_stream(source):
        operator = str(step.operator)
        if operator == "q":
            saved.append(state)
        elif operator == "Q" and saved:
            state = saved.pop()
        elif operator == "Tr" and step.operands:
            state = replace(state, mode=step.operands[0])
        elif operator == "gs" and Name.ca in (settings := _resource(resources, Name.ExtGState, step)):
            state = replace(state, is_transparent=settings.ca == 0)
        yield step, state


def _resource(resources: Dictionary, kind: Name, step: Any) -> pikepdf.Object:
    named = resources.get(kind)
    found = named.get(step.operands[0]) if isinstance(named, Dictionary) and _name(step) else None
    return found if isinstance(found, Dictionary | pikepdf.Stream) else Dictionary()


def _name(step: Any) -> str | None:
    return str(step.operands[0]) if step.operands and isinstance(step.operands[0], Name) else None


def _only_moving(step: Any) -> list[ContentStreamInstruction]:
    """What an operator that shows text does besides."""
    operator = str(step.operator)
    spacings = zip(step.operands, ("Tw", "Tc") if operator == '"' else (), strict=False)
    others = [([value], name) for value, name in spacings] + [([], "T*")] * (operator in _MOVING)
    return [ContentStreamInstruction(operands, Operator(name)) for operands, name in others]


def _without_actual_text(step: Any) -> ContentStreamInstruction:
    operands = [
        Dictionary({k: v for k, v in given.items() if k != "/ActualText"})
        if isinstance(given, Dictionary)
        else given
        for given in step.operands
    ]
    return ContentStreamInstruction(operands, step.operator)


def _pruned(resources: Dictionary, forms: dict[str, pikepdf.Object], steps: list[Any]) -> Dictionary:
    """A copy with the new forms, and without the fonts and forms that are no longer used."""
    copy = Dictionary(dict(resources.items()))
    used = {_name(step) for step in steps if str(step.operator) in ("Do", "Tf")}
    for kind, added in ((Name.Font, {}), (Name.XObject, forms)):
        if isinstance(named := resources.get(kind), Dictionary):
            copy[kind] = Dictionary({name: value for name, value in named.items() if name in used} | added)
    return copy
