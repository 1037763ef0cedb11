"""Finds the glyph classes of a run's documents, and keeps them in its folder."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrfuse.files.atomic import write_atomically
from ocrfuse.files.digests import fingerprint
from ocrfuse.formats.scans import load_scan
from ocrfuse.glyphs.clustering import members_of
from ocrfuse.glyphs.coverage import coverage_svg
from ocrfuse.glyphs.grouping import group
from ocrfuse.glyphs.letters import read_shapes
from ocrfuse.glyphs.shapes import Shape, page_shapes
from ocrfuse.layout.leftovers.unread import unread_lines
from ocrfuse.model import Box, Glyph, Word
from ocrfuse.model.errors import InputError
from ocrfuse.runfolder.documents import StoredDocument, load_documents
from ocrfuse.runfolder.results import load_kept
from ocrfuse.runfolder.store import STATE, Store

VERSION = 1
FILE = f"{STATE}/glyphs.json"
CURVE = "glyph-coverage.svg"


@dataclass(frozen=True, slots=True)
class Member:
    page: str
    box: Box
    text: str | None  # None where no letter of the fused text was matched to it
    suspect: bool


@dataclass(frozen=True, slots=True)
class GlyphClass:
    id: str
    document: str
    label: str | None
    members: list[Member]


def find_classes(out: Path) -> list[GlyphClass]:
    """Cluster each document, and store the classes and their coverage curve. Largest first."""
    documents = [document for document in load_documents(out) if not document.fused]
    if not documents:
        raise InputError(
            f"{out}: `ocrfuse fuse` had no scans to cut glyphs from: use `ocrfuse run --vote-with`"
        )
    with Store(out) as store:
        classes = [found for document in documents for found in _document_classes(out, document)]
        classes.sort(key=lambda found: -len(found.members))
        data = json.dumps({"version": VERSION, "classes": [_stored(found) for found in classes]})
        write_atomically(out / FILE, data.encode(), store.scratch)
        curve = {CURVE: coverage_svg([len(found.members) for found in classes])} if classes else {}
        store.amend(f"/{CURVE}", curve)
    return classes


def load_classes(out: Path) -> list[GlyphClass]:
    """Largest first; none if `ocrfuse glyphs` has not been run."""
    try:
        stored = json.loads((out / FILE).read_bytes())
        if stored["version"] > VERSION:
            raise InputError(f"{out} was written by a newer ocrfuse: upgrade")
        return [
            GlyphClass(key, document, label, [Member(p, Box(*box), t, s) for p, box, t, s in members])
            for key, document, label, members in stored["classes"]
        ]
    except FileNotFoundError:
        return []
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{out / FILE}: damaged or unreadable; run `ocrfuse glyphs` again") from None


def document_shapes(out: Path, document: StoredDocument) -> Iterator[tuple[str, list[Shape], list[Word]]]:
    """For each line: its page's name, its shapes, and the words that were read there."""
    for stored in document.pages:
        if not stored.failed:
            page, pixels = load_kept(out, stored.name).pages[0], load_scan(stored.input, stored.index).pixels
            if pixels.shape != (page.height, page.width):
                raise InputError(f"{stored.input}: its size has changed since it was read; run it again")
            lines = page.lines + unread_lines(pixels, page.lines)
            for line, shapes in zip(lines, page_shapes(pixels, lines), strict=True):
                yield stored.name, shapes, [_bare(word) for word in line.words]


def _bare(word: Word) -> Word:
    """Without the other readings, which would fill the memory."""
    return Word(word.text, [Glyph(glyph.text, box=glyph.box) for glyph in word.glyphs], box=word.box)


def _document_classes(out: Path, document: StoredDocument) -> Iterator[GlyphClass]:
    read = list(document_shapes(out, document))
    lines, classes = group([shapes for _, shapes, _ in read])
    texts = read_shapes(lines, [words for _, _, words in read])
    pages = [page for (page, _, _), line in zip(read, lines, strict=True) for _ in line]
    boxes = [shape.box for line in lines for shape in line]
    for rows in members_of(classes):
        label = label_of([texts[row] for row in rows])
        members = [Member(pages[row], boxes[row], texts[row], _is_suspect(texts[row], label)) for row in rows]
        yield GlyphClass(fingerprint(document.name, int(rows[0]))[:12], document.name, label, members)


def _is_suspect(text: str | None, label: str | None) -> bool:
    """A reading such as `,0` in the class `0` is right, and only includes a neighbour that has no shape."""
    return bool(label and text and label not in text)


def label_of(texts: Sequence[str | None]) -> str | None:
    """The reading of most of the members that have one, unless so few have one that it is chance."""
    readings = Counter(filter(None, texts))
    for text, count in readings.most_common(1):
        if 2 * count > readings.total() and 4 * count >= len(texts):
            return text
    return None


def _stored(found: GlyphClass) -> list[object]:
    members = [
        [m.page, [m.box.left, m.box.top, m.box.right, m.box.bottom], m.text, m.suspect] for m in found.members
    ]
    return [found.id, found.document, found.label, members]
