"""The true line, block, role and place in the order of each piece that was read on a page."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np
from lxml import etree

from corpora.train.layout.reading import ReadPage
from ocrfuse import formats
from ocrfuse.layout.learned.grouping import ROLES
from ocrfuse.layout.learned.items import Indices
from ocrfuse.model import Block, Box, Line, Point, Role
from ocrfuse.model.deskew import outline
from ocrfuse.model.geometry import centre, corners, x_overlap

UNKNOWN = -1
SHRINK = 4  # of the image in which the true lines are looked up
MAX_ZONES = 2  # of text, in a file that does not state their order

# SegmOnto's names, and older ones of the same collections.
_ZONES = {
    Role.PARAGRAPH: ("MainZone", "Main", "text"),
    Role.RUNNING_TITLE: ("RunningTitleZone", "RunningTitle"),
    Role.PAGE_NUMBER: ("NumberingZone", "NumberingZone:page", "Numbering"),
    Role.MARGINAL_NOTE: ("MarginTextZone", "Margin"),
    Role.SIGNATURE: ("Signatures",),
    Role.FOOTNOTE: ("footnote-continued",),
}
_ROLE_OF = {name: role for role, names in _ZONES.items() for name in names} | {role: role for role in ROLES}
_QUIRE_MARKS = "QuireMarksZone"  # signatures and catchwords alike


@dataclass(frozen=True)
class TrueLine:
    shapes: Sequence[Sequence[Point]]
    block: int = UNKNOWN
    role: str | None = None
    level: int | None = None
    is_paragraph: bool = False  # its block is; else that is a zone, which may hold several
    is_ordered: bool = False


@dataclass(frozen=True)
class Labels:
    """For each piece. Lines are numbered in reading order."""

    line: Indices
    block: Indices
    role: Indices
    level: Indices
    is_paragraph: Indices
    is_ordered: Indices

    def __getitem__(self, chosen: Indices) -> "Labels":
        return Labels(*(values[chosen] for values in vars(self).values()))


def labels_of(page: ReadPage, truth: Sequence[TrueLine]) -> Labels:
    """A piece belongs to the true line that holds most of its characters."""
    numbers = np.full((page.size[1] // SHRINK + 1, page.size[0] // SHRINK + 1), UNKNOWN, np.int32)
    for number, line in enumerate(truth):
        for shape in line.shapes:
            cv2.fillPoly(numbers, [(np.array(shape) / SHRINK).round().astype(np.int32)], (number,))
    rows = []
    for piece in page.pieces:
        counts = Counter[int]()
        for word in piece.line.words:
            x, y = centre(word.box or Box(0, 0, 0, 0))
            counts[int(numbers[int(y / SHRINK), int(x / SHRINK)])] += len(word.text)
        counts[UNKNOWN] //= 3
        number = counts.most_common(1)[0][0]
        own = TrueLine([]) if number == UNKNOWN else truth[number]
        role = ROLES.index(Role(own.role)) if own.role else UNKNOWN
        rows.append((number, own.block, role, (own.level or 0) - 1, own.is_paragraph, own.is_ordered))
    return Labels(*np.array(rows, np.intp).T)


def generated_truth(path: Path) -> tuple[list[TrueLine], str, str]:
    """With the page's kind and language. A table is one block."""
    page = json.loads(path.read_bytes())
    tables: dict[int, int] = {}
    lines = [
        TrueLine(
            [corners(Box(*word["box"])) for word in line["words"]],
            tables.setdefault(block["table"], number) if "cell" in block else number,
            block["role"],
            block.get("level"),
            is_paragraph=True,
            is_ordered=True,
        )
        for number, block in enumerate(page["blocks"])
        for line in block["lines"]
    ]
    return lines, page["kind"], page["language"]


def real_truth(path: Path, size: tuple[int, int]) -> list[TrueLine]:
    """PAGE files give paragraphs and their order. ALTO files give zones, and mark the lines of headings."""
    page, root = formats.read(path).pages[0], etree.parse(path).getroot()
    is_page_xml, zoom = root.tag.endswith("PcGts"), size[0] / (page.width or size[0])
    tags = {tag.get("ID") for tag in root.iter("{*}OtherTag") if tag.get("LABEL") == "HeadingLine"}
    headings = {line.get("ID") for line in root.iter("{*}TextLine") if line.get("TAGREFS") in tags}
    blocks = [block for block in page.blocks if block.lines and block.box]
    body = [block for block in blocks if _role(block) in (Role.PARAGRAPH, None)]
    is_ordered = is_page_xml or (len(body) <= MAX_ZONES and all(_runs_down(block.lines) for block in body))
    if not is_page_xml and len(body) == MAX_ZONES and (a := body[0].box) and (b := body[1].box):
        axis = 0 if x_overlap(a, b) < a.width / 4 else 1
        blocks.sort(key=lambda block: centre(block.box or a)[axis])

    def lines_of(number: int, block: Block) -> Iterator[TrueLine]:
        for line in block.lines:
            role, shapes = _role(block, line), [(outline(line) * zoom).tolist()]
            if line.id in headings and role == Role.PARAGRAPH:
                yield TrueLine(shapes, len(blocks) + number, Role.HEADING, is_ordered=is_ordered)
            else:
                is_paragraph = is_page_xml or role not in (Role.PARAGRAPH, Role.MARGINAL_NOTE)
                yield TrueLine(shapes, number if role else UNKNOWN, role, None, is_paragraph, is_ordered)

    return [line for number, block in enumerate(blocks) for line in lines_of(number, block)]


def _role(block: Block, line: Line | None = None) -> str | None:
    if block.role == _QUIRE_MARKS:
        is_word = line and any(
            len(word.text) > 3 and not set(word.text) <= set("ijv.") for word in line.words
        )
        return Role.CATCHWORD if is_word else Role.SIGNATURE
    return _ROLE_OF.get((block.role or "").partition("#")[0])


def _runs_down(lines: Sequence[Line]) -> bool:
    boxes = [line.box for line in lines if line.box]
    return all(centre(b)[1] > a.top for a, b in pairwise(boxes))
