"""Finds the glyph classes of a run's documents, and keeps them in its folder."""

import json
from collections import Counter
from dataclasses import astuple, dataclass
from pathlib import Path

from ocrfuse.formats.atomic import write_atomically
from ocrfuse.formats.scans import load_scan
from ocrfuse.model import Box
from ocrfuse.model.errors import InputError
from ocrfuse.pipeline.cache import fingerprint
from ocrfuse.pipeline.catalogue import Volume, load_volumes
from ocrfuse.pipeline.results import load_kept
from ocrfuse.pipeline.store import STATE, Store
from ocrfuse.quality.glyphs.clustering import cluster
from ocrfuse.quality.glyphs.shapes import Shape, line_shapes

VERSION = 1
FILE = f"{STATE}/glyphs.json"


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
    """Cluster each document and store the classes. Largest first."""
    classes = [found for volume in load_volumes(out) for found in _volume_classes(out, volume)]
    classes.sort(key=lambda found: -len(found.members))
    data = json.dumps({"version": VERSION, "classes": [astuple(found) for found in classes]})
    with Store(out) as store:
        write_atomically(out / FILE, data.encode(), store.scratch)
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


def _volume_classes(out: Path, volume: Volume) -> list[GlyphClass]:
    shapes: list[tuple[str, Shape]] = []
    for leaf in volume.pages:
        if not leaf.failed:
            pixels = load_scan(leaf.input, leaf.index).pixels
            for line in load_kept(out, leaf.name).pages[0].lines:
                shapes += [(leaf.name, shape) for shape in line_shapes(pixels, line)]
    classes = []
    for indices in cluster([shape.picture for _, shape in shapes]):
        chosen = [shapes[index] for index in indices]
        readings = Counter(shape.text for _, shape in chosen if shape.text)
        label = readings.most_common(1)[0][0] if readings else None
        members = [Member(page, s.box, s.text, s.text not in (None, label)) for page, s in chosen]
        key = fingerprint(f"{volume.name} {members[0].page} {indices[0]}")[:12]
        classes.append(GlyphClass(key, volume.name, label, members))
    return classes
