"""Takes earlier OCR out of a PDF page: text that paints nothing, lies under the scan or is switched off."""

import math
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pikepdf
import pypdfium2.raw as raw
from pikepdf import ContentStreamInstruction, Dictionary, Name, Operator

from ocrfuse.formats.pdf.pages import is_scan
from ocrfuse.formats.pdf.resources import DEEPEST, drop_unused, is_form, resource
from ocrfuse.formats.pdf.viewer import as_shown, preview
from ocrfuse.model.pixels import Pixels

_SHOWING = {"Tj", "TJ", "'", '"'}
_MOVING = {"BT", "ET", "Td", "TD", "Tm", "T*", "'", '"'}  # these do not go on from the last glyph
_FILLED, _INVISIBLE = 0, 3  # text rendering modes
_TRIALS = 12  # pictures of one page

_Layer = tuple[int, ...]  # the object number of an optional content group; empty for none


class _Group(NamedTuple):
    """Text that is taken to be hidden either all or not at all."""

    images_after: float
    layer: _Layer = ()


_UNPAINTED = _Group(math.inf)


@dataclass(frozen=True)
class _State:
    mode: object = _FILLED
    is_transparent: bool = False
    layer: _Layer = ()

    @property
    def hides_text(self) -> bool:
        return self.mode == _INVISIBLE or (self.mode == _FILLED and self.is_transparent)


@dataclass(frozen=True)
class _Content:
    """What is left of a page or a form."""

    data: bytes | None = None  # None if nothing was taken out
    resources: Dictionary | None = None
    has_text: bool = True
    images: int = 0


class Removal(NamedTuple):
    took_text: bool
    left_text: bool


