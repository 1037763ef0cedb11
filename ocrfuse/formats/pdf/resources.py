"""The fonts, images and other resources that a PDF page or a form XObject uses by name."""

import re
from contextlib import suppress
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

DEEPEST = 20  # forms within forms

# Colour spaces are left out, because some apply without being named.
_KINDS = (Name.XObject, Name.Font, Name.ExtGState, Name.Pattern, Name.Shading, Name.Properties)
_NAME = re.compile(rb"/[^\0\s()<>\[\]{}/%]*")


def resource(resources: object, kind: Name, name: object) -> pikepdf.Object:
    """The resource of that name, or an empty dictionary."""
    named = resources.get(kind) if isinstance(resources, Dictionary) else None
    found = named.get(name) if isinstance(named, Dictionary) and isinstance(name, Name) else None
    return found if isinstance(found, Dictionary | Stream) else Dictionary()


def is_form(drawn: pikepdf.Object) -> bool:
    return isinstance(drawn, Stream) and drawn.get(Name.Subtype) == Name.Form


def drop_unused(page: pikepdf.Object) -> None:
    """Give the page, and each of its forms, resources of its own that hold only what it names."""
    # Content that cannot be decoded may use anything, so it keeps all.
    with suppress(pikepdf.PdfError, RuntimeError, ValueError):
        _drop_unused(page, page.get(Name.Resources), {}, 0)


def _drop_unused(owner: pikepdf.Object, outer: object, seen: dict[Any, set[Any]], depth: int) -> set[Any]:
    """Returns the names that it uses. Those of its forms count, as viewers also look for them further out."""
    own = owner.get(Name.Resources)
    resources = own if isinstance(own, Dictionary) else outer
    names = _names(owner if isinstance(owner, Stream) else owner.get(Name.Contents))
    names |= _names(Array(_borrowing_appearances(owner)))
    for name in list(names):
        if is_form(form := resource(resources, Name.XObject, name)):
            if depth > DEEPEST:
                raise pikepdf.PdfError("the forms are nested too deeply")
            if form.objgen not in seen:
                seen[form.objgen] = set()  # in case it draws itself
                seen[form.objgen] = _drop_unused(form, resources, seen, depth + 1)
            names |= seen[form.objgen]
        glyphs = resource(resources, Name.Font, name).get(Name.CharProcs)
        if isinstance(glyphs, Dictionary):
            names |= _names(Array([glyph for _, glyph in glyphs.items()]))
    if isinstance(own, Dictionary):
        copy = Dictionary(dict(own.items()))
        for kind in _KINDS:
            if isinstance(named := own.get(kind), Dictionary):
                copy[kind] = used = Dictionary()
                for name in names:
                    if (found := named.get(name)) is not None:
                        used[name] = found
        owner.Resources = copy
    return names


def _borrowing_appearances(page: pikepdf.Object) -> list[pikepdf.Object]:
    """The appearances of its annotations that have no resources of their own, and so use the page's."""
    annotations = page.get(Name.Annots)
    if not isinstance(annotations, Array):
        return []
    found = [annotation.get(Name.AP) for annotation in annotations if isinstance(annotation, Dictionary)]
    for _ in range(2):  # they are kept by use, and then by state
        found += [value for holder in found if isinstance(holder, Dictionary) for _, value in holder.items()]
    return [form for form in found if isinstance(form, Stream) and Name.Resources not in form]


def _names(content: object) -> set[Any]:
    """All that looks like a name. Unlike a parser, this misses none in damaged content."""
    streams = list(content) if isinstance(content, Array) else [content]
    tokens = {token for s in streams if isinstance(s, Stream) for token in _NAME.findall(s.read_bytes())}
    names = set()
    for token in tokens:
        with suppress(pikepdf.PdfError):
            names.add(pikepdf.Object.parse(token))
    return names
