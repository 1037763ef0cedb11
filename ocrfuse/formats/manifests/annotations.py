"""Write pages' text as IIIF Presentation 3 annotations, and the manifest that links them."""

import html
import json
import math
import re
from collections.abc import Iterator

from ocrfuse.formats.building import valid_language
from ocrfuse.formats.manifests.listing import Canvas, Json
from ocrfuse.formats.manifests.rights import with_rights
from ocrfuse.model import Box, Page
from ocrfuse.model.geometry import union

MANIFEST = "manifest.json"

_CONTEXT = [
    "http://iiif.io/api/extension/text-granularity/context.json",
    "http://iiif.io/api/presentation/3/context.json",
]
# The first is the standard's word for a transcription. Mirador, as it comes, lists only the second.
_MOTIVATIONS = ["supplementing", "commenting"]


class AnnotatedManifest:
    """`base` is the address of the folder in which its files will be published."""

    def __init__(self, base: str, title: str, about: Json) -> None:
        # A manifest in version 3 may break the rule, and so may what an earlier release stored.
        about = with_rights(about, [str(about.get("rights", ""))])
        self._base, self._about = base, {"label": {"none": [title]}} | about
        self._canvases: dict[str, Json] = {}

    def add(self, name: str, page: Page, canvas: Canvas, language: str) -> bytes:
        """Returns the page's annotations, which belong in the file `name`.json."""
        pixels = page.width or 1, page.height or 1
        width, height = canvas.size or pixels
        target = canvas.id or f"{self._base}/canvas/{name}"
        region = canvas.region or (0, 0, width, height)
        entry = self._canvases.setdefault(
            target,
            {
                "id": target,
                "type": "Canvas",
                "label": {"none": [page.label or str(page.number)]},
                "width": round(width),
                "height": round(height),
                "items": [{"id": f"{self._base}/images/{name}", "type": "AnnotationPage", "items": []}],
                "annotations": [],
            },
        )
        painting = {"id": f"{self._base}/image/{name}", "type": "Annotation", "motivation": "painting"}
        part = _fragment(Box(0, 0, *pixels), pixels, region) if canvas.region else ""
        entry["items"][0]["items"].append(painting | {"body": canvas.image, "target": target + part})
        link = {"id": f"{self._base}/{name}.json", "type": "AnnotationPage"}
        entry["annotations"].append(link)
        items = [
            {
                "id": f"{link['id']}#line-{number}",
                "type": "Annotation",
                "motivation": _MOTIVATIONS,
                "textGranularity": "line",
                "body": body,
                "target": target + (_fragment(box, pixels, region) if box else ""),
            }
            for number, (body, box) in enumerate(_lines(page, language), 1)
        ]
        return _serialised(link | {"items": items})

    def render(self) -> bytes:
        head = {"id": f"{self._base}/{MANIFEST}", "type": "Manifest"}
        return _serialised(head | self._about | {"items": list(self._canvases.values())})


def _lines(page: Page, language: str) -> Iterator[tuple[Json, Box | None]]:
    for block in page.blocks:
        tag = valid_language(block.language or language)
        for line in (line for line in block.lines if line.words):
            body = _text_body(line.text)
            box = line.box or union(word.box for word in line.words) or block.box
            yield body | ({"language": tag} if tag else {}), box


def _text_body(text: str) -> Json:
    """Mirador takes even plain text for HTML, and would hide `<word>`."""
    if re.search("<[A-Za-z/!?]", text) or html.unescape(text) != text:
        return {"type": "TextualBody", "format": "text/html", "value": f"<span>{html.escape(text)}</span>"}
    return {"type": "TextualBody", "format": "text/plain", "value": text}


def _fragment(box: Box, pixels: tuple[float, float], region: tuple[float, ...]) -> str:
    """From the image's pixels to the canvas."""
    left, width = _span(box.left / pixels[0], box.right / pixels[0], region[0], region[2])
    top, height = _span(box.top / pixels[1], box.bottom / pixels[1], region[1], region[3])
    return f"#xywh={left},{top},{width},{height}"


def _span(start: float, end: float, offset: float, length: float) -> tuple[int, int]:
    """`start` and `end` are shares of the image. The result is rounded outward."""
    first, last = (round(offset + length * min(max(share, 0), 1), 6) for share in (start, end))
    return math.floor(first), max(math.ceil(last) - math.floor(first), 1)


def _serialised(resource: Json) -> bytes:
    text = json.dumps({"@context": _CONTEXT} | resource, ensure_ascii=False, indent=1)
    return f"{text}\n".encode(errors="replace")
