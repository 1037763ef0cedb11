"""A manifest's terms of use, as IIIF Presentation 3 allows them."""

import re
from collections.abc import Iterable

from ocrfuse.formats.manifests.listing import Json

# A statement's URI has `http`, and is not that of a web page about it.
_STATEMENT = re.compile(
    r"https?://(?:www\.)?"
    r"(creativecommons\.org/(?:licenses|publicdomain)/[\w./+-]+?|rightsstatements\.org/(?:vocab|page)/[\w./-]+?)"
    r"/?(?:(?<=/)(?:deed|legalcode)[\w.-]*)?(?:[?#].*)?"
)


def with_rights(about: Json, terms: Iterable[str]) -> Json:
    """`rights` takes one statement of Creative Commons or RightsStatements.org. Others become metadata."""
    about = {key: value for key, value in about.items() if key != "rights"}
    others = []
    for text in filter(None, terms):
        if "rights" not in about and (match := _STATEMENT.fullmatch(text.strip())):
            about["rights"] = f"http://{match[1].replace('.org/page/', '.org/vocab/')}/"
        else:
            others.append(text)
    if others:
        rows = about.get("metadata") or []
        row = {"label": {"en": ["Rights"]}, "value": {"none": others}}
        about["metadata"] = [*(rows if isinstance(rows, list) else [rows]), row]
    return about