def remove_hidden_text(pdf: pikepdf.Pdf, page: pikepdf.Page) -> Removal:
    """The page looks the same afterwards. Only a picture of it can tell which text is hidden."""
    drop_unused(page.obj)
    try:
        survey = _Remover(pdf, ())
        has_text = survey.page(page).has_text
    except (pikepdf.PdfError, TypeError):  # viewers show damaged content that pikepdf cannot parse
        return Removal(False, True)
    if not survey.found:
        return Removal(False, has_text)
    with as_shown(pdf, page) as shown:
        is_scanned = is_scan(shown)
    # On other pages, a layer that is off or a label under a picture is the author's own text.
    groups = sorted((group for group in survey.found if is_scanned or group.images_after), reverse=True)
    looks, best = _pictures(pdf, page), _Content(has_text=has_text)
    taken: list[_Group] = []
    waiting = [groups] if groups else []
    for _ in range(_TRIALS):
        if not waiting:
            break
        tried = waiting.pop()
        left = _Remover(pdf, {*taken, *tried}).page(page)
        if np.array_equal(_pictures(pdf, _changed(pdf, page, left)), looks):
            taken, best = taken + tried, left
        elif len(tried) > 1 and is_scanned:
            waiting += [tried[len(tried) // 2 :], tried[: len(tried) // 2]]
        elif len(tried) > 1 and _UNPAINTED in tried:
            waiting.append([_UNPAINTED])
    if best.data is not None:
        page.obj.Contents, page.obj.Resources = pdf.make_stream(best.data), best.resources
        drop_unused(page.obj)
    return Removal(best.data is not None, best.has_text)


def _changed(pdf: pikepdf.Pdf, page: pikepdf.Page, content: _Content) -> pikepdf.Page:
    if content.data is None:
        return page
    changes = {"/Contents": pdf.make_stream(content.data), "/Resources": content.resources}
    return pikepdf.Page(Dictionary(dict(page.obj.items()) | changes))


def _pictures(pdf: pikepdf.Pdf, page: pikepdf.Page) -> Pixels:
    """On the screen, and on paper if it has layers, since a watermark may show only there."""
    with as_shown(pdf, page) as shown:
        uses = [0, raw.FPDF_PRINTING] if Name.OCProperties in pdf.Root else [0]
        return np.stack([preview(shown, flags) for flags in uses])


class _Remover:
    """Takes the chosen groups of text out. It changes copies only, since pages may share their forms."""

    def __init__(self, pdf: pikepdf.Pdf, chosen: Collection[_Group]) -> None:
        self.found: set[_Group] = set()  # all that may be hidden
        self._pdf, self._chosen = pdf, chosen
        self._forms: dict[tuple[object, ...], _Content] = {}
        self._open_forms: list[object] = []

    def page(self, page: pikepdf.Page) -> _Content:
        with warnings.catch_warnings(action="ignore"):
            return self._content(page, page.resources, _State(), 0)

    def _content(self, source: Any, resources: Dictionary, state: _State, images_after: int) -> _Content:
        """From the end to the start, since what is hidden depends on what is drawn later."""
        kept: list[Any] = []
        forms: dict[str, pikepdf.Object] = {}
        spans: list[tuple[int, int]] = []  # the two counts at the end of each open span of marked content
        texts_left = texts_taken = images = 0
        is_continued = False
        for step, now in reversed(list(_with_states(source, resources, state))):
            operator = str(step.operator)
            # Text that stays may go on from where a hidden glyph ends.
            if operator in _SHOWING and self._is_chosen(now, images_after + images) and not is_continued:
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
            images += operator == "INLINE IMAGE" or drawn.get(Name.Subtype) == Name.Image
            if is_form(drawn):
                inner = self._form(drawn, resources, now, images_after + images)
                texts_left, images = texts_left + inner.has_text, images + inner.images
                if inner.data is not None:
                    form = self._copy(drawn, inner)
                    forms[name := f"/Kept{form.objgen[0]}"] = form
                    step = ContentStreamInstruction([Name(name)], step.operator)
                    texts_taken += 1
            kept.append(step)
        has_text = texts_left > 0
        if not texts_taken:
            return _Content(has_text=has_text, images=images)
        kept = [step for step in reversed(kept) if has_text or str(step.operator) != "Tf"]
        data = pikepdf.unparse_content_stream(kept)
        return _Content(data, _with_forms(resources, forms), has_text, images)

    def _is_chosen(self, state: _State, images_after: int) -> bool:
        group = _UNPAINTED if state.hides_text else _Group(images_after, state.layer)
        if any(group):
            self.found.add(group)
        return group in self._chosen

    def _form(self, form: pikepdf.Object, outer: Dictionary, state: _State, images_after: int) -> _Content:
        if form.objgen in self._open_forms or len(self._open_forms) >= DEEPEST:
            return _Content()
        if isinstance(layer := form.get(Name.OC), Dictionary):
            state = replace(state, layer=layer.objgen)
        key = form.objgen, state, images_after
        if key not in self._forms:
            resources = own if isinstance(own := form.get(Name.Resources), Dictionary) else outer
            self._open_forms.append(form.objgen)
            self._forms[key] = self._content(form, resources, state, images_after)
            self._open_forms.pop()
        return self._forms[key]

    def _copy(self, form: pikepdf.Object, content: _Content) -> pikepdf.Object:
        entries = {
            key: value for key, value in form.items() if key not in ("/Length", "/Filter", "/DecodeParms")
        }
        return self._pdf.make_stream(content.data or b"", entries | {"/Resources": content.resources})


def _with_states(source: Any, resources: Dictionary, state: _State) -> Iterator[tuple[Any, _State]]:
    saved, layers = [], [state.layer]  # `Q` does not end marked content, so layers have their own stack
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
        elif operator in ("BDC", "BMC"):
            is_layer = len(step.operands) == 2 and step.operands[0] == Name.OC
            layers.append(_resource(resources, Name.Properties, step).objgen if is_layer else layers[-1])
        elif operator == "EMC" and len(layers) > 1:
            layers.pop()
        if state.layer != layers[-1]:
            state = replace(state, layer=layers[-1])
        yield step, state


def _resource(resources: Dictionary, kind: Name, step: Any) -> pikepdf.Object:
    return resource(resources, kind, step.operands[-1] if step.operands else None)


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


def _with_forms(resources: Dictionary, forms: dict[str, pikepdf.Object]) -> Dictionary:
    copy = Dictionary(dict(resources.items()))
    if forms:
        copy.XObject = Dictionary(dict(resources.XObject.items()) | forms)
    return copy
